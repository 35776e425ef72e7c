// Prints calls.
import { isFloat, isInteger, isOpenArray, skipModifiers } from "../../ir/builtin-types.ts";
import type { Call, Callee } from "../../ir/lowered/statements.ts";
import { hasStorage, isClosure, isReference } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isDeclaredElsewhere } from "../../queries/lower/callees.ts";
import { returnsByAddress } from "../../queries/lower/conventions.ts";
import { hasCppSignature, isImportedFromCpp } from "../../queries/lower/cpp/routines.ts";
import {
  conventionOf,
  dispatcherName,
  parameterList,
  parameterTypes,
  resultType,
  routineName,
  argumentCasts,
} from "./callees.ts";
import { store } from "./collector.ts";
import { elementsArgument, isPassedByAddress, pointerArgument, valueArgument } from "./cpp/arguments.ts";
import { patternCallText } from "./cpp/patterns.ts";
import { cppCallText } from "./cpp/signatures.ts";
import { addressOf } from "./hooks.ts";
import { cast } from "./names.ts";
import type { Output } from "./output.ts";
import { printCode } from "./statements.ts";
import { cType, isAggregate } from "./types.ts";
import { firstElement, lengthText, lvalueOf, valueText, passedText } from "./values.ts";
import type { Writer } from "./writer.ts";

export const signatureOf = ({ out }: Writer, callee: Callee): Type =>
  callee.kind === "indirect" ? out.types.plain(callee.value.type) : callee.sym.type;

/** The C type of a pointer to a routine. */
export function routinePointerType(
  out: Output,
  signature: Type,
  indirections = "*",
  hasEnvironment = isClosure(signature),
): string {
  const parameters = [...parameterTypes(out, signature), hasEnvironment ? "void*" : undefined];
  return `${resultType(out, signature)}(${conventionOf(out, signature)}${indirections})${parameterList(parameters, signature)}`;
}

/** What is called, and the environment that follows its arguments. */
export function calleeText(fn: Writer, callee: Callee): [name: string, environment?: string] {
  const { out } = fn;
  if (callee.kind === "method") return [dispatcherName(out, callee.sym)];
  if (callee.kind === "routine") {
    const { sym, environment } = callee;
    return [routineName(out, sym, environment?.type), environment && valueText(fn, environment)];
  }
  const [signature, value] = [signatureOf(fn, callee), valueText(fn, callee.value)];
  const pointer = routinePointerType(out, signature);
  return isClosure(signature) ? [cast(pointer, `${value}.ClP_0`), `${value}.ClE_0`] : [cast(pointer, value)];
}

/** C declares the routine, so its parameter types may differ from ours. */
function isForeign(callee: Callee, { traits }: Type): boolean | undefined {
  if (callee.kind !== "indirect") return callee.sym.external?.imported;
  return traits!.cVarargs && traits!.callConv !== "nimcall" && traits!.callConv !== "closure";
}

function foreignArgument(fn: Writer, value: Value, parameter: Type): string {
  const { types } = fn.out;
  if (isOpenArray(skipModifiers(parameter))) return `(void*)${firstElement(fn, value)},${lengthText(fn, value)}`;
  const isByAddress = value.kind === "address" && isReference(value.type) && !isReference(parameter);
  // To C a large set is an array, which `sizeof` and `alignof` can tell from a pointer.
  if (isByAddress && parameter.kind === TypeKind.Set) return `(${valueText(fn, value.place)}).a`;
  const isArray = isReference(parameter) && types.plain(parameter).kind === TypeKind.Array;
  return isByAddress || isArray ? cast("void*", valueText(fn, value)) : valueText(fn, value);
}

/** An argument for C's `...`, which has no parameter to convert it. */
function variadicArgument(fn: Writer, value: Value): string {
  const type = fn.out.types.plain(value.type);
  if (isReference(value.type)) return valueText(fn, value);
  if (type.kind === TypeKind.Array) return firstElement(fn, value);
  return isInteger(type) || isFloat(type)
    ? cast(cType(fn.out, value.type), valueText(fn, value))
    : valueText(fn, value);
}

/** In C++, an argument of a routine that a header declares has the type that Nim would give it. */
function declaredArgument(fn: Writer, value: Value, parameter: Type): string {
  if (isOpenArray(skipModifiers(parameter))) return elementsArgument(fn, value, parameter).join();
  const isLargeSet = parameter.kind === TypeKind.Set && isPassedByAddress(value);
  if (isLargeSet) return foreignArgument(fn, value, parameter);
  return isPassedByAddress(value) ? pointerArgument(fn, value) : valueArgument(fn, value, parameter);
}

function argumentTexts(fn: Writer, { callee, arguments: values }: Call, signature: Type, foreign?: boolean): string[] {
  const { out } = fn;
  const parameters = foreign || signature.traits!.cVarargs ? signature.params.filter(hasStorage) : undefined;
  const routine = callee.kind === "indirect" ? undefined : callee.sym;
  const isDeclared = out.cpp && foreign && routine !== undefined && isDeclaredElsewhere(routine);
  const args = values.map((value, index) => {
    if (parameters && index >= parameters.length) return variadicArgument(fn, value);
    return foreign
      ? (isDeclared ? declaredArgument : foreignArgument)(fn, value, parameters![index])
      : passedText(fn, value);
  });
  if (!out.cpp || isDeclared) return args;
  const casts = argumentCasts(out, signature, routine?.params, routine !== undefined && foreign);
  return args.map((text, index) => (casts[index] ? cast(casts[index], text) : text));
}

function callText(fn: Writer, statement: Call): string {
  const { out } = fn;
  const { callee, target } = statement;
  const routine = callee.kind === "routine" ? callee.sym : undefined;
  if (routine && isImportedFromCpp(routine)) return patternCallText(fn, routine, statement);
  const signature = signatureOf(fn, callee);
  const foreign = isForeign(callee, signature);
  const [name, environment] = calleeText(fn, callee);
  const fillsResult = !foreign && returnsByAddress(out.types, signature);
  const extra = fillsResult ? [addressOf(out, signature.result, lvalueOf(fn, target!))] : [];
  const hasCppArguments = out.cpp && routine && hasCppSignature(out.types, routine);
  const args = hasCppArguments ? extra : [...argumentTexts(fn, statement, signature, foreign), ...extra];
  let call = hasCppArguments
    ? cppCallText(fn, routine, name, statement.arguments, extra)
    : `${name}(${(environment ? [...args, environment] : args).join()})`;
  // Elsewhere, a routine that captures nothing ignores the extra argument.
  if (environment && callee.kind === "indirect" && out.types.target.checksSignatures)
    call = `(${environment}?${call}:${cast(routinePointerType(out, signature, "*", false), name)}(${args.join()}))`;
  if (fillsResult || !target) return `${call};`;
  const isConverted = foreign && !isAggregate(out, target.type);
  return store(out, target.type, lvalueOf(fn, target), isConverted ? cast(cType(out, target.type), call) : call);
}

export function printCall(fn: Writer, call: Call): void {
  const text = callText(fn, call);
  if (call.unwinding === "shielded") return fn.emit(`{NIM_BOOL raised_=nqError;nqError=0;${text}nqError|=raised_;}`);
  fn.emit(text + fn.newline);
  if (call.unwinding === "never" || call.placement === "nested") return;
  if (call.onRaise.length === 0) return fn.testFlag();
  fn.emit("if(Q_RARE(nqError)){");
  printCode(fn, call.onRaise);
  fn.failing((label) => `goto ${label};}`);
}
