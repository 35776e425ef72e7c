// Finds a store for a new one to start from: that of the same program, built with other options or in another checkout,
// or that of another program of the project which imports the same modules, as its tests do.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readRecord, writeRecord } from "../../backend/toolchain/records.ts";
import type { Reader } from "../../engine/api.ts";
import type { LogEntry } from "../../engine/index.ts";
import { digest } from "../../ir/names.ts";
import { actualPath, PROJECT_ROOT } from "../../ir/roots.ts";
import { inLibrary } from "../../ir/settings.ts";
import { ALL, finishedModules } from "../../queries/catalog.ts";
import { projectNameOf } from "../../queries/modules/config/paths.ts";
import { imports } from "../../queries/modules/scope.ts";
import { sharedFolder } from "../cache/folders.ts";
import { textOf, unlessItFails } from "../host/disk.ts";
import { importStatementsIn } from "./installed-imports.ts";
import type { Session } from "./session.ts";
import { changedAt } from "./stores.ts";

const MOST_RELATIVES = 16;
const SAMPLED_FILES = 4;
const SAMPLED_LINES = 24;
/** A store holds its program's text, which must not end up in the cache folder of an unrelated one. */
const LEAST_LIKENESS = 0.7;

interface Relative {
  readonly store: string;
  /** Its actual path. */
  readonly mainFile: string;
  /** The names of the modules outside the library that the main module imports. */
  readonly imported: readonly string[];
  /** By portable path: the digests of some lines. */
  readonly samples: Readonly<Record<string, readonly string[]>>;
}

/** One list is for the programs whose main files have the same portable path, and one for those of a project. */
function listsOf({ run, options, configuration: { project, settings, roots } }: Session): {
  namesakes: string;
  siblings: string;
} {
  const folder = sharedFolder(run, options, "builds", run.installation.buildId);
  const listOf = (what: unknown): string =>
    join(folder, `relatives-${digest(JSON.stringify([what, project.command, settings.backend, settings.documents]))}`);
  const home = roots.find(([name]) => name === PROJECT_ROOT) ?? dirname(options.mainFile);
  return { namesakes: listOf(project), siblings: listOf(home) };
}

const relativesIn = (list: string): Relative[] =>
  (readRecord<Relative[]>(list) ?? []).filter(({ store }) => existsSync(store));

const linesOf = ({ options }: Session, file: string): string[] =>
  (textOf(actualPath(options.roots, file), "latin1") ?? "").split(/\r?\n/).filter((line) => line.trim() !== "");

function spread<V>(items: readonly V[], most: number): V[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, index) => index % stride === 0);
}

export const isMuchWork = (log: readonly LogEntry[]): boolean => log.length >= 500;

/** To be called after a build that has made or much changed its store. */
export function offerStore(session: Session, reader: Reader): void {
  const { store, options, configuration } = session;
  if (store === undefined) return;
  const own = reader.facts(finishedModules, ALL).filter((module) => !inLibrary(configuration.settings, module));
  const samples = spread(own.toReversed(), SAMPLED_FILES).map(
    (file) => [file, spread(linesOf(session, file), SAMPLED_LINES).map(digest)] as const,
  );
  const direct = reader.facts(imports, configuration.project.mainFile).map(({ module }) => module);
  const imported = direct.filter((module) => own.includes(module)).map(projectNameOf);
  const offered = { store, mainFile: options.mainFile, imported, samples: Object.fromEntries(samples) };
  for (const list of Object.values(listsOf(session))) {
    const others = relativesIn(list).filter((other) => other.store !== store);
    unlessItFails(() => writeRecord(list, [offered, ...others].slice(0, MOST_RELATIVES)));
  }
}

function likeness(session: Session, { mainFile, samples }: Relative): number {
  if (mainFile === session.options.mainFile) return 1;
  const found = Object.entries(samples).flatMap(([file, lines]) => {
    const present = new Set(linesOf(session, file).map(digest));
    return lines.map((line) => present.has(line));
  });
  return found.filter(Boolean).length / found.length;
}

/** Those that import the most of what the main file's imports seem to name, and little else. */
function likelySiblings(session: Session, siblings: readonly Relative[]): Relative[] {
  const statements = importStatementsIn(linesOf(session, session.options.mainFile).join("\n"));
  const words = new Set(statements.join().match(/\w+/g));
  const shared = ({ imported }: Relative): number => imported.filter((name) => words.has(name)).length;
  const most = Math.max(1, ...siblings.map(shared));
  return siblings.filter((sibling) => shared(sibling) === most && 2 * most >= sibling.imported.length);
}

/** The best first: the same program's before others', then those with the same options, then the most recently changed. */
export function relativesOf(session: Session): string[] {
  const hasOtherOptions = (store: string): number => Number(basename(store) !== basename(session.store!));
  const { namesakes, siblings } = listsOf(session);
  return [
    relativesIn(namesakes).filter((relative) => likeness(session, relative) >= LEAST_LIKENESS),
    likelySiblings(session, relativesIn(siblings)),
  ].flatMap((group) =>
    group
      .map(({ store }) => store)
      .sort((a, b) => hasOtherOptions(a) - hasOtherOptions(b) || changedAt(b) - changedAt(a)),
  );
}
