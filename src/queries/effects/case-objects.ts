// `strictCaseObjects`: a variant's field may be used only where its discriminator is known to select it.
import { branchFor, type Variant } from "../../ir/layout.ts";
import { testsOrdinal } from "../../ir/magics.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { isCall, Node, NodeKind, symNode } from "../../ir/node.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { findMember, type Guard } from "../../ir/variants.ts";
import { constantValue } from "../types/fold.ts";
import { setMembers } from "../types/literals.ts";
import { expressionText } from "../types/render.ts";
import { objectLayout, underlying } from "../types/structure.ts";
import { admittedBy, ordinalsOf } from "./discriminators.ts";
import { Flow } from "./flow.ts";
import { changedBy, coreOf, pathOf } from "./places.ts";
import type { Subject } from "./subject.ts";

/** A fact is an ordinal followed by the path of a discriminator that cannot have that value. */
class BranchProof extends Flow {
  protected override readonly factsExpire = true;

  constructor(private readonly subject: Subject) {
    super();
  }

  protected step(n: Node): void {
    this.visitKids(n);
    if (n.kind === NodeKind.DotExpr && n.member.sym) this.access(n, n.receiver, n.member.sym);
    for (const place of changedBy(n)) this.expire(place);
  }

  protected override assume(condition: Node, holds: boolean): void {
    if (!isCall(condition)) return this.restrict(condition, (value) => value === (holds ? 1n : 0n));
    const { callee, args: operands } = condition;
    if (!testsOrdinal(callee.sym?.magic)) return;
    operands.forEach((operand, i) => {
      const constant = constantValue(this.subject.cx, operands[1 - i]);
      if (!constant) return;
      const values = constant.kind === NodeKind.Curly ? setMembers(constant) : new Set([constant.int]);
      this.restrict(operand, (value) => values.has(value) === holds);
    });
  }

  protected override assumeBranch(statement: Node, branch: Node): void {
    if (!coreOf(statement.selector).member?.sym?.has(SymFlag.Discriminator)) return;
    this.restrict(statement.selector, admittedBy({ statement, branch }));
  }

  private restrict(selector: Node, isPossible: (value: bigint) => boolean): void {
    const field = coreOf(selector).member?.sym;
    const path = pathOf(selector);
    if (!path || !field?.has(SymFlag.Discriminator)) return;
    for (const value of ordinalsOf(this.subject.cx, field.type)) if (!isPossible(value)) this.learn(`${value} ${path}`);
  }

  private access(n: Node, object: Node, field: Sym): void {
    const { cx } = this.subject;
    let variants: readonly Guard[] | undefined;
    for (let type = object.type && underlying(cx, object.type); type?.kind === TypeKind.Object && !variants;) {
      const layout = objectLayout(cx, type);
      variants = findMember(layout.members, ({ key }) => key === field.key)?.guards;
      type = layout.base;
    }
    const possibleValues = ({ field: selector }: Variant): bigint[] => {
      const path = pathOf(new Node(NodeKind.DotExpr, n.pos, [object, symNode(selector, n.pos)]));
      return ordinalsOf(cx, selector.type).filter((value) => !this.knows(`${value} ${path}`));
    };
    const admits = ({ variant, branch }: Guard, value: bigint): boolean =>
      branch.ranges?.some(([low, high]) => low <= value && value <= high) ?? branchFor(variant, value) === branch;
    const isRuledOut = (guard: Guard): boolean => !possibleValues(guard.variant).some((value) => admits(guard, value));
    const isSelected = (guard: Guard): boolean =>
      guard.when?.some(isRuledOut) || possibleValues(guard.variant).every((value) => admits(guard, value));
    if (variants?.every(isSelected) === false) {
      this.subject.error(n.pos, EffectErrors.FieldOutsideBranch(expressionText(n)));
    }
  }
}

export function checkCaseObjects(subject: Subject): void {
  new BranchProof(subject).run(subject.definition.body);
}
