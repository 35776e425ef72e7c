// What a call that fails was meant to be, found by matching it again with another callee or other arguments.
import { isInteger, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { type Advice, CompileError, remark } from "../../../ir/diagnostic.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { identNode, NO_POS, NodeKind, type Pos, samePos } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { isDeclared, plainMeaning } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { Overloads } from "../overload/candidates.ts";
import type { CallSite } from "../overload/resolve.ts";
import { attempt } from "../report.ts";
import { memberNames, type Mention, undeclaredAdvice } from "./names.ts";
import { matchOf } from "./near-misses.ts";
import { unwrapping } from "./wrappers.ts";

/** Matching stops at the first fault, so later arguments may be unchecked still. */
function withType(c: Checker, argument: Argument): Argument {
  const { raw, checked, labelled, isBlock } = argument;
  if (checked || isBlock) return argument;
  try {
    return attempt(c, (trial) => new Argument(raw, new Argument(raw).typed(trial), labelled)) ?? argument;
  } catch (thrown) {
    if (thrown instanceof CompileError) return argument;
    throw thrown;
  }
}

export const withTypes = (c: Checker, site: CallSite): CallSite => ({
  ...site,
  args: site.args.map((argument) => withType(c, argument)),
});

/** Only matches: a macro that the program does not call must not run. */
const someRoutineTakes = (c: Checker, name: string, site: CallSite): boolean =>
  new Overloads(c, identNode(name, NO_POS)).fetch(isRoutineKind, "").some(({ sym }) => matchOf(c, sym, site));

export function callMention(c: Checker, written: CallSite, members?: readonly string[]): Mention {
  const site = withTypes(c, written);
  const isCallable = (sym: Sym | undefined): boolean =>
    sym?.type.kind === TypeKind.Proc || (sym?.kind === SymKind.Type && site.args.length <= 1 && !members);
  return {
    as: "call",
    subject: site.args.at(0)?.checked?.type,
    count: site.args.length,
    members,
    accepts: (name) => someRoutineTakes(c, name, site) || isCallable(plainMeaning(c, name)),
  };
}

/** For `value.name`, which may be a field or a call. The value is the first of the site's arguments. */
export function memberAdvice(c: Checker, name: string, pos: Pos, site: CallSite): Advice {
  const [receiver] = site.args;
  const type = receiver.checked?.type;
  const { inner, ...unwrapped } = (type && unwrapping(c, receiver.raw, type)) ?? {};
  if (inner && memberNames(c, inner).some((field) => normalize(field) === normalize(name))) return unwrapped;
  return undeclaredAdvice(c, name, pos, callMention(c, site, type ? memberNames(c, type) : []));
}

/** For an operator of other languages: Nim's for the same job. */
function counterpartOf(operator: string): { to: string; cause: string; needs?: string } | undefined {
  switch (operator) {
    case "+":
      return { to: "&", cause: "strings and sequences are joined with '&'" };
    case "+=":
      return { to: "&=", cause: "a string or sequence is extended with '&=' or 'add'" };
    case "%":
      return { to: "mod", cause: "the remainder of a division is 'mod'" };
    case "//":
      return { to: "div", cause: "integers are divided with 'div'" };
    case "**":
      return { to: "^", cause: "the power is '^' of std/math", needs: "std/math" };
    case "<<":
    case ">>":
      return { to: operator === "<<" ? "shl" : "shr", cause: "bits are shifted with 'shl' and 'shr'" };
    case "&":
    case "|":
      return { to: operator === "&" ? "and" : "or", cause: "bits are combined with 'and', 'or' and 'xor'" };
    case "===":
    case "!==":
      return { to: operator.slice(0, 2), cause: "values are compared with '==' and '!='" };
    default:
      return undefined;
  }
}

/** `site` has the types of its arguments. */
function operatorAdvice(c: Checker, operator: string, site: CallSite): Advice | undefined {
  const types = site.args.flatMap(({ checked }) => (checked?.type ? [skipModifiers(checked.type)] : []));
  if (site.args.length !== 2 || types.length !== 2) return undefined;
  const hasText = types.some(({ kind }) => kind === TypeKind.String);
  if (operator === "*" && hasText) return { notes: [remark("a string is repeated with 'repeat' of std/strutils")] };
  const { to, cause, needs } = counterpartOf(operator) ?? {};
  if (to === undefined) return undefined;
  const isMissing = needs !== undefined && !isDeclared(c, "isPowerOfTwo");
  const fits = isMissing ? isInteger(types[1]) && !hasText : someRoutineTakes(c, to, site);
  const joinsText = hasText && to.startsWith("&");
  if (!fits) return joinsText ? { notes: [remark(`${cause}, and '$' makes a string of a value`)] } : undefined;
  const edit = { kind: "operator", pos: site.pos, to } as const;
  return { notes: [remark(cause!)], fixes: [{ title: `write '${to}'`, edit, needs: isMissing ? needs : undefined }] };
}

export function undeclaredCallAdvice(c: Checker, name: string, pos: Pos, written: CallSite): Advice {
  const site = withTypes(c, written);
  return operatorAdvice(c, name, site) ?? undeclaredAdvice(c, name, pos, callMention(c, site));
}

function loopAdvice(name: string, { args: [source], pos }: CallSite): Advice | undefined {
  const type = source?.checked?.type;
  if (name !== "items" || !type || !isInteger(skipModifiers(type)) || !samePos(source.raw.pos, pos)) return undefined;
  return {
    notes: [remark("a 'for' loop takes a range or a container, not a number")],
    fixes: [{ title: "count up to it with '0 ..<'", edit: { kind: "prefix", pos, text: "0 ..< " } }],
  };
}

/** For a call that none of its candidates comes close to, since it was meant to be another construct. */
export const misreadingAdvice = (c: Checker, name: string, site: CallSite): Advice | undefined =>
  loopAdvice(name, site) ?? operatorAdvice(c, name, site);

function spreadAdvice(c: Checker, routines: readonly Sym[], site: CallSite): Advice | undefined {
  const tuple = site.args.at(-1)?.raw;
  if (tuple?.kind !== NodeKind.TupleConstr || tuple.pos.col === 0 || site.args.length > 2) return undefined;
  const args = [...site.args.slice(0, -1), ...tuple.kids.map((kid) => Argument.from(kid))];
  if (!routines.some((sym) => matchOf(c, sym, site, args))) return undefined;
  const edit = { kind: "replace", pos: { ...tuple.pos, col: tuple.pos.col - 1 }, from: " (", to: "(" } as const;
  return {
    notes: [remark("these parentheses make one argument, which is a tuple")],
    fixes: [{ title: "remove the space before '('", edit }],
  };
}

function orderAdvice(c: Checker, routines: readonly Sym[], site: CallSite): Advice | undefined {
  const { args } = site;
  const plain = args.flatMap(({ labelled, checked }, index) => (labelled || !checked ? [] : [index]));
  const pairs = plain.flatMap((a) => plain.flatMap((b) => (a < b ? [[a, b]] : [])));
  const fitting = pairs.filter(([a, b]) =>
    routines.some((sym) => matchOf(c, sym, site, args.with(a, args[b]).with(b, args[a]))),
  );
  if (fitting.length !== 1) return undefined;
  const [first, second] = fitting[0].map((index) => args[index].raw.pos);
  return {
    notes: [remark("two arguments are in the wrong order")],
    fixes: [{ title: "exchange them", edit: { kind: "swap", pos: first, other: second } }],
  };
}

const MOST_ARGUMENTS = 6;

function containerRemark(name: string, { args: [first] }: CallSite): string | undefined {
  const type = skipModifiers(first?.checked?.type ?? Types.void);
  if (type.kind !== TypeKind.Array) return undefined;
  if (["add", "insert", "delete", "del", "pop", "setLen"].includes(name))
    return "an array has a fixed length; '@[...]' makes a seq, which can grow and shrink";
  const holdsPairs = type.elem.kind === TypeKind.Tuple && type.elem.kids.length === 2;
  return holdsPairs && ["[]", "[]=", "hasKey", "contains"].includes(name)
    ? "'{key: value}' is an array of pairs; 'toTable' of std/tables makes a table of it"
    : undefined;
}

/** For a call that no change to one argument mends. */
export function argumentsAdvice(c: Checker, routines: readonly Sym[], site: CallSite): Advice | undefined {
  const name = withoutGensym(routines[0].name);
  const cause = containerRemark(name, site);
  if (cause) return { notes: [remark(cause)] };
  if (/^\W/.test(name) || site.args.length > MOST_ARGUMENTS) return undefined;
  return spreadAdvice(c, routines, site) ?? orderAdvice(c, routines, site);
}
