// Matching a type against a concept.
import { compound, skipModifiers, typeDescOf } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { emptyNode, identNode, isRoutineDef, type Node, NodeKind, RoutinePart, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { type Checker, derive, Frame, Mode, Scope } from "../checker.ts";
import { declare } from "../declare.ts";
import { tryCall } from "../expr/calls.ts";
import { tryConstant } from "../expr/constants.ts";
import { Use } from "../expr/expr.ts";
import { readThrough } from "../expr/places.ts";
import { typeBodies, type TypeBody } from "../facts.ts";
import { nameOf, spelling } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { type Bindings, Fit, Matcher, relate } from "../overload/relation.ts";
import { attempt } from "../report.ts";
import { checkStatement } from "../stmt/statements.ts";
import { checkType } from "../types/type-expr.ts";
import { declareArguments } from "./instance.ts";
import { substitute } from "./substitute.ts";

const MAX_CONCEPT_DEPTH = 50;

/** In a concept's body any expression may stand alone, but a constant condition must hold. */
export function checkConceptStatement(c: Checker, n: Node): Node {
  if (n.type!.kind === TypeKind.Bool && tryConstant(c, n)?.int === 0n) fail(n.pos, "concept predicate failed");
  return emptyNode(n.pos);
}

function placeholder(c: Checker, name: Node, kind: SymKind, type: Type): Sym {
  return new Sym({
    key: `${c.frame.key}.${nameOf(name)}`,
    name: nameOf(name),
    kind,
    module: c.module,
    pos: name.pos,
    type,
  });
}

/** `concept x, var y, type T`. */
function declarePlaceholder(c: Checker, written: Node, actual: Type): void {
  const name = spelling(written) === undefined ? written.last : written;
  const modifier = written.kind === NodeKind.Command ? spelling(written.kids[0]) : undefined;
  if (written.kind === NodeKind.TypeOfExpr || modifier === "type")
    return declare(c, placeholder(c, name, SymKind.Type, actual));
  const wrapper = { [NodeKind.RefTy]: TypeKind.Ref, [NodeKind.PtrTy]: TypeKind.Ptr, [NodeKind.VarTy]: TypeKind.Var }[
    written.kind as number
  ];
  declare(
    c,
    placeholder(
      c,
      name,
      wrapper === TypeKind.Var ? SymKind.Param : SymKind.Var,
      wrapper ? compound(wrapper, actual) : actual,
    ),
  );
}

/** A new-style concept lists routines, and each must be callable with those types. */
function requireRoutine(c: Checker, def: Node): void {
  const [returns, ...params] = def.kids[RoutinePart.Params].kids;
  const typeOf = (n: Node): Type => substitute(c, checkType(c, n), c.inferring!, n.pos);
  const args = params.flatMap((defs) => {
    const type = typeOf(defs.kids[defs.kids.length - 2]);
    const value = (name: Node): Node => {
      if (type.kind === TypeKind.TypeDesc)
        return symNode(placeholder(c, name, SymKind.Type, type.elem), name.pos, typeDescOf(type.elem));
      return readThrough(
        symNode(placeholder(c, name, SymKind.Param, type.kind === TypeKind.Sink ? type.elem : type), name.pos),
      );
    };
    return defs.kids.slice(0, -2).map((name) => Argument.ready(value(name)));
  });
  const name = def.kids[RoutinePart.Name];
  const callee = identNode(nameOf(name.kind === NodeKind.Postfix ? name.last : name), def.pos);
  const call = tryCall(c, callee, args, def.pos, def.kind === NodeKind.IteratorDef ? Use.Iterate : Use.Value);
  if (!call) fail(def.pos, "concept predicate failed");
  if (returns.kind === NodeKind.Empty) return;
  const m = new Matcher(c, c.inferring);
  if (!call.type || relate(m, skipModifiers(typeOf(returns)), call.type) < Fit.Subtype)
    fail(def.pos, "concept predicate failed");
}

function checkBody(c: Checker, { node }: TypeBody, actual: Type): true {
  const [placeholders, , parents, body] = node.kids;
  for (const parent of parents.kids) {
    if (relate(new Matcher(c, c.inferring), checkType(c, parent), actual) === Fit.None)
      fail(parent.pos, "concept predicate failed");
  }
  if (placeholders.kind !== NodeKind.Empty) {
    for (const written of placeholders.kids) declarePlaceholder(c, written, actual);
    checkStatement(c, body);
    return true;
  }
  declare(c, placeholder(c, identNode("Self", node.pos), SymKind.Type, actual));
  for (const def of body.kids) if (isRoutineDef(def)) requireRoutine(c, def);
  return true;
}

/** Whether `actual` satisfies the concept `formal`. What the body infers for the concept's parameters is bound. */
export function matchConcept(m: Matcher, formal: Type, actual: Type): boolean {
  const outer = m.c;
  const body = outer.cx.latest(typeBodies, formal.decl!.key);
  const key = `${formal.decl!.key} ${actual.canon.id}`;
  const { matching } = outer.run;
  if (matching.includes(key)) return true;
  if (!body || actual.open || matching.length > MAX_CONCEPT_DEPTH) return false;
  const given = formal.kids.map((arg) => substitute(outer, arg, m.bindings, body.node.pos));
  const own = body.generics.map((param, i) => (given[i].open ? param.type : given[i]));
  const inferring: Bindings = new Map();
  const frame = new Frame(key, undefined, outer.frame.options);
  const friends = [...outer.friends, body.scope.module];
  matching.push(key);
  try {
    const matched = attempt(
      derive(outer, { frame, inferring, friends, scope: new Scope(outer.scope), mode: Mode.TypeOnly }),
      (c) => {
        const saved = body.generics.map((param) => c.run.rebound.get(param.key));
        declareArguments(c, body.generics, own);
        try {
          return checkBody(c, body, actual);
        } finally {
          body.generics.forEach((param, i) =>
            saved[i] ? c.run.rebound.set(param.key, saved[i]) : c.run.rebound.delete(param.key),
          );
        }
      },
    );
    if (!matched) return false;
  } finally {
    matching.pop();
  }
  return given.every((arg, i) => {
    const inferred = inferring.get(body.generics[i].type.decl!.key);
    return !arg.open || !inferred || relate(m, arg, inferred) >= Fit.Subtype;
  });
}
