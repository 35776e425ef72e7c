// Decides where a routine's code tells stack traces and debuggers its line: only before code that runs, and only once.
import { basename } from "node:path";
import { Check, type Definition } from "../../../ir/definition.ts";
import type { Statement } from "../../../ir/lowered/statements.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { NO_POS, type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import type { SimplifiedRoutine } from "../simplify/routine.ts";
import { isCompound, wants } from "../simplify/tree.ts";
import type { TypeFacts } from "../type-facts.ts";

/** A routine's name in stack traces and messages. */
export const shownName = ({ sym, topLevel }: Definition): string =>
  topLevel ? basename(sym.module, ".nim") : withoutGensym(sym.name);

const isList = (n: Node): boolean => n.kind === NodeKind.StmtList || n.kind === NodeKind.BlockStmt;
const hasPlace = (n: Node): boolean => n.pos.anchor !== NO_POS.anchor;

export class Lines {
  private readonly isTraced: boolean;
  private readonly isDebugged: boolean;
  /** At compile time, errors name the very expression that failed. */
  private readonly isExact: boolean;
  /** The innermost statement being lowered. */
  private statement: Node;
  /** The line that the stack frame is known to name, and the one that it must name before more code runs. */
  private traced: Pos | undefined;
  private wanted: Pos | undefined;
  /** For a debugger: the innermost construct of the user's own code, and the line of the code that comes next. */
  private source: Pos | undefined;
  private located: Pos | undefined;

  constructor(
    private readonly types: TypeFacts,
    private readonly routine: SimplifiedRoutine,
  ) {
    this.isExact = routine.isCompileTime;
    this.isTraced = routine.hasStackFrame;
    this.isDebugged = !this.isExact && types.code.switches.linedir === "on";
    this.statement = routine.body;
  }

  /** Has stack traces name the line of `n` from the next statement on. */
  trace(n: Node = this.statement): void {
    if ((this.isExact || (this.isTraced && wants(n, Check.LineTrace))) && hasPlace(n)) this.wanted = n.pos;
  }

  cancelTrace(): void {
    this.wanted = undefined;
  }

  forget(): void {
    this.traced = undefined;
  }

  /** Adds the lines that are due to `code`. */
  addDue(code: Statement[]): void {
    const { located, wanted: pos, traced } = this;
    if (located) code.push({ kind: "debugLine", pos: located });
    this.located = this.wanted = undefined;
    if (!pos || (!this.isExact && traced?.anchor === pos.anchor && traced.line === pos.line)) return;
    this.traced = pos;
    code.push({ kind: "traceLine", pos });
  }

  inBranch<V>(work: () => V): V {
    const { traced } = this;
    const value = work();
    this.traced = traced;
    this.located = this.wanted = undefined;
    return value;
  }

  /** The lines that are due wait until after `work`. */
  unchanged<V>(work: () => V): V {
    const { located, wanted } = this;
    this.located = this.wanted = undefined;
    const value = work();
    [this.located, this.wanted] = [located, wanted];
    return value;
  }

  /** Lowers statement `n` by `work`. */
  at(n: Node, work: () => void): void {
    const outer = this.statement;
    if (this.isExact || this.isDebugged || wants(n, Check.LineTrace)) this.statement = n;
    if (this.isExact && !isList(n)) this.trace();
    if (this.isDebugged) this.locate(n, outer, work);
    else work();
    this.statement = outer;
  }

  /** Lowers expression `n` by `work`. */
  within<V>(n: Node, work: () => V): V {
    if (!this.isExact) return work();
    const outer = this.statement;
    this.statement = n;
    // The evaluator may refuse a cast, be it in a statement of its own or in the next one.
    if (n.kind === NodeKind.Cast) this.trace();
    const value = work();
    if (n.kind === NodeKind.Cast) this.trace();
    this.statement = outer;
    return value;
  }

  private isOwn(n: Node): boolean {
    const isLibrary = (path: string): boolean => inLibrary(this.types.settings, path);
    const { pos, module } = this.routine.definition.sym;
    // A macro of the library may have written the header of a user's routine, as `async` does.
    return hasPlace(n) && (!isLibrary(n.pos.anchor) || (isLibrary(pos.anchor) && isLibrary(module)));
  }

  /** The user's expression that a simple statement of a template evaluates, like the operand of `await`. */
  private operandIn(n: Node): Pos | undefined {
    if (isList(n) || isCompound(n) || n.kind === NodeKind.WhileStmt) return undefined;
    return this.isOwn(n) ? n.pos : n.kids.map((kid) => this.operandIn(kid)).find((pos) => pos !== undefined);
  }

  /** To a debugger, what the library's iterators and templates put in a routine stands on the line that uses them. */
  private locate(n: Node, outer: Node, work: () => void): void {
    const isOwn = this.isOwn(n);
    if (!isOwn) this.source = this.operandIn(n) ?? this.source;
    const { source } = this;
    if (isOwn) this.source = n.pos;
    if (!isList(n)) this.located = this.source;
    work();
    if (isOwn) this.source = source;
    if (!isList(outer) && !isCompound(outer)) this.located = source;
  }
}
