// The control-flow graph of a routine's reads and writes of managed locals, which tells where a value can be moved.
import { isStatic } from "../../../ir/lowered/types.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { magicOf, parameterType, visit } from "../simplify/tree.ts";
import type { TypeFacts } from "../type-facts.ts";
import type { Borrowing } from "./cursors.ts";
import { covers, isOwnedPart, lenders, overlaps, type Path, pathOf } from "./paths.ts";

interface Target {
  at: number;
  /** How many `finally` sections enclose it. */
  readonly depth: number;
}

type Event =
  | { readonly op: "read" | "write" | "declare"; readonly path: Path; readonly to?: undefined }
  | { readonly op: "goto" | "fork"; readonly to: Target; readonly path?: undefined };

export class Flow {
  private readonly events: Event[] = [];
  private readonly eventOf = new Map<Node, number>();
  private readonly eventsOfRoot = new Map<string, number[]>();
  private readonly blockEnds = new Map<Node, number>();
  private readonly moves = new Set<number>();
  private readonly labels = new Map<number, Target>();
  private readonly finallies: { readonly entry: Target; readonly onward: Set<Target> }[] = [];
  private readonly exit: Target = { at: 0, depth: 0 };
  private readonly escape: Target = { at: Infinity, depth: 0 };
  private handler: Target = this.escape;

  constructor(
    private readonly types: TypeFacts,
    private readonly borrowing: Borrowing,
    body: Node,
    parameters: readonly Sym[],
    result: Sym | undefined,
  ) {
    for (const root of parameters) this.access("write", { root, steps: [] });
    if (result) this.access("declare", { root: result, steps: [] });
    this.walk(body);
    this.place(this.exit);
    if (result) this.access("read", { root: result, steps: [] });
  }

  /** Whether nothing reads the value of place `n` after this read of it. If so, the caller must move it. */
  claimMove(n: Node): boolean {
    const index = this.eventOf.get(n);
    if (index === undefined) return false;
    const { root, steps } = this.events[index].path!;
    const readAgain = this.search([index + 1], (at) => {
      const { op, path } = this.events[at] ?? {};
      if (path?.root.key !== root.key || !overlaps(path.steps, steps)) return "pass";
      return op === "declare" || (op === "write" && covers(path.steps, steps)) ? "stop" : "found";
    });
    if (!readAgain) this.moves.add(index);
    return !readAgain;
  }

  /** Whether place `n`, about to be assigned, is certain to hold nothing yet. */
  isFirstWrite(n: Node): boolean {
    const index = this.eventOf.get(n);
    if (index === undefined) return false;
    const { root, steps } = this.events[index].path!;
    if (root.kind === SymKind.Param) return false;
    const earlier = this.successorsOf(
      root,
      (at) => this.events[at].op !== "declare" && overlaps(this.events[at].path!.steps, steps),
    );
    return !this.search(earlier, (at) => {
      if (at === index) return "found";
      const { op, path } = this.events[at] ?? {};
      return op === "declare" && path!.root.key === root.key ? "stop" : "pass";
    });
  }

  /** Whether `variable` has been moved away on every path that runs to the end of `block`. */
  isMovedBy(variable: Sym, block: Node): boolean {
    const own = (this.eventsOfRoot.get(variable.key) ?? []).filter((at) => this.moves.has(at));
    const end = this.blockEnds.get(block);
    const isMoved = (steps: readonly string[]): boolean => {
      const moves = new Set(own.filter((at) => covers(this.events[at].path!.steps, steps)));
      if (moves.size === 0) return false;
      const holding = this.successorsOf(
        variable,
        (at) => !moves.has(at) && overlaps(this.events[at].path!.steps, steps),
      );
      return !this.search(holding, (at) => (at === end ? "found" : moves.has(at) ? "stop" : "pass"));
    };
    const { kind, kids } = variable.type;
    return (
      isMoved([]) ||
      (kind === TypeKind.Tuple && kids.every((kid, i) => !this.types.isManaged(kid) || isMoved([`#${i}`])))
    );
  }

  private successorsOf(root: Sym, wanted: (at: number) => boolean): number[] {
    return (this.eventsOfRoot.get(root.key) ?? []).filter(wanted).map((at) => at + 1);
  }

  private search(pending: number[], test: (at: number) => "found" | "stop" | "pass"): boolean {
    const seen = new Uint8Array(this.events.length + 1);
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      for (; at <= this.events.length && !seen[at]; at++) {
        seen[at] = 1;
        const outcome = test(at);
        if (outcome === "found") return true;
        const event = this.events[at] as Event | undefined;
        if (outcome === "stop" || !event) break;
        if (event.to) pending.push(event.to.at);
        if (event.op === "goto") break;
      }
    }
    return false;
  }

  private target(): Target {
    return { at: 0, depth: this.finallies.length };
  }

  private place(target: Target): void {
    target.at = this.events.length;
  }

  private jump(op: "goto" | "fork", to: Target): void {
    const through = this.finallies.length > to.depth ? this.finallies.at(-1) : undefined;
    through?.onward.add(to);
    this.events.push({ op, to: through?.entry ?? to });
  }

  /** Inside a `try`, anything may raise. */
  private mayRaise(): void {
    if (this.handler !== this.escape || this.finallies.length > 0) this.jump("fork", this.handler);
  }

  private access(op: "read" | "write" | "declare", path: Path, n?: Node): void {
    if (op === "read" || !isOwnedPart(path))
      for (const loan of this.borrowing.loans.get(path.root.key) ?? []) this.record("read", loan);
    if (this.record(op === "write" && !isOwnedPart(path) ? "read" : op, path) && n && isOwnedPart(path))
      this.eventOf.set(n, this.events.length - 1);
  }

  private record(op: "read" | "write" | "declare", path: Path): boolean {
    if (isStatic(path.root) || !this.types.isManaged(path.root.type)) return false;
    this.mayRaise();
    const own = this.eventsOfRoot.get(path.root.key);
    if (own) own.push(this.events.length);
    else this.eventsOfRoot.set(path.root.key, [this.events.length]);
    this.events.push({ op, path });
    return true;
  }

  private walkIndices(place: Node): void {
    if (place.kind === NodeKind.Sym) return;
    this.walkIndices(place.receiver);
    if (place.kind === NodeKind.BracketExpr) this.walk(place.index);
  }

  /** A borrowed operand stays in use until the operation is over, so a later operand must not move it. */
  private keepAlive(operand: Node): void {
    const kind = operand.type && this.types.plain(operand.type).kind;
    if (
      kind === undefined ||
      (operand.kind !== NodeKind.Addr &&
        (kind <= TypeKind.Float || kind === TypeKind.Enum) &&
        !this.types.isManaged(operand.type))
    )
      return;
    for (const path of lenders(operand)) this.access("read", path);
  }

  private walk(n: Node): void {
    const { kids } = n;
    const path = pathOf(n);
    if (path) {
      this.walkIndices(n);
      return this.access("read", path, n);
    }
    switch (n.kind) {
      case NodeKind.IdentDefs: {
        if (kids[1]) this.walk(kids[1]);
        const whole = { root: n.name.sym!, steps: [] };
        this.access("declare", whole);
        if (kids[1]) this.access("write", whole);
        return;
      }
      case NodeKind.Asgn:
      case NodeKind.FastAsgn:
        return this.assignment(n.target, n.source);
      case NodeKind.Call:
        return this.call(n);
      case NodeKind.BlockStmt: {
        const end = this.target();
        if (n.value !== undefined) this.labels.set(n.value as number, end);
        this.walk(kids[0]);
        this.blockEnds.set(n, this.events.length);
        this.jump("goto", end);
        return this.place(end);
      }
      case NodeKind.WhileStmt: {
        const start = this.target();
        this.place(start);
        this.walk(kids[0]);
        return this.jump("goto", start);
      }
      case NodeKind.IfStmt:
        this.walk(n.condition);
        return this.alternatives(n.branches, kids.length === 2);
      case NodeKind.CaseStmt:
        this.walk(n.selector);
        return this.alternatives(
          n.branches.map((branch) => branch.last),
          false,
        );
      case NodeKind.TryStmt:
        return this.attempt(n);
      case NodeKind.BreakStmt:
      case NodeKind.ReturnStmt:
        this.mayRaise();
        return this.jump("goto", n.kind === NodeKind.BreakStmt ? this.labels.get(n.value as number)! : this.exit);
      case NodeKind.RaiseStmt:
        if (kids[0]) this.walk(kids[0]);
        return this.jump("goto", this.handler);
      default:
        for (const kid of kids) this.walk(kid);
    }
  }

  private assignment(place: Node, value: Node): void {
    const path = pathOf(place);
    if (path) this.walkIndices(place);
    else this.walk(place);
    this.walk(value);
    // The place's indices and pointers are read only as the value is stored.
    if (!path) for (const lender of lenders(place)) this.access("read", lender);
    for (let part = place; part.kind !== NodeKind.Call && part.kids.length > 0; part = part.kids[0]) {
      if (part.kind !== NodeKind.BracketExpr) continue;
      visit(part.index, (index) => {
        if (index.kind === NodeKind.Sym && pathOf(index)) this.access("read", pathOf(index)!);
      });
    }
    if (path) this.access("write", path, place);
  }

  private call(n: Node): void {
    const magic = magicOf(n);
    if (magic === "And" || magic === "Or") {
      this.walk(n.firstArg);
      return this.alternatives([n.secondArg], true);
    }
    for (const kid of n.kids) this.walk(kid);
    if (magic === "EnsureMove" || magic === "StrToStr") return;
    for (const [index, kid] of n.kids.entries())
      if (index === 0 || parameterType(n, index)?.kind !== TypeKind.Sink) this.keepAlive(kid);
  }

  private alternatives(bodies: readonly Node[], optional: boolean): void {
    const end = this.target();
    for (const [index, body] of bodies.entries()) {
      const next = this.target();
      if (optional || index < bodies.length - 1) this.jump("fork", next);
      this.walk(body);
      this.jump("goto", end);
      this.place(next);
    }
    this.place(end);
  }

  private attempt(n: Node): void {
    const cleanup = n.last.kind === NodeKind.Finally ? n.last : undefined;
    const handlers = n.kids.filter((kid) => kid.kind === NodeKind.ExceptBranch).map((kid) => kid.last);
    const section = { entry: this.target(), onward: new Set<Target>() };
    if (cleanup) this.finallies.push(section);
    const [outer, caught, end] = [this.handler, this.target(), this.target()];
    if (handlers.length > 0) this.handler = caught;
    this.walk(n.tryBody);
    this.mayRaise();
    this.handler = outer;
    this.jump("goto", end);
    this.place(caught);
    this.mayRaise();
    this.alternatives(handlers, false);
    this.place(end);
    if (!cleanup) return;
    this.finallies.pop();
    this.place(section.entry);
    this.walk(cleanup.last);
    for (const target of section.onward) this.jump("fork", target);
  }
}
