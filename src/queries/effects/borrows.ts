// `views`: while a local view is in use, what it borrows from must stay as it is.
import { isMutableView } from "../../ir/builtin-types.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { withoutGensym } from "../../ir/names.ts";
import { type Node, NodeKind } from "../../ir/node.ts";
import { type Sym, SymKind } from "../../ir/symbol.ts";
import { changedBy, declaredBy, isInert, isView, pathOf, placeOf } from "./places.ts";
import type { Subject } from "./subject.ts";

/** Times count the nodes visited so far. */
interface Borrow {
  readonly view: Sym;
  readonly source: Sym;
  readonly path: string | undefined;
  readonly indirect: boolean;
  readonly start: number;
  lastUse: number;
}

interface Mutation {
  readonly root: Sym;
  readonly path: string | undefined;
  readonly time: number;
}

class Timeline {
  readonly borrows: Borrow[] = [];
  readonly mutations: Mutation[] = [];
  private time = 0;

  constructor(private readonly subject: Subject) {}

  visit(n: Node): void {
    if (isInert(n)) return;
    const start = ++this.time;
    const current = n.sym && this.borrows.findLast(({ view }) => view.key === n.sym!.key);
    if (current) current.lastUse = start;
    const rebound = n.kind === NodeKind.Asgn && isView(n.target.type) ? n.target.sym : undefined;
    for (const kid of rebound ? [n.last] : n.kids) this.visit(kid);
    if (rebound) return this.bind(rebound, n.last);
    if (n.kind === NodeKind.IdentDefs) for (const { sym } of declaredBy(n)) this.bind(sym!, n.last);
    for (const place of changedBy(n)) {
      const { root } = placeOf(place);
      if (root) this.mutations.push({ root, path: pathOf(place), time: this.time });
    }
    if (n.kind !== NodeKind.WhileStmt && n.kind !== NodeKind.ForStmt) return;
    // A view from before a loop that is used inside it is used again after the body's last statement.
    for (const borrow of this.borrows) if (borrow.start < start && borrow.lastUse > start) borrow.lastUse = ++this.time;
  }

  private bind(view: Sym, value: Node): void {
    const { root, indirect } = placeOf(value);
    if (!root || !isView(view.type) || root.key === view.key || !this.subject.owns(view)) return;
    if (view.kind === SymKind.Result) {
      const isBarred = this.subject.parameterIndex(root) > 0 && !indirect && value.kind !== NodeKind.HiddenAddr;
      if (isBarred) this.subject.error(value.pos, EffectErrors.ResultBorrowsElsewhere());
    } else this.borrows.push({ view, source: root, path: pathOf(value), indirect, start: this.time, lastUse: 0 });
  }
}

const overlap = (a: string | undefined, b: string | undefined): boolean =>
  !a || !b || a.startsWith(b) || b.startsWith(a);

export function checkBorrows(subject: Subject): void {
  const timeline = new Timeline(subject);
  timeline.visit(subject.definition.body);
  for (const { view, source, path, indirect, start, lastUse } of timeline.borrows) {
    const later = timeline.mutations.filter(({ time }) => time > start);
    const [name, origin] = [withoutGensym(view.name), withoutGensym(source.name)];
    const isMutable =
      indirect || source.kind === SymKind.Var || source.kind === SymKind.Result || isMutableView(source.type);
    if (!isMutable && later.some(({ root }) => root.key === view.key)) {
      subject.error(view.pos, EffectErrors.MutationOfImmutableBorrow(name, origin));
    } else if (later.some((m) => m.root.key === source.key && m.time < lastUse && overlap(m.path, path))) {
      subject.error(view.pos, EffectErrors.BorrowedWhileMutated(name));
    }
  }
}
