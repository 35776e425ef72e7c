// A project's options, kept for as long as the files that they came from stay as they are.
import type { Roots } from "../../ir/roots.ts";
import { pathKind } from "../../queries/catalog.ts";
import { portableConfigurationOf } from "../../queries/modules/config/configuration.ts";
import type { ActionListener } from "../driver/actions.ts";
import { parseCommandLine } from "../cli/command-line.ts";
import { orThrow } from "../driver/outcome.ts";
import { storeOf } from "../driver/stores.ts";
import type { Installation } from "../host/installation.ts";
import { Exit } from "../driver/run.ts";
import type { Session } from "../driver/session.ts";
import { requireProgram, configureRun } from "../driver/load-options.ts";
import { fileStamp } from "../driver/sources.ts";
import type { Echoes } from "./echoes.ts";
import { configurationFailure } from "./failures.ts";
import type { Transcript } from "./transcript.ts";

export interface Surroundings {
  /** Options, the main file, and the program's arguments. */
  readonly args: readonly string[];
  readonly installation: Installation;
  readonly terminal: Transcript;
  readonly overlays: ReadonlyMap<string, string>;
  readonly echoes: Echoes;
  /** In place of the program's own. */
  readonly roots?: Roots;
  onRead(path: string): void;
}

export class Setup {
  private session: Session | undefined;
  private stamps = new Map<string, string | undefined>();
  /** A config script has asked to run a command or to change a file, so each build runs it again. */
  private scriptsAct = false;

  constructor(private readonly around: Surroundings) {}

  private load(onlyLooks: boolean): Session {
    const { installation, terminal, overlays, echoes, onRead } = this.around;
    const stamps = (this.stamps = new Map());
    const note = (path: string): void => {
      onRead(path);
      if (!onlyLooks) echoes.onRead(path);
      if (!stamps.has(path)) stamps.set(path, fileStamp(path));
    };
    const onAction: ActionListener = (written) => {
      this.scriptsAct = true;
      if (!onlyLooks) echoes.onAction(written);
    };
    this.scriptsAct = false;
    const args = ["c", ...this.around.args];
    const configured = orThrow(
      configureRun(args, parseCommandLine(args), installation, terminal, note, {
        onlyLooks: () => onlyLooks,
        onAction,
        observe: echoes.observe,
      }),
    );
    const { run, world, options: given } = configured;
    const options = { ...given, command: "c", roots: this.around.roots ?? given.roots };
    // The main file is no part of the configuration: only its presence is.
    const isPresent = (path: string): boolean => overlays.has(path) || fileStamp(path) !== "absent";
    onRead(options.mainFile);
    const read = (from: typeof pathKind, path: string): unknown =>
      path === options.mainFile && isPresent(path) ? "file" : world.read(from, path);
    orThrow(requireProgram({ read } as typeof world, options));
    const own = { ...run, overlays, onRead };
    return {
      run: own,
      options,
      configuration: portableConfigurationOf(world, options),
      store: storeOf(own, options, "c"),
    };
  }

  /** The same object until something changes. */
  current(onlyLooks: boolean): Session {
    const isStale = [...this.stamps].some(([path, stamp]) => stamp === undefined || stamp !== fileStamp(path));
    if (this.session && !isStale && (onlyLooks || !this.scriptsAct)) {
      if (!onlyLooks) for (const path of this.stamps.keys()) this.around.echoes.onRead(path);
      return this.session;
    }
    this.session = undefined;
    try {
      return (this.session = this.load(onlyLooks));
    } catch (error) {
      throw error instanceof Exit ? configurationFailure(this.around.terminal.take()) : error;
    }
  }
}
