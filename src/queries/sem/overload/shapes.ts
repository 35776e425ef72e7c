// Calls of one shape have one winner: the thousands of `int + int` in a program share a stored answer. A shape is the
// candidates, and the type and mode of each argument. A call whose outcome may depend on more has none.
import { Deferred, queryRule, type Rule } from "../../../engine/api.ts";
import { isMutableView } from "../../../ir/builtin-types.ts";
import { NO_OVERRIDES } from "../../../ir/definition.ts";
import { digest } from "../../../ir/names.ts";
import { leaf, NO_POS, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { type ArgumentShape, overloadWinner } from "../../catalog.ts";
import { type Checker, Frame, newChecker } from "../checker.ts";
import { isAssignable } from "../expr/places.ts";
import { isOverloadedValue } from "../expr/routine-values.ts";
import { isStaticParam } from "../generics/parameters.ts";
import type { Recursion } from "../recursion.ts";
import { Argument } from "./argument.ts";
import type { Candidate } from "./candidates.ts";
import { contest } from "./contest.ts";
import { mayBeConverted } from "./heads.ts";
import { adaptableLiteral } from "./relation.ts";

/** With fewer candidates, trying each is quicker than looking the answer up. */
const FEWEST_CANDIDATES = 4;

/** A parameter that holds one of these looks at an argument's tree or value, or at the scope of the call. */
const LOOKS_FURTHER: ReadonlySet<TypeKind> = new Set([
  ...[TypeKind.Untyped, TypeKind.Typed, TypeKind.Static, TypeKind.Varargs, TypeKind.Iterable, TypeKind.Out],
  ...[TypeKind.Concept, TypeKind.Dependent, TypeKind.Generic, TypeKind.Proc, TypeKind.Error],
]);

const isPlainType = (type: Type): boolean =>
  !LOOKS_FURTHER.has(type.kind) &&
  !isStaticParam(type) &&
  !(type.open && type.alias?.args.length) &&
  type.kids.every(isPlainType);

enum Needs {
  Types,
  /** It has a `var` parameter. */
  Places,
  Surroundings,
}

function needsOf(sym: Sym): Needs {
  const formals = sym.type.kids.slice(1);
  const isPlain = sym.owner === undefined && formals.every(isPlainType) && !sym.params?.some(({ notes }) => notes);
  return !isPlain ? Needs.Surroundings : formals.some(isMutableView) ? Needs.Places : Needs.Types;
}

interface CandidateList {
  readonly candidates: Deferred<readonly Candidate[]>;
  /** The same, as the array that was last given, which is likely to be given again. */
  latest: readonly Candidate[];
  readonly needs: Needs;
  readonly hash: string;
}

/** By the last candidate. A symbol never changes, so this holds whoever asks. */
const recentLists = new WeakMap<Sym, CandidateList[]>();
const MOST_RECENT_LISTS = 8;

function areSame(these: readonly Candidate[], those: readonly Candidate[]): boolean {
  if (these === those) return true;
  if (these.length !== those.length) return false;
  for (let i = 0; i < these.length; i++)
    if (these[i].sym !== those[i].sym || these[i].nearness !== those[i].nearness) return false;
  return true;
}

/** A routine's forward declaration and its definition must not share a key, whose one answer would serve neither for long. */
const spelling = ({ sym, nearness }: Candidate): string => `${sym.key}${nearness} ${sym.flags}`;

/** Hashing the candidates for each call would cost more than trying them. */
function listOf(candidates: readonly Candidate[]): CandidateList {
  const last = candidates[candidates.length - 1].sym;
  const recent = recentLists.get(last) ?? [];
  for (const list of recent) {
    if (!areSame(list.latest, candidates)) continue;
    list.latest = candidates;
    return list;
  }
  const needs = candidates.reduce<Needs>((most, { sym }) => Math.max(most, needsOf(sym)), Needs.Types);
  const hash = needs === Needs.Surroundings ? "" : digest(candidates.map(spelling).join());
  const list = { candidates: Deferred.of(candidates), latest: candidates, needs, hash };
  recentLists.set(last, [list, ...recent.slice(0, MOST_RECENT_LISTS - 1)]);
  return list;
}

/** The bounds of the integer types, nearest to zero first. A literal stands for all that the same types hold. */
const UPPER_BOUNDS = [7n, 8n, 15n, 16n, 31n, 32n, 63n].map((bits) => 2n ** bits - 1n);
const LOWER_BOUNDS = [7n, 15n, 31n, 63n].map((bits) => -(2n ** bits));

const boundOf = (value: bigint): bigint | undefined =>
  value < 0n ? LOWER_BOUNDS.find((bound) => bound <= value) : UPPER_BOUNDS.find((bound) => bound >= value);

function shapeOf(c: Checker, argument: Argument, needs: Needs): ArgumentShape | undefined {
  const n = argument.checked;
  const type = n?.type;
  if (!type || argument.labelled || argument.isBlock || type.open || isOverloadedValue(n)) return undefined;
  if (type.kind <= TypeKind.Void || type.kind >= TypeKind.TypeDesc || mayBeConverted(c, type)) return undefined;
  const literal = adaptableLiteral(n);
  if (literal) {
    const bound = literal.kind === NodeKind.IntLit ? boundOf(literal.int) : 0;
    return literal === n && bound !== undefined ? { type, mode: bound } : undefined;
  }
  if (n.kind === NodeKind.Curly || n.sym?.value?.kind === NodeKind.Curly) return { type, mode: "set constructor" };
  return { type, mode: needs === Needs.Places && isAssignable(c, n) ? "variable" : "value" };
}

/** The winner among the candidates, if the call has a shape and just one is best. */
export function sharedWinner(
  c: Checker,
  candidates: readonly Candidate[],
  args: readonly Argument[],
): Candidate | undefined {
  if (candidates.length < FEWEST_CANDIDATES || c.inferring || c.run.observer) return undefined;
  const list = listOf(candidates);
  if (list.needs === Needs.Surroundings) return undefined;
  const shapes: ArgumentShape[] = [];
  let key = list.hash;
  for (const argument of args) {
    const shape = shapeOf(c, argument, list.needs);
    if (!shape) return undefined;
    shapes.push(shape);
    key += ` ${shape.type.id} ${shape.mode}`;
  }
  const winner = c.cx.ask(overloadWinner, key, { candidates: list.candidates, args: shapes });
  return winner === undefined ? undefined : candidates[winner];
}

function standIn({ type, mode }: ArgumentShape): Argument {
  const variable = (kind: SymKind): Node =>
    symNode(new Sym({ key: "", name: "", kind, module: "", pos: NO_POS, type }), NO_POS);
  const node =
    typeof mode !== "string"
      ? leaf(typeof mode === "bigint" ? NodeKind.IntLit : NodeKind.FloatLit, NO_POS, mode, type)
      : mode === "set constructor"
        ? new Node(NodeKind.Curly, NO_POS, [], type)
        : variable(mode === "variable" ? SymKind.Var : SymKind.Let);
  return new Argument(node, node);
}

const NO_OPTIONS = { checks: NO_OVERRIDES, experimental: [], pushed: [], silenced: [], requested: [], fatal: [] };

export const overloadWinnerRule = (recursion: Recursion): Rule =>
  queryRule(overloadWinner, (cx, key, shape) => {
    const candidates = shape.candidates.get();
    const c = newChecker(recursion, cx, { module: "" }, new Frame(key, undefined, NO_OPTIONS));
    const { best, rival } = contest(c, candidates, shape.args.map(standIn));
    return best && !rival ? candidates.findIndex(({ sym }) => sym === best.sym) : undefined;
  });
