// Sets up each distinct compiler command of a build once, though hundreds of files may share it.
import { mkdirSync } from "node:fs";
import { isLeft, right } from "fp-ts/lib/Either.js";
import type { Options } from "../../queries/modules/config/options.ts";
import { compileText, type FileSettings } from "./commands.ts";
import { type Compiler, openCompiler } from "./compiler.ts";
import { withFilesBehind, type Workspace } from "./driver.ts";
import { Inputs, type Snapshot } from "./inputs.ts";
import { ObjectStore } from "./objects.ts";
import { type Attempt, type Command, failure } from "./programs.ts";
import { expandCommand } from "./shell-words.ts";
import type { BuildSettings } from "./sources.ts";

/** Splits commands into words. Each text goes through the shell once, so its substitutions run once. */
export class Commands {
  private readonly byText = new Map<string, Attempt<Command>>();
  private readonly bySettings = new Map<string, Attempt<Command>>();

  constructor(private readonly build: BuildSettings) {}

  expand(text: string): Attempt<Command> {
    const { shell, onRead, onPrint } = this.build;
    const run = async (): Attempt<Command> => {
      const expanded = await expandCommand(text, shell, onRead);
      if (isLeft(expanded)) return expanded;
      const { words, tail, complaints } = expanded.right;
      if (complaints) onPrint?.({ out: "", err: complaints });
      return right({ words, tail });
    };
    return once(this.byText, text, run);
  }

  forFile(settings: FileSettings): Attempt<Command> {
    return once(this.bySettings, JSON.stringify(settings), () => this.expand(compileText(this.build, settings)));
  }
}

function once<K, V>(known: Map<K, V>, key: K, make: () => V): V {
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}

export interface Compilers {
  readonly workspace: Workspace;
  readonly store: ObjectStore;
  forFile(settings: FileSettings): Attempt<Compiler>;
}

export async function openCompilers(build: BuildSettings, commands: Commands, earlier?: Snapshot): Attempt<Compilers> {
  mkdirSync(build.folders.store, { recursive: true, mode: 0o700 });
  const workspace = { ...build, inputs: new Inputs(build, earlier) };
  const expanded = await commands.expand(build.options.tool.cclauncher ?? "");
  if (isLeft(expanded)) return expanded;
  const launcher = expanded.right.words;
  const program = launcher.length > 0 ? workspace.inputs.searchProgram(launcher[0]).found : "";
  if (program === undefined) return failure(`cannot find '${launcher[0]}', which --ccLauncher names`);
  const launcherIdentity =
    program && [...launcher, workspace.inputs.fingerprint(withFilesBehind(workspace.inputs, [program]))].join(" ");
  const opened = new Map<Command, Attempt<Compiler>>();
  const forFile = async (settings: FileSettings): Attempt<Compiler> => {
    const command = await commands.forFile(settings);
    if (isLeft(command)) return command;
    return once(opened, command.right, () =>
      openCompiler(workspace, command.right, settings.language, launcherIdentity),
    );
  };
  return right({ workspace, store: new ObjectStore(workspace, launcher), forFile });
}

/** A core would stand idle between one compiler's end and the next one's start, unless `spare` more are under way. */
export async function laneCount(options: Options, spare = 1): Promise<number> {
  return Number(options.tool.parallelbuild ?? 0) || (await import("node:os")).availableParallelism() + spare;
}
