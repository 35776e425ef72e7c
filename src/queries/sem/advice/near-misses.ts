// How near a routine came to taking a call: the call is tried again with its first fault mended.
import { isMutableView, isVoid, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import type { Advice, FailedCandidate } from "../../../ir/diagnostic.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { identNode, isChoice, type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import type { Checker } from "../checker.ts";
import { nameOf } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { Match, matchCandidate, type Refusal } from "../overload/match.ts";
import type { CallSite } from "../overload/resolve.ts";
import { attempt } from "../report.ts";
import { conditionAdvice, conversionOf, quoted } from "./conversions.ts";
import { choiceDifference, differenceOf, subjectOf } from "./differences.ts";
import { immutabilityAdvice } from "./mutability.ts";
import { isInLibrary } from "./names.ts";
import { respellings } from "./spelling.ts";
import { unwrapping } from "./wrappers.ts";

export interface NearMiss extends Pick<FailedCandidate, "verdict" | "reason" | "argument">, Advice {
  readonly sym: Sym;
  /** The index of the parameter at fault. */
  readonly param?: number;
  /** Orders the misses of one verdict, lowest first. */
  readonly cost: number;
}

type Finding = Omit<NearMiss, "sym" | "param" | "argument">;

export function matchOf(c: Checker, sym: Sym, site: CallSite, args = site.args): Match | undefined {
  return attempt(c, (trial) => {
    const match = new Match(trial, sym, 0);
    return matchCandidate(match, args, site.explicit) ? match : undefined;
  });
}

/** One candidate's refusal of one argument. */
class Fault {
  private readonly argument: Argument;

  constructor(
    private readonly c: Checker,
    private readonly match: Match,
    private readonly site: CallSite,
    private readonly index: number,
    private readonly param: number,
  ) {
    this.argument = site.args[index];
  }

  private get paramName(): string {
    return withoutGensym(this.match.sym.type.names?.[this.param] ?? `${this.param + 1}`);
  }

  private get formal(): Type {
    const declared = this.match.sym.type.param(this.param);
    const type = skipModifiers(declared).kind === TypeKind.Varargs ? skipModifiers(declared).elem : declared;
    const bound = (part: Type): Type =>
      part.kind === TypeKind.Param
        ? (this.match.bindings.get(part.decl!.key) ?? part)
        : part.open && part.kids.length > 0
          ? part.with({ kids: part.kids.map(bound), alias: undefined })
          : part;
    return bound(type);
  }

  private retry(replacement: Argument): Match | undefined {
    return matchOf(this.c, this.match.sym, this.site, this.site.args.with(this.index, replacement));
  }

  private retryWithVariable(type: Type): Match | undefined {
    const { raw, labelled } = this.argument;
    const variable = symNode(
      new Sym({ key: "", name: "_", kind: SymKind.Var, module: "", pos: raw.pos, type }),
      raw.pos,
    );
    return this.retry(new Argument(variable, variable, labelled));
  }

  private retryWithLabel(name: string): Match | undefined {
    const { raw, checked } = this.argument;
    const labelled = raw.copy([identNode(name, raw.pos), raw]).withKind(NodeKind.ExprEqExpr);
    return this.retry(new Argument(raw, checked, labelled));
  }

  /** The match if the parameter took anything. */
  private retryWithoutType(): Match | undefined {
    const { sym } = this.match;
    const lenient = sym.with({ type: sym.type.with({ kids: sym.type.kids.with(this.param + 1, Types.untyped) }) });
    return matchOf(this.c, lenient, this.site);
  }

  /** The further a candidate got, the likelier it is to be the one meant. */
  unrelated(reason: string): Finding {
    const isOfOtherArity = this.match.sym.type.paramCount !== this.site.args.length;
    return { verdict: "unrelated", reason, cost: Number(isOfOtherArity) / 2 - this.index };
  }

  needsVar(): Finding {
    const { raw, checked } = this.argument;
    const value = checked ?? raw;
    const reason = `${quoted(raw)} is immutable, not 'var'`;
    const wanted = skipModifiers(this.formal);
    if (!value.type || !this.retryWithVariable(skipModifiers(value.type))) {
      const isOtherType =
        value.type &&
        !wanted.open &&
        wanted.kind !== TypeKind.OpenArray &&
        skipModifiers(value.type).canon !== wanted.canon;
      return isOtherType ? this.wrongType() : this.unrelated(reason);
    }
    return { verdict: "needs var", reason, cost: 0, ...immutabilityAdvice(value) };
  }

  unknownName(): Finding {
    const label: Node = this.argument.labelled!.label;
    const written = withoutGensym(nameOf(label));
    const reason = `there is no parameter named '${written}'`;
    const names = (this.match.sym.type.names ?? []).filter((name) => this.retryWithLabel(name));
    const fixes = respellings(written, label.pos, names);
    if (fixes.length > 0) return { verdict: "misspelt argument", reason, cost: 0, fixes };
    return names.length > 0 ? { verdict: "one argument differs", reason, cost: -this.index } : this.unrelated(reason);
  }

  needsName(): Finding {
    const name = this.paramName;
    const reason = `'${name}' can be passed only by name`;
    const fix = {
      title: `pass it as '${name} = ...'`,
      edit: { kind: "label", pos: this.argument.raw.pos, name },
    } as const;
    return { verdict: "needs a name", reason, cost: 0, fixes: this.retryWithLabel(name) ? [fix] : [] };
  }

  givenTwice(): Finding {
    return { verdict: "argument count", reason: `'${this.paramName}' is given twice`, cost: -this.index };
  }

  /** An operator, or an overload that the first argument picks, would mean something else for text. */
  private mayTakeText(): boolean {
    const { name, module } = this.match.sym;
    if (/^\W/.test(name)) return name === "&" || name === "&=" || (name === "[]=" && this.index > 0);
    return this.index > 0 || !isInLibrary(this.c, module);
  }

  /** The advice that makes the call match by a change to this argument alone. */
  private mended(value: Node): (Advice & { readonly cost: number }) | undefined {
    const { c, formal, index } = this;
    const { raw } = this.argument;
    if (isMutableView(formal)) return undefined;
    const conversion = conversionOf(c, value, formal, raw);
    const converted =
      conversion && (!conversion.isTextual || this.mayTakeText()) && this.retryWithVariable(skipModifiers(formal));
    if (converted) {
      const cost = conversion.cost + 2 * (converted.conversions + converted.generic / 4) - index / 8;
      return { notes: conversion.notes, fixes: conversion.fixes, cost };
    }
    const { inner, ...advice } = unwrapping(c, raw, value.type!) ?? {};
    const unwrapped = inner && !isVoid(inner) && this.retryWithVariable(inner);
    if (unwrapped) return { ...advice, cost: 2 * unwrapped.conversions + unwrapped.generic / 2 };
    const isTested = formal.kind === TypeKind.Bool && this.match.sym.name === "not";
    const test = isTested ? conditionAdvice(value) : undefined;
    return test && { ...test, cost: 0 };
  }

  wrongType(): Finding {
    const { c, formal, index } = this;
    const { raw, checked } = this.argument;
    const difference = checked && (isChoice(checked) ? choiceDifference : differenceOf)(c, checked, formal);
    if (!checked || (!checked.type && !difference)) return this.unrelated(`${quoted(raw)} does not fit`);
    const reason = `${subjectOf(raw)} ${difference?.text ?? `is of type '${typeToString(checked.type!)}'`}`;
    const mended = checked.type && this.mended(checked);
    if (mended) return { verdict: "one conversion away", reason, ...mended };
    const rest = this.retryWithoutType();
    if (!rest) return this.unrelated(reason);
    const cost = (difference ? -4 : 0) - index + rest.conversions / 2;
    return { verdict: "one argument differs", reason, cost, notes: difference?.notes, fixes: difference?.fixes };
  }
}

function findingFor(fault: Fault, why: Refusal["why"], index: number): Finding {
  switch (why) {
    case "needs var":
      return fault.needsVar();
    case "unknown name":
      return fault.unknownName();
    case "by name only":
      return fault.needsName();
    case "given twice":
      return fault.givenTwice();
    case "extra":
      return {
        verdict: "argument count",
        reason: `it takes ${index} argument${index === 1 ? "" : "s"} at most`,
        cost: -index,
      };
    default:
      return fault.wrongType();
  }
}

/** `match` has been refused. */
export function nearMiss(c: Checker, match: Match, site: CallSite): NearMiss {
  const { sym } = match;
  const refusal = match.refusal!;
  if (refusal.why === "generic arguments") {
    return { sym, verdict: "unrelated", reason: "the generic arguments do not fit", cost: 1 };
  }
  if (refusal.why === "missing") {
    const { param } = refusal;
    const reason = `no argument is given for '${withoutGensym(sym.type.names?.[param] ?? `${param + 1}`)}'`;
    return { sym, param, verdict: "argument count", reason, cost: -site.args.length };
  }
  const { argument, param, why } = refusal;
  const finding = findingFor(new Fault(c, match, site, argument, param ?? -1), why, argument);
  return { ...finding, sym, param, argument: site.args[argument].raw.pos };
}
