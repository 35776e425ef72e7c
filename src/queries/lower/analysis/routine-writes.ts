// What one routine's own code writes, and what it calls. A probe, so that most edits of a body leave its callers alone.
import { probe, probeRule, type Rule } from "../../../engine/api.ts";
import { isMutableView, skipModifiers } from "../../../ir/builtin-types.ts";
import type { Definition } from "../../../ir/definition.ts";
import { isStatic, isView } from "../../../ir/lowered/types.ts";
import { isCall, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, definitions, settings } from "../../catalog.ts";
import { slotName } from "../simplify/environments.ts";
import { emitsIn } from "../emit-pragmas.ts";
import { type Location, locationAt, parameterLocation, spelling } from "./locations.ts";
import { isRef, locateNode, type Roots, targetLocation } from "./node-locations.ts";

export interface CallSite {
  /** Absent for a call through a value. */
  readonly routine: Sym | undefined;
  readonly signature: Type;
  /** By parameter: the location of a `var` argument, if the caller's caller could see it change. */
  readonly lent: readonly (Location | undefined)[];
}

export interface RoutineWrites {
  readonly stores: readonly Location[];
  readonly calls: readonly CallSite[];
  /** The types of the values that it makes or replaces, whose hooks may therefore run. */
  readonly handled: readonly Type[];
  readonly hasVerbatimCode: boolean;
  readonly hasRaise: boolean;
}

/** By routine key; `undefined` for a routine without a body. */
export const routineWrites = probe<RoutineWrites | undefined>("routineWrites");

const MAY_HAVE_HOOKS: ReadonlySet<TypeKind> = new Set([
  TypeKind.Object,
  TypeKind.Distinct,
  TypeKind.Tuple,
  TypeKind.Array,
  TypeKind.Seq,
  TypeKind.Ref,
]);

const hasNoCode = (n: Node): boolean =>
  isRoutineDef(n) ||
  [NodeKind.TypeSection, NodeKind.ConstSection, NodeKind.Lambda, NodeKind.Do, NodeKind.StaticStmt].includes(n.kind);

const isNew = (n: Node): boolean => n.callee.sym?.magic === "New";

/** The keys of the variables that only ever hold a `ref` which the routine has made itself. */
function freshReferences({ body, result }: Definition): Set<string> {
  const [declared, spoiled] = [new Set(result ? [result.key] : []), new Set<string | undefined>()];
  const isFresh = ({ kind }: Node): boolean => kind === NodeKind.ObjConstr || kind === NodeKind.Empty;
  const scan = (n: Node): void => {
    if (isCall(n) && isNew(n)) return;
    if (n.kind === NodeKind.IdentDefs && isFresh(n.last)) {
      for (const { sym } of n.names) if (sym && !isStatic(sym)) declared.add(sym.key);
    } else if (n.kind === NodeKind.Asgn && !isFresh(n.source)) spoiled.add(n.target.sym?.key);
    else if (n.kind === NodeKind.HiddenAddr || n.kind === NodeKind.Addr) spoiled.add(n.operand.sym?.key);
    n.kids.forEach(scan);
  };
  scan(body);
  return new Set([...declared].filter((key) => !spoiled.has(key)));
}

class Scan implements Roots {
  readonly stores = new Map<string, Location>();
  readonly calls = new Map<string, CallSite>();
  readonly handled = new Set<Type>();
  hasVerbatimCode = false;
  hasRaise = false;
  private readonly fresh: ReadonlySet<string>;

  constructor(
    private readonly definition: Definition,
    private readonly isLibrary: boolean,
  ) {
    this.fresh = freshReferences(definition);
    for (const type of definition.sym.type.params) if (type.kind === TypeKind.Sink) this.handle(type);
  }

  variable(sym: Sym): Location | undefined {
    const { captures, sym: routine } = this.definition;
    if (isStatic(sym)) return locationAt(isView(sym.type) ? "anywhere" : "variable", sym.key, sym.type);
    if (captures.some(({ key }) => key === sym.key))
      return locationAt(isView(sym.type) ? "anywhere" : "variable", slotName(sym), sym.type);
    const index = routine.params?.findIndex(({ key }) => key === sym.key) ?? -1;
    if (index >= 0) return parameterLocation(index, sym.type);
    // What a loop's variable views was counted as written where the iterator yields it.
    return isView(sym.type) && sym.kind !== SymKind.ForVar && sym.kind !== SymKind.Result
      ? locationAt("anywhere", "", sym.type)
      : undefined;
  }

  target(pointer: Node, type: Type): Location | undefined {
    if (pointer.sym && this.fresh.has(pointer.sym.key) && isRef(pointer)) return undefined;
    // The library keeps pointers to memory of its own, and reaches the program's only by those that it is given.
    if (this.isLibrary && !isRef(pointer) && pointer.sym?.kind !== SymKind.Param) return undefined;
    return targetLocation(pointer, type);
  }

  /** `undefined` for memory that no caller can see. */
  private locate(place: Node): Location | undefined {
    return locateNode(this, place);
  }

  private store(place: Node): void {
    const location = this.locate(place);
    if (location) this.stores.set(spelling(location), location);
  }

  private handle(declared: Type | undefined): void {
    const type = declared && skipModifiers(declared);
    if (type && MAY_HAVE_HOOKS.has(type.kind) && !type.open) this.handled.add(type.canon);
  }

  private call(n: Node): void {
    const { sym, type: signature } = n.callee;
    const routine = sym && isRoutineKind(sym.kind) ? sym : undefined;
    const lent = n.args.map((arg) => {
      if (arg.kind !== NodeKind.HiddenAddr || !isMutableView(arg.type!)) return void this.walk(arg);
      this.walk(arg.operand);
      if (routine?.magic) this.handle(arg.type);
      return this.locate(arg);
    });
    if (!routine) this.walk(n.callee);
    if (routine?.magic === "Addr" || routine?.magic === "Destroy") this.store(n.firstArg);
    if (n.type && !isView(n.type)) this.handle(n.type);
    if (signature?.kind !== TypeKind.Proc || (routine?.magic && !lent.some(Boolean))) return;
    const name = [routine?.key ?? signature.id, ...lent.map((each) => each && spelling(each))].join();
    this.calls.set(name, { routine, signature, lent });
  }

  private assignment({ target, source }: Node): void {
    const lends = source.kind === NodeKind.HiddenAddr && target.sym?.kind === SymKind.Result;
    if (!lends) this.store(target);
    this.handle(target.type);
    this.walk(target);
    // The caller knows that the result views the first argument, and sees for itself what is done with it.
    const viewed = lends ? this.locate(source) : undefined;
    this.walk(viewed?.home === "parameter" && viewed.key === "0" ? source.operand : source);
  }

  walk(n: Node): void {
    if (hasNoCode(n)) return;
    if (isCall(n)) return this.call(n);
    switch (n.kind) {
      case NodeKind.Asgn:
      case NodeKind.FastAsgn:
      case NodeKind.SinkAsgn:
        return this.assignment(n);
      case NodeKind.Addr:
      case NodeKind.HiddenAddr:
        if (n.type!.kind !== TypeKind.Lent) this.store(n.operand);
        break;
      case NodeKind.IdentDefs:
      case NodeKind.VarTuple:
        for (const name of n.names) this.handle(name.type);
        return this.walk(n.last);
      case NodeKind.ObjConstr:
        this.handle(n.type);
        break;
      case NodeKind.RaiseStmt:
        this.hasRaise = true;
        break;
      case NodeKind.Pragma:
      case NodeKind.AsmStmt:
        this.hasVerbatimCode ||= !this.isLibrary && (n.kind === NodeKind.AsmStmt || emitsIn(n).length > 0);
        return;
    }
    for (const kid of n.kids) this.walk(kid);
  }
}

export const routineWritesRule: Rule = probeRule(routineWrites, (cx, key) => {
  const definition = cx.latest(definitions, key);
  if (!definition) return undefined;
  const options = cx.latest(settings, ALL)!;
  // For JavaScript, the library's `emit` code changes the program's values too.
  const scan = new Scan(definition, options.backend !== "js" && inLibrary(options, definition.sym.module));
  scan.walk(definition.body);
  const { stores, calls, handled, hasVerbatimCode, hasRaise } = scan;
  return { stores: [...stores.values()], calls: [...calls.values()], handled: [...handled], hasVerbatimCode, hasRaise };
});
