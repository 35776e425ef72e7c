// Defines routines, closure iterators and top-level statements as C functions.
import { basename } from "node:path";
import { compound, Types } from "../../ir/builtin-types.ts";
import { Check, type Definition } from "../../ir/definition.ts";
import { withoutGensym } from "../../ir/names.ts";
import { emptyNode, Node, NodeKind, type Pos, symNode, treeKey } from "../../ir/node.ts";
import { systemModule } from "../../ir/settings.ts";
import { Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { Type, TypeKind } from "../../ir/type.ts";
import { definitions, moduleEmits } from "../../queries/catalog.ts";
import { visit } from "../../queries/lower/lowered.ts";
import { recordType } from "../../queries/lower/records.ts";
import { type LoweredRoutine, lowerRoutine } from "../../queries/lower/routine.ts";
import { declaredName } from "../../queries/lower/simplify.ts";
import { displayType } from "../debugger/display-types.ts";
import { lineMark } from "../debugger/source-lines.ts";
import { qualifiedAlias, withSourceNames } from "../debugger/source-names.ts";
import { globalCleanups, moduleCleanups, persistentCleanups, scheduleStart, type Verbatim } from "../facts.ts";
import { homeOfRoutine, inLibrary } from "../homes.ts";
import { addressing, cName, heading, isMemoryRuntime, iteratorMaker, parameterTypes, runtime } from "./callees.ts";
import { clear, zeroInitializer } from "./constants.ts";
import { allocation } from "./constructors.ts";
import { Decisions, isExpanded } from "./expand-arc.ts";
import { destroy, duplicate } from "./hooks.ts";
import { entityName, mangle, quote } from "./names.ts";
import type { Output } from "./output.ts";
import { emitBlock } from "./statements.ts";
import { typeInfo } from "./type-info.ts";
import { cType, hasStorage, returnsByAddress, runtimeType } from "./types.ts";
import { verbatimText } from "./verbatim.ts";
import { Writer } from "./writer.ts";

function writerFor(out: Output, id: string, routine: LoweredRoutine): Writer {
  const { sym, checks } = routine.definition;
  const fn = new Writer(out, id, routine, {
    traced: (checks & Check.StackTrace) !== 0 && !sym.has(SymFlag.Naked),
    manual: sym.has(SymFlag.NoDestroy),
    ignoresErrors: isMemoryRuntime(out.settings, sym),
  });
  if (!routine.definition.topLevel && isExpanded(out.settings, sym.name)) fn.decisions = new Decisions(routine);
  return fn;
}

/** A function's definition, with what a debugger needs around it. */
function annotated({ out, routine, variables }: Writer, text: string): string {
  const { sym } = routine.definition;
  if (out.hasLines && sym.pos.anchor !== "#") text = lineMark(sym.pos) + text;
  return out.debugging ? withSourceNames(text, sym, variables) : text;
}

export function frameName({ sym, topLevel }: Definition): string {
  return topLevel ? basename(sym.module, ".nim") : withoutGensym(sym.name);
}

function declareParameters(fn: Writer): (string | undefined)[] {
  const { out } = fn;
  const { sym } = fn.routine.definition;
  const byAddress = addressing(out, sym.type, sym.params);
  return parameterTypes(out, sym.type, byAddress).map((c, index) => {
    if (!c) return undefined;
    if (index === sym.params!.length) return `${c} __restrict result`;
    const parameter = sym.params![index];
    const name = `${mangle(withoutGensym(parameter.name))}_p${index}`;
    const place = byAddress[index] ? `(*${name})` : name;
    if (byAddress[index]) cType(out, parameter.type);
    fn.names.set(parameter.key, place);
    fn.variables.push({ sym: parameter, name, scope: fn.root });
    if (parameter.type.kind === TypeKind.Sink && fn.manages(parameter.type)) {
      const moved = (): boolean => fn.root.jumps.length === 0 && fn.routine.flow.isMovedBy(parameter, fn.routine.body);
      fn.root.cleanups.push(() => {
        if (!moved()) fn.decisions?.destroys(fn.root, parameter);
        return onlyIfUnmoved(fn.root.failure.used, moved(), destroy(out, parameter.type, place));
      });
    }
    const shown = out.debugging && !byAddress[index] ? displayType(out, sym.type.kids[index + 1]) : c;
    return `${shown}${parameter.has(SymFlag.NoAlias) ? " __restrict" : ""} ${name}`;
  });
}

/** A variable that every normal path has moved needs its destructor only when an exception cuts the path short. */
export const onlyIfUnmoved = (mayFail: boolean, moved: boolean, destruction: string): string =>
  !moved ? destruction : mayFail ? `if(Q_RARE(nqError)){${destruction}}` : "";

/** The function's code between its braces. `writeBody` writes all that lies within the scope of the parameters. */
function bodyOf(fn: Writer, writeBody: () => void): string {
  const { out, routine } = fn;
  const { sym, result } = routine.definition;
  const returns = hasStorage(sym.type.kids[0]) && !sym.has(SymFlag.Naked);
  const type = sym.type.kids[0];
  const filled = returnsByAddress(out, sym.type);
  if (result) fn.names.set(result.key, filled ? "(*result)" : "result");
  out.stack.add("result");
  writeBody();
  fn.close(fn.root);
  fn.decisions?.report(out.cx, frameName(routine.definition));
  for (const variables of routine.persistent) {
    const { key, module } = declaredName(variables.kids[0]);
    out.claimAction(entityName("initialize", key), {
      kind: "initializer",
      variables,
      module,
      checks: routine.definition.checks,
    });
  }
  let text = fn.text();
  if (fn.traits.traced) {
    const frame = [quote(frameName(routine.definition)), out.item(sym.pos.anchor), sym.pos.line].join();
    text = `Q_ENTER(${frame})${runtime(out, "nimFrame")}(&FR_);\n${text}Q_LEAVE `;
  }
  if (!returns) return text;
  const isZeroed = !sym.has(SymFlag.NoInit) || fn.manages(type);
  if (filled) return (isZeroed ? clear(out, type, "(*result)") : "") + text;
  const start = isZeroed ? `=${zeroInitializer(out, type)}` : "";
  return `${displayType(out, type)} result${start};${text}return result;`;
}

export function defineRoutine(out: Output, id: string, key: string, environmentType: Type | undefined): void {
  const definition = out.cx.latest(definitions, key)!;
  if (definition.topLevel) return defineAction(out, id, definition);
  const { sym } = definition;
  const fn = writerFor(out, id, lowerRoutine(out.types, definition, environmentType));
  const parameters = declareParameters(fn);
  const home = homeOfRoutine(out.cx, out.settings, sym);
  if (sym.kind === SymKind.Iterator) return out.define(id, home, annotated(fn, closureIterator(fn, parameters)));
  const { environment, body } = fn.routine;
  if (environment) {
    parameters.push("void*ClE_0");
    fn.names.set(environment.key, `((${cType(out, environment.type)})ClE_0)`);
  }
  // The report of an unhandled exception calls the program's hooks, which must not take it for one of their own.
  if (sym.name === "reportUnhandledError" && sym.module === systemModule(out.settings)) fn.emit("nqError=0;");
  const code = bodyOf(fn, () => emitBlock(fn, body));
  const linkage = sym.external?.dynlib ? "N_LIB_EXPORT " : out.linkage;
  const { callConv } = sym.type.traits!;
  const fixed = fn.verbatim || callConv === "noinline" || sym.external?.codegenDecl || sym.type.traits!.cVarargs;
  const copy = fixed ? undefined : callConv === "inline" ? "inline" : "small";
  const text = annotated(fn, `${linkage}${heading(out, sym, parameters)}{${code}}\n`);
  const hasAlias = out.debugging && !sym.external?.codegenDecl && !inLibrary(out.settings, home);
  if (hasAlias) out.define(id, home, text + qualifiedAlias(sym, cName(sym), id));
  else out.define(id, home, text, { copy });
}

/** The frame holds a state: 0 before the first call, the number of the last `yield`, or -1 at the end. */
function closureIterator(fn: Writer, parameters: readonly (string | undefined)[]): string {
  const { out } = fn;
  const { environment, body, definition } = fn.routine;
  const { sym } = definition;
  fn.frameSlot("state", Types.int, false);
  if (environment) fn.names.set(environment.key, fn.frameSlot("up", environment.type, true));
  let handles = false;
  visit(body, (n) => (handles ||= n.kind === NodeKind.TryStmt && fn.routine.yielding.has(n)));
  const code = bodyOf(fn, () => {
    if (handles) {
      // The caller's current exception is put back at each exit; a suspended handler keeps its own in the frame.
      const exception = compound(TypeKind.Ref, runtimeType(out, "Exception"));
      fn.frameSlot("exception", exception, true);
      const outer = fn.owned(exception, `${runtime(out, "getCurrentException")}()`);
      fn.root.cleanups.push(() => `if(!nqError)${runtime(out, "closureIterSetExc")}(${outer});`);
    }
    const dispatch = fn.reserve();
    const running = (fn.returnScope = fn.open());
    running.cleanups.push(() => "F_->state=-1;");
    emitBlock(fn, body);
    fn.close(running);
    fn.join("Y0:;");
    const resumes = Array.from({ length: fn.yields }, (_, i) => `case ${i + 1}:goto Y${i + 1};`);
    dispatch.text = `switch(F_->state){case 0:break;${resumes.join("")}default:goto Y0;}\n`;
  });
  const frame = recordType("Frame", sym, fn.slots);
  const c = cType(out, frame);
  const link = environment ? duplicate(out, environment.type, "F_->up", "up") : "";
  const memory = allocation(out, compound(TypeKind.Ref, frame));
  return (
    `${out.linkage}${heading(out, sym, [...parameters, "void*ClE_0"])}{${c}*F_=ClE_0;${code}}\n` +
    `${out.linkage}void*${iteratorMaker(cName(sym))}(void*up){${c}*F_=${memory};F_->m_type=&${typeInfo(out, frame)};${link}return F_;}\n`
  );
}

/** Top-level code. Its temporaries last until its module has run, and its variables until the program ends. */
function defineAction(out: Output, id: string, definition: Definition, globals = globalCleanups): void {
  const { module } = definition.sym;
  const fn = writerFor(out, id, lowerRoutine(out.types, definition));
  const code = bodyOf(fn, () => emitBlock(fn, fn.routine.body, undefined, "static"));
  let text = fn.statics.declarations.join("") + annotated(fn, `${out.linkage}void ${id}(void){${code}}\n`);
  const companions = [
    { name: `${id}_temporaries`, cleanups: fn.statics.cleanups, topic: moduleCleanups },
    { name: `${id}_variables`, cleanups: fn.statics.globals, topic: globals },
  ];
  for (const { name, cleanups, topic } of companions) {
    if (cleanups.every((code) => code === "")) continue;
    out.declareAction(name);
    text += `${out.linkage}void ${name}(void){${cleanups.toReversed().join("")}}\n`;
    out.cx.publish(topic, module, name);
  }
  out.define(id, module, text);
}

function looseCode(key: string, module: string, pos: Pos, body: Node, checks: Check, result = Types.void): Definition {
  const type = Type.of({ kind: TypeKind.Proc, kids: [result], traits: { callConv: "nimcall" } });
  const sym = new Sym({ key, name: key, kind: SymKind.Proc, module, pos, type, params: [] });
  return { sym, body, header: emptyNode(pos), captures: [], checks, topLevel: true };
}

export function defineInitializer(out: Output, id: string, variables: Node, module: string, checks: Check): void {
  const { pos } = variables;
  const section = new Node(NodeKind.VarSection, pos, [variables]);
  defineAction(out, id, looseCode(id, module, pos, section, checks), persistentCleanups);
  out.cx.spawn(scheduleStart, id, module);
}

/** A static function that gives the value of `expression`. */
export function expressionFunction(out: Output, name: string, expression: Node, module: string): string {
  const { pos, type } = expression;
  const result = new Sym({ key: treeKey(expression), name: "result", kind: SymKind.Result, module, pos, type: type! });
  const body = new Node(NodeKind.Asgn, pos, [symNode(result, pos), expression]);
  const fn = writerFor(
    out,
    name,
    lowerRoutine(out.types, { ...looseCode(name, module, pos, body, Check.None, type), result }),
  );
  return `static ${cType(out, type!)} ${name}(void){${bodyOf(fn, () => emitBlock(fn, fn.routine.body))}}\n`;
}

const SECTIONS: Readonly<Record<string, Verbatim["section"]>> = {
  "/*INCLUDESECTION*/": "include",
  "/*TYPESECTION*/": "type",
  "/*VARSECTION*/": "variable",
};

export function defineEmits(out: Output, id: string, module: string): void {
  const verbatim: Verbatim[] = [];
  for (const pragma of out.cx.facts(moduleEmits, module)) {
    const statement = pragma.kind === NodeKind.Pragma ? pragma : new Node(NodeKind.Pragma, pragma.pos, [pragma]);
    const fn = writerFor(out, id, lowerRoutine(out.types, looseCode(id, module, pragma.pos, statement, Check.None)));
    visit(fn.routine.body, (n) => {
      if (n.kind !== NodeKind.Pragma) return;
      const [text, needs] = out.apart(() => verbatimText(fn, n.kids));
      for (const need of needs) out.need(need);
      verbatim.push({ section: SECTIONS[/^\/\*\w+\*\//.exec(text)?.[0] ?? ""] ?? "header", text, needs });
    });
  }
  out.define(id, module, "", { verbatim });
}
