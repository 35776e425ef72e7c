// The elements that the tasks of a `parallel` section use. Overlaps and indices out of bounds are reported where certain.
import { skipModifiers } from "../../ir/builtin-types.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import { isCall, type Node, NodeKind } from "../../ir/node.ts";
import { TypeKind } from "../../ir/type.ts";
import { expressionText } from "../types/render.ts";
import { ordinalBounds } from "../types/structure.ts";
import { isAtMost, type Linear, linearOf } from "./linear-indices.ts";
import { coreOf, isInert } from "./places.ts";
import type { Subject } from "./subject.ts";

/** A loop's counter, as far as it is known. */
interface Counter {
  readonly step: bigint;
  /** The constant values that it is certain to take. */
  readonly ends: readonly bigint[];
}

interface Access {
  readonly node: Node;
  readonly container: Node;
  readonly first: Linear;
  readonly last: Linear;
  /** The `spawn`, or the assignment of one, that it belongs to. */
  readonly task: Node;
  readonly counters: ReadonlyMap<string, Counter>;
}

export const isSpawn = (n: Node): boolean => isCall(n) && n.callee.sym?.magic === "Spawn";

/** The container and the ends of an element or a slice. */
function extentOf(n: Node): readonly Node[] | undefined {
  if (n.kind === NodeKind.BracketExpr)
    return skipModifiers(n.receiver.type!).kind === TypeKind.Tuple ? undefined : [n.receiver, n.index, n.index];
  if (!isCall(n)) return undefined;
  if (n.callee.sym?.magic === "Slice") return n.args;
  const range = n.callee.sym?.name === "[]" && n.args.length === 2 ? coreOf(n.secondArg) : undefined;
  return range && isCall(range) && range.callee.sym?.name === ".." ? [n.firstArg, ...range.args] : undefined;
}

function counterOf({ iterated }: Node): Counter | undefined {
  const name = isCall(iterated) ? iterated.callee.sym?.name : undefined;
  if (name !== ".." && name !== "..<" && name !== "countup") return undefined;
  const [from, to, by] = iterated.args.map(linearOf).map((each) => (each?.counter ? undefined : each?.offset));
  const step = iterated.args.length > 2 ? by : 1n;
  if (!step) return undefined;
  if (from === undefined || to === undefined) return { step, ends: [] };
  const span = (name === "..<" ? to - 1n : to) - from;
  return span < step ? undefined : { step, ends: [from, from + span - (span % step)] };
}

function gather(n: Node, counters: Access["counters"], task: Node | undefined, into: Access[]): Access[] {
  if (isInert(n)) return into;
  if (isSpawn(n) || (n.kind === NodeKind.Asgn && isSpawn(n.source))) task ??= n;
  // A condition may keep apart what would otherwise meet.
  if (n.kind === NodeKind.IfStmt || n.kind === NodeKind.IfExpr || n.kind === NodeKind.CaseStmt) return into;
  const counter = n.kind === NodeKind.ForStmt ? counterOf(n) : undefined;
  if (counter) counters = new Map([...counters, [n.loopVariables[0].sym!.key, counter]]);
  const [container, ...ends] = (task && extentOf(n)) ?? [];
  const [first, last] = ends.map(linearOf);
  if (first && last) into.push({ node: n, container: coreOf(container), first, last, task: task!, counters });
  for (const kid of n.kids) gather(kid, counters, task, into);
  return into;
}

const meet = (a: Access, b: Access, ahead: bigint): boolean =>
  isAtMost(a.first, b.last, ahead) && isAtMost(b.first, a.last, -ahead);

function overlap(a: Access, b: Access): boolean {
  const { counter } = a.first;
  if (!a.container.sym || a.container.sym.key !== b.container.sym?.key) return false;
  if (counter === undefined) return meet(a, b, 0n) && (a.task !== b.task || a.counters.size > 0);
  const loop = a.counters.get(counter);
  if (!loop || loop !== b.counters.get(counter)) return false;
  return (a.task !== b.task && meet(a, b, 0n)) || meet(a, b, loop.step) || meet(a, b, -loop.step);
}

function leavesBounds({ cx }: Subject, { container, first, last, counters }: Access): boolean {
  const type = skipModifiers(container.type!);
  const [low, high] = type.kind === TypeKind.Array ? ordinalBounds(cx, type) : [0n, Infinity];
  return [first, last].some(({ counter, factor, offset }) =>
    (counter ? (counters.get(counter)?.ends ?? []) : [0n]).some(
      (value) => factor * value + offset < low || factor * value + offset > high,
    ),
  );
}

const shown = ({ node }: Access): string =>
  isCall(node) && node.callee.sym?.name === "[]"
    ? `${expressionText(node.firstArg)}[${expressionText(node.secondArg)}]`
    : expressionText(node);

export function checkDisjointness(subject: Subject, section: Node): void {
  const accesses = gather(section, new Map(), undefined, []);
  for (const [index, access] of accesses.entries()) {
    const [{ pos }, text] = [access.node, shown(access)];
    if (leavesBounds(subject, access)) subject.warn(pos, Warnings.IndexCheck.outOfBounds(text));
    const other = accesses.slice(0, index + 1).find((earlier) => overlap(earlier, access));
    if (other) subject.warn(pos, Warnings.IndexCheck.overlap(text, shown(other)));
  }
}
