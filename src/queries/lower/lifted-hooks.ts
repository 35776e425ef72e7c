// Makes the hooks of an object, tuple, array or distinct type from those of its parts, or from those its author wrote.
import { compound, isMutableView, skipModifiers, Types } from "../../ir/builtin-types.ts";
import type { Member } from "../../ir/layout.ts";
import type { HookOperation, LoweredRoutine } from "../../ir/lowered/routine.ts";
import type { Call } from "../../ir/lowered/statements.ts";
import { hasStorage, isReference } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { emptyNode, NO_POS } from "../../ir/node.ts";
import { systemModule } from "../../ir/settings.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { distinctBase, ordinalCount } from "../types/structure.ts";
import { resolveRoutine } from "./callees.ts";
import { addressing } from "./conventions.ts";
import { type Builder, RETURN } from "./translate/builder.ts";
import { clearing, copy, destroy, duplicate, sink, trace, wasMoved } from "./translate/hook-uses.ts";
import { closeRoutine, madeDefinition, openRoutine } from "./translate/routines.ts";
import {
  addressOf,
  elementOf,
  integerValue,
  partOf,
  retyped,
  tagOf,
  targetOf,
  test,
  zeroOf,
} from "./translate/values.ts";
import { eachField, enterBranch, type FieldOrder } from "./translate/variants.ts";
import { type Hooks, Trait, type TypeFacts } from "./type-facts.ts";

/** `at` finds the part in a whole. A part that is not `owned` is only bits. */
type PartAction = (at: (whole: Value) => Value, owned: boolean, member?: Member) => void;

/** The result and the parameters of each hook, given the type and a view of it. */
const SIGNATURES: Readonly<Record<HookOperation, (type: Type, view: Type) => Type[]>> = {
  destroy: (_, view) => [Types.void, view],
  wasMoved: (_, view) => [Types.void, view],
  copy: (_, view) => [Types.void, view, view],
  sink: (_, view) => [Types.void, view, view],
  dup: (type, view) => [type, view],
  trace: (_, view) => [Types.void, view, Types.pointer],
  visit: (_, view) => [Types.void, view, Types.int],
};

export const hookSignature = (operation: HookOperation, type: Type): Type[] =>
  SIGNATURES[operation](type, compound(TypeKind.Var, type));

/** Whether the program could tell `=sink` from a destruction and a store: fields are replaced in their own order. */
export const sinksByParts = (types: TypeFacts, type: Type): boolean =>
  types.has(type, Trait.UserSink) ||
  (types.has(type, Trait.UserHook) && type.kind === TypeKind.Object && !types.hooks(type)["=destroy"]);

class Lifter {
  private readonly written: Hooks;

  constructor(
    private readonly fn: Builder,
    private readonly type: Type,
  ) {
    this.written = fn.types.hooks(type);
  }

  /** The branches of variants are those of `selector`. */
  private eachPart(selector: Value, action: PartAction, order: FieldOrder = "first"): void {
    const { fn, type } = this;
    const { types } = fn;
    if (type.kind === TypeKind.Distinct) return action((whole) => retyped(whole, distinctBase(types.cx, type)), true);
    if (type.kind === TypeKind.Tuple) {
      for (const [i, kid] of type.kids.entries()) if (hasStorage(kid)) action((whole) => partOf(whole, i, kid), true);
    } else if (type.kind === TypeKind.Array) {
      const last = integerValue(ordinalCount(types.cx, type) - 1n);
      fn.count(integerValue(0n), last, (i) => action((whole) => elementOf(whole, i, type.elem), true));
    } else {
      const { base, members } = types.layout(type);
      const inherited = (): void => base && action((whole) => retyped(whole, base), true);
      if (order === "first") inherited();
      eachField(
        fn,
        type,
        members,
        selector,
        (member, at) => action(at, !member.field.has(SymFlag.Cursor), member),
        order,
      );
      if (order !== "first") inherited();
    }
  }

  private get hasVariant(): boolean {
    const { fn, type } = this;
    return type.kind === TypeKind.Object && fn.types.layout(type).members.some(({ kind }) => kind === "variant");
  }

  /** Destructors and tracers also run while an exception is in flight. */
  private call(hook: Sym, places: readonly Value[], unwinding: Call["unwinding"], target?: Value): void {
    const { fn } = this;
    const sym = resolveRoutine(fn.types, hook, hook.pos);
    const byAddress = addressing(fn.types, sym.type, sym.params);
    const args = places.map((place, i) => {
      const parameter = sym.type.param(i);
      const isFinalizer = i === 0 && skipModifiers(parameter).kind === TypeKind.Ref;
      return byAddress[i] || isMutableView(parameter) || isFinalizer ? addressOf(place) : place;
    });
    const callee = { kind: "routine", sym, environment: undefined } as const;
    fn.emit({ kind: "call", callee, arguments: args, target, unwinding, onRaise: [] });
  }

  destroy(a: Value): void {
    const hook = this.written["=destroy"];
    if (hook) return this.call(hook, [a], "shielded");
    this.eachPart(a, (at, owned) => owned && destroy(this.fn, at(a)), "backwards");
  }

  trace(a: Value, collector: Value): void {
    const hook = this.written["=trace"];
    if (hook) return this.call(hook, [a, collector], "shielded");
    this.eachPart(a, (at, owned) => owned && trace(this.fn, at(a), collector));
  }

  visit(a: Value, collector: Value): void {
    const { fn } = this;
    this.eachPart(
      a,
      (at) => fn.types.has(at(a).type, Trait.Cell) && fn.emit({ kind: "visit", place: at(a), collector }),
    );
  }

  wasMoved(a: Value): void {
    const { fn, type } = this;
    const hook = this.written["=wasMoved"];
    if (hook) return this.call(hook, [a], "propagates");
    const tag = fn.types.hasHeader(type) && fn.temp(Types.pointer, tagOf(a));
    const reset: PartAction = (at, owned, member) => {
      if (member?.kind === "variant") enterBranch(fn, a, type, member, zeroOf(member.field.type));
      else if (owned) wasMoved(fn, at(a));
      else fn.emit(clearing(at(a)));
    };
    this.eachPart(a, reset, "last");
    if (tag) fn.perform("retag", a, tag);
  }

  sink(a: Value, b: Value): void {
    const { fn, written } = this;
    if (written["=sink"]) return this.call(written["=sink"], [a, b], "propagates");
    if (!written["=destroy"] && !this.hasVariant) {
      this.ensureTag(a);
      return this.eachPart(b, (at, owned) => (owned ? sink(fn, at(a), at(b)) : fn.assign(at(a), at(b))));
    }
    destroy(fn, a);
    fn.assign(a, b);
  }

  /** The target of an assignment may be bare zeroed memory. */
  private ensureTag(target: Value): void {
    if (this.fn.types.hasHeader(this.type)) this.fn.perform("retag", target, tagOf(target));
  }

  dup(result: Value, b: Value): void {
    const { fn, written, type } = this;
    const hook = written["=dup"];
    if (hook && hook.notes?.error === undefined) return this.call(hook, [b], "propagates", result);
    fn.assign(result, written["=copy"] ? zeroOf(type) : b);
    if (written["=copy"]) return copy(fn, result, b);
    this.eachPart(b, (at, owned) => owned && fn.types.isManaged(at(b).type) && duplicate(fn, at(result), at(b)));
  }

  copy(a: Value, b: Value): void {
    const { fn, written, type } = this;
    if (written["=copy"]) return this.call(written["=copy"], [a, b], "propagates");
    const copyPart: PartAction = (at, owned, member) => {
      if (member?.kind === "variant") enterBranch(fn, a, type, member, at(b));
      else if (owned) copy(fn, at(a), at(b));
      else fn.assign(at(a), at(b));
    };
    if (!this.hasVariant) {
      this.ensureTag(a);
      return this.eachPart(b, copyPart);
    }
    fn.when(test("equal", addressOf(a), addressOf(b)), () => fn.leave(RETURN));
    const old = fn.temp(type, a);
    fn.emit(clearing(a));
    this.eachPart(b, copyPart);
    destroy(fn, old);
  }
}

export function lowerHook(types: TypeFacts, operation: HookOperation, type: Type): LoweredRoutine {
  const origin = { name: `=${operation}`, module: systemModule(types.settings), pos: NO_POS };
  const made = madeDefinition(origin, emptyNode(NO_POS), hookSignature(operation, type));
  const definition = { ...made, sym: made.sym.with({ flags: SymFlag.NoInit | SymFlag.NoDestroy }) };
  const { fn, parameters, result } = openRoutine(types, definition);
  const [first, second] = parameters.map((value) => (isReference(value.type) ? targetOf(value, type) : value));
  const lifter = new Lifter(fn, type);
  if (operation === "dup") lifter.dup(result!, first);
  else lifter[operation](first, second);
  return closeRoutine(fn);
}
