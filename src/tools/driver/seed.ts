// Starts a new store from a relative's, or else from a per-user one that holds an empty program under the same options.
// That one may also have seen the installed packages that the program imports. Any store is a correct starting point:
// the choice affects speed alone.
import { existsSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { isLeft } from "fp-ts/lib/Either.js";
import { scratchNameFor } from "../../backend/toolchain/files.ts";
import { copyStore } from "../../engine/store/copy.ts";
import { removeDatabase } from "../../engine/store/database.ts";
import { digest, toBytes } from "../../ir/names.ts";
import { actualPath, portablePath } from "../../ir/roots.ts";
import { isOn } from "../../queries/modules/config/options.ts";
import { sharedFolder } from "../cache/folders.ts";
import { statOf, textOf } from "../host/disk.ts";
import { installedImports } from "./installed-imports.ts";
import { relativesOf } from "./relatives.ts";
import { buildProgram, type Session, withFreeStore } from "./session.ts";
import { removeOldVariants } from "./stores.ts";

/** The symbols that `system` is likely to test. */
const SYSTEM_SYMBOL = /^(nim|use|release$|danger$)/;

function seedName({ options, configuration: { project, settings, codeOptions, defines } }: Session): string {
  const symbols = defines.filter(([name]) => SYSTEM_SYMBOL.test(name) && !name.startsWith("nimble"));
  return `seed-${digest(JSON.stringify([project.command, options.libDir, settings, codeOptions, symbols]))}`;
}

/** A larger seed has had to check `system` again, as for another memory manager, or there is no checked library. */
const MOST_BYTES_ON_FOUNDATION = 3 * 2 ** 20;

/** Most programs import some of these, or a module that does. */
const COMMON_IMPORTS = "import std/[strutils, sequtils, tables, sets, algorithm, math, options, strformat, macros]\n";

/** Builds each text in turn as the main module, on a copy of `base` if given. */
function grow(seed: string, session: Session, texts: readonly string[], base?: string): void {
  const { project } = session.configuration;
  const mainFile = join(dirname(seed), "nimq_seed.nim");
  const store = scratchNameFor(seed);
  const configuration = {
    ...session.configuration,
    project: { ...project, mainFile },
    implicit: { imports: [], includes: [] },
  };
  try {
    if (base) copyStore(base, store, "never written again");
    for (const text of texts) {
      const run = { ...session.run, overlays: new Map([[mainFile, text]]) };
      const built = buildProgram({ ...session, run, configuration, store, isQuiet: true, onlyLooks: () => true });
      // The build that wanted the seed meets the same fault, and reports it.
      if (isLeft(built)) return;
      built.right.close();
    }
    if (existsSync(store)) renameSync(store, seed);
  } finally {
    rmSync(store, { force: true });
  }
}

const importsAnything = (mainFile: string): boolean =>
  mainFile.endsWith(".nim") && /^(import|from)\b/m.test(textOf(mainFile, "latin1") ?? "");

/** The seed that holds `base` and the installed packages which the program imports, and no others' text. */
function withPackages(base: string, session: Session): string {
  const modules = installedImports(session);
  if (modules.length === 0) return base;
  const names = modules.map((path) => portablePath(session.configuration.roots, path)).sort();
  const seed = join(dirname(base), `${seedName(session)}-${digest(names.join("\0"))}.db`);
  const text = modules.map((path, index) => `import ${toBytes(JSON.stringify(path))} as package${index}\n`).join("");
  if (!existsSync(seed)) grow(seed, session, [text, ""], base);
  return existsSync(seed) ? seed : base;
}

/** Does nothing if the session's store exists. If it takes a seed, it gives that one's path. */
export function seedStore(session: Session): string | undefined {
  const { run, options, store } = withFreeStore(session);
  if (store === undefined || existsSync(store) || run.env.NIMQ_SEED === "off") return undefined;
  removeOldVariants(dirname(store));
  const relatives = run.env.NIMQ_SEED === "library" ? [] : relativesOf({ ...session, store });
  if (relatives.some((relative) => copyStore(relative, store))) return undefined;
  const stem = join(sharedFolder(run, options, "builds", run.installation.buildId), seedName(session));
  const [plain, library] = [`${stem}.db`, `${stem}-library.db`];
  // Options that are used only once would not repay the larger seed.
  const isUnlikeFoundation = (statOf(plain)?.size ?? 0) > MOST_BYTES_ON_FOUNDATION;
  const seed =
    isUnlikeFoundation &&
    importsAnything(actualPath(session.configuration.roots, session.configuration.project.mainFile))
      ? library
      : plain;
  if (!existsSync(plain)) grow(plain, session, [""]);
  // The store keeps the modules that have left the program, and replays them where they are next imported.
  else if (!existsSync(seed)) grow(library, session, [COMMON_IMPORTS, ""], plain);
  const fullest = withPackages(seed, session);
  copyStore(fullest, store, "never written again");
  return fullest;
}

/** Seeds a new store; under `--forceBuild`, empties it instead. */
export function prepareStore(session: Session): void {
  if (!isOn(session.options, "forcebuild")) seedStore(session);
  else if (session.store !== undefined) removeDatabase(session.store);
}
