// What compiling any of a program's C files takes: its toolchain, and the object store opened for it.
import { mkdirSync } from "node:fs";
import type { BuildDirective, Unit } from "../../ir/definition.ts";
import { fromBytes } from "../../ir/names.ts";
import type { Options } from "../../queries/modules/config/options.ts";
import { Headers } from "./headers.ts";
import { type CSource, type Folders, ObjectStore } from "./objects.ts";
import { type Shell, shellWords } from "./programs.ts";
import { chooseToolchain, type Toolchain } from "./toolchain.ts";

export interface Order {
  readonly options: Options;
  readonly directives: readonly BuildDirective[];
  readonly folders: Folders;
  readonly shell: Shell;
  /** Is told the C files, headers and objects that the output depends on. */
  readonly onRead?: (path: string) => void;
}

export interface Workshop {
  readonly toolchain: Toolchain;
  readonly headers: Headers;
  readonly store: ObjectStore;
}

export async function openWorkshop({ options, directives, folders, shell, onRead }: Order): Promise<Workshop> {
  const toolchain = await chooseToolchain(options, directives, shell);
  const headers = new Headers(toolchain.projectDir, shell.cwd, onRead);
  mkdirSync(folders.store, { recursive: true, mode: 0o700 });
  return { toolchain, headers, store: new ObjectStore(folders, toolchain, headers, shell) };
}

export const splitFlags = (texts: readonly string[], shell: Shell): Promise<string[]> =>
  shellWords(fromBytes(texts.join(" ")), shell);

export async function unitAsSource(unit: Unit, text: () => string, shell: Shell): Promise<CSource> {
  const flags = unit.flags.length === 0 ? [] : await splitFlags(unit.flags, shell);
  return { name: unit.name, hash: unit.hash, flags, text };
}

export async function laneCount(options: Options): Promise<number> {
  return Number(options.tool.parallelbuild ?? 0) || (await import("node:os")).availableParallelism();
}
