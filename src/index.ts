// The query API. The compiler runs in a process of its own, which has the deep stack that it needs.
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Answer, OpenWorkspace, Workspace } from "./api.ts";
import { digest } from "./ir/names.ts";
import { isWithin } from "./ir/roots.ts";
import type { Place, SyntaxNode } from "./queries/ide/results.ts";
import type { ArgumentOf, Method, ResultOf } from "./tools/resident/messages.ts";
import { canonicalPath } from "./tools/resident/paths.ts";
import { ResidentPool } from "./tools/resident/resident-pool.ts";
import { SeveralPrograms } from "./tools/resident/several-programs.ts";
import type { Surroundings } from "./tools/workspace/package.ts";

function placeOf(where: Place | string, line = NaN, column = NaN): Place {
  const given = typeof where === "string" ? { file: where, line, column } : where;
  return { file: canonicalPath(given.file), line: given.line, column: given.column };
}

function targetOf(node: SyntaxNode | Place): Place & Partial<SyntaxNode> {
  return "kind" in node
    ? { ...placeOf(node), kind: node.kind, endLine: node.endLine, endColumn: node.endColumn }
    : placeOf(node);
}

function commonFolder(files: readonly string[]): string {
  const paths = files.map(canonicalPath);
  let folder = dirname(paths[0]);
  while (!paths.every((path) => isWithin(path, folder)) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

export const openWorkspace: OpenWorkspace = async ({ main, cache, flags = [] }): Promise<Workspace> => {
  const mains = [...new Set([main].flat().map((path) => resolve(path)))];
  if (mains.length === 0) throw new TypeError("a workspace needs a main module");
  const cwd = process.cwd();
  const folder = cache === undefined ? undefined : resolve(cache);
  // Each program has a store of its own.
  const cacheOf = (path: string): string =>
    path === mains[0] ? folder! : join(folder!, `${basename(path, ".nim")}_${digest(path)}`);
  const pool = new ResidentPool((path) => ({
    executable: join(dirname(fileURLToPath(import.meta.url)), "nimq.cjs"),
    args: [...flags, ...(folder === undefined ? [] : [`--nimcache:${cacheOf(path)}`]), path],
    cwd,
  }));
  pool.start(mains[0]);
  const programs = (): SeveralPrograms => new SeveralPrograms(mains, pool.asking());
  const at = <M extends Method>(method: M, place: ArgumentOf<M> & Place): Answer<ResultOf<M>> =>
    programs().ofFirst(place.file, method, place);
  const inScope = <M extends "moduleSymbols" | "uses">(method: M, named: string | undefined): Answer<ResultOf<M>> => {
    const file = named === undefined ? undefined : canonicalPath(named);
    return programs().ofAll(file, method, { file } as ArgumentOf<M>);
  };
  const inPackage = (place: Place): Place & Surroundings =>
    mains.length > 1 ? { ...place, mains, root: commonFolder(mains) } : place;
  return {
    setOverlay: (file, text) => pool.setOverlay(canonicalPath(file), text),
    clearOverlay: (file) => pool.setOverlay(canonicalPath(file), undefined),
    parse: (file) => pool.asking()(mains[0], "parse", canonicalPath(file)),
    nodeAt: (file, line, column) => pool.asking()(mains[0], "nodeAt", placeOf(file, line, column)),
    typeOf: (node) => at("typeOf", targetOf(node)),
    resolveOverload: (call) => at("resolveOverload", targetOf(call)),
    definition: (...where: Parameters<typeof placeOf>) => at("definition", placeOf(...where)),
    references: (...where: Parameters<typeof placeOf>) => at("references", inPackage(placeOf(...where))),
    rename: (where, name) => at("rename", { ...inPackage(placeOf(where)), name }),
    completions: (...where: Parameters<typeof placeOf>) => at("completions", placeOf(...where)),
    modules: () => programs().ofAll(undefined, "modules", null),
    symbols: (file) => inScope("moduleSymbols", file),
    uses: (file) => inScope("uses", file),
    callers: (name) => programs().ofDeclarers("callers", placeOf(name)),
    callees: (name) => programs().ofDeclarers("callees", placeOf(name)),
    effects: (name) => at("effects", placeOf(name)),
    typedTree: (place) => at("typedTree", placeOf(place)),
    diagnostics: () => programs().ofAll(undefined, "diagnostics", null),
    build: (path) => pool.asking()(path === undefined ? mains[0] : resolve(path), "build", null),
    stats: () => pool.asking()(mains[0], "stats", null),
    close: () => pool.close(),
  };
};
