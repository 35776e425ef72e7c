// Decides where the object lies that a call of C++ gives for a temporary. The call may really give a reference, or an
// object that cannot be copied, and wrappers count on C++'s own rules for both.
import type { Local } from "../../../ir/lowered/routine.ts";
import type { Call, Code, Statement } from "../../../ir/lowered/statements.ts";
import { hasParts } from "../../../ir/lowered/types.ts";
import { operandsOf, type Value } from "../../../ir/lowered/values.ts";
import { TypeKind } from "../../../ir/type.ts";
import { type TypeFacts } from "../type-facts.ts";
import { isImportedFromCpp } from "./routines.ts";

const isPatternCall = (statement: Statement | undefined): statement is Call =>
  statement?.kind === "call" && statement.callee.kind === "routine" && isImportedFromCpp(statement.callee.sym);

const mentions = (whole: Value, part: Value): boolean =>
  whole === part || operandsOf(whole).some((operand) => mentions(operand, part));

class Placer {
  constructor(
    private readonly types: TypeFacts,
    private readonly locals: readonly Local[],
  ) {}

  /** Whether the result of a call could point into one of its arguments, after the call's statement has ended. */
  private outlivesArguments({ target, placement }: Call): boolean {
    if (!target || placement === "nested") return false;
    const { kind } = this.types.plain(target.type);
    const isNumber = kind === target.type.kind && kind >= TypeKind.Bool && kind <= TypeKind.Float;
    return placement !== undefined || !(isNumber || hasParts(target.type));
  }

  private placement({ target }: Call, next: Statement | undefined): Call["placement"] {
    const { types, locals } = this;
    if (target?.kind !== "local" || locals[target.id].name !== "") return undefined;
    if (!types.isConstructed(target.type)) return undefined;
    if (next?.kind === "assign")
      return next.value === target ? "nested" : mentions(next.value, target) ? "aliased" : "kept";
    if (next?.kind !== "call" || !next.arguments.some((value) => mentions(value, target))) return "kept";
    // A template may deduce one type from both, and the other has been converted to the declared one.
    const isTwin = (value: Value): boolean =>
      value !== target &&
      value.kind === "local" &&
      locals[value.id].name === "" &&
      value.type.canon === target.type.canon;
    if (next.arguments.some(isTwin)) return "kept";
    const isWhole = (value: Value): boolean =>
      value === target || (isPatternCall(next) && value.kind === "address" && value.place === target);
    const isCreation =
      isPatternCall(next) && next.callee.kind === "routine" && next.callee.sym.external!.name!.includes("#@");
    return next.arguments.some(isWhole) && (isCreation || !this.outlivesArguments(next)) ? "nested" : "aliased";
  }

  private within(statement: Statement): Statement {
    switch (statement.kind) {
      case "block":
      case "loop":
      case "parallelLoop":
      case "resumable":
        return { ...statement, body: this.code(statement.body) };
      case "if":
        return { ...statement, then: this.code(statement.then), otherwise: this.code(statement.otherwise) };
      case "switch": {
        const branches = statement.branches.map((branch) => ({ ...branch, body: this.code(branch.body) }));
        return { ...statement, branches, otherwise: this.code(statement.otherwise) };
      }
      case "try": {
        const handlers = statement.handlers.map((handler) => ({ ...handler, body: this.code(handler.body) }));
        return { ...statement, handlers, body: this.code(statement.body) };
      }
      case "finally":
        return { ...statement, body: this.code(statement.body), section: this.code(statement.section) };
      default:
        return statement;
    }
  }

  /** From the last statement, since a call's place depends on that of the call which takes its result. */
  code(code: Code): Code {
    let next: Statement | undefined;
    const placed = code.toReversed().map((statement) => {
      if (statement.kind === "traceLine" || statement.kind === "debugLine") return statement;
      return (next = isPatternCall(statement)
        ? { ...statement, placement: this.placement(statement, next) }
        : this.within(statement));
    });
    return placed.reverse();
  }
}

export const placeCppResults = (types: TypeFacts, locals: readonly Local[], code: Code): Code =>
  new Placer(types, locals).code(code);
