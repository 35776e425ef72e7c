// The syntax stage's entry points: a file to items, and a piece of text to a tree. Text holds one byte per character.
import { queryRule } from "../../engine/api.ts";
import { CompileError } from "../../ir/diagnostic.ts";
import type { ParsedFile, ParseRequest } from "../../ir/item.ts";
import { digest } from "../../ir/names.ts";
import { Node, NodeKind, type Pos } from "../../ir/node.ts";
import { fileText, parse } from "../catalog.ts";
import { packClaims } from "./extents.ts";
import { ItemCutter } from "./items.ts";
import { Cursor, type ParseOptions } from "./parser/cursor.ts";
import { parseModule } from "./parser/module.ts";
import { prepareSource } from "./source.ts";

export type { ParseOptions };

/**
 * Always returns. A statement with a syntax error becomes an `Error` node in a body, and is left out at top level. The
 * blocks below a faulty line are kept, after such a node.
 */
export function parseFile(path: string, text: string, options: ParseOptions = {}): ParsedFile {
  const anchor = `${path}#`;
  let source: string;
  try {
    source = prepareSource(text, anchor);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return { items: [], lines: new Map(), diagnostics: [error.diagnostic], claims: new Uint8Array() };
  }
  const cursor = new Cursor(source, anchor, options);
  const statements = parseModule(cursor);
  const cutter = new ItemCutter(anchor, cursor.endLines);
  const items = cutter.cut(statements, "");
  const { lines } = cutter;
  return { items, lines, diagnostics: cursor.diagnostics, claims: packClaims(cursor.claims, lines) };
}

/**
 * As `parseFile`, for a text that equals that of `before` up to a top-level statement at `start`. Only the rest is parsed,
 * and only that has extents and syntax errors.
 */
export function parseRest(
  path: string,
  text: string,
  options: ParseOptions,
  before: ParsedFile,
  start: { readonly offset: number; readonly line: number },
): ParsedFile {
  const anchor = `${path}#`;
  const cursor = new Cursor(text.slice(start.offset), anchor, options, start.line);
  const statements = parseModule(cursor);
  const cutter = new ItemCutter(anchor, cursor.endLines);
  const { lines } = cutter;
  for (const [earlier, line] of before.lines) if (line < start.line) lines.set(earlier, line);
  const items = [...before.items.filter((item) => lines.has(item.anchor)), ...cutter.cut(statements, "")];
  const claims = cursor.claims.map((claim) => ({
    node: claim.node,
    start: claim.start + start.offset,
    end: claim.end + start.offset,
  }));
  return { items, lines, diagnostics: cursor.diagnostics, claims: packClaims(claims, lines) };
}

export const parseRequest = (text: string, { dotLikeOperators = false }: ParseOptions): ParseRequest => ({
  digest: digest(text),
  dotLikeOperators,
});

export const parseRule = queryRule(parse, (cx, file, request) => parseFile(file, cx.read(fileText, file)!, request));

/** A `StmtList` whose first line is that of `pos`. The first syntax error is thrown. */
export function parseSnippet(text: string, pos: Pos, options: ParseOptions = {}): Node {
  const cursor = new Cursor(text, pos.anchor, options, pos.line);
  const statements = parseModule(cursor);
  const error = cursor.diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new CompileError(error);
  return new Node(NodeKind.StmtList, pos, statements);
}
