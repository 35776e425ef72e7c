// The step that parses a file and spawns its items. It needs nothing of the checker, so an edit that changes no item,
// such as a comment, never loads that.
import { type Context, type Rule, step, stepRule } from "../../../engine/api.ts";
import { diagnosticAt, type Note } from "../../../ir/diagnostic.ts";
import type { Item, ParsedFile } from "../../../ir/item.ts";
import { ModuleErrors } from "../../../ir/messages/modules.ts";
import { foldStyle } from "../../../ir/names.ts";
import { type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isWithin } from "../../../ir/roots.ts";
import { ALL, defines, diagnostics, fileText, itemLines, parse, settings } from "../../catalog.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { libraryPrefix } from "../../modules/config/rules.ts";
import { parseRequest } from "../../syntax/index.ts";
import { withoutByteOrderMark } from "../../syntax/source.ts";
import { includedFiles, itemText, moduleOptions } from "../facts.ts";
import { usageSummaries } from "../notes/usage.ts";

/** Where a piece of top-level code is checked. */
export interface Place {
  readonly module: string;
  /** The files being included, to catch one that includes itself. */
  readonly including?: readonly string[];
  readonly trail?: readonly Note[];
  readonly friends?: readonly string[];
}

export interface Work extends Place {
  readonly node: Node;
  readonly branches?: Item["branches"];
}

/** Parses a module's file or an included one, and spawns its items. */
export const fileStep = step<Place & { readonly file: string }>("file");
/** Spawns the items of a module under `codeReordering`, in place of its file's step. */
export const reorder = step<readonly Item[]>("reorder");
export const item = step<Work>("item");

export const startOf = (file: string): Pos => ({ anchor: `${file}#`, line: 1, col: 0 });

/** `items` gives the first line of each. */
function publishItemTexts(cx: Context, file: string, text: string, items: ReadonlyMap<string, number>): void {
  if (isWithin(file, cx.latest(settings, ALL)!.libDir) || (switchValue(cx, "stylecheck") ?? "off") === "off") return;
  const lines = withoutByteOrderMark(text).split(/\r\n?|\n/);
  const starts = [...new Set(items.values())].sort((a, b) => a - b);
  const ends = new Map(starts.map((start, i) => [start, starts[i + 1] ?? Infinity]));
  for (const [anchor, start] of items) {
    const own = lines.slice(start - 1, ends.get(start)! - 1);
    while (own.length > 0 && /^\s*(#[^[\]]*)?$/.test(own[own.length - 1])) own.pop();
    cx.publish(itemText, anchor, own.join("\n"));
  }
}

export function readSource(cx: Context, file: string): ParsedFile | undefined {
  const text = cx.read(fileText, file);
  if (text === undefined) return undefined;
  const dotLikeOperators = typeof cx.latest(defines, "nimpreviewdotlikeops") === "string";
  const parsed = cx.ask(parse, file, parseRequest(text, { dotLikeOperators }));
  cx.publish(itemLines, file, parsed.lines);
  publishItemTexts(cx, file, text, parsed.lines);
  return parsed;
}

export function spawnItems(
  cx: Context,
  prefix: string,
  items: readonly Item[],
  { module, including, trail, friends }: Place,
): void {
  for (const { anchor, node, branches } of items) {
    cx.spawn(item, prefix + anchor.slice(anchor.lastIndexOf("#")), {
      module,
      including,
      trail,
      friends,
      node,
      branches,
    });
  }
}

function asksForReordering({ kids }: Node): boolean {
  const [word, argument] = kids.map(({ value }) => (typeof value === "string" ? foldStyle(value) : ""));
  return (word === "reorder" && argument === "on") || (word === "experimental" && argument === "codereordering");
}

function isReordered(cx: Context, module: string, items: readonly Item[]): boolean {
  if (items.some(({ node }) => node.kind === NodeKind.Pragma && node.kids.some(asksForReordering))) return true;
  const { experimental } = cx.latest(moduleOptions, module) ?? cx.latest(settings, ALL)!;
  return experimental.includes("codereordering") && !module.startsWith(libraryPrefix(cx));
}

/** Code that could not be parsed may use anything. */
const ANY_USES = { declared: [], imported: [], symbols: [], modules: [], overloaded: [], incomplete: true };

export const fileRule: Rule = stepRule(fileStep, (cx, key, place) => {
  const { file, module } = place;
  const parsed = readSource(cx, file);
  if (!parsed) return cx.publish(diagnostics, ALL, diagnosticAt(startOf(file), ModuleErrors.CannotOpen(file)));
  if (file !== module) cx.publish(includedFiles, module, file);
  for (const diagnostic of parsed.diagnostics) cx.publish(diagnostics, ALL, diagnostic);
  if (parsed.diagnostics.some(({ severity }) => severity === "error")) cx.publish(usageSummaries, module, ANY_USES);
  if (file === module && isReordered(cx, module, parsed.items)) cx.spawn(reorder, module, parsed.items);
  else spawnItems(cx, key, parsed.items, place);
});
