// Decides where the object lies that a call of C++ gives for a temporary. The call may really give a reference, or an
// object that cannot be copied, and wrappers count on C++'s own rules for both.
import type { Local } from "../../../ir/lowered/routine.ts";
import type { Call, Code, Statement } from "../../../ir/lowered/statements.ts";
import { hasParts } from "../../../ir/lowered/types.ts";
import { operandsOf, type Value } from "../../../ir/lowered/values.ts";
import { TypeKind, type Type } from "../../../ir/type.ts";
import { isConstantValue } from "../translate/values.ts";
import { type TypeFacts } from "../type-facts.ts";
import { isImportedFromCpp } from "./routines.ts";

const isPatternCall = (statement: Statement | undefined): statement is Call =>
  statement?.kind === "call" && statement.callee.kind === "routine" && isImportedFromCpp(statement.callee.sym);

const isNumber = ({ kind }: Type): boolean => kind >= TypeKind.Bool && kind <= TypeKind.Float;

const mentions = (whole: Value, part: Value): boolean =>
  whole === part || operandsOf(whole).some((operand) => mentions(operand, part));

/** What C++ is given for an argument. It converts an imported object to its ancestors by itself. */
export function wholeIn(types: TypeFacts, argument: Value): Value {
  if (argument.kind === "address") return wholeIn(types, argument.place);
  if (argument.kind !== "retyped") return argument;
  const [from, to] = [types.plain(argument.place.type), types.plain(argument.type)];
  const isUpcast =
    from.decl?.external?.cpp &&
    from.kind === TypeKind.Object &&
    types.lineage(from).some(({ canon }) => canon === to.canon);
  return isUpcast ? wholeIn(types, argument.place) : argument;
}

class Placer {
  /** The arguments of the later calls. */
  private readonly passedToCpp = new Set<Value>();
  /** The temporaries that their calls declare. */
  private readonly undeclared = new Set<number>();

  constructor(
    private readonly types: TypeFacts,
    private readonly locals: readonly Local[],
  ) {}

  /** Whether the result of a call could point into one of its arguments, after the call's statement has ended. */
  private outlivesArguments({ target, placement }: Call): boolean {
    if (!target || placement === "nested") return false;
    return placement !== undefined || !(isNumber(target.type) || hasParts(target.type));
  }

  private placement({ target }: Call, next: Statement | undefined): Call["placement"] {
    const { types, locals } = this;
    if (target?.kind !== "local" || locals[target.id].name !== "" || locals[target.id].storage === "frame")
      return undefined;
    if (!types.isConstructed(target.type)) {
      // It may be a place too. C++ does not say whether it runs before the later arguments are read.
      const index = isPatternCall(next) && isNumber(target.type) ? next.arguments.indexOf(target) : -1;
      return index >= 0 && (next as Call).arguments.slice(index + 1).every(isConstantValue) ? "nested" : undefined;
    }
    if (isPatternCall(next) && next.arguments.some((value) => wholeIn(types, value) === target)) {
      const isCreation = next.callee.kind === "routine" && /#@|\bnew\s+#/.test(next.callee.sym.external!.name!);
      return isCreation || !this.outlivesArguments(next) ? "nested" : "aliased";
    }
    if (this.passedToCpp.has(target)) return "aliased";
    if (next?.kind === "call" && next.arguments.includes(target))
      return this.outlivesArguments(next) ? "aliased" : "nested";
    if (next?.kind !== "assign" || !mentions(next.value, target)) return undefined;
    return next.value === target ? "nested" : next.value.kind === "field" ? "aliased" : undefined;
  }

  private placed(call: Call, next: Statement | undefined): Call {
    const placement = this.placement(call, next);
    if (placement && call.target?.kind === "local") this.undeclared.add(call.target.id);
    for (const value of call.arguments) this.passedToCpp.add(wholeIn(this.types, value));
    return { ...call, placement };
  }

  private within(statement: Statement): Statement {
    switch (statement.kind) {
      case "block": {
        const body = this.code(statement.body);
        return { ...statement, body, locals: statement.locals.filter((id) => !this.undeclared.has(id)) };
      }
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
      return (next = isPatternCall(statement) ? this.placed(statement, next) : this.within(statement));
    });
    return placed.reverse();
  }
}

export const placeCppResults = (types: TypeFacts, locals: readonly Local[], code: Code): Code =>
  new Placer(types, locals).code(code);
