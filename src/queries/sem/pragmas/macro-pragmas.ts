// Pragmas that name a template or macro: either a mark for macros to read, or a transformation of the declaration.
import { isCall, Node, NodeKind, RoutinePart, symNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { type Checker, Mode } from "../checker.ts";
import { checkExpr, Use } from "../expr/check.ts";
import { coerce } from "../expr/coerce.ts";
import { mentionsOpen } from "../generics/parameters.ts";
import { spelling, unqualified } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { type Candidate, Overloads } from "../overload/candidates.ts";
import { defaultOf } from "../overload/match.ts";
import { bestMatch } from "../overload/resolve.ts";
import { noteUse } from "../report.ts";
import { expandCall } from "../templates/expand.ts";
import { checkType } from "../types/type-expr.ts";
import { expandUserPragmas, isBuiltinPragma } from "./pragmas.ts";
import { splitPragma } from "./record.ts";

function expandersNamed(c: Checker, entry: Node): { head: Node; found: readonly Candidate[] } {
  const written = splitPragma(entry).head;
  const head = unqualified(c, written.kind === NodeKind.BracketExpr ? written.receiver : written);
  if (spelling(head) === undefined) return { head, found: [] };
  const found = new Overloads(c, head).fetch((kind) => kind === SymKind.Macro || kind === SymKind.Template, "");
  return { head: written.kind === NodeKind.BracketExpr ? written : head, found };
}

const argumentsOf = (entry: Node): Node[] =>
  entry.kind === NodeKind.ExprColonExpr || isCall(entry) ? entry.kids.slice(1) : [];

/** A user-defined mark with its arguments checked, or `undefined` if the entry is none. */
export function checkCustomPragma(c: Checker, entry: Node): Node | undefined {
  const marks = expandersNamed(c, entry).found.filter(({ sym }) => sym.notes?.isPragma);
  if (marks.length === 0) return undefined;
  if (c.mode & Mode.Generic && mentionsOpen(c, entry)) return entry;
  const site = { args: argumentsOf(entry).map((arg) => Argument.from(arg)), pos: entry.pos };
  const match = bestMatch(c, marks, site);
  if (!match) return undefined;
  noteUse(c, match.sym, entry.pos);
  const name = symNode(match.sym, entry.pos);
  const values = match.sym.params!.flatMap((param, i) => {
    const slot = match.slots[i] ?? defaultOf(match.sym, i)!;
    if (Array.isArray(slot)) return slot;
    const takesAny = param.type.open || param.type.kind === TypeKind.Typed || param.type.kind === TypeKind.Untyped;
    return [slot.type && !takesAny ? coerce(c, slot, param.type) : slot];
  });
  if (values.length === 0 && entry.kind === NodeKind.Ident) return name;
  return new Node(
    entry.kind === NodeKind.ExprColonExpr && values.length === 1 ? entry.kind : NodeKind.Call,
    entry.pos,
    [name, ...values],
  );
}

/** The call of the first pragma that transforms a declaration. `rebuild` makes the declaration without it. */
function transformingCall(c: Checker, pragma: Node, rebuild: (rest: Node) => Node): Node | undefined {
  if (pragma.kids.every((entry) => isBuiltinPragma(splitPragma(entry).word))) return undefined;
  const entries = expandUserPragmas(c, pragma.kids);
  for (const entry of entries) {
    if (isBuiltinPragma(splitPragma(entry).word)) continue;
    const { head, found } = expandersNamed(c, entry);
    if (found.every(({ sym }) => sym.notes?.isPragma)) continue;
    const others = entries.filter((other) => other !== entry);
    const rest = others.length > 0 ? pragma.copy(others) : new Node(NodeKind.Empty, pragma.pos);
    return new Node(NodeKind.Call, entry.pos, [head, ...argumentsOf(entry), rebuild(rest)]);
  }
  return undefined;
}

export function expandRoutinePragma(c: Checker, n: Node, expected: Type | undefined, use: Use): Node | undefined {
  const own = n.pragmas;
  const call = transformingCall(c, own, (rest) => n.copy(n.kids.with(RoutinePart.Pragmas, rest)));
  return call && checkExpr(c, call, expected, use);
}

function transformingName(c: Checker, def: Node, wrap: (def: Node) => Node): Node | undefined {
  const name = def.kids.at(0);
  if (name?.kind !== NodeKind.PragmaExpr || def.kids.length !== 3) return undefined;
  const renamed = (rest: Node): Node =>
    rest.kind === NodeKind.Empty ? name.annotated : name.copy([name.annotated, rest]);
  return transformingCall(c, name.annotation, (rest) => wrap(def.copy(def.kids.with(0, renamed(rest)))));
}

/** `var x {.m.} = 1` is `m(var x = 1)`. */
export function expandSectionPragma(c: Checker, section: Node, defs: Node): Node | undefined {
  const call = transformingName(c, defs, (plain) => section.copy([plain]));
  return call && checkExpr(c, call);
}

/** The definitions that `T {.m.} = ...` stands for. */
export function expandTypePragma(c: Checker, def: Node): Node[] {
  const keepingPragma = (plain: Node): Node => {
    const { name } = plain;
    const marked =
      name.kind === NodeKind.PragmaExpr
        ? name
        : new Node(NodeKind.PragmaExpr, name.pos, [name, new Node(NodeKind.Pragma, name.pos, [])]);
    return plain.copy(plain.kids.with(0, marked));
  };
  const call = transformingName(c, def, keepingPragma);
  if (!call) return [def];
  const site = { args: call.args.map((arg) => Argument.from(arg)), pos: call.pos };
  const match = bestMatch(c, expandersNamed(c, call).found, site);
  if (!match) return [def];
  const expanded = expandCall(c, match, call, undefined, Use.Expansion);
  let result = expanded.kind === NodeKind.ComesFrom ? expanded.expansion : expanded;
  while (result.kind === NodeKind.StmtList && result.kids.length === 1) result = result.kids[0];
  if (result.kind === NodeKind.TypeSection) return result.kids.flatMap((kid) => expandTypePragma(c, kid));
  return result.kind === NodeKind.TypeDef
    ? expandTypePragma(c, result)
    : [call.last.copy(call.last.kids.with(2, result))];
}

export function expandProcTypePragma(c: Checker, n: Node): Type | undefined {
  const rebuild = (rest: Node): Node => n.copy([n.kids[0], n.kids[1].copy(rest.kids)]);
  const call = n.kids.length === 2 ? transformingCall(c, n.kids[1], rebuild) : undefined;
  return call && checkType(c, call);
}
