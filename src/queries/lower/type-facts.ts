// What lowering and emission need to know about a type: its representation, its hooks and whether it owns anything.
import { type Context, type Topic, topic } from "../../engine/api.ts";
import { skipModifiers } from "../../ir/builtin-types.ts";
import type { HookName } from "../../ir/definition.ts";
import { fieldsOf, type ObjectLayout } from "../../ir/layout.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { declaredHooks, userHook } from "../catalog.ts";
import { distinctBase, objectLayout, underlying } from "../types/structure.ts";
import { isClosure } from "./lowered.ts";
import { isRecord, recordLayout } from "./records.ts";

/** What holds for a type or for some part that it contains by value. */
export enum Trait {
  None = 0,
  /** Copying or dropping a value takes more than its bits. */
  Managed = 1 << 0,
  UserHook = 1 << 1,
  UserSink = 1 << 2,
  UserWasMoved = 1 << 3,
  /** An object that starts with a pointer to its type. */
  Header = 1 << 4,
  /** Other memory can be reached, and changed, through it. */
  Pointer = 1 << 5,
  Sequence = 1 << 6,
  /** A pointer that a garbage collector must see, owned or not. */
  Cell = 1 << 7,
  Text = 1 << 8,
}

type Hooks = Partial<Record<HookName, Sym>>;

interface Summary {
  readonly traits: Trait;
  readonly hooks: Hooks;
}

// The first step that needs one of these works it out; later steps read one fact instead of walking the layouts.
const summaries = topic<Summary>("typeSummaries");
const cyclicTargets = topic<boolean>("cyclicTargets");
const tracedTypes = topic<boolean>("tracedTypes");
const nestingTypes = topic<boolean>("nestingTypes");
const copyBans = topic<boolean>("copyBans");

const NO_HOOKS: Hooks = {};
const isNominal = (type: Type): boolean => type.kind === TypeKind.Object || type.kind === TypeKind.Distinct;

export class TypeFacts {
  private readonly known = new Map<string, unknown>();
  private readonly layouts = new Map<Type, ObjectLayout>();
  private readonly representations = new Map<Type, Type>();

  constructor(readonly cx: Context) {}

  /** Without modifiers, `distinct` or ranges. */
  plain(type: Type): Type {
    if (type.kind < TypeKind.Distinct) return type;
    let plain = this.representations.get(type);
    if (!plain) this.representations.set(type, (plain = underlying(this.cx, type)));
    return plain;
  }

  layout(object: Type): ObjectLayout {
    let layout = this.layouts.get(object);
    if (!layout) {
      layout = isRecord(object) ? recordLayout(object) : objectLayout(this.cx, object.canon);
      this.layouts.set(object, layout);
    }
    return layout;
  }

  /** The object's ancestors from the root down, and itself. */
  lineage(object: Type): Type[] {
    const { base } = this.layout(object);
    return base ? [...this.lineage(this.plain(base)), object] : [object];
  }

  hasHeader(type: Type): boolean {
    if (type.kind !== TypeKind.Object) return false;
    const root = this.lineage(type)[0];
    const { flags, external } = root.decl!;
    return (
      isRecord(root) ||
      ((flags & (TypeFlag.Inheritable | TypeFlag.Pure)) === TypeFlag.Inheritable && !external?.imported)
    );
  }

  /** Whether a `ref` to this type may point at a descendant. */
  isOpen(target: Type): boolean {
    const plain = this.owning(target);
    return this.hasHeader(plain) && (plain.decl!.flags & TypeFlag.Inheritable) !== 0;
  }

  /** The type whose hooks apply: a distinct type without any of its own behaves as its base. */
  owning(type: Type): Type {
    type = skipModifiers(type);
    while (type.kind === TypeKind.Distinct && Object.keys(this.hooks(type)).length === 0)
      type = skipModifiers(distinctBase(this.cx, type));
    return type.canon;
  }

  hooks(type: Type): Hooks {
    return isNominal(type) ? this.summary(type.canon).hooks : NO_HOOKS;
  }

  has(type: Type, trait: Trait): boolean {
    return (this.traits(type) & trait) !== 0;
  }

  isManaged(type: Type | undefined): boolean {
    return type !== undefined && this.has(type, Trait.Managed);
  }

  /** The types that a value holds directly and owns. */
  parts(type: Type): readonly Type[] {
    switch (type.kind) {
      case TypeKind.Object: {
        const { base, members } = this.layout(type);
        const owned = fieldsOf(members).filter((field) => !field.has(SymFlag.Cursor));
        return [...(base ? [base] : []), ...owned.map((field) => field.type)];
      }
      case TypeKind.Distinct:
        return [distinctBase(this.cx, type)];
      case TypeKind.Tuple:
        return type.kids;
      case TypeKind.Array:
      case TypeKind.Seq:
      case TypeKind.Sink:
        return [type.elem];
      default:
        return [];
    }
  }

  /** Whether a `ref` to `target` can be part of a cycle, so that the collector must know about it. */
  isCyclic(target: Type): boolean {
    const start = this.plain(target).canon;
    return this.memo(cyclicTargets, start, () => {
      const seen = new Set<Type>();
      const isAcyclic = (type: Type): boolean =>
        type.kind === TypeKind.Object && this.lineage(type).some(({ decl }) => decl!.flags & TypeFlag.Acyclic);
      const leadsBack = (type: Type, traced: boolean): boolean => {
        if (isClosure(type)) return true;
        if (type.kind === TypeKind.Ref || (traced && type.kind === TypeKind.Ptr)) {
          const next = this.plain(type.elem).canon;
          return !isAcyclic(next) && (next === start || this.isOpen(next) || leadsBack(next, false));
        }
        if (type.kind === TypeKind.UncheckedArray) return leadsBack(type.elem, false);
        if (seen.has(type.canon) || isAcyclic(type)) return false;
        seen.add(type.canon);
        return this.parts(type).some((part) => leadsBack(part, this.hooks(type)["=trace"] !== undefined));
      };
      return !isAcyclic(start) && (this.isOpen(start) || leadsBack(start, false));
    });
  }

  /** Whether copying would call a hook marked `{.error.}`. */
  forbidsCopy(type: Type): boolean {
    if (!this.has(type, Trait.UserHook | Trait.Sequence)) return false;
    return this.memo(copyBans, type.canon, () =>
      this.holds(type, (part) => {
        const hook = this.hooks(part)["=copy"];
        return hook && hook.notes?.error !== undefined;
      }),
    );
  }

  /** Whether a value may own another of its type, so that either side of an assignment may lie inside the other. */
  holdsItself(type: Type): boolean {
    if (!this.has(type, Trait.Sequence)) return false;
    const { canon } = this.plain(type);
    return this.memo(nestingTypes, canon, () =>
      this.parts(canon).some((part) => this.holds(part, (inner) => inner.canon === canon || undefined)),
    );
  }

  /** Whether the cycle collector has anything to find in a value of this type. */
  mayReachCycle(type: Type): boolean {
    return this.memo(tracedTypes, type.canon, () =>
      this.holds(type, (part) => {
        if (part.kind === TypeKind.Ref) return this.isCyclic(part.elem);
        return isClosure(part) || this.hooks(part)["=trace"] ? true : undefined;
      }),
    );
  }

  /** Whether `test` is true of the type or of a part at any depth. Where it gives an answer, the search goes no deeper. */
  private holds(type: Type, test: (part: Type) => boolean | undefined, seen = new Set<Type>()): boolean {
    if (seen.has(type.canon)) return false;
    seen.add(type.canon);
    return test(type) ?? this.parts(type).some((part) => this.holds(part, test, seen));
  }

  private traits(type: Type): Trait {
    switch (type.kind) {
      case TypeKind.String:
        return Trait.Managed | Trait.Cell | Trait.Text;
      case TypeKind.Seq:
        return Trait.Managed | Trait.Cell | Trait.Sequence;
      case TypeKind.Ref:
        return Trait.Managed | Trait.Cell | Trait.Pointer;
      case TypeKind.Ptr:
      case TypeKind.Pointer:
        return Trait.Pointer;
      case TypeKind.Proc:
        return isClosure(type) ? Trait.Managed | Trait.Cell | Trait.Pointer : Trait.None;
      case TypeKind.Object:
      case TypeKind.Distinct:
        return this.summary(type.canon).traits;
      case TypeKind.Tuple:
      case TypeKind.Array:
      case TypeKind.Sink:
        return this.traitsOfParts(type);
      default:
        return Trait.None;
    }
  }

  private traitsOfParts(type: Type): Trait {
    return this.parts(type).reduce((traits, part) => traits | this.traits(part), Trait.None);
  }

  private summary(type: Type): Summary {
    return this.memo(summaries, type, () => {
      const hooks: Hooks = {};
      for (const { name } of isRecord(type) ? [] : this.cx.facts(declaredHooks, type.decl!.key)) {
        const hook = hooks[name] ?? this.cx.ask(userHook, name + type.id, { name, type });
        if (hook) hooks[name] = hook;
      }
      let traits = this.traitsOfParts(type);
      for (const field of type.kind === TypeKind.Object ? fieldsOf(this.layout(type).members) : [])
        if (field.has(SymFlag.Cursor)) traits |= this.traits(field.type) & Trait.Cell;
      if (type.decl!.flags & TypeFlag.Union) traits &= ~(Trait.Managed | Trait.Cell);
      if (Object.keys(hooks).some((name) => name !== "=deepCopy")) traits |= Trait.Managed | Trait.UserHook;
      if (hooks["=sink"]) traits |= Trait.UserSink;
      if (hooks["=wasMoved"]) traits |= Trait.UserWasMoved;
      if (this.hasHeader(type)) traits |= Trait.Header;
      return { traits, hooks };
    });
  }

  private memo<V>(of: Topic<V>, type: Type, compute: () => V): V {
    const key = of.name + type.id;
    let value = this.known.get(key) as V | undefined;
    if (value !== undefined) return value;
    value = this.cx.latest(of, type.id);
    if (value === undefined) this.cx.publish(of, type.id, (value = compute()));
    this.known.set(key, value);
    return value;
  }
}
