// The parts of a lowered statement: what it reads, what it stores to, and the code inside it.
import type { Code, Statement, VerbatimPart } from "../../ir/lowered/statements.ts";
import { operandsOf, type Value } from "../../ir/lowered/values.ts";

const isValue = (part: VerbatimPart): part is Value =>
  typeof part !== "string" && part.kind !== "typeName" && part.kind !== "memberName";

/** In the order in which the printed statement evaluates them. */
export function readsOf(s: Statement): readonly Value[] {
  switch (s.kind) {
    case "assign":
      return [s.value];
    case "call": {
      const { callee } = s;
      const first = callee.kind === "indirect" ? callee.value : callee.kind === "routine" && callee.environment;
      return first ? [first, ...s.arguments] : s.arguments;
    }
    case "destroy":
    case "trace":
    case "visit":
      return [s.place];
    case "copy":
    case "sink":
    case "duplicate":
    case "move":
      return [s.source];
    case "check":
      return [s.failsIf, ...s.details];
    case "checkOffset":
      return [s.offset, s.length];
    case "checkBounds":
      return [s.value];
    case "checkField":
      return s.onlyIf ? [s.onlyIf, s.discriminator] : [s.discriminator];
    case "checkedArithmetic":
      return [s.left, s.right];
    case "primitive":
      return s.operands;
    case "if":
      return [s.condition];
    case "switch":
      return [s.subject];
    case "parallelLoop":
      return [s.first, s.last, s.step];
    case "raise":
      return [s.exception];
    case "newIterator":
      return s.environment ? [s.environment] : [];
    case "verbatim":
      return s.parts.filter(isValue);
    default:
      return [];
  }
}

/** The place that gets a whole new value. */
export function targetOf(s: Statement): Value | undefined {
  if (s.kind === "wasMoved") return s.place;
  return s.kind === "parallelLoop" ? s.counter : "target" in s ? s.target : undefined;
}

export function codeIn(s: Statement): readonly Code[] {
  switch (s.kind) {
    case "block":
      return [s.body, ...s.cleanup.map(({ code }) => code)];
    case "if":
      return [s.then, s.otherwise];
    case "switch":
      return [...s.branches.map(({ body }) => body), s.otherwise];
    case "loop":
    case "parallelLoop":
    case "resumable":
      return [s.body];
    case "try":
      return [s.body, ...s.handlers.map(({ body }) => body)];
    case "finally":
      return [s.body, s.section];
    default:
      return [];
  }
}

export const mentions = (value: Value, id: number): boolean =>
  value.kind === "local" ? value.id === id : operandsOf(value).some((operand) => mentions(operand, id));
