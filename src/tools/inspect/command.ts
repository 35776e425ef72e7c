// `nimq inspect`: a file, or the code at one of its lines, as some stage of the compiler sees it.
import { readFileSync } from "node:fs";
import { stringify } from "yaml";
import { type Context, stepId } from "../../engine/api.ts";
import type { Inspector } from "../../engine/host.ts";
import { CompileError } from "../../ir/diagnostic.ts";
import type { ParsedFile } from "../../ir/item.ts";
import { toBytes } from "../../ir/names.ts";
import { portablePath, type Roots, withActualPaths, withActualPathsThroughout } from "../../ir/roots.ts";
import { ALL, diagnostics, program } from "../../queries/catalog.ts";
import { observedContext } from "../../queries/ide/recheck/observed-context.ts";
import { portableConfigurationOf } from "../../queries/modules/config/configuration.ts";
import { wholeItem } from "../../queries/syntax/items.ts";
import { parseFile } from "../../queries/syntax/index.ts";
import { renderTree } from "../../queries/syntax/render.ts";
import { type LineOf, Reporter } from "../cli/report.ts";
import { orThrow } from "../driver/outcome.ts";
import { UsageError } from "../driver/run.ts";
import { prepareStore } from "../driver/seed.ts";
import { buildProgram, linesOf } from "../driver/session.ts";
import { requireProgram, configureRun, type Configured } from "../driver/load-options.ts";
import type { Tool } from "../cli/tool-table.ts";
import { storeOf } from "../driver/stores.ts";
import { CodeViews } from "./code.ts";
import { type Entry, treeData } from "./entries.ts";
import { Findings, itemsAt, stepsOf } from "./items.ts";
import { symbolView, typeView } from "./meanings.ts";
import { parseRequest, type Request } from "./request.ts";

function formatted(entries: readonly Entry[], { view, format }: Request, roots: Roots): string {
  if (format === "text") {
    const gap = view === "symbol" || view === "type" ? "" : "\n";
    return entries.map(({ text }) => `${withActualPaths(roots, text, toBytes)}\n`).join(gap);
  }
  const data = entries.map((entry) => withActualPathsThroughout(roots, entry.data()));
  return toBytes(format === "json" ? `${JSON.stringify(data, undefined, 2)}\n` : stringify(data));
}

function showSyntax({ options }: Configured, parsed: ParsedFile, request: Request, reporter: Reporter): string {
  const lineOf: LineOf = (pos) => (parsed.lines.get(pos.anchor) ?? 0) + pos.line;
  reporter.report(parsed.diagnostics, lineOf);
  const trees = itemsAt(parsed, request.line, false).map(wholeItem);
  return formatted(
    trees.map((n) => ({ text: renderTree(n).trim(), data: () => treeData(n, lineOf) })),
    request,
    options.roots,
  );
}

function entriesFor(inspector: Inspector, cx: Context, findings: readonly Findings[], request: Request): Entry[] {
  if (request.view === "symbol") return symbolView(cx, findings, request);
  if (request.view === "type") return typeView(cx, findings, request);
  return new CodeViews(inspector, cx, findings)[request.view as "typed" | "ir" | "c" | "js"]();
}

/** Builds as `nimq c` would, short of the C compiler, so that the two share their results. */
function showChecked(
  { run, world, options }: Configured,
  parsed: ParsedFile,
  request: Request,
  reporter: Reporter,
): string {
  orThrow(requireProgram(world, options));
  const session = {
    run,
    options,
    configuration: portableConfigurationOf(world, options),
    store: storeOf(run, options, "c"),
  };
  prepareStore(session);
  const engine = orThrow(buildProgram(session));
  const lineOf = linesOf(engine.reader);
  try {
    reporter.report(
      engine.reader.facts(diagnostics, ALL).filter(({ severity }) => severity === "error"),
      lineOf,
    );
    if (reporter.errors > 0 && ["ir", "c", "js"].includes(request.view)) return "";
    return engine.inspect((inspector) => {
      const steps = stepsOf(inspector, options.roots, request.file, itemsAt(parsed, request.line, true));
      const findings = steps.map((step) => Findings.of(inspector, step));
      const show = (cx: Context): string =>
        formatted(
          entriesFor(inspector, { ...observedContext(cx, {}), spawn: () => {} }, findings, request),
          request,
          options.roots,
        );
      return inspector.at(stepId(program, ALL), "after", show);
    });
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    reporter.report([error.diagnostic], lineOf);
    return "";
  } finally {
    engine.close();
  }
}

export const command: Tool = async ({ args, installation, terminal }) => {
  const asked = parseRequest(args);
  const configured = orThrow(configureRun(args, asked.build, installation, terminal));
  if (asked.view === "c" && configured.options.backend === "js")
    throw new UsageError("this program is built as JavaScript; its view is 'js'");
  const request = { ...asked, file: portablePath(configured.options.roots, asked.file) };
  const reporter = new Reporter(terminal, configured.options);
  const source = readFileSync(asked.file, "latin1");
  const length = source.trimEnd().split(/\r\n?|\n/).length;
  if (request.line === 0 || (request.line ?? 0) > length)
    throw new UsageError(`'${asked.file}' has no line ${request.line}`);
  const parsed = parseFile(request.file, source);
  const text =
    request.view === "syntax"
      ? showSyntax(configured, parsed, request, reporter)
      : showChecked(configured, parsed, request, reporter);
  terminal.writeBytes("out", text);
  if (text === "" && reporter.errors === 0) terminal.line("err", `there is nothing to show as '${request.view}' here`);
  return reporter.errors > 0 ? 1 : 0;
};
