// One round of `nimq watch`: what `nimq c` would print, and what had to be redone.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { ALL, diagnostics } from "../../queries/catalog.ts";
import { isOn } from "../../queries/modules/config/options.ts";
import { Reporter } from "../cli/report.ts";
import { environmentOf, startingWords } from "../driver/run.ts";
import { linesOf } from "../driver/session.ts";
import { PRIVATE } from "../cache/folders.ts";
import { unlessItFails } from "../host/disk.ts";
import { userCacheDir } from "../host/installation.ts";
import { Observer } from "../test/inputs/observer.ts";
import { type Built, buildProject, usualOutput } from "./building.ts";
import { declarationOf, isCheck } from "./declarations.ts";
import { failureOf } from "./failures.ts";
import type { History } from "./history.ts";
import type { Project } from "./project.ts";
import type { Printed } from "./transcript.ts";

const NAMED_DECLARATIONS = 3;

export interface Rebuild extends Built {
  readonly printed: readonly Printed[];
  /** In words; empty if nothing was. */
  readonly redone: string;
  /** The program's environment, if the options ask for it to be run. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
  /** What starts the output, if there is one. */
  readonly start?: readonly string[];
}

const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? "" : "s"}`;

function workText({ engine }: Project, history: History, { native }: Built): string {
  const log = history.takeUnreported();
  const checks = log.filter(isCheck);
  const titles =
    checks.length > NAMED_DECLARATIONS ? [] : checks.flatMap((entry) => declarationOf(engine, entry)?.title ?? []);
  const emitted = log.filter(({ name }) => name === "emitRoutine" || name === "emitJs").length;
  const parts = [
    checks.length > 0 &&
      `checked ${counted(checks.length, "declaration")}${titles.length > 0 ? ` (${titles.join(", ")})` : ""}`,
    emitted > 0 && `emitted ${counted(emitted, "routine")}`,
    native && native.compiled.length > 0 && `compiled ${counted(native.compiled.length, "C file")}`,
    native?.linked && "linked",
  ];
  return parts.filter(Boolean).join(", ") || (log.some(({ name }) => name === "parse") ? "parsed" : "");
}

export async function buildAndReport(project: Project, history: History): Promise<Rebuild> {
  const { terminal } = project;
  terminal.showsProgressLine = true;
  const built = await buildProject(project, usualOutput);
  const { run, options } = project.session;
  const { reader } = project.engine;
  new Reporter(terminal, options).report([...options.messages, ...reader.facts(diagnostics, ALL)], linesOf(reader));
  const environment = isOn(options, "run") ? { ...environmentOf(run, options) } : undefined;
  const start = built.output && startingWords(options, built.output.path);
  return { ...built, printed: terminal.take(), redone: workText(project, history, built), environment, start };
}

async function observeCommands({ echoes, reads }: Project): Promise<void> {
  const folder = join(userCacheDir(process.env), "tests");
  unlessItFails(() => mkdirSync(folder, { recursive: true, mode: PRIVATE }));
  const observer = await new Observer(folder).program();
  if (observer) echoes.observeCommands(observer, folder, (path) => reads.add(path));
  else echoes.observe = undefined;
}

/** A build's own writes start no other: the last outcome stands. */
export async function rebuild(project: Project, history: History): Promise<Rebuild> {
  if (history.lastRebuild && project.hasOnlyEchoes()) return { ...(await history.lastRebuild), redone: "" };
  await observeCommands(project);
  try {
    return await (history.lastRebuild = buildAndReport(project, history));
  } catch (error) {
    if (failureOf(error).kind === "cancelled") history.lastRebuild = undefined;
    throw error;
  }
}
