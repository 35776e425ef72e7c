// Builds tests as the modules of one program, from which each can run alone.
import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isLeft } from "fp-ts/lib/Either.js";
import { SELECTION_VARIABLE, selections } from "../../backend/unit-facts.ts";
import type { Engine } from "../../engine/index.ts";
import { toBytes } from "../../ir/names.ts";
import { fileOfAnchor } from "../../ir/node.ts";
import { portablePath } from "../../ir/roots.ts";
import { ALL, compileTimeState, diagnostics } from "../../queries/catalog.ts";
import { portableConfigurationOf } from "../../queries/modules/config/configuration.ts";
import { parseCommandLine } from "../cli/command-line.ts";
import { Terminal } from "../cli/terminal.ts";
import { type Configured, configureRun } from "../driver/load-options.ts";
import { orThrow } from "../driver/outcome.ts";
import { prepareStore } from "../driver/seed.ts";
import { linkSelectable } from "../driver/selectable.ts";
import { buildProgram, type Session } from "../driver/session.ts";
import { storeOf } from "../driver/stores.ts";
import { type Installation, Work } from "../host/installation.ts";
import { shownDiagnostics } from "../messages/selection.ts";

export interface JoinRequest {
  /** The command line that would build any one of them into the program's place. */
  readonly args: readonly string[];
  /** All in one folder. */
  readonly files: readonly string[];
}

export interface Member {
  /** The variables under which the program runs this test. */
  readonly env: Readonly<Record<string, string>>;
  /** Stands for all the code that it can reach. */
  readonly fingerprint: string;
}

/** By file. A test that is missing must be built by itself. */
export type Members = Readonly<Partial<Record<string, Member>>>;

const importOf = (file: string): string => `from r"./${basename(file).replaceAll('"', '""')}" import nil\n`;

function sessionOf({ run, world, options: own }: Configured, paths: readonly string[]): Session {
  const options = { ...own, mainFile: join(dirname(own.mainFile), "nimq_joined_tests.nim") };
  const text = `{.warning[UnusedImport]: off.}\n${paths.map(importOf).join("")}`;
  const plain = portableConfigurationOf(world, options);
  const otherMains = paths.map((path) => portablePath(options.roots, path));
  return {
    run: { ...run, overlays: new Map([[options.mainFile, toBytes(text)]]) },
    options,
    configuration: { ...plain, project: { ...plain.project, selectsModules: true, otherMains } },
    store: storeOf(run, options, "c"),
    savesOnClose: () => true,
  };
}

/** Whether modules tell each other anything through compile-time variables, and so might tell another test. */
const sharesState = (engine: Engine): boolean =>
  engine.inspect((inspector) =>
    inspector.keysOf(compileTimeState).some((name) => {
      const steps = [...inspector.writersOf(compileTimeState, name), ...inspector.readersOf(compileTimeState, name)];
      return new Set(steps.map((step) => step.split("#")[0])).size > 1;
    }),
  );

/** After errors it tries once more, without the tests that have them. */
async function build(configured: Configured, files: readonly string[], isRetry = false): Promise<Members> {
  const session = sessionOf(
    configured,
    files.map((file) => realpathSync(file)),
  );
  const modules = session.configuration.project.otherMains!;
  prepareStore(session);
  const engine = orThrow(buildProgram(session));
  let blamed: Set<string>;
  try {
    const errors = [...shownDiagnostics(session.options, engine.reader.facts(diagnostics, ALL))].filter(
      ({ severity }) => severity === "error",
    );
    if (errors.length === 0) {
      if (sharesState(engine)) return {};
      const found = modules.map((module) => engine.reader.latest(selections, module)!);
      const surroundings = await linkSelectable(session, engine, () => engine.close());
      const members = found.map(({ names, fingerprint }): Member => ({
        env: { [SELECTION_VARIABLE]: names },
        fingerprint: surroundings + fingerprint,
      }));
      return Object.fromEntries(files.map((file, index) => [file, members[index]]));
    }
    const places = errors.flatMap(({ diagnostic }) => [diagnostic, ...(diagnostic.trail ?? [])]);
    blamed = new Set(places.map(({ pos }) => fileOfAnchor(pos.anchor)));
  } finally {
    engine.close();
  }
  const rest = files.filter((_, index) => !blamed.has(modules[index]));
  return isRetry || rest.length === files.length || rest.length === 0 ? {} : build(configured, rest, true);
}

export async function buildJoined({ args, files }: JoinRequest, installation: Installation): Promise<Members> {
  const configured = configureRun(args, parseCommandLine(args), installation, new Terminal());
  if (isLeft(configured) || configured.right.options.backend !== "c") return {};
  installation.finished(Work.Rebuild);
  // Whatever goes wrong is met again, and reported, by the tests' own builds.
  return build(configured.right, files).catch(() => ({}));
}
