// A line number that stays relative to its item, and a path that stays portable, until something needs the value.
//
// `assert` and logging templates put their line into most routines. As a literal, it would make an inserted line
// re-check and recompile them all. So it is a call of a magic, which constant folding, the evaluator and macros turn
// into the literal, and which C reads from the item's base. A full path would likewise tie them all to one checkout.
import type { Reader } from "../../engine/api.ts";
import { Types } from "../../ir/builtin-types.ts";
import { extended } from "../../ir/extended.ts";
import { isLibrarySymbol } from "../../ir/library.ts";
import type { Magic } from "../../ir/magics.ts";
import { digest, toBytes } from "../../ir/names.ts";
import { isCall, isLiteral, isStringLiteral, Node, NodeKind, type Pos, symNode } from "../../ir/node.ts";
import { Sym, SymKind } from "../../ir/symbol.ts";
import { Type } from "../../ir/type.ts";
import { itemLine } from "../catalog.ts";
import { intNode, stringNode } from "./literals.ts";
import { actualPathOf } from "./paths.ts";

/** The home of the constants that hold actual paths. No other code changes when a project moves. */
export const PATHS_HOME = "paths";

/** `magic` is the routine that asks, whose effects the call shares. */
function observing(name: "SourceLine" | "SourceFile", result: Type, magic: Sym, observed: Pos, at: Pos): Node {
  const sym = magic.with({
    key: `${name} ${observed.anchor} ${observed.line}`,
    magic: name,
    pos: observed,
    params: [],
    type: Type.of({ kind: magic.type.kind, kids: [result], names: [], traits: magic.type.traits }),
  });
  return new Node(NodeKind.Call, at, [symNode(sym, at)], result);
}

/** The line of `observed`, as an expression at `at`. */
export const sourceLine = (magic: Sym, observed: Pos, at: Pos): Node =>
  observing("SourceLine", Types.int, magic, observed, at);

/** The actual path of `file`, likewise. */
export const sourceFile = (magic: Sym, file: string, at: Pos): Node =>
  observing("SourceFile", Types.string, magic, { anchor: `${file}#`, line: 0, col: 0 }, at);

/** The path that `file` stands for, and then `text`. */
export function followedBy(file: Node, text: string): Node {
  const sym = file.callee.sym!;
  const value = stringNode((sym.value?.text ?? "") + text, Types.string, sym.pos);
  return file.copy([file.callee.withSym(sym.with({ key: `${sym.key} ${digest(text)}`, value }))]);
}

const observation = (n: Node | undefined, name: Magic): Pos | undefined =>
  n?.kind === NodeKind.Call && n.callee?.sym?.magic === name ? n.callee.sym.pos : undefined;

/** The position whose line `n` stands for, if it is such an expression. */
export const observedBy = (n: Node | undefined): Pos | undefined => observation(n, "SourceLine");

/** The portable path of the file that `n` stands for, if it is such an expression. */
export const fileObservedBy = (n: Node | undefined): string | undefined =>
  observation(n, "SourceFile")?.anchor.slice(0, -1);

/** Whether `n` is a path with text after it, as in the message of one of the library's assertions. */
export const isPlacedText = (n: Node): boolean => fileObservedBy(n) !== undefined && n.callee.sym!.value !== undefined;

/** `n` as one such expression, if it is a path that only literals are joined to. */
export function placedText(n: Node): Node | undefined {
  if (fileObservedBy(n) !== undefined) return n;
  const isJoin = isCall(n) && n.callee.sym?.magic === "ConStrStr" && n.kids.length === 3 && isStringLiteral(n.last);
  const start = isJoin ? placedText(n.firstArg) : undefined;
  return start && followedBy(start, n.last.text);
}

/** One constant for each file and text. */
export function pathConstant(call: Node): Sym {
  const { pos, value: text } = call.callee.sym!;
  const path = sourceFile(call.callee.sym!, fileObservedBy(call)!, pos);
  const value = text ? followedBy(path, text.text) : path;
  const parts = {
    key: digest(pos.anchor + (text?.text ?? "")),
    name: "path",
    module: PATHS_HOME,
    pos,
    type: Types.string,
    value,
  };
  return new Sym(extended(parts, { kind: SymKind.Const }));
}

export const lineOf = (cx: Reader, { anchor, line }: Pos): number => cx.probe(itemLine, anchor) + line;

/** The value of either kind of expression. */
export function placeLiteral(cx: Reader, n: Node): Node | undefined {
  const [pos, file] = [observedBy(n), fileObservedBy(n)];
  if (file !== undefined)
    return stringNode(toBytes(actualPathOf(cx, file)) + (n.callee.sym!.value?.text ?? ""), Types.string, n.pos);
  return pos && intNode(BigInt(lineOf(cx, pos)), Types.int, n.pos);
}

const unwrapped = (n: Node): Node => (n.kind === NodeKind.StmtListExpr && n.kids.length === 1 ? unwrapped(n.last) : n);

/** What `instantiationInfo` gives, if `n` is just that. */
export function relativeInfo(n: Node): Node | undefined {
  const info = unwrapped(n);
  if (info.kind !== NodeKind.TupleConstr || info.kids.length !== 3) return undefined;
  const isRelative = (part: Node): boolean => observedBy(part) !== undefined || fileObservedBy(part) !== undefined;
  return info.kids.some(isRelative) && info.kids.every((part) => isRelative(part) || isLiteral(part))
    ? info
    : undefined;
}

/** Whether `n` is such an info or std/assertions' text of it, either of which is the same whenever it is computed. */
export function isRelativeConstant(n: Node): boolean {
  if (!isCall(n)) return relativeInfo(n) !== undefined;
  return isPlacedText(n) || (isLibrarySymbol(n.callee.sym, "$") && relativeInfo(n.last) !== undefined);
}
