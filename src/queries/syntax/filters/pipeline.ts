// Source filters: reads the `#? a(x = 1) | b` line, and runs the text through each filter in turn.
import { fail } from "../../../ir/diagnostic.ts";
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { foldStyle } from "../../../ir/names.ts";
import { isCall, isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { Cursor } from "../parser/cursor.ts";
import { parseExpression } from "../parser/expressions.ts";
import { expandTemplate } from "./stdtmpl.ts";

/** The value given for a parameter, by position (from 1) or by name. */
function argument(call: Node, position: number, name: string): Node | undefined {
  for (const [index, kid] of call.kids.entries()) {
    if (kid.kind !== NodeKind.ExprEqExpr) {
      if (index === position) return kid;
    } else if (kid.label.kind === NodeKind.Ident && foldStyle(kid.label.text) === foldStyle(name)) return kid.last;
  }
  return undefined;
}

function textArgument(call: Node, position: number, name: string, fallback: string): string {
  const value = argument(call, position, name);
  if (value && !isStringLiteral(value)) fail(value.pos, SyntaxErrors.Syntax.filterStringExpected(name));
  return value?.text ?? fallback;
}

function characterArgument(call: Node, position: number, name: string, fallback: string): string {
  const value = argument(call, position, name);
  if (value && value.kind !== NodeKind.CharLit) fail(value.pos, SyntaxErrors.Syntax.filterCharacterExpected(name));
  return value ? String.fromCharCode(Number(value.int)) : fallback;
}

function switchArgument(call: Node, position: number, name: string): boolean {
  const value = argument(call, position, name);
  if (!value) return true;
  const word = value.kind === NodeKind.Ident ? foldStyle(value.text) : "";
  if (word !== "true" && word !== "false") fail(value.pos, SyntaxErrors.Syntax.filterBooleanExpected(name));
  return word === "true";
}

type Filter = (lines: string[], call: Node) => string[];

function strip(lines: string[], call: Node): string[] {
  const prefix = textArgument(call, 1, "startswith", "");
  const leading = switchArgument(call, 2, "leading");
  const trailing = switchArgument(call, 3, "trailing");
  return lines.map((line) => {
    const start = leading ? line.replace(/^[ \t\v\f]+/, "") : line;
    const stripped = trailing ? start.replace(/[ \t\v\f]+$/, "") : start;
    return stripped.startsWith(prefix) ? stripped : line;
  });
}

function replace(lines: string[], call: Node): string[] {
  const sought = textArgument(call, 1, "sub", "");
  if (sought === "") fail(call.pos, SyntaxErrors.Syntax.replaceWithoutSub());
  const replacement = textArgument(call, 2, "by", "");
  return lines.map((line) => line.split(sought).join(replacement));
}

const stdtmpl: Filter = (lines, call) =>
  expandTemplate(lines, call.pos.anchor, {
    substitution: characterArgument(call, 1, "subsChar", "$"),
    meta: characterArgument(call, 2, "metaChar", "#"),
    emit: textArgument(call, 3, "emit", "result.add"),
    concatenation: textArgument(call, 4, "conc", " & "),
    stringify: textArgument(call, 5, "toString", "$"),
  });

const FILTERS = new Map<string, Filter>([
  ["strip", strip],
  ["replace", replace],
  ["stdtmpl", stdtmpl],
  ["standard", (lines): string[] => lines],
]);

function run(stage: Node, lines: string[]): string[] {
  if (stage.kind === NodeKind.Infix && stage.callee.text === "|")
    return run(stage.secondArg, run(stage.firstArg, lines));
  const name = isCall(stage) ? stage.callee : stage;
  const filter = name.kind === NodeKind.Ident ? FILTERS.get(foldStyle(name.text)) : undefined;
  if (!filter) fail(name.pos, SyntaxErrors.Syntax.unknownFilter([...FILTERS.keys()]));
  return filter(lines, stage);
}

/** The filter line is the first, or the second after a shebang. Lines keep their numbers. */
export function applyFilters(text: string, anchor: string): string {
  if (!text.startsWith("#?") && !text.startsWith("#!")) return text;
  const lines = text.split(/\r\n|\r|\n/);
  if (lines.at(-1) === "") lines.pop();
  const index = text.startsWith("#!") ? 1 : 0;
  if (!lines.at(index)?.startsWith("#?")) return text;
  const pipeline = parseExpression(new Cursor(`  ${lines[index].slice(2)}`, anchor, {}, index + 1));
  return `${run(pipeline, lines).join("\n")}\n`;
}
