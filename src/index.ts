// The query API. The compiler runs in a process of its own, which has the deep stack that it needs.
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { OpenWorkspace, Workspace } from "./api.ts";
import type { Place, SyntaxNode } from "./queries/ide/results.ts";
import { canonicalPath } from "./tools/resident/paths.ts";
import { Resident } from "./tools/resident/resident.ts";

function placeOf(where: Place | string, line = NaN, column = NaN): Place {
  const given = typeof where === "string" ? { file: where, line, column } : where;
  return { file: canonicalPath(given.file), line: given.line, column: given.column };
}

function targetOf(node: SyntaxNode | Place): Place & Partial<SyntaxNode> {
  return "kind" in node
    ? { ...placeOf(node), kind: node.kind, endLine: node.endLine, endColumn: node.endColumn }
    : placeOf(node);
}

export const openWorkspace: OpenWorkspace = async ({ main, cache, flags = [] }): Promise<Workspace> => {
  const resident = new Resident({
    executable: join(dirname(fileURLToPath(import.meta.url)), "nimq.cjs"),
    args: [...flags, ...(cache === undefined ? [] : [`--nimcache:${resolve(cache)}`]), resolve(main)],
    cwd: process.cwd(),
  });
  return {
    setOverlay: (file, text) => resident.setOverlay(canonicalPath(file), text),
    clearOverlay: (file) => resident.setOverlay(canonicalPath(file), undefined),
    parse: (file) => resident.ask("parse", canonicalPath(file)),
    nodeAt: (file, line, column) => resident.ask("nodeAt", placeOf(file, line, column)),
    typeOf: (node) => resident.ask("typeOf", targetOf(node)),
    resolveOverload: (call) => resident.ask("resolveOverload", targetOf(call)),
    definition: (...where: Parameters<typeof placeOf>) => resident.ask("definition", placeOf(...where)),
    references: (...where: Parameters<typeof placeOf>) => resident.ask("references", placeOf(...where)),
    rename: (where, name) => resident.ask("rename", { ...placeOf(where), name }),
    completions: (...where: Parameters<typeof placeOf>) => resident.ask("completions", placeOf(...where)),
    diagnostics: () => resident.ask("diagnostics", null),
    build: () => resident.ask("build", null),
    stats: () => resident.ask("stats", null),
    close: () => resident.close(),
  };
};
