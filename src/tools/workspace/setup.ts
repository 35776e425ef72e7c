// A project's options, kept for as long as the files that they came from stay as they are.
import { pathKind } from "../../queries/catalog.ts";
import { configurationOf } from "../../queries/modules/config/configuration.ts";
import { parseCommandLine } from "../command-line.ts";
import { storeOf } from "../compile.ts";
import type { Installation } from "../installation.ts";
import { Exit } from "../run.ts";
import type { Session } from "../session.ts";
import { requireProgram, settle } from "../settle.ts";
import { fileStamp } from "../sources.ts";
import { configurationFailure } from "./failures.ts";
import type { Transcript } from "./transcript.ts";

export interface Surroundings {
  /** Options, the main file, and the program's arguments. */
  readonly args: readonly string[];
  readonly installation: Installation;
  readonly terminal: Transcript;
  readonly overlays: ReadonlyMap<string, string>;
  onRead(path: string): void;
}

export class Setup {
  private session: Session | undefined;
  private stamps = new Map<string, string | undefined>();

  constructor(private readonly around: Surroundings) {}

  private settle(): Session {
    const { installation, terminal, overlays, onRead } = this.around;
    const stamps = (this.stamps = new Map());
    const note = (path: string): void => {
      onRead(path);
      if (!stamps.has(path)) stamps.set(path, fileStamp(path));
    };
    const args = ["c", ...this.around.args];
    const { run, world, options: given } = settle(args, parseCommandLine(args), installation, terminal, note);
    const options = { ...given, command: "c" };
    // The main file is no part of the configuration: only its presence is.
    const isPresent = (path: string): boolean => overlays.has(path) || fileStamp(path) !== "absent";
    onRead(options.mainFile);
    const read = (from: typeof pathKind, path: string): unknown =>
      path === options.mainFile && isPresent(path) ? "file" : world.read(from, path);
    requireProgram({ read } as typeof world, options);
    const own = { ...run, overlays, onRead };
    return { run: own, options, configuration: configurationOf(world, options), store: storeOf(own, options, "c") };
  }

  /** The same object until something changes. */
  current(): Session {
    const isStale = [...this.stamps].some(([path, stamp]) => stamp === undefined || stamp !== fileStamp(path));
    if (this.session && !isStale) return this.session;
    this.session = undefined;
    try {
      return (this.session = this.settle());
    } catch (error) {
      throw error instanceof Exit ? configurationFailure(this.around.terminal.take()) : error;
    }
  }
}
