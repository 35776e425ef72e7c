// What lowering knows about a `magic` routine.
import type { PrimitiveName } from "../../../ir/lowered/statements.ts";
import { isReference } from "../../../ir/lowered/types.ts";
import type { BinaryOperator, UnaryOperator, Value } from "../../../ir/lowered/values.ts";
import { each, type Magic, type MagicTable } from "../../../ir/magics.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { dereference } from "../simplify/tree.ts";
import type { Builder } from "../translate/builder.ts";
import { read } from "../translate/expressions.ts";
import { operands, placeThen } from "../translate/order.ts";
import { binary, unary } from "../translate/values.ts";

/** Lowers a call, and gives its value if it has one, which the caller owns. */
export type MagicRule = (fn: Builder, call: Node, args: readonly Node[]) => Value | void;

export type MagicRules = Partial<MagicTable<MagicRule>>;

/** The place that a `var` argument names. */
export const pointee = (arg: Node): Node =>
  arg.kind === NodeKind.Addr && isReference(arg.type!) ? arg.operand : isReference(arg.type!) ? dereference(arg) : arg;

// The tables call these while modules that import each other still load, when only function declarations exist.

export function sharing<Name extends Magic>(names: readonly Name[], rule: MagicRule): Record<Name, MagicRule> {
  return each(names, rule);
}

export function operation(operator: BinaryOperator): MagicRule {
  return (fn, n, args) => {
    const [left, right] = operands(fn, args);
    return binary(operator, n.type!, left, right);
  };
}

export function unaryOperation(operator: UnaryOperator): MagicRule {
  return (fn, n, [operand]) => unary(operator, n.type!, read(fn, operand));
}

/** A primitive that makes a value from its one operand. */
export function producing(name: PrimitiveName): MagicRule {
  return (fn, n, [operand]) => fn.produce(name, n.type!, [read(fn, operand)]);
}

/** A primitive that changes its first operand by its second. */
export function modifying(name: PrimitiveName, evaluate?: (fn: Builder, operand: Node) => Value): MagicRule {
  return (fn, _, [variable, operand]) =>
    fn.perform(name, ...placeThen(fn, pointee(variable), () => (evaluate ?? read)(fn, operand)));
}
