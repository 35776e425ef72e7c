// Instances of generic routines. The first place to ask for one checks it; later places find its fact.
import { type Context, probe, probeRule, QueryCycle } from "../../../engine/api.ts";
import { isCompileTimeOnly, Types } from "../../../ir/builtin-types.ts";
import { Check, NO_OVERRIDES, overriding } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { digest } from "../../../ir/names.ts";
import { type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { sources } from "../../catalog.ts";
import { withoutAlias } from "../../eval/natives/type-trees.ts";
import { usesCompileTimeType } from "../../types/syntax-types.ts";
import { type Checker, derive, Frame, inScope, Mode, newChecker } from "../checker.ts";
import { declare, nameNode } from "../declare.ts";
import { earlyInstances, genericOptions, instance, type InstanceRequest, instances } from "../facts.ts";
import { isName, meaningsOf } from "../lookup.ts";
import { settleUses, trackUses } from "../notes/unused.ts";
import type { Bindings } from "../overload/relation.ts";
import type { Recursion } from "../recursion.ts";
import { instantiationNote, withNote } from "../report.ts";
import { registerInstanceOfMethod } from "../routines/methods.ts";
import { checkInstanceFields } from "../types/instance-fields.ts";
import { requireValidType } from "../types/validity.ts";
import { asKeyed, identityOf } from "./identity.ts";
import { bindingsOf, isStaticParam, writtenName } from "./parameters.ts";
import { substitute, substituteEffects, substituteTree, withTypeClass } from "./substitute.ts";
import { failUninferred } from "./uninferred.ts";

const MAX_INSTANCE_DEPTH = 64;

export const instanceKey = (generic: Sym, args: readonly Type[]): string =>
  digest(generic.key + args.map((arg) => identityOf(arg.traits ? asKeyed(generic, arg) : arg)).join(""));

/**
 * An instance knows an object, enum or distinct type by its own name, unless the second name changes its meaning or
 * names an instance of a generic type.
 */
function underOwnName(type: Type): Type {
  const named = (type.kind === TypeKind.TypeDesc && type.base) || type;
  const decl = named.alias?.decl;
  return !decl || decl.external || decl.flags & TypeFlag.NotNil || named.kids.length > 0 ? type : withoutAlias(type);
}

/** One argument per generic parameter, from the bindings or the parameter's default. */
export function argumentsFrom(c: Checker, generic: Sym, bindings: Bindings, pos: Pos): Type[] {
  return generic.generics!.map((param) => {
    const { key } = param.type.decl!;
    if (!bindings.has(key) && param.value) bindings.set(key, substitute(c, param.value.type!, bindings, pos));
    const bound = bindings.get(key);
    const isTypeClass = bound?.open && bound.kind !== TypeKind.Param && bound.kind !== TypeKind.Dependent;
    if (!bound || (bound.open && !isTypeClass && !c.inferring)) failUninferred(generic, param, pos);
    return underOwnName(bound);
  });
}

export function instanceSymbol(c: Checker, generic: Sym, args: readonly Type[], pos: Pos): Sym {
  const key = instanceKey(generic, args);
  const bindings = bindingsOf(generic.generics!, args);
  const params: Sym[] = [];
  for (const param of generic.params!) {
    const type = substitute(c, param.type, bindings, pos);
    if (type.kind === TypeKind.Void) continue;
    const value = param.value && !param.value.type ? substituteTree(c, param.value, bindings, pos) : param.value;
    const own = { key: `${key}.${param.position}`, owner: key, type, value, position: params.length };
    params.push(withTypeClass(c, param, bindings, own));
  }
  let result = substitute(c, generic.type.result, bindings, pos);
  const isWrapped =
    result.kind === TypeKind.Static ||
    (result.kind === TypeKind.TypeDesc && generic.type.result.kind === TypeKind.Param);
  if (isWrapped && result.kids.length > 0) result = result.elem;
  const type = generic.type.with({
    kids: [result, ...params.map((p) => p.type)],
    names: params.map((p) => p.name),
    traits: substituteEffects(c, generic.type.traits!, bindings, pos),
  });
  const runsAtCompileTime =
    !generic.magic && type.kids.some((kid) => !isCompileTimeOnly(kid) && usesCompileTimeType(c.cx, kid));
  const flags = (generic.flags & ~SymFlag.Forward) | (runsAtCompileTime ? SymFlag.CompileTime : 0);
  return generic.with({ key, type, params, flags, generics: undefined, origin: { key: generic.key, args } });
}

/** Declares each generic parameter's name as its argument. */
export function declareArguments(c: Checker, generics: readonly Sym[], args: readonly Type[]): void {
  const bindings = bindingsOf(generics, args);
  generics.forEach((param, i) => {
    const type = args[i];
    const isValue = type.kind === TypeKind.Static && type.node !== undefined;
    const notes = isValue && !isStaticParam(param.type) ? { standsForType: true } : undefined;
    // The back end emits one value per constant's key, so each value of a static parameter needs a key of its own.
    const bound = isValue
      ? param.with({ key: digest(param.key + type.id), kind: SymKind.Const, type: type.elem, value: type.node, notes })
      : withTypeClass(c, param, bindings, { kind: SymKind.Type, type, value: undefined });
    c.run.rebound.set(param.key, bound);
    if (!param.name.endsWith(":type")) declare(c, bound, true);
    if (param.name.endsWith(":class")) declare(c, bound.with({ name: writtenName(param) }), true);
  });
}

/** Runs `check`, and then restores what `run.rebound` held for these symbols. */
export function keepingMeanings<T>(c: Checker, syms: readonly Sym[], check: () => T): T {
  const { rebound } = c.run;
  const saved = syms.map(({ key }) => rebound.get(key));
  try {
    return check();
  } finally {
    syms.forEach(({ key }, i) => (saved[i] ? rebound.set(key, saved[i]) : rebound.delete(key)));
  }
}

/** A parameter whose type turns out to be `void` is no parameter, but the body may still name it. */
function declareVoidParams(c: Checker, generic: Sym, instance: Sym): void {
  if (instance.params!.length === generic.params!.length) return;
  for (const param of generic.params!) {
    if (!instance.params!.some(({ name }) => name === param.name)) declare(c, param.with({ type: Types.void }), true);
  }
}

export function checkInstance(outer: Checker, generic: Sym, args: readonly Type[], source: Node): Sym {
  const c = inScope(outer);
  const declared = instanceSymbol(c, generic, args, generic.pos);
  return keepingMeanings(c, [...generic.generics!, ...generic.params!], () => {
    declareArguments(c, generic.generics!, args);
    declareVoidParams(c, generic, declared);
    c.cx.publish(instances, declared.key, declared);
    for (const param of declared.params!)
      if (param.type.kind === TypeKind.Lent) requireValidType(c, param.type, "param", nameNode(generic));
    for (const type of declared.type.kids) checkInstanceFields(c, type, generic.pos);
    const { sym } = c.run.recursion.checkRoutineBody(c, declared, source);
    if (sym !== declared) c.cx.publish(instances, sym.key, sym);
    if (sym.kind === SymKind.Method) registerInstanceOfMethod(c, sym);
    return sym;
  });
}

/** What the `bind` statements of the enclosing instances name is visible to the instances that they ask for. */
function boundSymbols(c: Checker): Sym[] | undefined {
  const syms: Sym[] = [];
  for (let frame: Frame | undefined = c.frame; frame; frame = frame.parent) syms.push(...(frame.bound ?? []));
  return syms.length > 0 ? syms : undefined;
}

export function checkBind(c: Checker, n: Node): Node {
  if (!c.frame.routine?.origin) return n;
  const syms = n.kids.flatMap((name) => (isName(name) ? [] : meaningsOf(c, name)));
  const isNew = (sym: Sym): boolean => !boundSymbols(c)?.some(({ key }) => key === sym.key);
  c.frame.bound = [
    ...(c.frame.bound ?? []),
    ...syms.filter((sym) => isRoutineKind(sym.kind) && !sym.owner && isNew(sym)),
  ];
  return n;
}

export function runInstance(recursion: Recursion, cx: Context, key: string, request: InstanceRequest): Sym {
  const { generic, args, home, depth, experimental, asserts, bound, askers = [] } = request;
  const own = cx.latest(genericOptions, generic.key)!;
  const checks = overriding(own.checks, Check.Assertions, asserts);
  const frame = new Frame(key, undefined, { ...own, checks, experimental: [...own.experimental, ...experimental] });
  const c = derive(newChecker(recursion, cx, { module: home }, frame), {
    module: generic.module,
    friends: [home, ...askers],
    depth,
  });
  trackUses(c);
  frame.bound = bound;
  const outer = bound ? inScope(c) : c;
  for (const routine of bound ?? []) declare(outer, routine, true);
  const sym = checkInstance(outer, generic, args, cx.latest(sources, generic.key)!);
  settleUses(c);
  return sym;
}

const isDefinition = (source: Node | undefined): boolean =>
  source !== undefined && source.routineBody.kind !== NodeKind.Empty;

/** Whether a generic has a body yet. It is a probe, so that an edit to the body does not re-check those who ask. */
const hasStoredBody = probe<boolean>("hasStoredBody");
export const hasBodyRule = probeRule(hasStoredBody, (cx, key) => isDefinition(cx.latest(sources, key)));

export function askInstance(c: Checker, request: InstanceRequest, pos: Pos): Sym {
  const key = instanceKey(request.generic, request.args);
  try {
    return withNote(instantiationNote(request.generic, pos), () => c.cx.ask(instance, key, request));
  } catch (thrown) {
    if (thrown instanceof QueryCycle) fail(pos, GenericErrors.CyclicInstance(request.generic.name));
    throw thrown;
  }
}

function requestFor(c: Checker, generic: Sym, args: readonly Type[]): InstanceRequest {
  const askers = [...new Set([...c.friends, c.module])].filter((it) => it !== c.top.module && it !== generic.module);
  return {
    generic,
    args,
    home: c.top.module,
    askers: askers.length > 0 ? askers : undefined,
    depth: c.depth + 1,
    bound: boundSymbols(c),
    experimental: [...new Set(c.frame.options.experimental)],
    asserts: overriding(NO_OVERRIDES, Check.Assertions, c.frame.options.checks),
  };
}

/** By key: the instances of magics that follow from their arguments alone. They go with a build's context. */
const plainInstances = new WeakMap<Context, Map<string, { readonly generic: Sym; readonly sym: Sym }>>();

const isComputed = (type: Type): boolean =>
  type.open &&
  (type.kind === TypeKind.Dependent ||
    type.traits !== undefined ||
    [...type.kids, ...(type.alias?.args ?? [])].some(isComputed));

/** Nearly every routine asks for `len` or `==` of something, and one symbol is cheaper to make and to store than many. */
function bodilessInstance(c: Checker, generic: Sym, key: string, args: readonly Type[], pos: Pos): Sym {
  let known = plainInstances.get(c.cx);
  if (!known) plainInstances.set(c.cx, (known = new Map()));
  const found = known.get(key);
  if (found?.generic === generic && found.sym.origin!.args.every((arg, i) => arg === args[i])) return found.sym;
  const sym = instanceSymbol(c, generic, args, pos);
  const isPlain = generic.magic && !generic.type.kids.some(isComputed) && !generic.params!.some(({ value }) => value);
  if (isPlain) known.set(key, { generic, sym });
  return sym;
}

/** The instance of `generic` for these bindings, with its body checked. */
export function instantiate(c: Checker, generic: Sym, bindings: Bindings, pos: Pos): Sym {
  const args = argumentsFrom(c, generic, bindings, pos);
  const key = instanceKey(generic, args);
  const known = c.run.generics.bodiless.get(key) ?? (generic.magic ? undefined : c.cx.latest(instances, key));
  if (known) return known;
  if (c.depth > MAX_INSTANCE_DEPTH) fail(pos, GenericErrors.InstantiationTooDeep());
  const local = c.run.generics.local.get(generic.key);
  const hasBody = local ? isDefinition(local.node) : c.cx.probe(hasStoredBody, generic.key);
  const isSketch = c.inferring !== undefined && args.some((arg) => arg.open);
  if (!hasBody || isSketch || (generic.magic && args.includes(Types.empty))) {
    const sym = bodilessInstance(c, generic, key, args, pos);
    c.run.generics.bodiless.set(key, sym);
    if (generic.has(SymFlag.Forward) && !isSketch)
      c.cx.publish(earlyInstances, generic.key, requestFor(c, generic, args));
    return sym;
  }
  const found = generic.magic ? c.cx.latest(instances, key) : undefined;
  if (found) return found;
  if (!local) return askInstance(c, requestFor(c, generic, args), pos);
  const mode = local.checker.mode & ~Mode.Recover;
  const inner = derive(local.checker, { mode, depth: c.depth + 1, trail: c.trail });
  return withNote(instantiationNote(generic, pos), () => checkInstance(inner, generic, args, local.node));
}

/** Checks the instances that were asked for while `generic` was only declared. */
export function instantiateEarlyRequests(c: Checker, generic: Sym): void {
  for (const request of c.cx.facts(earlyInstances, generic.key)) {
    const key = instanceKey(generic, request.args);
    c.run.generics.bodiless.delete(key);
    if (c.cx.latest(instances, key)) continue;
    if (c.run.generics.local.has(generic.key))
      instantiate(c, generic, bindingsOf(generic.generics!, request.args), generic.pos);
    else askInstance(c, { ...request, generic }, generic.pos);
  }
}
