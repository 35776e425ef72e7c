// What lowering and emission need to know about a type: its representation, its hooks and whether it owns anything.
import { type Context, query, queryRule, type Rule } from "../../engine/api.ts";
import { skipModifiers } from "../../ir/builtin-types.ts";
import type { HookName } from "../../ir/definition.ts";
import { fail } from "../../ir/diagnostic.ts";
import { fieldsOf, type Member, type ObjectLayout } from "../../ir/layout.ts";
import { isClosure } from "../../ir/lowered/types.ts";
import { LoweringErrors } from "../../ir/messages/lowering.ts";
import { type CodeOptions, isCollected, type Settings } from "../../ir/settings.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import type { Target } from "../../ir/target.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { findMember, type Guard } from "../../ir/variants.ts";
import { ALL, codeOptions, cppMembers, declaredHooks, settings, userHook } from "../catalog.ts";
import { sizeAndAlign } from "../types/size.ts";
import { distinctBase, objectLayout, underlying } from "../types/structure.ts";
import { targetOf } from "../types/widths.ts";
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
  /** An object that C++ constructs, copies and destroys: an imported one, or one with members. */
  Class = 1 << 9,
}

export type Hooks = Partial<Record<HookName, Sym>>;

interface Summary {
  readonly traits: Trait;
  readonly hooks: Hooks;
}

/** The questions that take a walk over a type's parts. */
interface Answers {
  readonly typeSummary: Summary;
  readonly typeSize: number | undefined;
  readonly isCyclicTarget: boolean;
  readonly forbidsCopy: boolean;
  readonly holdsItself: boolean;
  readonly mayReachCycle: boolean;
}

type Question = keyof Answers;

/** Each is a query by the type's id, so that a routine reads one answer instead of all the layouts behind it. */
const ANSWERS: { readonly [Name in Question]: (types: TypeFacts, type: Type) => Answers[Name] } = {
  typeSummary: summarize,
  typeSize: ({ cx }, type) => sizeAndAlign(cx, type)?.size,
  isCyclicTarget: leadsBackTo,
  forbidsCopy: (types, type) =>
    types.holds(type, (part) => {
      const hook = types.hooks(part)["=copy"];
      return hook && hook.notes?.error !== undefined;
    }),
  holdsItself: (types, type) =>
    types.parts(type).some((part) => types.holds(part, (inner) => inner.canon === type || undefined)),
  mayReachCycle: (types, type) =>
    types.holds(type, (part) => {
      if (part.kind === TypeKind.Ref) return types.isCyclic(part.elem);
      return isClosure(part) || types.hooks(part)["=trace"] ? true : undefined;
    }),
};

export const typeFactRules: readonly Rule[] = Object.entries(ANSWERS).map(([name, answer]) =>
  queryRule(query<Type, unknown>(name), (cx, _, type) => answer(new TypeFacts(cx), type)),
);

function isClass(types: TypeFacts, type: Type): boolean {
  if (type.kind !== TypeKind.Object || isRecord(type)) return false;
  const { external, key } = type.decl!;
  return external?.cpp === true || types.cx.latest(cppMembers, key) !== undefined;
}

function summarize(types: TypeFacts, type: Type): Summary {
  const { cx } = types;
  const hooks: Hooks = {};
  for (const { name } of isRecord(type) ? [] : cx.facts(declaredHooks, type.decl!.key)) {
    const hook = hooks[name] ?? cx.ask(userHook, name + type.id, { name, type });
    if (hook) hooks[name] = hook;
  }
  let traits = types.traitsOfParts(type);
  for (const field of type.kind === TypeKind.Object ? fieldsOf(types.layout(type).members) : [])
    for (const trait of field.has(SymFlag.Cursor) ? [Trait.Cell, Trait.Class] : [])
      if (types.has(field.type, trait)) traits |= trait;
  if (isClass(types, type)) traits |= Trait.Class;
  if (type.decl!.flags & TypeFlag.Union) traits &= ~(Trait.Managed | Trait.Cell);
  if (Object.keys(hooks).some((name) => name !== "=deepCopy")) traits |= Trait.Managed | Trait.UserHook;
  if (hooks["=sink"]) traits |= Trait.UserSink;
  if (hooks["=wasMoved"]) traits |= Trait.UserWasMoved;
  if (types.hasHeader(type)) traits |= Trait.Header;
  return { traits, hooks };
}

function leadsBackTo(types: TypeFacts, start: Type): boolean {
  const seen = new Set<Type>();
  const isAcyclic = (type: Type): boolean =>
    type.kind === TypeKind.Object && types.lineage(type).some(({ decl }) => decl!.flags & TypeFlag.Acyclic);
  const leadsBack = (type: Type, traced: boolean): boolean => {
    if (isClosure(type)) return true;
    if (type.kind === TypeKind.Ref || (traced && type.kind === TypeKind.Ptr)) {
      const next = types.plain(type.elem).canon;
      return !isAcyclic(next) && (next === start || types.isOpen(next) || leadsBack(next, false));
    }
    if (type.kind === TypeKind.UncheckedArray) return leadsBack(type.elem, false);
    if (seen.has(type.canon) || isAcyclic(type)) return false;
    seen.add(type.canon);
    return types.parts(type).some((part) => leadsBack(part, types.hooks(type)["=trace"] !== undefined));
  };
  return !isAcyclic(start) && (types.isOpen(start) || leadsBack(start, false));
}

export interface FieldSite {
  /** The type that declares it. */
  readonly owner: Type;
  readonly member: Member;
  /** The branches that it lies in, outermost first. */
  readonly guards: readonly Guard[];
}

const NO_HOOKS: Hooks = {};
const isNominal = (type: Type): boolean => type.kind === TypeKind.Object || type.kind === TypeKind.Distinct;

export class TypeFacts {
  private readonly summaries = new Map<Type, Summary>();
  private options: Settings | undefined;
  private givenCode: CodeOptions | undefined;
  private readonly layouts = new Map<Type, ObjectLayout>();
  private readonly representations = new Map<Type, Type>();

  constructor(
    readonly cx: Context,
    readonly target: Target = targetOf(cx),
  ) {}

  get settings(): Settings {
    return (this.options ??= this.cx.latest(settings, ALL)!);
  }

  /** Nothing that is lowered for compile time may ask. */
  get code(): CodeOptions {
    return (this.givenCode ??= this.cx.latest(codeOptions, ALL)!);
  }

  /** Whether strings, sequences and `ref`s are cells of a garbage collector. */
  get collected(): boolean {
    return isCollected(this.settings.mm);
  }

  /** Whether the code becomes a JavaScript program, whose values have no layout in memory. */
  get forJavaScript(): boolean {
    return this.settings.backend === "js";
  }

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
    const lineage = this.lineage(type);
    // A class of C++ has none, whatever its wrapper says that it inherits.
    if (lineage.some(({ decl }) => decl!.external?.cpp)) return false;
    const [root] = lineage;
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

  /** A C++ object that Nim's hooks never see begins to exist with its first value. */
  isConstructed(type: Type): boolean {
    return this.has(type, Trait.Class) && !this.isManaged(type);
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

  findField(object: Type, field: Sym): FieldSite {
    const lineage = this.lineage(object).reverse();
    // A private field of an ancestor may share its name with a descendant's.
    const declaring = lineage.filter(({ decl }) => decl!.key === field.owner);
    for (const owner of [...declaring, ...lineage]) {
      const found = findMember(this.layout(owner).members, ({ name }) => name === field.name);
      if (found) return { owner, ...found };
    }
    return fail(field.pos, LoweringErrors.NoRunTimeForm.field(object.decl!.name, field.name));
  }

  /** In bytes. `undefined` where only the target's compiler knows. */
  size(type: Type): number | undefined {
    return this.answer("typeSize", type.canon);
  }

  /** Whether a `ref` to `target` can be part of a cycle, so that the collector must know about it. */
  isCyclic(target: Type): boolean {
    return this.answer("isCyclicTarget", this.plain(target).canon);
  }

  /** Whether copying would call a hook marked `{.error.}`. */
  forbidsCopy(type: Type): boolean {
    return this.has(type, Trait.UserHook | Trait.Sequence) && this.answer("forbidsCopy", type.canon);
  }

  /** Whether a value may own another of its type, so that either side of an assignment may lie inside the other. */
  holdsItself(type: Type): boolean {
    return this.has(type, Trait.Sequence) && this.answer("holdsItself", this.plain(type).canon);
  }

  /** Whether the cycle collector has anything to find in a value of this type. */
  mayReachCycle(type: Type): boolean {
    return this.answer("mayReachCycle", type.canon);
  }

  /** Whether `test` is true of the type or of a part at any depth. Where it gives an answer, the search goes no deeper. */
  holds(type: Type, test: (part: Type) => boolean | undefined, seen = new Set<Type>()): boolean {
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
        return this.summary(type.canon).traits | (type.alias?.decl.external?.cpp ? Trait.Class : Trait.None);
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

  traitsOfParts(type: Type): Trait {
    return this.parts(type).reduce((traits, part) => traits | this.traits(part), Trait.None);
  }

  private summary(type: Type): Summary {
    let summary = this.summaries.get(type);
    if (!summary) this.summaries.set(type, (summary = this.answer("typeSummary", type)));
    return summary;
  }

  private answer<Name extends Question>(name: Name, type: Type): Answers[Name] {
    return this.cx.ask(query<Type, Answers[Name]>(name), type.id, type);
  }
}
