// The commands that a plain build does not need. Each is a part of the bundle of its own, loaded when it is named.
import type { CommandLine } from "./command-line.ts";
import type { Installation } from "../host/installation.ts";
import type { Configured } from "../driver/load-options.ts";
import type { Terminal } from "./terminal.ts";

export interface Invocation {
  readonly args: readonly string[];
  readonly line: CommandLine;
  readonly installation: Installation;
  readonly terminal: Terminal;
  /** Runs another command line in this process, and gives its exit code. */
  main(args: readonly string[], installation: Installation): Promise<number>;
}

/** What `src/tools/FOLDER/command.ts` exports as `command`. It gives the exit code. */
export type Tool = (invocation: Invocation) => Promise<number>;

/** The same for a command that needs the project's options, which config files may have changed. */
export type ProjectTool = (configured: Configured, line: CommandLine) => Promise<number>;

const TOOLS: Readonly<Record<string, () => { command: Tool }>> = {
  inspect: () => require("../inspect/command.ts"),
  test: () => require("../test/command.ts"),
  cache: () => require("../cache/command.ts"),
  completions: () => require("../reference/command.ts"),
  fullhelp: () => require("../reference/command.ts"),
  "check-library": () => require("../library/command.ts"),
  "serve-builds": () => require("../worker/command.ts"),
  lsp: () => require("../lsp/command.ts"),
  query: () => require("../workspace/command.ts"),
  "serve-queries": () => require("../workspace/command.ts"),
  watch: () => require("../watch/command.ts"),
  why: () => require("../workspace/command.ts"),
};

const PROJECT_TOOLS: Readonly<Record<string, () => { command: ProjectTool }>> = {
  doc: () => require("../doc/command.ts"),
  jsondoc: () => require("../doc/command.ts"),
  md2html: () => require("../doc/command.ts"),
  rst2html: () => require("../doc/command.ts"),
  buildindex: () => require("../doc/command.ts"),
  ctags: () => require("../doc/command.ts"),
  gendepend: () => require("../depend/command.ts"),
  dump: () => require("../dump/command.ts"),
};

export const projectToolNamed = (name: string): ProjectTool | undefined =>
  Object.hasOwn(PROJECT_TOOLS, name) ? PROJECT_TOOLS[name]().command : undefined;

export const toolNamed = (name: string): Tool | undefined =>
  Object.hasOwn(TOOLS, name) ? TOOLS[name]().command : undefined;
