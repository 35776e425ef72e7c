// Matching a type against a concept, and the types and constants that a match gives names to.
import { staticValue } from "../../../ir/builtin-types.ts";
import { diagnosticAt } from "../../../ir/diagnostic.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { normalize } from "../../../ir/names.ts";
import { NO_POS, type Node, NodeKind, type Pos, someNode } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { type Checker, derive, Frame, Mode, Scope } from "../checker.ts";
import { declaredName } from "../declare.ts";
import { typeBodies, type TypeBody, typeRecipes } from "../facts.ts";
import { type Bindings, Fit, Matcher, relate } from "../overload/relation.ts";
import { attempt, rejectionOf, report } from "../report.ts";
import { checkType } from "../types/type-expr.ts";
import { checkRequirement, declarePlaceholder, keepInferences } from "./concept-body.ts";
import { failPredicate } from "./concept-predicate.ts";
import { requireRoutines } from "./concept-routines.ts";
import { declareArguments, keepingMeanings } from "./instance.ts";
import { argumentNode, substitute } from "./substitute.ts";

const MAX_CONCEPT_DEPTH = 50;

/** Checks the body, and gives the scope of its declarations. `args` are known types, or parameters to infer. */
function checkBody(c: Checker, { generics, node }: TypeBody, args: readonly Type[], actual: Type): Scope {
  const [placeholders, , parents, body] = node.kids;
  const declareKnown = (): void =>
    declareArguments(
      c,
      generics,
      args.map((arg) => substitute(c, arg, c.inferring!, node.pos)),
    );
  declareKnown();
  for (const parent of parents.kids) {
    const m = new Matcher(c);
    if (relate(m, checkType(c, parent), actual) === Fit.None) failPredicate(parent.pos);
    keepInferences(m);
    declareKnown();
  }
  if (placeholders.kind === NodeKind.Empty) requireRoutines(c, body, actual);
  else {
    for (const written of placeholders.kids) declarePlaceholder(c, written, actual);
    for (const requirement of body.kind === NodeKind.StmtList ? body.kids : [body]) {
      checkRequirement(c, requirement);
      declareKnown();
    }
  }
  return c.scope;
}

function toInfer({ type }: Sym, key: string): Type {
  const { decl } = type;
  return type.with({ decl: { ...decl!, key: `${key} ${decl!.key}`, flags: decl!.flags | TypeFlag.Inferable } });
}

/** The scope of the concept's body, if `actual` satisfies it. What the body infers for its arguments is bound in `m`. */
function satisfy(m: Matcher, formal: Type, actual: Type, key: string): Scope | undefined {
  const outer = m.c;
  const { matching } = outer.run.generics;
  const body = outer.cx.latest(typeBodies, formal.decl!.key);
  if (!body || actual.open || matching.length > MAX_CONCEPT_DEPTH) return undefined;
  const given = formal.kids.map((arg) => substitute(outer, arg, m.bindings, body.node.pos));
  const args = body.generics.map((param, i) => (given[i].open ? toInfer(param, key) : given[i]));
  const inferring: Bindings = new Map();
  const frame = new Frame(key, undefined, outer.frame.options);
  const friends = [...outer.friends, body.scope.module];
  const inner = derive(outer, { frame, inferring, friends, scope: new Scope(outer.scope), mode: Mode.TypeOnly });
  matching.push(key);
  let scope: Scope | undefined;
  try {
    scope = keepingMeanings(inner, body.generics, () => attempt(inner, (c) => checkBody(c, body, args, actual)));
    if (!scope && (outer.mode & Mode.Explain || formal.decl!.flags & TypeFlag.Explained)) {
      const error = keepingMeanings(inner, body.generics, () =>
        rejectionOf(inner, (c) => checkBody(c, body, args, actual)),
      );
      const message = Hints.UserRaw.concept(typeToString(actual), formal.decl!.name);
      if (error)
        report(outer, { ...diagnosticAt(error.pos, message), notes: [{ pos: NO_POS, message: error.message }] });
    }
  } finally {
    matching.pop();
  }
  const fits = (arg: Type, i: number): boolean => {
    const inferred = arg.open ? inferring.get(args[i].decl!.key) : undefined;
    return !inferred || relate(m, arg, inferred) >= Fit.Subtype;
  };
  return scope && given.every(fits) ? scope : undefined;
}

const matchKey = (formal: Type, actual: Type): string => `${formal.decl!.key} ${actual.canon.id}`;

/** A match that is already under way counts as true. */
export function matchConcept(m: Matcher, formal: Type, actual: Type): boolean {
  const key = matchKey(formal, actual);
  return m.c.run.generics.matching.includes(key) || satisfy(m, formal, actual, key) !== undefined;
}

function namedByClass(c: Checker, typeClass: Type, actual: Type, name: string): Type | undefined {
  const m = new Matcher(c);
  if (typeClass.kind === TypeKind.Concept) {
    const sym = satisfy(m, typeClass, actual, matchKey(typeClass, actual))?.names?.get(name)?.at(0);
    if (sym?.kind === SymKind.Const) return staticValue(sym.type, sym.value!);
    if (sym?.kind !== SymKind.Type) return undefined;
    return sym.type.alias?.decl.key === sym.key ? sym.type.with({ alias: undefined }) : sym.type;
  }
  const recipe = typeClass.kind === TypeKind.Generic ? c.cx.latest(typeRecipes, typeClass.decl!.key) : undefined;
  if (!recipe) return undefined;
  const param = recipe.generics.find((generic) => normalize(generic.name) === name);
  if (!param || recipe.shape.decl?.key === typeClass.decl!.key) return namedByClass(c, recipe.shape, actual, name);
  return relate(m, recipe.shape, actual) === Fit.None ? undefined : m.bindings.get(param.type.decl!.key);
}

/** `x.name`, where `x` had to fit a concept or generic type that has a parameter, type or constant of that name. */
export function classMember(c: Checker, left: Node, name: string, pos: Pos): Node | undefined {
  const { sym } = left.kind === NodeKind.HiddenDeref ? left.operand : left;
  const typeClass = sym?.notes?.typeClass;
  if (!typeClass) return undefined;
  const actual = left.type!.kind === TypeKind.TypeDesc ? left.type!.elem : left.type!;
  const member = mayName(c, typeClass, name) ? namedByClass(c, typeClass, actual, name) : undefined;
  return member && !member.open ? argumentNode(member, pos) : undefined;
}

/** Spares matching a concept again for each `x.f` that is an ordinary call. */
function mayName(c: Checker, typeClass: Type, name: string): boolean {
  const recipe = c.cx.latest(typeRecipes, typeClass.decl!.key);
  if (recipe?.generics.some((param) => normalize(param.name) === name)) return true;
  const concept = typeClass.kind === TypeKind.Concept ? typeClass : recipe?.shape;
  if (concept?.kind !== TypeKind.Concept) return false;
  if (concept.decl!.key !== typeClass.decl!.key) return mayName(c, concept, name);
  const declares = (n: Node): boolean =>
    (n.kind === NodeKind.TypeDef || n.kind === NodeKind.ConstDef) && normalize(declaredName(n.name).name) === name;
  return someNode(c.cx.latest(typeBodies, concept.decl!.key)!.node, declares);
}
