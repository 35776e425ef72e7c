// Matching one candidate against a call's arguments.
import {
  compound,
  isMutableView,
  isOpenArray,
  isPointerTo,
  skipModifiers,
  skipRange,
  staticValue,
  Types,
} from "../../../ir/builtin-types.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { isCall, isChoice, Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { type Checker, isEnabled } from "../checker.ts";
import { checkExpr, Use } from "../expr/check.ts";
import { applyConverter } from "../expr/converters.ts";
import { isAssignable } from "../expr/places.ts";
import { fitOverloadedValue, isOverloadedValue } from "../expr/routine-values.ts";
import { demandsVar, typeAsValue } from "../generics/concept-body.ts";
import { explicitArgument, isStaticParam } from "../generics/parameters.ts";
import { failUninferred } from "../generics/uninferred.ts";
import { isExpander, spelling } from "../lookup.ts";
import { lambdaOf } from "../routines/trees.ts";
import { hasEmptyElement } from "../types/validity.ts";
import { Argument } from "./argument.ts";
import { isExactOnceBound } from "./bound-applications.ts";
import { meetsConstraint } from "./constraints.ts";
import { Matcher } from "./matcher.ts";
import { Fit, isWord, relate } from "./relation.ts";

export type Refusal =
  | {
      readonly why: "type" | "needs var" | "extra" | "unknown name" | "given twice" | "by name only";
      readonly argument: number;
      readonly param?: number;
    }
  | { readonly why: "missing"; readonly param: number }
  | { readonly why: "generic arguments" };

export class Match extends Matcher {
  exact = 0;
  generic = 0;
  subtype = 0;
  intConversions = 0;
  conversions = 0;
  /** The elements of a `varargs` that needed converting. */
  convertedElements = 0;
  /** What each parameter received: a list for a `varargs`, nothing where the default applies. */
  readonly slots: (Node | Node[] | undefined)[] = [];
  /** The arguments that go to C's `...`. */
  readonly extra: Node[] = [];
  /** What remains to be done if this candidate wins. */
  readonly ifChosen: (() => void)[] = [];
  /** An argument that is already checked goes to this candidate unchecked, so what it declared must be dropped. */
  rechecks = false;
  refusal: Refusal | undefined = undefined;

  constructor(
    c: Checker,
    readonly sym: Sym,
    /** Higher for a candidate declared nearer to the call. */
    readonly nearness: number,
  ) {
    super(c);
  }

  /** A conversion to `int` is the better one when it keeps every value, and the worse one when it is checked. */
  count(fit: Fit, formal: Type): void {
    if (fit === Fit.Equal) this.exact++;
    else if (fit === Fit.Generic) this.generic++;
    else if (fit === Fit.FromLiteral) this.intConversions += 256;
    else if (fit > Fit.IntConversion) this.subtype++;
    else if (isExpander(this.sym)) this.conversions++;
    else if (fit === Fit.IntConversion) this.intConversions += isWord(skipRange(formal)) ? 1 : 2;
    else this.conversions += isWord(skipRange(formal)) ? 2 : 1;
  }

  refuse(refusal: Refusal): false {
    this.refusal = refusal;
    return false;
  }
}

/** A parameter with a constraint on its form beats any without. */
const CONSTRAINT_BONUS = 100;

const wantsValue = (formal: Type): boolean =>
  isStaticParam(formal) ||
  formal.kind === TypeKind.Static ||
  ((formal.kind === TypeKind.Or || formal.kind === TypeKind.Param) && formal.kids.some(wantsValue));

const takesType = (formal: Type): boolean =>
  formal.kind === TypeKind.TypeDesc ||
  ((formal.kind === TypeKind.Or || formal.kind === TypeKind.Param) && formal.kids.some(takesType));

interface Fitted {
  readonly fit: Fit;
  readonly node: Node;
}

function fitStatic(m: Match, formal: Type, argument: Argument): Fitted | undefined {
  const typed = argument.typed(m.c);
  if (!typed.type || typed.type.kind === TypeKind.TypeDesc) return undefined;
  // Evaluating can be costly and can print, so the type is tried first.
  const base = isStaticParam(formal) ? formal.elem.base : undefined;
  if (base && relate(m.fork(), base, typed.type, typed) === Fit.None) return undefined;
  // What is cast to `static T` has that type and no known value, so no instance can be made for it.
  const castTo = typed.kind === NodeKind.Cast ? typed.typeExpr.type : undefined;
  if (castTo?.kind === TypeKind.Static) {
    const fit = relate(m, formal, castTo);
    if (fit !== Fit.None)
      m.ifChosen.push(() =>
        failUninferred(m.sym, m.sym.generics!.find(({ type }) => type === formal) ?? m.sym, typed.pos),
      );
    return fit === Fit.None ? undefined : { fit, node: typed };
  }
  const value = argument.constant(m.c);
  const fit = value ? relate(m, formal, staticValue(typed.type, value), value) : Fit.None;
  return fit === Fit.None ? undefined : { fit, node: value! };
}

/** For an `iterable`, an iterator is meant even if a proc of its name takes the arguments too. */
function asIterable(c: Checker, { raw }: Argument): Node | undefined {
  const call = raw.type ? undefined : checkExpr(c, raw, undefined, Use.Iterate);
  const isIteration = call && isCall(call) && call.callee.sym?.kind === SymKind.Iterator;
  return isIteration ? call.withType(compound(TypeKind.Iterable, call.type!)) : undefined;
}

function fitValue(m: Match, formal: Type, argument: Argument, converts: boolean): Fitted | undefined {
  const { c } = m;
  const wanted = formal.kind === TypeKind.Param && formal.kids.length > 0 ? formal.elem : formal;
  if (wanted.traits && wanted.kids.length <= 1 && argument.raw.kind === NodeKind.StmtList) {
    const lambda = checkExpr(
      c,
      lambdaOf(argument.raw, wanted.base ?? Types.void, wanted.kind === TypeKind.Class && wanted.traits.explicitConv),
    );
    const fit = relate(m, formal, lambda.type!);
    if (fit !== Fit.None) return { fit, node: lambda };
  }
  let typed = argument.typed(c);
  if (formal.kind === TypeKind.Typed && m.sym.kind === SymKind.Macro) typed = argument.forMacro(c);
  if (formal.kind === TypeKind.Typed)
    return typed.type?.kind === TypeKind.Iterable ? undefined : { fit: Fit.Generic, node: typed };
  if (c.inferring && !takesType(formal)) typed = typeAsValue(c, typed, argument.raw);
  if (c.inferring && demandsVar(typed) && !isMutableView(formal) && formal.kind !== TypeKind.Param) return undefined;
  if (formal.kind === TypeKind.Iterable && typed.type?.kind !== TypeKind.Iterable)
    typed = asIterable(c, argument) ?? typed;
  if (isOverloadedValue(typed)) {
    const chosen = fitOverloadedValue(m, formal, typed);
    if (!chosen || !wantsValue(formal)) return chosen;
    return fitStatic(m, formal, new Argument(chosen.node, chosen.node));
  }
  if (wantsValue(formal)) {
    const fitted = fitStatic(m, formal, argument);
    if (fitted || formal.kind === TypeKind.Static || isStaticParam(formal)) return fitted;
  }
  const actual = typed.type ?? Types.void;
  if (
    actual.kind === TypeKind.Void &&
    formal.kind !== TypeKind.Void &&
    formal.kind !== TypeKind.Param &&
    !isExpander(m.sym)
  )
    return undefined;
  const fit = relate(m, formal, actual, typed);
  if (fit !== Fit.None) return { fit, node: typed };
  const converted = converts ? applyConverter(m, formal, typed, m.ifChosen) : undefined;
  return converted && { fit: Fit.Convertible, node: converted };
}

function canPassByVar(m: Match, formal: Type, { fit, node }: Fitted): boolean {
  const initializes = formal.kind === TypeKind.Out && node.sym?.kind === SymKind.Let && isEnabled(m.c, "strictdefs");
  if (!initializes && !isAssignable(m.c, node)) return false;
  // A conversion would give the routine a copy, and a base `ref` could be set to what the variable cannot hold.
  if (fit === Fit.Subtype) return !isPointerTo(formal.elem);
  return fit > Fit.Subtype || isOpenArray(formal.elem) || isConverted(node);
}

const isConverted = (n: Node): boolean =>
  (n.kind === NodeKind.HiddenDeref ? n.operand : n).kind === NodeKind.HiddenCallConv;

/** An argument of a template or macro does not see what the earlier ones declare. */
function fitApartFromEarlier(m: Match, formal: Type, argument: Argument): Fitted | undefined {
  const { scope } = m.c;
  const earlier = scope.names;
  if (!earlier || !scope.shadow || !isExpander(m.sym)) return fitValue(m, formal, argument, true);
  const own = (scope.names = new Map<string, Sym[]>());
  try {
    return fitValue(m, formal, argument, true);
  } finally {
    scope.names = new Map([...earlier, ...own]);
  }
}

function takeSingle(m: Match, param: number, argument: Argument, index: number): boolean {
  const formal = m.sym.type.param(param);
  const constraint = m.sym.params?.[param].notes?.constraint;
  if (constraint) m.generic += CONSTRAINT_BONUS;
  if (formal.kind === TypeKind.Untyped) {
    if (constraint && !meetsConstraint(m.c, constraint, argument.raw))
      return m.refuse({ why: "type", argument: index, param });
    m.slots[param] = argument.raw;
    m.rechecks ||= argument.checked !== undefined && argument.raw.type === undefined;
    m.generic++;
    return true;
  }
  const bound = m.bindings.size;
  const fitted = fitApartFromEarlier(m, formal, argument);
  if (!fitted) return m.refuse({ why: "type", argument: index, param });
  if (isMutableView(formal) && !canPassByVar(m, formal, fitted)) {
    return m.refuse({ why: "needs var", argument: index, param });
  }
  if (constraint && !meetsConstraint(m.c, constraint, argument.typed(m.c)))
    return m.refuse({ why: "type", argument: index, param });
  const isSettled = fitted.fit === Fit.Generic && bound > 0 && m.bindings.size === bound;
  const fit = isSettled && isExactOnceBound(m.sym, formal, fitted.node.type) ? Fit.Equal : fitted.fit;
  m.count(fit, fit === Fit.Convertible && isConverted(fitted.node) ? Types.void : formal);
  m.slots[param] = fitted.node;
  return true;
}

/** An element of a `varargs` is not widened, narrowed or made a `cstring`, but a converter may apply to it. */
function fitPlainElement(m: Match, elem: Type, argument: Argument): Fitted | undefined {
  const fitted = fitValue(m, elem, argument, true);
  if (!fitted || fitted.fit === Fit.Subtype || fitted.fit >= Fit.Generic || isConverted(fitted.node)) return fitted;

  const converted = applyConverter(m, elem, fitted.node, m.ifChosen);
  return converted && { fit: Fit.Convertible, node: converted };
}

function fitVarargsElement(m: Match, formal: Type, argument: Argument): Fitted | undefined {
  if (!formal.node) return fitPlainElement(m, formal.elem, argument);
  const typed = argument.typed(m.c);
  const isConcrete = formal.elem.kind !== TypeKind.Typed && !formal.elem.open;
  const direct = (): Fitted | undefined => (isConcrete ? fitValue(m, formal.elem, argument, false) : undefined);
  // The conversion applies even to what would fit without it, unless it would change nothing.
  const isIdentity =
    typed.type === formal.elem &&
    ((formal.node.kids.at(0) ?? formal.node).sym?.kind === SymKind.Type ||
      (formal.elem === Types.string && spelling(formal.node) === "$"));
  const unconverted = isIdentity || isOverloadedValue(typed) ? direct() : undefined;
  if (unconverted) return unconverted;
  const converted = m.c.run.recursion.tryCall(m.c, formal.node, [Argument.ready(typed)], typed.pos);
  if (!converted?.type) return direct();
  const node = converted.kind === NodeKind.Call ? converted.withKind(NodeKind.HiddenCallConv) : converted;
  return relate(m, formal.elem, converted.type) === Fit.None ? undefined : { fit: Fit.Convertible, node };
}

/** What a template's `varargs` parameter stands for, unless that is `untyped`. */
const isTypedList = ({ kind, type }: Node): boolean =>
  kind === NodeKind.HiddenStdConv && type?.kind === TypeKind.Varargs;

/** Whether the argument is a whole list for the `varargs`, as opposed to its first element. */
function takeWholeVarargs(m: Match, param: number, formal: Type, argument: Argument): boolean {
  const typed = argument.typed(m.c);
  if (!typed.type) return false;
  if (formal.elem.kind === TypeKind.Typed) {
    if (!isTypedList(typed) || m.sym.kind === SymKind.Macro) return false;
    m.slots[param] = [];
    return typed.last.kids.every((kid) => takeVarargsElement(m, param, formal, Argument.ready(kid)));
  }
  if (typed.type.kind === TypeKind.String && formal.elem.open) return false;
  const trial = m.fork();
  const fit = relate(trial, formal, typed.type, typed);
  if (fit === Fit.None) return false;
  m.adopt(trial);
  m.count(fit, formal);
  m.slots[param] = typed;
  return true;
}

function takeVarargsElement(m: Match, param: number, formal: Type, argument: Argument): boolean {
  let node: Node;
  if (formal.elem.kind === TypeKind.Untyped && isTypedList(argument.raw)) {
    ((m.slots[param] ??= []) as Node[]).push(...argument.raw.last.kids);
    return true;
  } else if (formal.elem.kind === TypeKind.Untyped) {
    node = argument.labelled ?? argument.raw;
    m.rechecks ||= argument.checked !== undefined;
  } else {
    const fitted = fitVarargsElement(m, formal, argument);
    if (!fitted) return false;
    node = fitted.node;
    if (fitted.fit === Fit.Convertible) m.convertedElements++;
    if (fitted.fit === Fit.FromLiteral || fitted.fit === Fit.Subtype) m.count(fitted.fit, formal);
    else m.conversions++;
  }
  ((m.slots[param] ??= []) as Node[]).push(node);
  return true;
}

function paramNamed(sym: Sym, label: string): number {
  return sym.type.names?.findIndex((name) => normalize(withoutGensym(name)) === label) ?? -1;
}

export const defaultOf = (sym: Sym, param: number): Node | undefined =>
  sym.params ? sym.params[param].value : sym.type.traits!.defaults?.[param];

/** Trailing blocks go to the last parameters, past any with defaults and past a `varargs`. */
function paramForBlock(m: Match, param: number, remaining: number): number {
  const count = m.sym.type.traits!.keywordOnlyFrom ?? m.sym.type.kids.length - 1;
  while (param < count - remaining) {
    const isSkippable = defaultOf(m.sym, param) || m.sym.type.param(param).kind === TypeKind.Varargs;
    if (!isSkippable && m.slots[param] === undefined) break;
    param++;
  }
  return param;
}

/** A template may be given a statement for a parameter of type `void`. */
function isSkippedAsVoid({ sym, bindings }: Match, param: number, argumentsLeft: number): boolean {
  const formal = sym.type.kids.at(param + 1);
  if (formal?.kind !== TypeKind.Param || bindings.get(formal.decl!.key)?.kind !== TypeKind.Void) return false;
  return sym.kind !== SymKind.Template || argumentsLeft < sym.type.paramCount - param;
}

function takeArguments(m: Match, args: readonly Argument[]): boolean {
  const formals = m.sym.type.kids;
  const positions = m.sym.type.traits!.keywordOnlyFrom ?? formals.length - 1;
  let param = 0;
  for (let index = 0; index < args.length; index++) {
    const argument = args[index];
    while (isSkippedAsVoid(m, param, args.length - index)) param++;
    const current = formals.at(param + 1);
    const takesAnyTree = current?.kind === TypeKind.Varargs && current.elem.kind === TypeKind.Untyped;
    if (argument.labelled) {
      const named = paramNamed(m.sym, argument.label ?? "");
      if (named >= 0 && !(takesAnyTree && named <= param)) {
        if (m.slots[named] !== undefined) return m.refuse({ why: "given twice", argument: index, param: named });
        // The next argument without a name counts on from this one's position, whichever parameter this one names.
        if (skipModifiers(formals[named + 1]).kind !== TypeKind.Varargs) {
          if (!takeSingle(m, named, argument, index)) return false;
          param++;
          continue;
        }
        param = named;
      } else if (!takesAnyTree) return m.refuse({ why: "unknown name", argument: index });
    } else if (argument.isBlock && args.slice(index).every((rest) => rest.isBlock)) {
      param = paramForBlock(m, param, args.length - index);
    }
    if (param + 1 >= formals.length) {
      if (!m.sym.type.traits!.cVarargs) return m.refuse({ why: "extra", argument: index });
      m.extra.push(argument.typed(m.c));
      continue;
    }
    if (param >= positions && !argument.labelled) return m.refuse({ why: "by name only", argument: index, param });
    const formal = skipModifiers(formals[param + 1]);
    if (formal.kind !== TypeKind.Varargs) {
      if (m.slots[param] !== undefined) return m.refuse({ why: "given twice", argument: index, param });
      if (!takeSingle(m, param++, argument, index)) return false;
    } else if (
      !m.slots[param] &&
      formal.elem.kind !== TypeKind.Untyped &&
      takeWholeVarargs(m, param, formal, argument)
    ) {
      param++;
    } else if (takeVarargsElement(m, param, formal, argument)) {
      // The last arguments go to the parameters after the list.
      if (formal.elem.kind !== TypeKind.Untyped && param + 1 < positions) {
        const count = positions + 1 < formals.length ? args.filter(({ labelled }) => !labelled).length : args.length;
        param = Math.max(param, positions + 1 - count + index);
      }
    } else {
      return m.refuse({ why: "type", argument: index, param });
    }
  }
  return true;
}

/** A default may fit one of a constraint's alternatives by conversion, which an argument may not. */
const convertsToPart = (m: Match, { constraint }: Type, value: Node): boolean =>
  constraint?.kind === TypeKind.Or &&
  constraint.kids.some((kid) => relate(m.fork(), kid, value.type!, value) !== Fit.None);

/** A default value can bind generic parameters that no argument did. */
function bindFromDefault(m: Match, formal: Type, value: Node): void {
  if (!formal.open || !value.type || isChoice(value) || hasEmptyElement(value.type)) return;
  if (value.type.kind === TypeKind.Nil && formal.kind !== TypeKind.Param) return;
  const trial = m.fork();
  const actual = wantsValue(formal) ? staticValue(value.type, value) : value.type;
  if (relate(trial, formal, actual, value) !== Fit.None) m.bindings = trial.bindings;
  else if (formal.kind === TypeKind.Param && !m.bindings.has(formal.decl!.key) && convertsToPart(m, formal, value))
    m.bindings.set(formal.decl!.key, actual);
}

function takeDefaults(m: Match): boolean {
  const formals = m.sym.type.kids;
  for (let param = 0; param + 1 < formals.length; param++) {
    if (m.slots[param] !== undefined) continue;
    const formal = formals[param + 1];
    const value = defaultOf(m.sym, param);
    const bound = formal.kind === TypeKind.Param ? m.bindings.get(formal.decl!.key) : formal;
    if (value) bindFromDefault(m, formal, value);
    else if (formal.kind === TypeKind.Varargs) m.slots[param] = [];
    else if (bound?.kind !== TypeKind.Void) return m.refuse({ why: "missing", param });
  }
  return true;
}

/** Binds `f[A, B]`'s arguments, each a type or a static value, to the first generic parameters. */
export function bindExplicitly(m: Matcher, routine: Sym, given: readonly Type[]): boolean {
  const { generics } = routine;
  if (!generics || given.length > generics.length) return false;
  const isOptional = ({ value, type }: Sym): boolean =>
    value !== undefined || (type.decl!.flags & TypeFlag.Implicit) !== 0;
  if (!generics.slice(given.length).every(isOptional)) return false;
  return given.every((type, i) => {
    const param = generics[i].type;
    if (type.open || (param.kids.length === 0 && !isStaticParam(param)) || param.elem.kind === TypeKind.TypeDesc) {
      m.bindings.set(param.decl!.key, explicitArgument(routine, param, type));
      return true;
    }
    return relate(m, param, type) >= (isStaticParam(param) ? Fit.Convertible : Fit.Subtype);
  });
}

export function matchCandidate(m: Match, args: readonly Argument[], explicit?: readonly Type[]): boolean {
  if (explicit && !bindExplicitly(m, m.sym, explicit)) return m.refuse({ why: "generic arguments" });
  m.distance = 0;
  m.inHierarchy = false;
  return takeArguments(m, args) && takeDefaults(m);
}

export const isCallable = (kind: SymKind): boolean => isRoutineKind(kind) && kind !== SymKind.Iterator;
