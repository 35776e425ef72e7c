// `strictNotNil`: warns of each dereference of a value that may be nil.
import { isPointerTo } from "../../ir/builtin-types.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import { NodeKind } from "../../ir/node-kind.ts";
import { isCall, Node } from "../../ir/node.ts";
import { expressionText } from "../types/render.ts";
import { NilProof } from "./nilness.ts";
import { coreOf, pathOf, routineOf } from "./places.ts";
import { Subject } from "./subject.ts";

const sameness = (a: Node, b: Node): string => `same${pathOf(a)}${pathOf(b)}`;

/** Proves what `NilProof` does, and also follows the fields of objects. */
class SafeDereferences extends NilProof {
  /** Pairs of variables, one of which was assigned to the other. A fact says whether they are still equal. */
  private readonly aliases: (readonly [Node, Node])[] = [];

  protected override assume(condition: Node, holds: boolean): void {
    super.assume(condition, holds);
    for (const [a, b] of [...this.aliases, ...this.aliases.toReversed()]) {
      if (!this.holds(sameness(a, b))) continue;
      this.note(a, this.nilnessOf(b));
      this.note(b, this.nilnessOf(a));
    }
  }

  protected override step(n: Node): void {
    super.step(n);
    const isDereference = n.kind === NodeKind.DerefExpr || n.kind === NodeKind.HiddenDeref;
    if (isDereference && n.operand.type && isPointerTo(n.operand.type)) this.dereference(n.operand);
    if (!isCall(n)) return;
    const { callee, args } = n;
    if (!routineOf(callee)) this.dereference(callee);
    if (callee.sym?.magic !== undefined) return;
    // The callee may change whatever it can reach through an argument.
    for (const arg of args.filter(({ type }) => type && isPointerTo(type))) {
      const nilness = this.nilnessOf(arg);
      this.expire(arg);
      this.note(arg, nilness);
    }
  }

  protected override store(target: Node, value: Node): void {
    super.store(target, value);
    if (target.sym && coreOf(value).sym) {
      this.aliases.push([target, value]);
      this.learn(sameness(target, value));
    }
    const constructor = coreOf(value);
    if (constructor.kind !== NodeKind.ObjConstr) return;
    for (const { label, labelledValue, pos } of constructor.fieldEntries)
      this.store(new Node(NodeKind.DotExpr, pos, [target, label]), labelledValue);
  }

  private dereference(pointer: Node): void {
    const nilness = this.nilnessOf(pointer);
    if (nilness === "valid") return;
    this.subject.warn(pointer.pos, Warnings.StrictNotNil(expressionText(pointer), nilness === "nil"));
  }
}

export function checkDereferences(subject: Subject): void {
  new SafeDereferences(subject).run(subject.definition.body);
}
