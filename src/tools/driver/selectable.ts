// Links a program of many small ones, each of which can run alone (src/backend/selection.ts).
import { readFileSync } from "node:fs";
import { stampOf } from "../../backend/toolchain/files.ts";
import type { Engine } from "../../engine/index.ts";
import { digest } from "../../ir/names.ts";
import { isWithin } from "../../ir/roots.ts";
import { makeOutput, nativeJob } from "./compile.ts";
import { orThrow } from "./outcome.ts";
import type { Session } from "./session.ts";
import { kindOf } from "./sources.ts";

/** Parts of the C library, which one of them may ask for without a change to the others. */
const PLAIN_LIBRARY = /^-(l(m|dl|rt|pthread)|pthread)$/;
/** What a flag with one of these stands for is known only to the shell. */
const SHELL_EXPANSION = /[`$*?~]/;

/** Builds the executable, and gives a hash of what goes into it besides the generated C. */
export async function linkSelectable(
  { run, options }: Session,
  engine: Engine,
  whileWaiting?: () => void,
): Promise<string> {
  const files = new Set<string>();
  const job = orThrow(nativeJob({ ...run, onRead: (path) => void files.add(path) }, options, engine.reader));
  orThrow(await makeOutput({ ...job, whileWaiting })());
  const isGenerated = (path: string): boolean => Object.values(job.folders).some((dir) => isWithin(path, dir));
  // A folder's stamp changes with each file in it, which matters only if it was listed.
  const stateOf = (path: string): string => (!path.endsWith("/") && kindOf(path) === "dir" ? "dir" : stampOf(path));
  const stamps = [...files].filter((path) => !isGenerated(path)).map((path) => `${path} ${stateOf(path)}`);
  const { cc, opt, passC, passL, cLibs, variables } = options;
  const directives = job.directives.filter((each) => !("text" in each && PLAIN_LIBRARY.test(each.text.trim())));
  const flags = JSON.stringify([cc, opt, passC, passL, cLibs, variables, directives]);
  const executable = SHELL_EXPANSION.test(flags) ? readFileSync(job.output, "latin1") : "";
  return digest(JSON.stringify([flags, stamps.sort(), executable, job.shell.env.LD_RUN_PATH]));
}
