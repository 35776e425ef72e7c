// Nim's routines that C++ code declares or calls by itself: members, constructors, and those that are exported.
import { isOpenArray } from "../../../ir/builtin-types.ts";
import { hasStorage, isReference } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { returnsByAddress } from "../../../queries/lower/conventions.ts";
import { cName, conventionOf, parameterList, parameterText, parameterTypes } from "../callees.ts";
import { cast, format, mangle } from "../names.ts";
import type { Output } from "../output.ts";
import { cType, isAggregate } from "../types.ts";
import { valueText } from "../values.ts";
import type { Writer } from "../writer.ts";
import { isPassedByAddress, pointerArgument, referenceArgument, valueArgument } from "./arguments.ts";
import { cppParameterTypes, cppType, isCppReference } from "./types.ts";

export const isMember = ({ external }: Sym): boolean => external?.member !== undefined && !external.imported;

/** The parts of the pattern in `virtual`, `member` or `constructor`. */
interface MemberPattern {
  readonly specifiers: string;
  readonly name: string;
  readonly parameters: string;
  /** Qualifiers and `-> result`, or a constructor's `: initializers`. */
  readonly rest: string;
}

function closingParenthesis(text: string, opening: number): number {
  for (let at = opening, depth = 0; at < text.length; at++) {
    depth += Number(text[at] === "(") - Number(text[at] === ")");
    if (depth === 0) return at;
  }
  return text.length;
}

function splitMemberPattern(pattern: string): MemberPattern {
  const [{ length }, specifiers, name] =
    /^((?:\s*(?:virtual|static|explicit)\s)*)(\s*operator\s*\(\s*\)|[^(]*)\s*/.exec(pattern)!;
  const end = closingParenthesis(pattern, length);
  return {
    specifiers,
    name: name.trim(),
    parameters: pattern.slice(length + 1, end).trim(),
    rest: pattern.slice(end + 1),
  };
}

const parameterName = ({ name }: Sym, index: number): string => `${mangle(name)}_a${index}`;

function classOf(out: Output, routine: Sym): Type {
  const owner = out.types.plain(routine.has(SymFlag.Constructor) ? routine.type.result : routine.type.param(0));
  return owner.kind === TypeKind.Ptr ? out.types.plain(owner.elem) : owner;
}

const hasSelf = (routine: Sym): boolean => isMember(routine) && !routine.has(SymFlag.Constructor);

function resultOf(out: Output, { type }: Sym): string {
  return hasStorage(type.result) && !returnsByAddress(out.types, type) ? cppType(out, type.result) : "void";
}

function ownParameters(out: Output, routine: Sym): string {
  const { type, params } = routine;
  const declared = cppParameterTypes(out, type, params).map(
    (c, index) => c && parameterText(out, params![index], c, parameterName(params![index], index)),
  );
  const result = returnsByAddress(out.types, type) ? [`${cType(out, type.result)}*result`] : [];
  return parameterList([...declared.slice(hasSelf(routine) ? 1 : 0), ...result], type);
}

/** In a pattern, `'2` is the type of the second parameter, `#2` its name, and `'0` the type of the result. */
function memberParts(out: Output, routine: Sym): MemberPattern & { readonly result: string } {
  const { type, params, external } = routine;
  const owner = cType(out, classOf(out, routine), false);
  const types = [resultOf(out, routine), ...cppParameterTypes(out, type, params)];
  if (hasSelf(routine)) types[1] = out.types.plain(type.param(0)).kind === TypeKind.Ptr ? `${owner}*` : owner;
  const fill = (text: string): string =>
    text.replace(/(['#])(\d+)/g, (slot, sign: string, digits: string) => {
      const index = Number(digits) - 1;
      if (index >= params!.length || (sign === "#" && index < 0)) return slot;
      if (sign === "'") return types[index + 1] ?? "void";
      return hasSelf(routine) && index === 0 ? "this" : parameterName(params![index], index);
    });
  const written = splitMemberPattern(out.given(external!.member!));
  const isConstructor = routine.has(SymFlag.Constructor);
  const name = isConstructor ? owner : written.name.startsWith("~") ? `~${owner}` : fill(written.name);
  const hasNoResult = isConstructor || /^(~|operator\s+(?!new|delete)\w)/.test(name);
  return {
    specifiers: written.specifiers,
    name,
    parameters: written.parameters ? `(${fill(written.parameters)})` : ownParameters(out, routine),
    rest: fill(written.rest),
    result: hasNoResult ? "" : written.rest.includes("->") ? "auto " : `${types[0]} `,
  };
}

const OVERRIDING = /\b(override|final)\b/g;

export function memberDeclaration(out: Output, routine: Sym): string {
  const { specifiers, name, parameters, rest, result } = memberParts(out, routine);
  const tail = routine.has(SymFlag.Constructor)
    ? rest.split(":")[0]
    : `${rest.replace(OVERRIDING, "")} ${rest.match(OVERRIDING)?.join(" ") ?? ""}`;
  return `${specifiers}${result}${name}${parameters}${tail};`;
}

/** The start of the routine's definition or prototype. */
export function cppHeading(out: Output, routine: Sym): string {
  const { type, external } = routine;
  if (isMember(routine)) {
    const { name, parameters, rest, result } = memberParts(out, routine);
    return `${result}${cType(out, classOf(out, routine))}::${name}${parameters}${rest.replace(OVERRIDING, "")}`;
  }
  const parts = [resultOf(out, routine), cName(out, routine), ownParameters(out, routine)];
  if (external?.codegenDecl) return format(out.given(external.codegenDecl), parts);
  return `${parts[0]} ${conventionOf(out, type)}${parts[1]}${parts[2]}`;
}

export function cppPrototype(out: Output, routine: Sym): string {
  if (isMember(routine)) return (cType(out, classOf(out, routine)), "");
  const isMangled = routine.external?.cpp || !routine.external?.exported;
  return `${isMangled ? 'extern "C++" ' : ""}${cppHeading(out, routine)};\n`;
}

const isStaticMember = (routine: Sym): boolean =>
  /\bstatic\b/.test(splitMemberPattern(routine.external!.member!).specifiers);

/** Declares the parameters as the body expects them, from those that C++ has passed. */
export function cppPrologue(fn: Writer): string {
  const { out, routine, names } = fn;
  const { sym } = routine;
  const { type, params = [] } = sym;
  const own = parameterTypes(out, type, params).map((c, id) => {
    if (!c || id === params.length) return "";
    const isPointer = isReference(type.param(id)) || routine.locals[id].role === "parameter by address";
    const isObject = !isPointer && isAggregate(out, type.param(id));
    cType(out, out.types.plain(type.param(id)));
    let given = parameterName(params[id], id);
    if (id === 0 && hasSelf(sym))
      given = `${isObject ? "*" : ""}(${cType(out, classOf(out, sym))}*)${isStaticMember(sym) ? 0 : "this"}`;
    else if (isPointer && isCppReference(out, type.param(id), params[id])) given = `__builtin_addressof(${given})`;
    if (routine.locals[id].sym) fn.variables.push({ sym: routine.locals[id].sym, name: names[id], scope: fn.scope });
    return isObject ? `${c}&${names[id]}=(${c}&)${given};` : `${c} ${names[id]}=(${c})${given};`;
  });
  return own.join("");
}

/** What such a routine returns, given its `result`. */
export function cppResult(out: Output, { type: { result } }: Sym): string {
  if (isAggregate(out, result)) return "result";
  const c = cppType(out, result);
  return isReference(result) && isCppReference(out, result, undefined) ? `(${c})*result` : cast(c, "result");
}

/** Calls such a routine, whose name is `name` unless it is a member. */
export function cppCallText(fn: Writer, routine: Sym, name: string, values: readonly Value[], extra: string[]): string {
  const { out } = fn;
  const parameters = routine.params!.filter(({ type }) => hasStorage(type));
  const args = values.map((value, index) => {
    const { type } = parameters.at(index) ?? value;
    if (isOpenArray(out.types.plain(type))) return valueText(fn, value);
    if (!isPassedByAddress(value)) return valueArgument(fn, value, type);
    const isSelf = index === 0 && hasSelf(routine);
    return isSelf || isCppReference(out, type, parameters[index])
      ? referenceArgument(fn, value)
      : pointerArgument(fn, value);
  });
  let callee = isMember(routine) ? memberParts(out, routine).name : name;
  if (hasSelf(routine))
    callee = args.shift()! + (out.types.plain(parameters[0].type).kind === TypeKind.Ptr ? "->" : ".") + callee;
  if (isMember(routine)) cType(out, classOf(out, routine));
  const call = `${callee}(${[...args, ...extra].join()})`;
  const { result } = routine.type;
  return isReference(result) && isCppReference(out, result, undefined) ? `__builtin_addressof(${call})` : call;
}
