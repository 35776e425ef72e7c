// Values that hold the one which was meant: a future, an option, a reference, and a routine that was not called.
import { isVoid, skipModifiers } from "../../../ir/builtin-types.ts";
import { type Advice, type Fix, remark } from "../../../ir/diagnostic.ts";
import type { Node } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { isDeclared } from "../lookup.ts";
import { quoted } from "./conversions.ts";

export interface Unwrapping extends Advice {
  readonly inner: Type;
}

function argumentOf(type: Type, generic: string): Type | undefined {
  const { decl, kids } = type.kind === TypeKind.Ref ? type.elem : type;
  if (decl?.name === generic) return kids.at(0);
  return type.alias?.decl.name === generic ? type.alias.args.at(0) : undefined;
}

export const awaitedType = (type: Type): Type | undefined => argumentOf(skipModifiers(type), "Future");
export const optionalType = (type: Type): Type | undefined => argumentOf(skipModifiers(type), "Option");

/** An async macro moves the body of its routine into a closure iterator. */
export const isInAsync = ({ frame: { routine } }: Checker): boolean =>
  routine?.kind === SymKind.Iterator && awaitedType(routine.type.params.at(-1) ?? routine.type) !== undefined;

/** The word that waits for a future here, if the program has it. */
export function waitingWord(c: Checker): string | undefined {
  const word = isInAsync(c) ? "await" : "waitFor";
  return isDeclared(c, word) ? word : undefined;
}

/** `written` is the value as the source has it. */
export function unwrapping(c: Checker, written: Node, outer: Type): Unwrapping | undefined {
  const type = skipModifiers(outer);
  const { pos } = written;
  const found = (inner: Type, cause: string, fix: Fix | undefined): Unwrapping => ({
    inner,
    notes: [remark(`${quoted(written)} ${cause}`)],
    fixes: fix ? [fix] : [],
  });
  const suffix = (title: string, text: string): Fix => ({ title, edit: { kind: "suffix", pos, text } });
  const [awaited, optional] = [awaitedType(type), optionalType(type)];
  if (awaited) {
    const callee = waitingWord(c);
    const edit = callee === undefined ? undefined : ({ kind: "apply", pos, callee } as const);
    const fix = edit && { title: `wait for it with '${callee}'`, edit };
    return found(awaited, "is a Future, whose value comes later", fix);
  }
  if (optional) {
    const fix = suffix("take its value with 'get', which raises if there is none", ".get");
    return found(optional, "is an Option, which may hold no value", { ...fix, needs: neededForOptions(c) });
  }
  if (type.kind === TypeKind.Proc && type.paramCount === 0 && !isVoid(type.result) && !type.traits!.iterator)
    return found(type.result, "is a routine, and is not called", suffix("call it with '()'", "()"));
  const isObjectRef = type.kind === TypeKind.Ref && type.elem.kind === TypeKind.Object;
  return isObjectRef ? found(type.elem, "is a reference", suffix("take its object with '[]'", "[]")) : undefined;
}

export const neededForOptions = (c: Checker): string | undefined =>
  isDeclared(c, "isSome") ? undefined : "std/options";
