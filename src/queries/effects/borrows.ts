// `views`: while a local view is in use, what it borrows from must stay as it is.
import { isMutableView, isOpenArray, isPointerTo } from "../../ir/builtin-types.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { withoutGensym } from "../../ir/names.ts";
import { isCall, type Node, NodeKind } from "../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { expressionText } from "../types/render.ts";
import { changedBy, coreOf, declaredBy, isInert, isView, pathOf, placeOf } from "./places.ts";
import type { Subject } from "./subject.ts";

/** Times count the nodes visited so far. */
interface Borrow {
  readonly view: Sym;
  readonly source: Sym;
  readonly path: string | undefined;
  readonly indirect: boolean;
  /** The view is an element of `view`, which can change without writing through it. */
  readonly contained?: boolean;
  readonly start: number;
  lastUse: number;
}

interface Mutation {
  readonly root: Sym;
  readonly path: string | undefined;
  /** The place is a part of what some view shows. */
  readonly throughView: boolean;
  readonly time: number;
}

const isThroughView = ({ kind, receiver }: Node): boolean =>
  (kind === NodeKind.BracketExpr || kind === NodeKind.DotExpr) &&
  (isOpenArray(receiver.type!) || isThroughView(receiver));

const SCOPES: ReadonlySet<NodeKind> = new Set([
  ...[NodeKind.BlockStmt, NodeKind.IfStmt, NodeKind.CaseStmt, NodeKind.TryStmt, NodeKind.WhileStmt, NodeKind.ForStmt],
]);

/** A call that gives a value of its own, which ends with the statement. */
function isTemporary(value: Node): boolean {
  const n = coreOf(value);
  if (n.kind === NodeKind.DotExpr || n.kind === NodeKind.BracketExpr) return isTemporary(n.receiver);
  if (!isCall(n)) return false;
  return isView(n.type) ? n.kids.length > 1 && isTemporary(n.firstArg) : !holdsNoValue(n);
}

/** A constructor of a `seq`, or a call that gives a pointer to what lies elsewhere. */
const holdsNoValue = (call: Node): boolean =>
  call.callee.sym?.magic === "ArrToSeq" || isPointerTo(call.type!) || call.type!.kind === TypeKind.CString;

class Timeline {
  readonly borrows: Borrow[] = [];
  readonly mutations: Mutation[] = [];
  /** By a local's key: when its scope ended. */
  readonly ends = new Map<string, number>();
  private readonly locals: string[] = [];
  private time = 0;

  constructor(private readonly subject: Subject) {}

  visit(n: Node): void {
    if (isInert(n)) return;
    const start = ++this.time;
    const current = n.sym && this.borrows.findLast(({ view }) => view.key === n.sym!.key);
    if (current) current.lastUse = start;
    const rebound = n.kind === NodeKind.Asgn && isView(n.target.type) ? n.target.sym : undefined;
    const outer = this.locals.length;
    for (const kid of rebound ? [n.last] : n.kids) this.visit(kid);
    if (SCOPES.has(n.kind)) for (const key of this.locals.splice(outer)) this.ends.set(key, this.time);
    if (n.kind === NodeKind.IdentDefs)
      for (const { sym } of declaredBy(n))
        if (!sym!.has(SymFlag.Persistent) && !isView(sym!.type)) this.locals.push(sym!.key);
    if (rebound) return this.bind(rebound, n.last);
    if (n.kind === NodeKind.IdentDefs) for (const { sym } of declaredBy(n)) this.bind(sym!, n.last);
    for (const place of changedBy(n)) {
      const { root } = placeOf(place);
      if (root)
        this.mutations.push({ root, path: pathOf(place), throughView: isThroughView(coreOf(place)), time: this.time });
      if (root && isCall(n)) this.store(root, n.kids.slice(n.kids.indexOf(place) + 1));
    }
    if (n.kind !== NodeKind.WhileStmt && n.kind !== NodeKind.ForStmt) return;
    // A view from before a loop that is used inside it is used again after the body's last statement.
    for (const borrow of this.borrows) if (borrow.start < start && borrow.lastUse > start) borrow.lastUse = ++this.time;
  }

  /** A call may store the slices that follow a `var` argument in it, if that can hold views. */
  private store(holder: Sym, args: readonly Node[]): void {
    for (const slice of args.map(coreOf).filter((arg) => isCall(arg) && arg.callee.sym?.magic === "Slice")) {
      const { root: source, indirect } = placeOf(slice);
      if (source && this.subject.owns(holder) && holder.type.kids.some(isOpenArray))
        this.borrows.push({
          view: holder,
          source,
          path: undefined,
          indirect,
          contained: true,
          start: this.time,
          lastUse: 0,
        });
    }
  }

  private bind(view: Sym, value: Node): void {
    const { root, indirect } = placeOf(value);
    if (!root && isView(view.type) && isTemporary(value))
      this.subject.error(value.pos, EffectErrors.BorrowOutlivesOrigin(withoutGensym(view.name), expressionText(value)));
    if (!root || !isView(view.type) || root.key === view.key || !this.subject.owns(view)) return;
    if (view.kind === SymKind.Result) {
      const isOwnValue =
        this.subject.owns(root) && (root.kind === SymKind.Var || root.kind === SymKind.Let) && !isView(root.type);
      const isBarred =
        (isOwnValue || this.subject.parameterIndex(root) > 0) && !indirect && value.kind !== NodeKind.HiddenAddr;
      if (isBarred) this.subject.error(value.pos, EffectErrors.ResultBorrowsElsewhere());
    } else this.borrows.push({ view, source: root, path: pathOf(value), indirect, start: this.time, lastUse: 0 });
  }
}

const overlap = (a: string | undefined, b: string | undefined): boolean =>
  !a || !b || a.startsWith(b) || b.startsWith(a);

export function checkBorrows(subject: Subject): void {
  const timeline = new Timeline(subject);
  timeline.visit(subject.definition.body);
  for (const { view, source, path, indirect, contained, start, lastUse } of timeline.borrows) {
    const later = timeline.mutations.filter(({ time }) => time > start);
    const [name, origin] = [withoutGensym(view.name), withoutGensym(source.name)];
    const isMutable =
      indirect || source.kind === SymKind.Var || source.kind === SymKind.Result || isMutableView(source.type);
    if (!indirect && lastUse > (timeline.ends.get(source.key) ?? Infinity)) {
      subject.error(view.pos, EffectErrors.BorrowOutlivesOrigin(name, origin));
    } else if (
      !isMutable &&
      later.some(({ root, throughView }) => root.key === view.key && (throughView || !contained))
    ) {
      subject.error(view.pos, EffectErrors.MutationOfImmutableBorrow(name, origin));
    } else if (later.some((m) => m.root.key === source.key && m.time < lastUse && overlap(m.path, path))) {
      subject.error(view.pos, EffectErrors.BorrowedWhileMutated(name));
    }
  }
}
