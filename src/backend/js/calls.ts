// Calls, closures, and the author's own JavaScript: the patterns of `importjs`, and `emit`.
import { isLibrarySymbol } from "../../ir/library.ts";
import type { Call, VerbatimPart } from "../../ir/lowered/statements.ts";
import { hasStorage } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { type Sym, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { addressing } from "../../queries/lower/conventions.ts";
import { isWholeExpression } from "../../queries/lower/javascript/patterns.ts";
import { entityName } from "../c/names.ts";
import { Form, formOf, isOwnAddress } from "./forms.ts";
import { bare, type Js, propertyName, symbolId, tight } from "./names.ts";
import type { Output } from "./output.ts";
import { pair, readTarget } from "./pointers.ts";
import { reflection } from "./reflection.ts";
import { owned } from "./storage.ts";
import { argument, expression, operand } from "./values.ts";
import type { Writer } from "./writer.ts";

export const dispatcherName = (out: Output, { key }: Sym): string =>
  out.need(entityName("dispatch", key), { kind: "dispatcher", base: key });

/** The function that makes an instance of a closure iterator. */
export const iteratorMaker = (id: string): string => `${id}$new`;

/** An environment keeps the one closure that each routine has with it, so equal closures are the same function. */
export function closure(w: Writer, { sym, environment }: Extract<Value, { kind: "closure" }>): string {
  const { out } = w;
  const [name, id] = [out.routine(sym, environment.type), `${symbolId(sym)}$closure`];
  const byAddress = addressing(out.types, sym.type, sym.params);
  const parameters = sym.type.params.flatMap((type, index) => {
    const isPair = formOf(out, type) === Form.Fat || (byAddress[index] && !isOwnAddress(out, type));
    return !hasStorage(type) ? [] : isPair ? [`$${index}`, `$${index}i`] : [`$${index}`];
  });
  const made = `(${parameters.join()})=>${name}(${["$e", ...parameters].join()})`;
  const kept = `$e.${symbolId(sym)}`;
  out.need(id, { kind: "written", home: sym.module, text: `function ${id}($e){return ${kept}||(${kept}=${made})}\n` });
  return `${id}(${argument(w, environment)})`;
}

function passed(w: Writer, value: Value, parameter: Type | undefined): Js {
  if (formOf(w.out, value.type) === Form.Fat) return pair(w, value).join();
  return parameter?.kind === TypeKind.Sink ? owned(w, value) : expression(w, value);
}

/** One for each parameter, and then those for `varargs`. A parameter without storage has none. */
function argumentsOf(w: Writer, call: Call, signature: Type): (Js | undefined)[] {
  let next = 0;
  const declared = signature.params.map((type) =>
    hasStorage(type) && next < call.arguments.length ? passed(w, call.arguments[next++], type) : undefined,
  );
  return [...declared, ...call.arguments.slice(next).map((value) => passed(w, value, undefined))];
}

const listed = (args: readonly (Js | undefined)[]): string =>
  args.flatMap((each) => (each === undefined ? [] : bare(each))).join();

/** `#` is the next argument and `@` all that are left. Two control characters stand for those signs themselves. */
function filled(pattern: string, args: readonly (Js | undefined)[], isNumber: readonly boolean[]): Js {
  let next = 0;
  const text = pattern.replace(/[#@\x1d\x1f]/g, (sign, at: number) => {
    if (sign === "@") return listed(args.slice(next));
    if (sign !== "#") return sign === "\x1f" ? "#" : "@";
    const given = args[next++] ?? "";
    if (typeof given !== "string") return given.isPattern ? given.loose : tight(given);
    return isNumber[next - 1] && pattern[at + 1] === "." ? `(${given})` : given;
  });
  return { loose: text, isPattern: true };
}

function patternCall(w: Writer, call: Call, sym: Sym): Js {
  const pattern = sym.external!.name ?? sym.name;
  const [receiver, ...others] = call.arguments;
  if (isWholeExpression(pattern)) {
    let next = 0;
    const isNumber = sym.type.params.map(
      (type) => hasStorage(type) && ["integer", "float"].includes(call.arguments[next++]?.kind),
    );
    return filled(pattern, argumentsOf(w, call, sym.type), isNumber);
  }
  if (!receiver) return `${pattern}()`;
  const object = formOf(w.out, receiver.type) === Form.Fat ? readTarget(w, receiver) : operand(w, receiver);
  const rest = listed(others.map((value) => passed(w, value, undefined)));
  return `${receiver.kind === "integer" || receiver.kind === "float" ? `(${object})` : object}.${pattern}(${rest})`;
}

/** The library prints a `float32` as the `float` that it converts to, which has digits that the `float32` never had. */
function isWidenedForPrinting({ out }: Writer, sym: Sym, [number]: readonly Value[]): boolean {
  if (!isLibrarySymbol(sym, "nimFloatToString")) return false;
  return out.types.plain((number.kind === "unary" ? number.operand : number).type).kind === TypeKind.Float32;
}

export function callExpression(w: Writer, call: Call): Js {
  const { out } = w;
  const { callee } = call;
  if (callee.kind === "indirect")
    return `${operand(w, callee.value)}(${listed(argumentsOf(w, call, out.types.plain(callee.value.type)))})`;
  const { sym } = callee;
  if (callee.kind === "method") return `${dispatcherName(out, sym)}(${listed(argumentsOf(w, call, sym.type))})`;
  if (sym.external?.isPattern) return patternCall(w, call, sym);
  const { environment } = callee;
  const args = listed([environment && expression(w, environment), ...argumentsOf(w, call, sym.type)]);
  const name = out.routine(sym, environment?.type);
  return `${name}(${isWidenedForPrinting(w, sym, call.arguments) ? out.helper("shortest", args) : args})`;
}

/** A `pointer` stands for its object. Any other fat pointer stands for what it leads to. */
export function verbatimPart(w: Writer, part: VerbatimPart): string {
  if (typeof part === "string") return part;
  if (part.kind === "typeName")
    return (part.type.alias ?? part.type).decl?.external?.name ?? reflection(w.out, part.type);
  if (part.kind === "memberName")
    return part.sym.kind === SymKind.Field
      ? (part.sym.external?.name ?? propertyName(part.sym.name))
      : w.out.routine(part.sym);
  if (formOf(w.out, part.type) !== Form.Fat) return operand(w, part);
  return part.type.kind === TypeKind.Pointer ? pair(w, part)[0] : readTarget(w, part);
}
