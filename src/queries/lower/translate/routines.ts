// Lowers the body of a routine, closure iterator or top-level statement, inside the scope of its parameters.
import { compound, isVoid, Types } from "../../../ir/builtin-types.ts";
import { ALL_OFF, type Definition } from "../../../ir/definition.ts";
import type { Local, LoweredRoutine } from "../../../ir/lowered/routine.ts";
import { hasStorage } from "../../../ir/lowered/types.ts";
import type { LocalValue, Value } from "../../../ir/lowered/values.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { emptyNode, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeKind } from "../../../ir/type.ts";
import { isSystemSymbol } from "../../types/library.ts";
import { runtimeType } from "../callees.ts";
import { addressing } from "../conventions.ts";
import { MAGIC_RULES } from "../magics/table.ts";
import { recordType } from "../records.ts";
import { simplifyRoutine } from "../simplify/routine.ts";
import type { TypeFacts } from "../type-facts.ts";
import { destroyWithScope, shownDeclaration } from "./assignments.ts";
import { Builder, RETURN } from "./builder.ts";
import { shownName } from "./lines.ts";
import { run, runBlock } from "./statements.ts";

/** Code that stands in no routine of the source, as a routine. */
export function madeDefinition(
  parts: Pick<Sym, "name" | "module" | "pos">,
  body: Node,
  signature = [Types.void],
): Definition {
  const { name, module, pos } = parts;
  const type = Type.of({ kind: TypeKind.Proc, kids: signature, traits: { callConv: "noconv" } });
  const variable = (own: string, kind: SymKind, of: Type): Sym =>
    new Sym({ key: own, name: own, kind, module, pos, type: of });
  const params = signature.slice(1).map((of, index) => variable("abc"[index], SymKind.Param, of));
  const sym = new Sym({ key: name, name, kind: SymKind.Proc, module, pos, type, params });
  const result = isVoid(signature[0]) ? undefined : variable("result", SymKind.Result, signature[0]);
  return { sym, result, body, header: emptyNode(pos), captures: [], checks: ALL_OFF };
}

/** Starts a routine whose code will be made directly, and gives its parameters and its result. */
export function openRoutine(
  types: TypeFacts,
  definition: Definition,
  environment?: Type,
  magics = MAGIC_RULES,
): { fn: Builder; parameters: Value[]; result: Value | undefined } {
  const fn = new Builder(types, simplifyRoutine(types, definition, environment), magics);
  const { sym } = definition;
  const byAddress = addressing(types, sym.type, sym.params);
  const add = (variable: Sym, role: Local["role"], startsZero = false): Value => {
    const type = variable.type.kind === TypeKind.Sink ? variable.type.elem : variable.type;
    const name = withoutGensym(variable.name) || "_";
    const value = fn.addLocal({ name, type, role, storage: "stack", startsZero, sym: shownDeclaration(fn, variable) });
    fn.bind(variable, value);
    return value;
  };
  const parameters = (sym.params ?? []).map((each, i) =>
    add(each, byAddress[i] ? "parameter by address" : "parameter"),
  );
  const type = sym.type.result;
  const variable = definition.result ?? new Sym({ ...sym, key: "result", name: "result", kind: SymKind.Result });
  const startsZero = !sym.has(SymFlag.NoInit) || fn.manages(type);
  const result = hasStorage(type) ? add(variable.with({ type, external: undefined }), "result", startsZero) : undefined;
  return { fn, parameters, result };
}

export function closeRoutine(fn: Builder): LoweredRoutine {
  const { definition, persistent } = fn.routine;
  const { sym } = definition;
  const [body, name] = [fn.finish(), shownName(definition)];
  const slots = fn.locals.flatMap(({ name, type, role, storage }, id) =>
    storage === "frame" ? [{ name: `${name || "t"}_${id}`, type, cursor: role === "cursor" }] : [],
  );
  return {
    sym,
    traceName: fn.routine.hasStackFrame ? name : undefined,
    name,
    locals: fn.locals,
    body,
    frame: sym.kind === SymKind.Iterator ? recordType("Frame", sym, slots) : undefined,
    globals: persistent,
    afterModule: fn.afterModule.toReversed(),
    atExit: fn.atExit.toReversed(),
  };
}

function addSlot(
  fn: Builder,
  name: string,
  type: Type,
  role: Local["role"],
  storage: Local["storage"] = "frame",
): LocalValue {
  return fn.addLocal({ name, type, role, storage, startsZero: true, sym: undefined });
}

function runIterator(fn: Builder, state: Value): void {
  const { types, routine } = fn;
  if (someNode(routine.body, (n) => n.kind === NodeKind.TryStmt && routine.yielding.has(n))) {
    // The caller's current exception is put back at each exit; a suspended handler keeps its own in the frame.
    const type = compound(TypeKind.Ref, runtimeType(types, "Exception"));
    fn.suspendedException = addSlot(fn, "exception", type, "variable");
    const outer = fn.owned(type, fn.produce("currentException", type, []));
    fn.onExit([{ kind: "primitive", name: "setCurrentException", operands: [outer], target: undefined }], "not raised");
  }
  const body = fn.branch(() => fn.scoped(() => runBlock(fn, routine.body), RETURN));
  fn.root.isLeft = true;
  fn.emit({ kind: "resumable", state, body });
}

export function lowerDefinition(
  types: TypeFacts,
  definition: Definition,
  environmentType?: Type,
  magics = MAGIC_RULES,
): LoweredRoutine {
  const { fn, parameters } = openRoutine(types, definition, environmentType, magics);
  const { sym, topLevel } = definition;
  const { body, environment } = fn.routine;
  const destroySinks = (): void => {
    for (const [index, parameter] of (sym.params ?? []).entries())
      if (parameter.type.kind === TypeKind.Sink && fn.manages(parameter.type))
        destroyWithScope(fn, parameter, parameters[index], body);
  };
  const state = sym.kind === SymKind.Iterator ? addSlot(fn, "state", Types.int, "variable") : undefined;
  if (environment) fn.bind(environment, addSlot(fn, "up", environment.type, "environment", state ? "frame" : "stack"));
  // The report of an unhandled exception calls the program's hooks, which must not take it for one of their own.
  if (isSystemSymbol(types.cx, sym, "reportUnhandledError")) fn.perform("stopUnwinding");
  if (state) {
    destroySinks();
    runIterator(fn, state);
  } else {
    // The parameters are destroyed before the variables of the outermost scope.
    const work = (): void => (run(fn, body.body), destroySinks());
    fn.scoped(work, undefined, body, topLevel ? "static" : "stack");
  }
  return closeRoutine(fn);
}
