// Calls of the routines that `importcpp` declares, by their patterns.
import { isOpenArray, isPointerTo, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { Call } from "../../../ir/lowered/statements.ts";
import { hasStorage, isReference } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { CppErrors } from "../../../ir/messages/cpp.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { wholeIn } from "../../../queries/lower/cpp/results.ts";
import { store } from "../collector.ts";
import { cast } from "../names.ts";
import { cType, isAggregate } from "../types.ts";
import { lvalueOf } from "../values.ts";
import type { Writer } from "../writer.ts";
import { elementsArgument, isPassedByAddress, referenceArgument, valueArgument } from "./arguments.ts";
import { completeTarget, isDeduced } from "./dialect.ts";
import { cppType, slotType, TYPE_SLOT } from "./types.ts";

/** What became of the result of such a call, which a temporary stands for. */
export interface ForeignResult {
  readonly placement: NonNullable<Call["placement"]>;
  /** The call as it stands after `new`, and its arguments, for the pattern `#@`. */
  readonly expression: string;
  readonly list: string;
}

interface Argument {
  readonly value: Value;
  readonly type: Type;
  readonly text: string;
}

/** By parameter, with `undefined` for one that exists only at compile time. */
function argumentsOf(fn: Writer, { type: signature }: Sym, values: readonly Value[]): (Argument | undefined)[] {
  const argument = (value: Value, type: Type): Argument => {
    if (isOpenArray(skipModifiers(type))) return { value, type, text: elementsArgument(fn, value, type)[0] };
    const whole = wholeIn(fn.out.types, value);
    const isResult = whole.kind === "local" && fn.foreignResults.has(whole.id) && value.type.kind !== TypeKind.Ptr;
    const text =
      isResult || !isPassedByAddress(value)
        ? valueArgument(fn, isResult ? whole : value, type)
        : referenceArgument(fn, value);
    return { value, type, text };
  };
  let next = 0;
  const declared = signature.params.map((type) => (hasStorage(type) ? argument(values[next++], type) : undefined));
  return [...declared, ...values.slice(next).map((value) => argument(value, value.type))];
}

const listOf = (args: readonly (Argument | undefined)[]): string => args.flatMap((arg) => arg?.text ?? []).join();

const PARTS = new RegExp(`@|#[.@]?|${TYPE_SLOT.source}|'\\**`, "g");

function filledPattern(fn: Writer, routine: Sym, pattern: string, args: readonly (Argument | undefined)[]): string {
  const { out } = fn;
  let next = 0;
  return pattern.replace(PARTS, (part, stars: string | undefined, digit: string, at: number) => {
    if (part === "@") return listOf(args.slice(next));
    if (stars !== undefined) {
      const type = slotType(routine.type.kids, stars, digit) ?? fail(routine.pos, CppErrors.PatternTooLong(part));
      completeTarget(out, type);
      return cppType(out, type);
    }
    // As in Nim, a quote that names no type is left out.
    if (part.startsWith("'")) return "";
    if (next >= args.length) fail(routine.pos, CppErrors.PatternTooLong(part));
    const arg = args[next++];
    if (!arg) return part === "#." ? `${cppType(out, slotType([routine.type.param(next - 1)], "", "0")!)}::` : "";
    if (part === "#.") return arg.text + (isPointerTo(out.types.plain(arg.type)) ? "->" : ".");
    const named = wholeIn(out.types, arg.value);
    const inner = named.kind === "local" ? fn.foreignResults.get(named.id) : undefined;
    const nested = inner?.placement === "nested" ? inner : undefined;
    if (part === "#@") return `(${nested?.list ?? arg.text})`;
    return nested && /\bnew\s+$/.test(pattern.slice(0, at)) ? nested.expression : arg.text;
  });
}

function expressionOf(fn: Writer, routine: Sym, args: readonly (Argument | undefined)[], target?: Value): string {
  const { out } = fn;
  const { result } = routine.type;
  out.include(routine.external);
  const name = out.given(routine.external!.name ?? routine.name);
  const isPattern = /[#(@']/.test(name);
  const initializes = (target?.kind === "local" || target?.kind === "global") && target.isNew;
  const constructs = routine.has(SymFlag.Constructor) && out.types.plain(result).kind === TypeKind.Object;
  if (constructs && (initializes || !isPattern)) return `${cType(out, result)}(${listOf(args)})`;
  if (!isPattern) return filledPattern(fn, routine, args.length > 0 ? `#.${name}(@)` : `${name}()`, args);
  return (/^\s*\{/.test(name) && hasStorage(result) ? cType(out, result) : "") + filledPattern(fn, routine, name, args);
}

export function patternCallText(fn: Writer, routine: Sym, { arguments: values, target, placement }: Call): string {
  const { out } = fn;
  out.meetsCpp = true;
  const args = argumentsOf(fn, routine, values);
  const expression = expressionOf(fn, routine, args, target);
  if (!target) return `${expression};`;
  if (placement && target.kind === "local") {
    fn.foreignResults.set(target.id, { placement, expression, list: listOf(args) });
    if (placement === "nested") return ((fn.names[target.id] = `(${expression})`), "");
    // It has the type that C++ gives it, which may not be the declared one.
    fn.names[target.id] = `H${target.id}_`;
    return `auto&&${fn.names[target.id]}=(${expression});`;
  }
  const isPlace = isReference(target.type);
  const value = isPlace ? `__builtin_addressof((${expression}))` : `(${expression})`;
  const isConverted = !isAggregate(out, target.type) && !isDeduced(target.type);
  return store(out, target.type, lvalueOf(fn, target), isConverted ? cast(cType(out, target.type), value) : value);
}
