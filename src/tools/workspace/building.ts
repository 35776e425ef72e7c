// Takes a project all the way to its executable.
import { basename, join } from "node:path";
import type { NativeJob, NativeReport } from "../../backend/toolchain/build.ts";
import { stampOf } from "../../backend/toolchain/files.ts";
import type { Reader } from "../../engine/api.ts";
import { ALL, diagnostics } from "../../queries/catalog.ts";
import { isOn } from "../../queries/modules/config/options.ts";
import { openNimcache } from "../cache/folders.ts";
import { trimUserCache } from "../cache/limit.ts";
import { buildSettings, makeOutput, nativeJob } from "../driver/compile.ts";
import { EarlyCompilation } from "../driver/early-compilation.ts";
import { writeJavaScript } from "../driver/javascript-output.ts";
import { orThrow } from "../driver/outcome.ts";
import { shownDiagnostics } from "../messages/selection.ts";
import { makeFolder, outputOf } from "../driver/run.ts";
import type { Session } from "../driver/session.ts";
import { failed } from "./failures.ts";
import type { Project } from "./project.ts";

export interface Built {
  /** Absent if the program has errors, or if the options ask for no executable. */
  readonly output?: { readonly path: string; readonly stamp: string };
  readonly native?: NativeReport;
  readonly hasErrors: boolean;
}

/** The executable that `nimq c` would write. */
export const usualOutput = ({ run, options }: Session): string => outputOf({ ...run, overlays: new Map() }, options);

/** Overlays must not reach the executable of the files on disk, unless it is asked for by name. */
export function privateOutput(session: Session): string {
  const { run, options } = session;
  if (options.tool.out ?? options.tool.outdir) return usualOutput(session);
  return join(orThrow(makeFolder(join(openNimcache(run, options), "workspace"))), basename(usualOutput(session)));
}

export async function buildProject(project: Project, outputFor: (session: Session) => string): Promise<Built> {
  const session = project.configure("build");
  const { run, options } = session;
  const jobOf = (reader: Reader): NativeJob => ({
    ...orThrow(nativeJob(run, options, reader)),
    output: outputFor(session),
    onRead: (path) => {
      run.onRead?.(path);
      if (project.echoes.hasActed) project.echoes.onRead(path);
    },
  });
  const early = new EarlyCompilation(run, options, (reader) => buildSettings(run, options, reader));
  project.onPublish = early.onPublish;
  try {
    const { reader, log } = project.updateAsConfigured();
    const shown = shownDiagnostics(options, [...options.messages, ...reader.facts(diagnostics, ALL)]);
    if (shown.some(({ severity }) => severity === "error")) return { hasErrors: true };
    if (project.supervisor.isCancelled()) throw failed("cancelled", "the request was cancelled");
    if (options.backend === "js") {
      const path = outputFor(session);
      orThrow(writeJavaScript(session, reader, path));
      return { hasErrors: false, output: { path, stamp: stampOf(path) } };
    }
    const job = jobOf(reader);
    project.supervisor.announce("");
    const native = orThrow(await makeOutput({ ...job, compiledAhead: await early.finish(job) })());
    if (log.length > 0) trimUserCache(run.env);
    const isLinked = native !== undefined && !isOn(options, "nolinking");
    return {
      hasErrors: false,
      native,
      output: isLinked ? { path: job.output, stamp: stampOf(job.output) } : undefined,
    };
  } finally {
    project.onPublish = undefined;
    project.supervisor.announce(undefined);
    project.terminal.endProgress();
    early.dismiss();
  }
}
