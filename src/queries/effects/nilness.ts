// `not nil`: whatever is stored in such a location must be provably not nil.
import { isPointerTo } from "../../ir/builtin-types.ts";
import { comparesAddresses } from "../../ir/magics.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { isCall, isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { SymFlag, SymKind } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { expressionText } from "../types/render.ts";
import { isNotNil } from "../types/validity.ts";
import { Flow } from "./flow.ts";
import { changedBy, coreOf, declaredBy, pathOf, placeOf, routineOf } from "./places.ts";
import type { Subject } from "./subject.ts";

type Nilness = "nil" | "valid";

/** A fact is a nilness followed by a location's path. */
export class NilProof extends Flow {
  protected override readonly factsExpire = true;

  constructor(protected readonly subject: Subject) {
    super();
  }

  protected step(n: Node): void {
    this.visitKids(n);
    if (n.kind === NodeKind.Asgn || n.kind === NodeKind.FastAsgn) this.store(n.target, n.source);
    else if (n.kind === NodeKind.IdentDefs && n.last.kind !== NodeKind.Empty) {
      for (const name of declaredBy(n)) this.store(name, n.last);
    } else if (n.kind === NodeKind.IdentDefs) {
      for (const name of declaredBy(n))
        if (isPointerTo(name.sym!.type) && !name.sym!.has(SymFlag.Global)) this.note(name, "nil");
    } else if (n.kind === NodeKind.ObjConstr) {
      for (const { label, labelledValue } of n.fieldEntries) this.demand(labelledValue, label.sym?.type);
    } else if (isCall(n)) {
      const { callee, args } = n;
      args.forEach((arg, i) => this.demand(arg, callee.type?.param(i)));
      for (const place of changedBy(n)) this.expire(place);
      if (callee.sym?.magic === "New") this.note(args[0], "valid");
    }
  }

  protected override assume(condition: Node, holds: boolean): void {
    if (!isCall(condition) || !comparesAddresses(condition.callee.sym?.magic)) return;
    const operands = condition.args.filter((operand) => coreOf(operand).kind !== NodeKind.NilLit);
    if (operands.length === 1) this.note(operands[0], holds ? "nil" : "valid");
  }

  /** Any call may change a global `var`, so nothing is remembered of one. */
  protected note(location: Node, nilness: Nilness | undefined): void {
    const path = pathOf(location);
    const { root } = placeOf(location);
    if (path && nilness && !(root?.kind === SymKind.Var && root.has(SymFlag.Global))) this.learn(nilness + path);
  }

  protected nilnessOf(expression: Node): Nilness | undefined {
    const value = coreOf(expression);
    if (value.kind === NodeKind.NilLit) return "nil";
    const type = value.sym?.type ?? value.type;
    if (type && isNotNil(type)) return "valid";
    if (value.kind === NodeKind.ObjConstr || value.kind === NodeKind.Addr) return "valid";
    if (routineOf(value) || isStringLiteral(value)) return "valid";
    if (value.kind === NodeKind.IfExpr || value.kind === NodeKind.IfStmt) {
      return value.kids.every((branch) => this.nilnessOf(branch.last) === "valid") ? "valid" : undefined;
    }
    const path = pathOf(value) ?? "";
    return this.knows(`valid${path}`) ? "valid" : this.knows(`nil${path}`) ? "nil" : undefined;
  }

  protected store(target: Node, value: Node): void {
    this.demand(value, target.sym?.type ?? target.type);
    const nilness = this.nilnessOf(value);
    this.expire(target);
    this.note(target, nilness);
  }

  private demand(value: Node, target: Type | undefined): void {
    if (!target || !isNotNil(target)) return;
    const nilness = this.nilnessOf(value);
    const text = expressionText(value);
    if (nilness === "nil") this.subject.error(value.pos, EffectErrors.ProvablyNil(text));
    else if (!nilness) this.subject.error(value.pos, EffectErrors.PossiblyNil(text));
  }
}

export function checkNilness(subject: Subject): void {
  new NilProof(subject).run(subject.definition.body);
}
