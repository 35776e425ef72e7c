// A forward walk over a body that keeps the facts which hold on every path to the current point.
import { shortCircuits } from "../../ir/magics.ts";
import { isCall, type Node, NodeKind } from "../../ir/node.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { resolved } from "../types/literals.ts";
import { changedBy, coreOf, forEachRunning, isInert, pathOf } from "./places.ts";

/** `undefined` where no path leads. */
export type Facts = Set<string> | undefined;

interface Exit {
  readonly label: string | undefined;
  readonly arrivals: Facts[];
}

function meet(paths: readonly Facts[]): Facts {
  let common: Facts;
  for (const facts of paths) {
    if (!common) common = facts && new Set(facts);
    else if (facts) for (const fact of common) if (!facts.has(fact)) common.delete(fact);
  }
  return common;
}

export abstract class Flow {
  private facts: Facts = new Set();
  private readonly exits: Exit[] = [];

  /** Handles a node that does not branch; `visitKids` is the usual way on. */
  protected abstract step(n: Node): void;

  /** Learns from a condition, other than `not`, `and` and `or`, that is known to be true or false. */
  protected assume?(condition: Node, holds: boolean): void;

  /** Learns that a `case` statement took one of its branches. */
  protected assumeBranch?(statement: Node, branch: Node): void;

  /** Whether a change to a location ends the facts that mention its path. */
  protected readonly factsExpire: boolean = false;

  /** The facts with which a `return` counts as going on to the next statement, if it does. */
  protected afterReturn?(): Facts;

  /** Walks the whole body; the facts afterwards are those that hold at its end. */
  run(body: Node): void {
    this.visit(body);
  }

  /** Everything holds in code that is never reached. */
  knows(fact: string): boolean {
    return this.facts?.has(fact) ?? true;
  }

  /** Like `knows`, but false in code that is never reached. */
  protected holds(fact: string): boolean {
    return this.facts?.has(fact) ?? false;
  }

  protected learn(fact: string): void {
    this.facts?.add(fact);
  }

  protected unlearn(fact: string): void {
    this.facts?.delete(fact);
  }

  protected expire(location: Node): void {
    const path = pathOf(location);
    if (path) for (const fact of this.facts ?? []) if (fact.includes(path)) this.unlearn(fact);
  }

  protected visitKids(n: Node): void {
    for (const kid of n.kids) this.visit(kid);
  }

  protected visit(n: Node): void {
    if (isInert(n)) return;
    switch (n.kind) {
      case NodeKind.IfStmt:
      case NodeKind.IfExpr:
      case NodeKind.WhenStmt:
        return this.conditional(n);
      case NodeKind.CaseStmt:
        return this.caseStatement(n);
      case NodeKind.TryStmt:
        return this.tryStatement(n);
      case NodeKind.WhileStmt:
      case NodeKind.ForStmt:
        return this.loop(n);
      case NodeKind.BlockStmt:
      case NodeKind.BlockExpr:
        this.facts = meet(this.breaksOutOf(n.label.sym?.key, n.last).concat([this.facts]));
        return;
      case NodeKind.Defer: {
        const before = this.snapshot();
        this.visitKids(n);
        this.facts = before;
        return;
      }
      case NodeKind.BreakStmt: {
        const label = n.label?.sym?.key;
        return this.leave(this.exits.findLast((exit) => label === undefined || exit.label === label)?.arrivals);
      }
      case NodeKind.ReturnStmt:
        this.visitKids(n);
        this.facts = this.afterReturn?.();
        return;
      case NodeKind.ContinueStmt:
      case NodeKind.RaiseStmt:
        this.visitKids(n);
        return this.leave(undefined);
    }
    const callee = isCall(n) ? n.callee : undefined;
    if (shortCircuits(callee?.sym?.magic)) {
      this.facts = meet(this.test(n));
      return;
    }
    this.step(n);
    if (callee?.sym?.has(SymFlag.NoReturn) || callee?.type?.traits?.noReturn) this.leave(undefined);
  }

  private snapshot(): Facts {
    return this.facts && new Set(this.facts);
  }

  private leave(destination: Facts[] | undefined): void {
    destination?.push(this.facts);
    this.facts = undefined;
  }

  /** Walks a condition, and gives the facts if it is true and if it is false. */
  private test(condition: Node): [Facts, Facts] {
    const magic = isCall(condition) ? condition.callee.sym?.magic : undefined;
    if (condition.kind === NodeKind.StmtListExpr || condition.kind === NodeKind.Par) {
      for (const kid of condition.leading) this.visit(kid);
      return this.test(condition.last);
    }
    if (magic === "Not") return this.test(condition.firstArg).reverse() as [Facts, Facts];
    if (shortCircuits(magic)) {
      const [leftTrue, leftFalse] = this.test(condition.firstArg);
      this.facts = magic === "And" ? leftTrue : leftFalse;
      const [rightTrue, rightFalse] = this.test(condition.secondArg);
      return magic === "And" ? [rightTrue, meet([leftFalse, rightFalse])] : [meet([leftTrue, rightTrue]), rightFalse];
    }
    this.visit(condition);
    const before = this.facts;
    const given = (holds: boolean): Facts => {
      this.facts = before && new Set(before);
      this.assume?.(coreOf(condition), holds);
      return this.facts;
    };
    return [given(true), given(false)];
  }

  private conditional(n: Node): void {
    const ends: Facts[] = [];
    for (const branch of n.kids) {
      const [taken, skipped] = branch.kids.length > 1 ? this.test(branch.condition) : [this.facts, undefined];
      this.facts = taken;
      this.visit(branch.last);
      ends.push(this.facts);
      this.facts = skipped;
    }
    this.facts = meet([...ends, this.facts]);
  }

  private caseStatement(n: Node): void {
    this.visit(n.selector);
    const before = this.facts;
    const ends = n.branches.map((branch) => {
      this.facts = before && new Set(before);
      this.assumeBranch?.(n, branch);
      this.visit(branch.last);
      return this.facts;
    });
    // Only a case over an ordinal must cover every value.
    const label = n.kids[1]?.kids[0];
    const isOrdinal = label !== undefined && typeof resolved(label.kids[0] ?? label).value === "bigint";
    this.facts = meet(isOrdinal || n.last.kind !== NodeKind.OfBranch ? ends : [...ends, before]);
  }

  /** Drops the facts that some run of `code` might end. */
  private expireAllIn(code: Node): void {
    if (this.factsExpire) forEachRunning(code, (n) => changedBy(n).forEach((place) => this.expire(place)));
  }

  private tryStatement({ kids: [body, ...handlers] }: Node): void {
    const before = this.snapshot();
    this.visit(body);
    const ends = [this.facts];
    for (const handler of handlers.filter(({ kind }) => kind === NodeKind.ExceptBranch)) {
      this.facts = before && new Set(before);
      this.expireAllIn(body);
      this.visit(handler.last);
      ends.push(this.facts);
    }
    this.facts = meet(ends);
    const cleanup = handlers.find(({ kind }) => kind === NodeKind.Finally);
    if (!cleanup) return;
    const completes = this.facts !== undefined;
    this.facts ??= before;
    this.visit(cleanup.last);
    if (!completes) this.facts = undefined;
  }

  private breaksOutOf(label: string | undefined, body: Node): Facts[] {
    this.exits.push({ label, arrivals: [] });
    this.visit(body);
    return this.exits.pop()!.arrivals;
  }

  private loop(n: Node): void {
    const head = n.iterated;
    if (n.kind === NodeKind.ForStmt) this.visit(head);
    this.expireAllIn(n);
    let finished = this.snapshot();
    if (n.kind === NodeKind.WhileStmt) [this.facts, finished] = this.test(head);
    if (n.kind === NodeKind.WhileStmt && resolved(head).value === 1n) finished = undefined;
    this.facts = meet([finished, ...this.breaksOutOf(undefined, n.last)]);
  }
}
