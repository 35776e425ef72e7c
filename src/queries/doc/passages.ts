// Finds the doc comments and `runnableExamples` of a routine or a module, with their places in the source.
import type { Reader } from "../../engine/api.ts";
import { fromBytes, normalize } from "../../ir/names.ts";
import { fileOfAnchor, isCall, isStringLiteral, type Node, NodeKind, type Pos } from "../../ir/node.ts";
import type { OutlineEntry } from "../../ir/outline.ts";
import { fileText, itemLine } from "../catalog.ts";
import { Cursor } from "../syntax/parser/cursor.ts";
import { parseModule } from "../syntax/parser/module.ts";
import { renderTree } from "../syntax/render.ts";
import { prepareSource } from "../syntax/source.ts";
import { lexemesOf } from "./lexemes.ts";
import type { Passage, Place } from "./model.ts";

const EXAMPLE = "runnableexamples";

const isExample = (n: Node): boolean =>
  isCall(n) &&
  n.kids.length > 1 &&
  n.last.kind === NodeKind.StmtList &&
  normalize(n.callee.sym?.name ?? String(n.callee.value ?? n.callee.kids[0]?.sym?.name)) === EXAMPLE;

/** The block after the colon of the call that `text` starts with, and how many lines lie before that block. */
function blockAfterColon(text: string, col: number): { skipped: number; block: string } {
  let [at, depth, start] = [col, 0, -1];
  for (const { kind, text: part } of lexemesOf(text, col)) {
    const lineEnd = kind === "space" ? part.lastIndexOf("\n") : -1;
    const isOutdented = lineEnd >= 0 && part.length - lineEnd - 1 <= col;
    const isPlainComment = /^#(?!#)/.test(text.slice(at + part.length, at + part.length + 2));
    if (start >= 0 && depth <= 0 && isOutdented && !isPlainComment) break;
    at += part.length;
    if (kind === "other" || kind === "pragma") depth += Number(/[([{]/.test(part)) - Number(/[)\]}]/.test(part));
    if (part === ":" && depth === 0 && start < 0) start = at;
  }
  const margin = " ".repeat(start - text.lastIndexOf("\n", start - 1) - 1);
  const lines = (margin + text.slice(start, at)).split("\n");
  const first = lines.findIndex((line) => line.trim() !== "");
  const isOutside = (line: string): boolean => line.trim() === "" || (/^\s*#/.test(line) && line.search(/\S/) <= col);
  const block = lines.slice(first, lines.findLastIndex((line) => !isOutside(line)) + 1).join("\n");
  return { skipped: text.slice(0, start).split("\n").length - 1 + first, block };
}

export class Passages {
  private readonly files = new Map<string, string[]>();

  constructor(private readonly cx: Reader) {}

  placeOf(pos: Pos): Place {
    return { file: fileOfAnchor(pos.anchor), line: this.cx.probe(itemLine, pos.anchor) + pos.line };
  }

  private linesOf(file: string): string[] {
    if (!this.files.has(file)) {
      const text = (file && this.cx.read(fileText, file)) ?? "";
      this.files.set(file, text.replace(/^\xef\xbb\xbf/, "").split(/\r\n|\r|\n/));
    }
    return this.files.get(file)!;
  }

  /** A comment that is attached to a node has no position of its own, so it is looked for below the node's. */
  comment(bytes: string | undefined, near: Pos): Passage[] {
    if (!bytes?.trim()) return [];
    const { file, line } = this.placeOf(near);
    const written = bytes.split("\n");
    const first = written.findIndex((each) => each.trim() !== "");
    const found = this.linesOf(file).findIndex((each, at) => at >= line - 1 && each.endsWith(written[first]));
    return [{ kind: "comment", text: fromBytes(bytes), file, line: found < 0 ? line : found + 1 - first }];
  }

  private example(call: Node): Passage {
    const { file, line } = this.placeOf(call.callee.pos);
    const { col } = call.callee.pos;
    const option = call.firstArg.kind === NodeKind.ExprEqExpr ? call.firstArg.last : call.firstArg;
    const flags = isStringLiteral(option) ? fromBytes(option.text) : "";
    const text = this.linesOf(file)
      .slice(line - 1)
      .join("\n");
    if (normalize(/^\w*/.exec(text.slice(col))![0]) !== EXAMPLE) {
      // A macro has made it.
      return { kind: "example", text: fromBytes(renderTree(call.last)).replace(/^/gm, "  "), flags, file, line };
    }
    const { skipped, block } = blockAfterColon(text, col);
    return { kind: "example", text: fromBytes(block), flags, file, line: line + skipped };
  }

  ofStatement(n: Node): Passage[] {
    if (n.kind === NodeKind.CommentStmt) return this.comment(n.text ?? n.comment, n.pos);
    return isExample(n) ? [this.example(n), ...this.comment(n.comment, n.pos)] : [];
  }

  /** Those that stand alone at the top level, also in chosen `when` branches and in included files. */
  ofModule(file: string, outline: readonly OutlineEntry[]): Passage[] {
    const marks = outline.flatMap((entry) => ("pos" in entry ? [{ entry, ...this.placeOf(entry.pos) }] : []));
    const inFile = (path: string, including: readonly string[]): Passage[] => {
      const at = (n: Node): OutlineEntry[] =>
        marks.filter((mark) => mark.file === path && mark.line === n.pos.line).map(({ entry }) => entry);
      const walk = (n: Node): Passage[] => {
        if (n.kind === NodeKind.WhenStmt)
          return n.kids.flatMap((branch) =>
            at(branch).some(({ kind }) => kind === "branch") ? branch.last.kids.flatMap(walk) : [],
          );
        if (n.kind !== NodeKind.IncludeStmt) return this.ofStatement(n);
        const files = n.kids.flatMap(at).flatMap((entry) => (entry.kind === "include" ? [entry.file] : []));
        return [...new Set(files)].flatMap((each) =>
          including.includes(each) ? [] : inFile(each, [...including, each]),
        );
      };
      const source = prepareSource(this.cx.read(fileText, path) ?? "", `${path}#`);
      return parseModule(new Cursor(source, `${path}#`, {})).flatMap(walk);
    };
    return inFile(file, [file]);
  }
}
