// Strings, and the text of other values.
import { Types } from "../../../ir/builtin-types.ts";
import { isStringLiteral, leaf, type Node } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { magicOf } from "../../../queries/lower/lowered.ts";
import { runtime } from "../callees.ts";
import { store } from "../collector.ts";
import { enumText, stringPayload } from "../constants.ts";
import { brief, inOrder, operands, read, spanOf } from "../expressions.ts";
import { lifted, STRING_PAYLOAD } from "../hooks.ts";
import { addressOf, quote } from "../names.ts";
import { take } from "../ownership.ts";
import { lengthOf, place } from "../places.ts";
import type { Writer } from "../writer.ts";
import { type Magic, type Magics, pointee, sameFor } from "./magic.ts";

const isChar = (fn: Writer, n: Node): boolean => fn.out.types.plain(n.type!).kind === TypeKind.Char;
const pieces = (n: Node): Node[] => (magicOf(n) === "ConStrStr" ? n.kids.slice(1).flatMap(pieces) : [n]);

/** Appends to a string that has room. */
const appendTo = ({ out }: Writer, routine: string, target: string, value: string): string =>
  `${runtime(out, routine)}(${out.collected ? target : addressOf(target)},${value});`;

/** Unoptimised code appends a literal with one short call, which also makes room for it. */
const isBrieflyAppended = ({ out }: Writer, n: Node): boolean =>
  isStringLiteral(n) && n.text !== "" && !out.collected && out.settings.opt === "none";

const appendLiteral = ({ out }: Writer, target: string, { text }: Node): string =>
  `${lifted(out, "add", STRING_PAYLOAD)}(${addressOf(target)},(void*)&${stringPayload(out, text)});`;

/** The runtime's routines that may move a string: one takes its address, and the collector's gives the new one. */
const RESIZERS = {
  addChar: ["nimAddCharV1", "addChar"],
  reserve: ["prepareAdd", "resizeString"],
  setLength: ["setLengthStrV2", "setLengthStr"],
};

function resize({ out }: Writer, how: keyof typeof RESIZERS, target: string, operand: string): string {
  const routine = runtime(out, RESIZERS[how][Number(out.collected)]);
  if (out.collected) return store(out, Types.string, target, `(NS)${routine}(${target},${operand})`);
  return `${routine}(${addressOf(target)},${operand});`;
}

/** Joins a whole chain of `&` with one allocation. */
function withLiteralsJoined(parts: readonly Node[]): Node[] {
  const joined: Node[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (!last || !isStringLiteral(last) || !isStringLiteral(part)) joined.push(part);
    else joined[joined.length - 1] = leaf(last.kind, last.pos, last.text + part.text, last.type);
  }
  return joined;
}

const concatenate: Magic = (fn, n) => {
  const parts = withLiteralsJoined(pieces(n));
  const values = inOrder(fn, parts, (part) => (isBrieflyAppended(fn, part) ? "" : read(fn, part)), "call");
  const lengths = parts.map((part, i) =>
    isChar(fn, part) ? 1 : isStringLiteral(part) ? part.text.length : lengthOf(fn.out, values[i]),
  );
  const result = fn.temp(Types.string, `${runtime(fn.out, "rawNewString")}(${lengths.join("+")})`);
  for (const [i, part] of parts.entries()) {
    if (isBrieflyAppended(fn, part)) fn.emit(appendLiteral(fn, result, part));
    else fn.emit(appendTo(fn, isChar(fn, part) ? "appendChar" : "appendString", result, values[i]));
  }
  return result;
};

const modify =
  (how: keyof typeof RESIZERS): Magic =>
  (fn, _, [variable, operand]) => {
    fn.act(resize(fn, how, place(fn, pointee(variable), true), read(fn, operand)));
    return "";
  };

/** The source is read again after the target has grown, as the two may be the same string. */
const append: Magic = (fn, _, [variable, operand]) => {
  const target = place(fn, pointee(variable), true);
  if (isBrieflyAppended(fn, operand)) fn.act(appendLiteral(fn, target, operand));
  else {
    const source = read(fn, operand);
    fn.act(resize(fn, "reserve", target, lengthOf(fn.out, source)) + appendTo(fn, "appendString", target, source));
  }
  return "";
};

export function equalsString(fn: Writer, value: string, other: Node): string {
  if (!isStringLiteral(other)) return `${runtime(fn.out, "eqStrings")}(${value},${read(fn, other)})`;
  const { length } = other.text;
  const actual = lengthOf(fn.out, value);
  return length === 0
    ? `(!${actual})`
    : `(${actual}==${length}&&!__builtin_memcmp(Q_AT(char,${value}),${quote(other.text)},${length}))`;
}

const pure =
  (routine: string, suffix = ""): Magic =>
  (fn, n, args) =>
    fn.temp(n.type!, `${runtime(fn.out, routine)}(${operands(fn, args).join()})${suffix}`);

export const STRINGS: Magics = {
  ConStrStr: concatenate,
  AppendStrCh: modify("addChar"),
  AppendStrStr: append,
  SetLengthStr: modify("setLength"),
  NewString: pure("mnewString"),
  NewStringOfCap: pure("rawNewString"),
  EqStr: (fn, n, args) => {
    const [a, b] = isStringLiteral(args[0]) ? args.toReversed() : args;
    return isStringLiteral(b)
      ? equalsString(fn, brief(fn, Types.string, read(fn, a)), b)
      : pure("eqStrings")(fn, n, args);
  },
  LeStr: pure("cmpStrings", "<=0"),
  LtStr: pure("cmpStrings", "<0"),
  EqCString: pure("eqCstrings"),
  BoolToStr: pure("nimBoolToStr"),
  CharToStr: pure("nimCharToStr"),
  CStrToStr: pure("cstrToNimstr"),
  ...sameFor("StrToStr Unown", (fn, _, [value]) => take(fn, value)),
  EnumToStr: (fn, n, [value]) =>
    fn.temp(n.type!, `${enumText(fn.out, fn.out.types.plain(value.type!))}(${read(fn, value)})`),
  Echo: (fn, n, [texts]) => {
    const span = texts ? spanOf(fn, texts) : "(NSpan){}";
    fn.mark(n);
    fn.act(`${runtime(fn.out, "echoBinSafe")}(${span});`);
    return "";
  },
};
