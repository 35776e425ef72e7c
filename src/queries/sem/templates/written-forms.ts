// Notes what the results of folding stand for, since macros see the expressions that were written.
import type { Node } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { keyOfResult, withForms, type WrittenForm, writtenForms } from "../../eval/view/written-forms.ts";
import { skipDistinct } from "../../types/structure.ts";
import type { Checker, Frame } from "../checker.ts";

const byFrame = new WeakMap<Frame, WrittenForm[]>();
const formsOf = (frame: Frame): WrittenForm[] => byFrame.get(frame) ?? byFrame.set(frame, []).get(frame)!;

/** Macros see the name of a constant of such a type, and the value of a plain number or character. */
export function keepsItsName(c: Checker, type: Type): boolean {
  const { kind } = type.kind === TypeKind.Distinct ? skipDistinct(c.cx, type) : type;
  return kind === TypeKind.Enum || kind === TypeKind.Bool || kind === TypeKind.Range;
}

export function standingFor(c: Checker, result: Node, written: Node): Node {
  const form = { result, written: withWrittenForms(c, written) };
  (c.run.writtenForms ??= new Map()).set(keyOfResult(result), form);
  formsOf(c.frame).push(form);
  return result;
}

/** At the end of a routine's body, which is also a part of the routine around it. */
export function publishWrittenForms({ cx, frame }: Checker, routine: Sym): void {
  const forms = byFrame.get(frame);
  if (!forms) return;
  cx.publish(writtenForms, routine.key, forms);
  if (frame.parent?.routine) formsOf(frame.parent).push(...forms);
}

export const withWrittenForms = ({ run }: Checker, tree: Node): Node =>
  run.writtenForms ? withForms(run.writtenForms, tree) : tree;
