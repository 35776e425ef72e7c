// Finds a store of the same program, built with other options or in another checkout, for a new store to start from.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { readRecord, writeRecord } from "../../backend/toolchain/records.ts";
import type { Reader } from "../../engine/api.ts";
import type { LogEntry } from "../../engine/index.ts";
import { digest } from "../../ir/names.ts";
import { actualPath } from "../../ir/roots.ts";
import { inLibrary } from "../../ir/settings.ts";
import { ALL, finishedModules } from "../../queries/catalog.ts";
import { sharedFolder } from "../cache/folders.ts";
import { textOf, unlessItFails } from "../host/disk.ts";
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
  /** By portable path: the digests of some lines. */
  readonly samples: Readonly<Record<string, readonly string[]>>;
}

/** Programs whose main files have the same portable path share a list. */
function listOf({ run, options, configuration: { project, settings } }: Session): string {
  const name = digest(JSON.stringify([project, settings.documents]));
  return join(sharedFolder(run, options, "builds", run.installation.buildId), `relatives-${name}`);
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
  const list = listOf(session);
  const others = relativesIn(list).filter((other) => other.store !== store);
  const offered = { store, mainFile: options.mainFile, samples: Object.fromEntries(samples) };
  unlessItFails(() => writeRecord(list, [offered, ...others].slice(0, MOST_RELATIVES)));
}

function likeness(session: Session, { mainFile, samples }: Relative): number {
  if (mainFile === session.options.mainFile) return 1;
  const found = Object.entries(samples).flatMap(([file, lines]) => {
    const present = new Set(linesOf(session, file).map(digest));
    return lines.map((line) => present.has(line));
  });
  return found.filter(Boolean).length / found.length;
}

/** The best first: those with the same options, and among them the most recently changed. */
export function relativesOf(session: Session): string[] {
  const hasOtherOptions = (store: string): number => Number(basename(store) !== basename(session.store!));
  return relativesIn(listOf(session))
    .filter((relative) => likeness(session, relative) >= LEAST_LIKENESS)
    .map(({ store }) => store)
    .sort((a, b) => hasOtherOptions(a) - hasOtherOptions(b) || changedAt(b) - changedAt(a));
}
