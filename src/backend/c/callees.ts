// How each routine is named and declared in C.
import { isOpenArray, skipModifiers } from "../../ir/builtin-types.ts";
import { hasStorage } from "../../ir/lowered/types.ts";
import { NodeKind } from "../../ir/node.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isDeclaredElsewhere, runtimeRoutine } from "../../queries/lower/callees.ts";
import { addressing, returnsByAddress } from "../../queries/lower/conventions.ts";
import { hasCppSignature } from "../../queries/lower/cpp/routines.ts";
import { isPinned } from "../homes.ts";
import { conventionAttribute } from "../prelude.ts";
import { casting, completeTarget, needsCast } from "./cpp/dialect.ts";
import { cppPrototype, isMember } from "./cpp/signatures.ts";
import { loadedAddress } from "./dynamic-libraries.ts";
import { entityName, format, quote, symbolId } from "./names.ts";
import type { Output } from "./output.ts";
import { cType } from "./types.ts";

/** The C parameter types, with `undefined` for those that exist only at compile time. */
export function parameterTypes(
  out: Output,
  signature: Type,
  parameters?: readonly Sym[],
  foreign = false,
): (string | undefined)[] {
  const byAddress = addressing(out.types, signature, parameters);
  const declared = signature.params.map((type, index) => {
    if (!hasStorage(type)) return undefined;
    if (foreign && isOpenArray(skipModifiers(type))) return "void*,NI";
    if (foreign && skipModifiers(type).kind === TypeKind.Array) return `${cType(out, skipModifiers(type).elem)}*`;
    return byAddress[index] ? `${cType(out, type, false)}*` : cType(out, type);
  });
  const fillsResult = !foreign && returnsByAddress(out.types, signature);
  return fillsResult ? [...declared, `${cType(out, signature.result)}*`] : declared;
}

/** A parameter's declaration, which its `codegenDecl` may spell. */
export function parameterText(out: Output, parameter: Sym | undefined, type: string, name: string): string {
  const pattern = parameter?.external?.codegenDecl;
  return pattern ? format(out.given(pattern), [type, name]) : name ? `${type} ${name}` : type;
}

function unnamedParameters(out: Output, { type, params }: Sym, foreign = false): (string | undefined)[] {
  return parameterTypes(out, type, params, foreign).map((c, index) => c && parameterText(out, params?.[index], c, ""));
}

export const resultType = (out: Output, signature: Type, foreign = false): string =>
  hasStorage(signature.result) && (foreign || !returnsByAddress(out.types, signature))
    ? cType(out, signature.result)
    : "void";

export function parameterList(parameters: readonly (string | undefined)[], signature?: Type): string {
  const present = parameters.filter((parameter) => parameter !== undefined);
  if (signature?.traits?.cVarargs) return present.length > 0 ? `(${present.join()},...)` : "(Q_ANY)";
  return `(${present.join() || "void"})`;
}

export const conventionOf = (out: Output, signature: Type): string =>
  conventionAttribute(out.types.target, signature.traits!.callConv);

export function cName(out: Output, routine: Sym): string {
  const plain = routine.external?.exported || (routine.has(SymFlag.CompilerProc) && !routine.origin);
  return plain ? out.given(routine.external?.name ?? routine.name) : symbolId(routine);
}

export function plainHeading(
  out: Output,
  signature: Type,
  name: string,
  parameters: readonly (string | undefined)[],
): string {
  return `${resultType(out, signature)} ${conventionOf(out, signature)}${name}${parameterList(parameters, signature)}`;
}

/** The start of a routine's definition or prototype. */
export function heading(out: Output, routine: Sym, parameters: readonly (string | undefined)[]): string {
  const { type, external } = routine;
  if (external?.codegenDecl)
    return format(out.given(external.codegenDecl), [
      resultType(out, type),
      cName(out, routine),
      parameterList(parameters, type),
    ]);
  // Optimising the text of a failed check's message for speed is a third of the work on `system`.
  const reportsDefect = routine.has(SymFlag.CompilerProc) && /^raise\w*(Error\w*|Overflow|ByZero)$/.test(routine.name);
  const attributes = reportsDefect ? "noinline,cold" : "noinline";
  const noInline = type.traits!.callConv === "noinline" ? `__attribute__((${attributes})) ` : "";
  const naked = routine.has(SymFlag.Naked) ? "__attribute__((naked)) " : "";
  return noInline + naked + plainHeading(out, type, cName(out, routine), parameters);
}

/** The function that makes a fresh instance of a closure iterator from its environment. */
export const iteratorMaker = (name: string): string => `${name}_new`;

export function routinePrototype(out: Output, routine: Sym, hasEnvironment: boolean): string {
  if (hasCppSignature(out.types, routine)) return cppPrototype(out, routine);
  const isIterator = routine.kind === SymKind.Iterator;
  const parameters = [...unnamedParameters(out, routine), hasEnvironment || isIterator ? "void*" : undefined];
  return `${heading(out, routine, parameters)};${isIterator ? `void*${iteratorMaker(cName(out, routine))}(void*);` : ""}\n`;
}

function foreignSignature(out: Output, routine: Sym): [result: string, parameters: string] {
  return [resultType(out, routine.type, true), parameterList(unnamedParameters(out, routine, true), routine.type)];
}

/** Under a name of our own, a prototype cannot conflict with a header's or with another import's. */
const keepsForeignName = (out: Output, routine: Sym): boolean =>
  routine.external!.codegenDecl !== undefined ||
  // A convention may be part of the symbol's name, which only the C compiler can spell.
  conventionOf(out, routine.type) !== "" ||
  out.cx.probe(isPinned, routine.module);

export function foreignPrototype(out: Output, id: string, routine: Sym): string {
  const { codegenDecl, name = routine.name } = routine.external!;
  const [result, parameters] = foreignSignature(out, routine);
  if (codegenDecl) return `${format(out.given(codegenDecl), [result, out.given(name), parameters])};\n`;
  if (keepsForeignName(out, routine))
    return `${result} ${conventionOf(out, routine.type)}${out.given(name)}${parameters};\n`;
  return `${result} ${id}${parameters}Q_SYMBOL(${quote(name)});\n`;
}

function importedName(out: Output, routine: Sym): string {
  const { dynlib, name = routine.name } = routine.external!;
  out.include(routine.external);
  out.meetsCpp ||= routine.external!.cpp === true;
  if (isDeclaredElsewhere(routine)) return out.given(name);
  const id = symbolId(routine);
  if (dynlib && dynlib.kind !== NodeKind.Empty) {
    const [result, parameters] = foreignSignature(out, routine);
    return `((${result}(${conventionOf(out, routine.type)}*)${parameters})${loadedAddress(out, routine)})`;
  }
  out.need(id, { kind: "foreign", sym: routine });
  return keepsForeignName(out, routine) ? out.given(name) : id;
}

/** A C expression for a routine, as `resolveRoutine` gives it. A nested one needs its `environment` type. */
export function routineName(out: Output, routine: Sym, environment?: Type): string {
  if (routine.external?.imported) return importedName(out, routine);
  if (!isMember(routine) || !routine.external!.noDecl)
    out.need(symbolId(routine), { kind: "routine", key: routine.key, environment });
  return cName(out, routine);
}

export const dispatcherName = (out: Output, { key }: Sym): string =>
  out.need(entityName("dispatch", key), { kind: "dispatcher", base: key });

/** The C name of a `compilerproc`. */
export function runtime(out: Output, routine: RuntimeRoutine): string {
  let name = out.known.get(routine);
  if (name) return name;
  const sym = runtimeRoutine(out.types, routine);
  name = routineName(out, sym);
  if (out.cpp && !sym.external?.imported) name = casting(out, name, argumentCasts(out, sym.type, sym.params));
  out.known.set(routine, name);
  return name;
}

/** For each argument of a call in C++, the type that it must be cast to, if any. */
export function argumentCasts(
  out: Output,
  signature: Type,
  parameters?: readonly Sym[],
  foreign = false,
): (string | undefined)[] {
  const [declared, byAddress] = [
    parameterTypes(out, signature, parameters, foreign),
    addressing(out.types, signature, parameters),
  ];
  return signature.params.flatMap((type, index) => {
    if (!hasStorage(type)) return [];
    completeTarget(out, type);
    return byAddress[index] || needsCast(out, type) ? declared[index] : undefined;
  });
}

/** The statement that ends the program if an exception is in flight. */
export function unhandledTest(out: Output): string {
  const { exceptions } = out.code.switches;
  return exceptions === "quirky"
    ? ""
    : `${exceptions === "cpp" ? "nqTestErrorFlag" : runtime(out, "nimTestErrorFlag")}();`;
}
