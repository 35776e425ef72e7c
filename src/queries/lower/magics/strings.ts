// Strings, and the text of other values.
import { compound, isOpenArray, Types } from "../../../ir/builtin-types.ts";
import { isStringLiteral, leaf, type Node } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { magicOf } from "../simplify/tree.ts";
import { isBorrowedBits } from "../translate/changes.ts";
import { read } from "../translate/expressions.ts";
import { operands, placeThen, valueSince } from "../translate/order.ts";
import { take } from "../translate/ownership.ts";
import { place, viewOf } from "../translate/places.ts";
import { test, zeroOf } from "../translate/values.ts";
import { type MagicRule, type MagicRules, modifying, operation, pointee, producing, sharing } from "./magic.ts";

const pieces = (n: Node): Node[] => (magicOf(n) === "ConStrStr" ? n.args.flatMap(pieces) : [n]);

function withLiteralsJoined(parts: readonly Node[]): Node[] {
  const joined: Node[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (!last || !isStringLiteral(last) || !isStringLiteral(part)) joined.push(part);
    else joined[joined.length - 1] = leaf(last.kind, last.pos, last.text + part.text, last.type);
  }
  return joined;
}

const equality: MagicRule = (fn, _, args) => {
  const values = operands(fn, args);
  const [left, right] = values[0].kind === "text" ? values.toReversed() : values;
  return test("equal", right.kind === "text" ? fn.brief(left) : left, right);
};

const represent: MagicRule = (fn, n, [operand]) => {
  const value = pointee(operand);
  const isView = isOpenArray(fn.types.plain(value.type!));
  return fn.produce("repr", n.type!, [isView ? viewOf(fn, value) : place(fn, value)]);
};

const echo: MagicRule = (fn, n, [texts]) => {
  const all = texts ? viewOf(fn, texts) : zeroOf(compound(TypeKind.OpenArray, Types.string));
  fn.lines.trace(n);
  fn.perform("echo", all);
};

/** Making room moves the target's text, which a temporary that borrows it would not follow. */
const append: MagicRule = (fn, _, [variable, more]) => {
  const [target, operand] = placeThen(fn, pointee(variable), () => read(fn, more));
  const since = fn.now();
  fn.wrote(target);
  fn.perform("append", target, isBorrowedBits(fn, operand) ? valueSince(fn, since, operand) : operand);
};

export const STRINGS = {
  // A whole chain of `&` takes one allocation.
  ConStrStr: (fn, n) => fn.produce("concatenate", n.type!, operands(fn, withLiteralsJoined(pieces(n)))),
  ...sharing(["AppendStrCh", "AppendStrStr"], append),
  SetLengthStr: modifying("setLength"),
  NewString: producing("newString"),
  NewStringOfCap: producing("withCapacity"),
  EqStr: equality,
  EqCString: operation("equal"),
  LeStr: operation("lessOrEqual"),
  LtStr: operation("less"),
  ...sharing(["BoolToStr", "CharToStr", "CStrToStr", "EnumToStr"], producing("toText")),
  StrToStr: (fn, _, [value]) => take(fn, value),
  Repr: represent,
  Echo: echo,
} satisfies MagicRules;
