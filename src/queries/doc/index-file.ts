// The `.idx` file beside a page: its targets, one a line, in the six tab-separated columns of Nim's generator.
import { parseReference } from "./links.ts";
import { ENTRY_KINDS, type Target } from "./model.ts";

const LINE_KINDS: Readonly<Record<string, string>> = { module: "nimTitle", heading: "heading" };

const quoted = (text: string): string => text.replace(/[\\\n\t]/g, (c) => ({ "\n": "\\n", "\t": "\\t" })[c] ?? "\\\\");
const unquoted = (text: string): string => text.replace(/\\(.)/g, (_, c: string) => ({ n: "\n", t: "\t" })[c] ?? c);

/** The first target is the page itself. */
export const indexFileText = (targets: readonly Target[]): string =>
  targets
    .map(({ kind, name, page, anchor, label }) => {
      const columns = [LINE_KINDS[kind] ?? "nim", name, anchor ? `${page}#${anchor}` : page, label, "", "0"];
      return `${columns.map(quoted).join("\t")}\n`;
    })
    .join("");

export function parseIndexFile(text: string): Target[] {
  const rows = text.split("\n").map((line) => line.split("\t").map(unquoted));
  const owner = rows[0][3]?.replace(/^module /, "") ?? "";
  return rows
    .filter((columns) => columns.length >= 4 && columns[0] !== "nimgrp")
    .map(([lineKind, name, link, label]): Target => {
      const [, page, anchor = ""] = /^(.*?\.html|[^#]*)(?:#([^]*))?$/.exec(link) ?? [];
      const reference = lineKind === "nim" ? parseReference(label) : undefined;
      const own = Object.hasOwn(ENTRY_KINDS, reference?.kind ?? "") ? (reference!.kind as Target["kind"]) : "proc";
      const kind = lineKind.endsWith("Title") ? "module" : lineKind === "nim" ? own : "heading";
      return { name: name.replaceAll("`", ""), kind, page, anchor, owner, label, parameters: reference?.parameters };
    })
    .filter(({ page }) => page !== undefined);
}
