// `nimq doc`, `jsondoc`, `ctags`, `md2html`, `rst2html` and `buildIndex`: write the pages, then try the examples.
import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readIfPresent, writeAtomically } from "../../backend/toolchain/files.ts";
import { type Reader, source } from "../../engine/api.ts";
import { removeDatabase } from "../../engine/store/database.ts";
import { digest } from "../../ir/names.ts";
import { ALL, diagnostics } from "../../queries/catalog.ts";
import { parseIndexFile } from "../../queries/doc/index-file.ts";
import { INDEX_PAGE } from "../../queries/doc/layout.ts";
import { type DocRequest, docRequest, type Example, outputFiles, pageExamples } from "../../queries/doc/model.ts";
import { indexFiles } from "../../queries/doc/pages/index-page.ts";
import { docRules, renderText } from "../../queries/doc/rules.ts";
import { configurationOf } from "../../queries/modules/config/configuration.ts";
import { isDocumenting, isOn } from "../../queries/modules/config/options.ts";
import { openNimcache } from "../cache/folders.ts";
import { orThrow } from "../driver/outcome.ts";
import { Work } from "../host/installation.ts";
import { absoluteLine, Reporter } from "../cli/report.ts";
import { makeFolder, UsageError } from "../driver/run.ts";
import { seedStore } from "../driver/seed.ts";
import { buildProgram, linesOf, type Session } from "../driver/session.ts";
import { requireProgram, type Configured } from "../driver/load-options.ts";
import { kindOf } from "../driver/sources.ts";
import { statsTable, writeExecutionLog } from "../cli/stats.ts";
import type { ProjectTool } from "../cli/tool-table.ts";
import type { Outcome } from "./example-batch.ts";
import { runExamples } from "./examples.ts";
import { requestOf } from "./request.ts";

/** A file that is right already keeps its time. */
function update(path: string, hash: string, text: () => string): void {
  const present = readIfPresent(path, "utf8");
  if (present !== undefined && digest(present) === hash) return;
  orThrow(makeFolder(dirname(path)));
  writeAtomically(path, text());
}

/** Merges every `.idx` file below `folder`. */
function buildIndex(folder: string, page = join(folder, INDEX_PAGE)): void {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".idx"));
  const targets = names.sort().flatMap((name) => parseIndexFile(readIfPresent(join(folder, name), "utf8") ?? ""));
  for (const [name, text] of Object.entries(indexFiles(targets)))
    update(name === INDEX_PAGE ? page : join(dirname(page), name), digest(text), () => text);
}

function writePages({ options }: Configured, request: DocRequest, reader: Reader): void {
  const onlyIndex = options.tool.index === "only";
  for (const { path, hash, text } of reader.facts(outputFiles, ALL)) {
    const file = join(request.outDir, path);
    if (file === options.mainFile) throw new UsageError(`the output would overwrite the source file ${file}`);
    if (!onlyIndex || path.endsWith(".idx")) update(file, hash, () => text.get());
  }
  if (request.hasIndex && !request.wholeProject && !onlyIndex) buildIndex(request.outDir);
}

/** Gives the examples of the pages that it wrote. */
function document(configured: Configured, request: DocRequest, reporter: Reporter): Example[] {
  const { run, world, options } = configured;
  const isProgram = isDocumenting(options);
  const store = join(openNimcache(run, options), `nimq-${isProgram ? "doc" : "text"}.db`);
  const session: Session = {
    ...{ run, options, store },
    configuration: configurationOf(world, options),
    moreSources: [source(docRequest, () => request)],
    moreRules: docRules,
    root: isProgram ? undefined : { step: renderText, key: options.mainFile },
  };
  if (isOn(options, "forcebuild")) removeDatabase(store);
  else if (isProgram) seedStore(session);
  const engine = orThrow(buildProgram(session));
  try {
    const { reader } = engine;
    reporter.report(reader.facts(diagnostics, ALL), linesOf(reader));
    if (isOn(options, "stats")) run.terminal.line("err", statsTable(engine.stats, undefined));
    if (options.tool.executionlog) writeExecutionLog(options.tool.executionlog, engine.log, undefined, options.roots);
    if (reporter.errors > 0) return [];
    writePages(configured, request, reader);
    return reader.facts(pageExamples, ALL).flat();
  } finally {
    engine.close();
  }
}

function tally(outcomes: readonly Outcome[]): string {
  const counts = ["failed", "passed", "unchanged", "skipped"].map(
    (status) => `${outcomes.filter((outcome) => outcome.status === status).length} ${status}`,
  );
  return `examples: ${counts.filter((count) => !count.startsWith("0")).join(", ")}`;
}

export const command: ProjectTool = async (configured, line) => {
  const { run, world, options } = configured;
  if (options.command === "buildindex") {
    const folder = resolve(run.cwd, line.file ?? "");
    if (line.file === undefined || kindOf(folder) !== "dir")
      throw new UsageError("buildIndex expects a folder with .idx files");
    return (buildIndex(folder, options.tool.out), 0);
  }
  if (line.programArguments.length > 0) throw new UsageError(`${options.command} takes one file; options go before it`);
  orThrow(requireProgram(world, options));
  const request = requestOf(run, options);
  const reporter = new Reporter(run.terminal, { ...options, tool: { errormax: "0", ...options.tool } });
  const examples = document(configured, request, reporter);
  const skipsExamples = options.tool.doccmd === "skip" || options.tool.index === "only" || request.format !== "html";
  const outcomes = skipsExamples ? [] : await runExamples(configured, examples);
  reporter.report(
    outcomes.flatMap(({ errors = [] }) => errors),
    absoluteLine,
  );
  const summary = [...(outcomes.length > 0 ? [tally(outcomes)] : []), `out: ${request.outDir}`].join("; ");
  if (reporter.errors === 0) reporter.hint("SuccessX", summary);
  else if (outcomes.length > 0) run.terminal.line("err", summary);
  run.installation.finished(Work.Check);
  return reporter.errors === 0 ? 0 : 1;
};
