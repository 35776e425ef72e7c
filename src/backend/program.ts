// The order of code generation: each module's top-level code and whatever it reaches, the library's first; then the
// functions that run the modules, the remaining units, and `main`.
import { type Context, type Rule, step, stepRule } from "../engine/api.ts";
import { inLibrary, systemModule, type Settings } from "../ir/settings.ts";
import { isRoutineKind, type Sym } from "../ir/symbol.ts";
import {
  ALL,
  codeOptions,
  definitions,
  exportedToC,
  finishedModules,
  generate,
  moduleCode,
  moduleEmits,
  project,
  settings,
} from "../queries/catalog.ts";
import { resolveRoutine } from "../queries/lower/callees.ts";
import { switchValue } from "../queries/modules/config/facts.ts";
import { librarySymbol } from "../queries/types/library.ts";
import { PATHS_HOME } from "../queries/types/source-line.ts";
import { routineName, runtime, unhandledTest } from "./c/callees.ts";
import { catchesCpp, exceptionSupport, REPORT_UNCAUGHT } from "./c/cpp/exceptions.ts";
import { globalPlace } from "./c/globals.ts";
import { entityName, runnerName } from "./c/names.ts";
import { Output } from "./c/output.ts";
import { gdbScriptSection } from "./debugger/gdb-script.ts";
import {
  declarations,
  globalCleanups,
  moduleCleanups,
  moduleRunners,
  persistentCleanups,
  preparations,
} from "./facts.ts";
import { assembleHeader, headerRule } from "./header.ts";
import { runtimeHomes, variablesOf } from "./homes.ts";
import { generateJs } from "./js/facts.ts";
import { placeItems } from "./line-bases.ts";
import { runtimeVariables } from "./prelude.ts";
import { claim, publishEmitted, reportingErrors } from "./reachability.ts";
import { describeSelections, exportedIds, ifSelected, SELECTOR } from "./selection.ts";
import { startsAndStatements, statementId } from "./start-order.ts";
import { beginTurn, emitWaiting, promiseTurn, waitingRule } from "./turns.ts";
import { publishUnit } from "./unit-facts.ts";
import { endOfStartUp, endTurn, groupLibrary, groupUnits, unitSource } from "./units.ts";

const emitModule = step<undefined>("emitModule");
const emitExports = step<undefined>("emitExports");
const emitRunner = step<undefined>("emitRunner");
const emitMain = step<undefined>("emitMain");
const assembleMain = step<undefined>("assembleMain");

/** The home of the functions that run each module, which are known only once all else is emitted. */
const RUNNERS = "runners";

function callTo(out: Output, id: string): string {
  out.need(id);
  return `${id}();`;
}

function claimStatements(cx: Context, module: string): void {
  const out = new Output(cx);
  beginTurn(cx, module);
  if (cx.facts(moduleEmits, module).length > 0) out.need(entityName("emits", module), { kind: "emits", module });
  for (const key of cx.facts(moduleCode, module))
    out.need(statementId(key), { kind: "routine", key, environment: undefined });
  claim(cx, out.needs);
}

function defineRunner(cx: Context, module: string): void {
  const actions = [
    ...cx.facts(preparations, module).toSorted(),
    ...startsAndStatements(cx, module).map(({ id }) => id),
    ...cx.facts(moduleCleanups, module).toReversed(),
  ];
  if (actions.length === 0) return;
  const [out, id] = [new Output(cx), runnerName(module)];
  const test = `${unhandledTest(out)}\n`;
  const body = actions.map((action) => callTo(out, action) + test).join("");
  cx.publish(declarations, id, { text: `void ${id}(void);\n`, needs: [] });
  publishEmitted(cx, id, out.define(id, RUNNERS, `${out.linkage}void ${id}(void){\n${body}}\n`));
  cx.publish(moduleRunners, ALL, id);
}

function claimMainNeeds(out: Output): Readonly<Record<"start" | "test" | "status" | "support", string>> {
  const result = librarySymbol(out.cx, "programResult");
  const status = result ? globalPlace(out, result) : "0";
  const start =
    out.collected && librarySymbol(out.cx, "initStackBottomWith")
      ? `void*volatile bottom=0;${runtime(out, "initStackBottomWith")}((void*)&bottom);`
      : "";
  const [test, support] = [unhandledTest(out), catchesCpp(out) ? exceptionSupport(out) : ""];
  claim(out.cx, out.needs);
  return { start, test, status, support };
}

/** Bare metal has no command line, and WebAssembly links only the two forms of `main` that C defines. */
function mainOpening({ os, cpu }: Settings): string {
  if (os === "standalone") return "int main(void){\n";
  const [more, kept] = cpu === "wasm32" ? ["", ""] : [",char**environment", "gEnv=environment;"];
  return `int main(int count,char**arguments${more}){cmdCount=count;cmdLine=arguments;${kept}\n`;
}

function publishMain(cx: Context): void {
  const out = new Output(cx);
  const [{ app }, { switches }] = [out.settings, out.code];
  const { start, test, status, support } = claimMainNeeds(out);
  const prefix = switches.nimmainprefix ?? "";
  const { selectsModules } = cx.latest(project, ALL)!;
  const call = (runner: string, id: string): string =>
    `${selectsModules ? ifSelected(runner) : ""}${callTo(out, id)}\n`;
  const run = cx.facts(moduleRunners, ALL).map((id) => call(id, id));
  const destroy = cx
    .facts(finishedModules, ALL)
    .flatMap((module) =>
      [...cx.facts(globalCleanups, module), ...cx.facts(persistentCleanups, module)].map((id) =>
        call(runnerName(module), id),
      ),
    )
    .reverse();
  const isProgram = app !== "lib" && app !== "staticlib";
  const entry = `NIM_EXTERNC${app === "lib" || out.settings.os !== "windows" ? " N_LIB_EXPORT" : ""}`;
  const hasMain = switches.nomain === undefined || switches.nomain === "off";
  let text = `${runtimeVariables(out.settings, out.linkage)}int cmdCount;char**cmdLine,**gEnv;\n${support}`;
  if (selectsModules) text += SELECTOR;
  // `system` sets room aside for emulated thread variables, of which there are none.
  if (switches.tlsemulation === "on") text += "NIM_EXTERNC NI NimThreadVarsSize(void){return 0;}\n";
  text += `${entry} void ${prefix}NimDestroyGlobals(void){\n${destroy.join("")}${test}}\n`;
  text += `${entry} void ${prefix}NimMain(void){${start}\n${run.join("")}}\n`;
  // A host in C++ that declares it without `extern "C"` asks for this name.
  const mangled = `"_Z${`${prefix}NimMain`.length}${prefix}NimMainv"`;
  if (out.cpp && (!hasMain || app === "staticlib"))
    text += `void ${prefix}nqStart()Q_SYMBOL(${mangled});void ${prefix}nqStart(){${prefix}NimMain();}\n`;
  if (hasMain && isProgram) {
    text += mainOpening(out.settings);
    text += `${support && REPORT_UNCAUGHT}${prefix}NimMain();${prefix}NimDestroyGlobals();return ${status};}\n`;
  } else if (hasMain && app === "lib") {
    text += `__attribute__((constructor)) static void start(void){${prefix}NimMain();}\n`;
  }
  if (out.debugging) text += gdbScriptSection();
  publishUnit(cx, "main", unitSource(cx, out.cpp, [out.fragment(text)]), { flags: [], isCpp: out.cpp });
}

export const programRules: Rule[] = [
  stepRule(generate, (cx) => {
    const modules = cx.facts(finishedModules, ALL);
    const options = cx.latest(settings, ALL)!;
    if (options.backend === "js") return cx.spawn(generateJs, ALL, undefined);
    const own = modules.filter((module) => !inLibrary(options, module));
    const library = modules.filter((module) => inLibrary(options, module));
    for (const module of own) promiseTurn(cx, module);
    cx.spawn(emitMain, ALL, undefined);
    for (const module of library) {
      cx.spawn(emitModule, module, undefined);
      if (module === systemModule(options)) cx.spawn(endOfStartUp, ALL, undefined);
    }
    cx.spawn(emitExports, ALL, undefined);
    for (const module of own.toReversed()) {
      cx.spawn(emitModule, module, undefined);
      cx.spawn(emitWaiting, module, undefined);
      cx.spawn(endTurn, module, undefined);
    }
    for (const module of modules) cx.spawn(emitRunner, module, undefined);
    const core = [...runtimeHomes(options), systemModule(options)];
    const rest = library.filter((module) => !core.includes(module));
    cx.spawn(groupLibrary, ALL, rest);
    for (const home of [...core, ...own, RUNNERS, PATHS_HOME]) cx.spawn(groupUnits, home, undefined);
    if (cx.latest(codeOptions, ALL)!.switches.debuginfo === "on")
      for (const module of modules) cx.spawn(groupUnits, variablesOf(module), undefined);
    cx.spawn(placeItems, ALL, undefined);
    cx.spawn(assembleMain, ALL, undefined);
    if (switchValue(cx, "header") !== undefined) cx.spawn(assembleHeader, ALL, undefined);
    if (cx.latest(project, ALL)!.selectsModules) cx.spawn(describeSelections, ALL, undefined);
  }),
  waitingRule,
  headerRule,
  stepRule(emitMain, (cx) => reportingErrors(cx, () => claimMainNeeds(new Output(cx)))),
  stepRule(emitModule, claimStatements),
  stepRule(emitExports, (cx) => {
    const out = new Output(cx);
    // A closure exists only with its environment, so it is left to the routine that makes one.
    const isClosure = ({ owner, key }: Sym): boolean => Boolean(owner && cx.latest(definitions, key)?.captures.length);
    for (const sym of cx.facts(exportedToC, ALL).filter((each) => !isClosure(each)))
      reportingErrors(cx, () =>
        isRoutineKind(sym.kind) ? routineName(out, resolveRoutine(out.types, sym, sym.pos)) : globalPlace(out, sym),
      );
    claim(cx, out.needs);
    if (cx.latest(project, ALL)!.selectsModules) cx.publish(exportedIds, ALL, out.fragment("").needs);
  }),
  stepRule(emitRunner, (cx, module) => reportingErrors(cx, () => defineRunner(cx, module))),
  stepRule(assembleMain, (cx) => reportingErrors(cx, () => publishMain(cx))),
];
