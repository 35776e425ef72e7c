// A constructor may set a variant's fields only if its discriminator is sure to select their branch.
import type { Context } from "../../engine/api.ts";
import { isPointerTo } from "../../ir/builtin-types.ts";
import { type Branch, branchFor, fieldsOf, type Member, type Variant } from "../../ir/layout.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
import { ConstructorErrors } from "../../ir/messages/constructors.ts";
import { type Node, NodeFlag, NodeKind } from "../../ir/node.ts";
import { type Sym, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { holds, withoutCommonFields } from "../../ir/variants.ts";
import { constantValue } from "../types/fold.ts";
import { fieldValue, intNode, setMembers } from "../types/literals.ts";
import { expressionText } from "../types/render.ts";
import { enumLayout, knownLayout, ordinalBounds, ordinalCount, underlying } from "../types/structure.ts";
import { coreOf, isView } from "./places.ts";
import type { Subject } from "./subject.ts";

/** A branch of a `case` statement that encloses the code in question. */
export interface CaseContext {
  readonly statement: Node;
  readonly branch: Node;
}

const MAX_DISCRIMINATOR_VALUES = 1n << 16n;

/** Every value of a small ordinal type. */
export function ordinalsOf(cx: Context, type: Type): bigint[] {
  const [low, high] = ordinalBounds(cx, type);
  const base = underlying(cx, type);
  if (base.kind !== TypeKind.Enum) return Array.from({ length: Number(high - low) + 1 }, (_, i) => low + BigInt(i));
  return enumLayout(cx, base)
    .values.map(({ ordinal }) => ordinal)
    .filter((ordinal) => ordinal >= low && ordinal <= high);
}

/** Tests whether the selector may have a given value inside a branch. `elif` conditions tell nothing. */
export function admittedBy({ statement, branch }: CaseContext): (value: bigint) => boolean {
  const isListed = branch.kind === NodeKind.OfBranch;
  const sources = isListed ? [branch] : statement.branches.filter(({ kind }) => kind === NodeKind.OfBranch);
  const labels = setMembers(branch.copy(sources.flatMap(({ leading }) => leading)));
  return (value) => labels.has(value) === isListed;
}

/** The values that a run-time discriminator may have, or why they are not known. */
function possibleValues(
  { cx }: Subject,
  given: Node,
  cases: readonly CaseContext[],
): bigint[] | Message<"error"> | undefined {
  let value = given;
  while (value.kind === NodeKind.HiddenStdConv || value.kind === NodeKind.HiddenSubConv) value = value.last;
  const { sym } = coreOf(value);
  const context = sym && cases.findLast(({ statement }) => coreOf(statement.selector).sym?.key === sym.key);
  const type = value.type!;
  if (!context && type.kind !== TypeKind.Range) return undefined;
  if (ordinalCount(cx, type) > MAX_DISCRIMINATOR_VALUES) {
    return ConstructorErrors.DiscriminatorTypeTooLarge();
  }
  if (!context) return ordinalsOf(cx, type);
  if (context.branch.kind === NodeKind.ElifBranch) return ConstructorErrors.DiscriminatorInElif();
  if (sym.kind === SymKind.Var || sym.kind === SymKind.Result || (sym.kind === SymKind.Param && isView(sym.type))) {
    return ConstructorErrors.MutableDiscriminator();
  }
  return ordinalsOf(cx, type).filter(admittedBy(context));
}

class Construction {
  constructor(
    private readonly subject: Subject,
    private readonly call: Node,
    private readonly cases: readonly CaseContext[],
  ) {}

  check(members: readonly Member[]): void {
    for (const member of members) {
      if (member.kind === "field") continue;
      const problem = this.problemWith(member);
      if (problem) return this.subject.error(this.call.pos, problem);
      for (const branch of this.branchesInUse(member)) this.check(branch.members);
    }
  }

  private written(field: Sym): Node | undefined {
    const value = fieldValue(this.call, field.key);
    return value && !(value.flags & NodeFlag.DefaultValue) ? value : undefined;
  }

  private writtenIn(variant: Variant): Sym[] {
    return fieldsOf([withoutCommonFields(variant)]).filter((field, i) => i > 0 && this.written(field));
  }

  /** The branches that hold every field that is written. There can be several only under `sharedFields`. */
  private fitting(variant: Variant): Branch[] {
    const written = this.writtenIn(variant);
    return variant.branches.filter((branch) => written.every((field) => holds(branch, field)));
  }

  private branchesInUse(variant: Variant): Branch[] {
    const given = this.written(variant.field);
    const constant = given && constantValue(this.subject.cx, given);
    return this.fitting(variant).filter(
      (branch) =>
        fieldsOf(branch.members).some((field) => this.written(field)) &&
        (!constant || branchFor(variant, constant.int) === branch),
    );
  }

  private problemWith(variant: Variant): Message<"error"> | undefined {
    const { cx } = this.subject;
    const [first, ...others] = this.writtenIn(variant);
    const given = this.written(variant.field);
    const constant = given && constantValue(cx, given);
    if (!first) {
      const hasDefaults = ({ members }: Branch): boolean => members.some(({ field }) => field.value);
      if (!given || constant || !withoutCommonFields(variant).branches.some(hasDefaults)) return undefined;
      return ConstructorErrors.RuntimeDiscriminatorWithDefaults();
    }
    const selector = variant.field.name;
    const fitting = this.fitting(variant);
    if (fitting.length === 0) {
      const rival =
        others.find((other) => !variant.branches.some((b) => holds(b, first) && holds(b, other))) ?? others.at(-1)!;
      return ConstructorErrors.FieldsOfConflictingBranches(first.name, rival.name);
    }
    const show = (value: bigint, type: Type): string => expressionText(intNode(value, type, this.call.pos), { cx });
    if (constant) {
      const selected = branchFor(variant, constant.int);
      const absent = [first, ...others].find((other) => !selected || !holds(selected, other));
      if (!absent) return undefined;
      return ConstructorErrors.FieldConflictsWithDiscriminator(
        selector,
        show(constant.int, variant.field.type),
        absent.name,
      );
    }
    const values = given && possibleValues(this.subject, given, this.cases);
    if (values && "code" in values) return values;
    if (!values) return ConstructorErrors.UnprovenDiscriminator(first.name, selector);
    const stray = values
      .filter((value) => !fitting.includes(branchFor(variant, value)!))
      .map((v) => show(v, variant.field.type));
    if (stray.length === 0) return undefined;
    return ConstructorErrors.ValuesOutsideBranch(stray, variant.branches.indexOf(fitting[0]) + 1);
  }
}

export function checkDiscriminators(subject: Subject, call: Node, cases: readonly CaseContext[]): void {
  let type = call.type && isPointerTo(call.type) ? call.type.elem : call.type;
  if (call.flags & NodeFlag.DefaultValue) return;
  while (type?.kind === TypeKind.Object) {
    const layout = knownLayout(subject.cx, type);
    if (layout?.kind !== "object") return;
    new Construction(subject, call, cases).check(layout.members);
    type = layout.base;
  }
}
