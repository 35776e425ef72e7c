// The body under analysis, and where its findings go.
import type { Context } from "../../engine/api.ts";
import type { Definition } from "../../ir/definition.ts";
import { type Diagnostic, errorAt, type Note } from "../../ir/diagnostic.ts";
import { foldStyle } from "../../ir/names.ts";
import type { Pos } from "../../ir/node.ts";
import { isLocal, type Sym } from "../../ir/symbol.ts";

export type Feature = "strictDefs" | "strictFuncs" | "strictCaseObjects" | "strictNotNil" | "views";

export class Subject {
  readonly diagnostics: Diagnostic[] = [];
  /** Errors that count only if some code names this nested routine. */
  readonly illegalCaptures: Diagnostic[] = [];

  constructor(
    readonly cx: Context,
    readonly definition: Definition,
    private readonly experimental: readonly string[],
  ) {}

  enables(feature: Feature): boolean {
    return this.experimental.length > 0 && this.experimental.some((name) => foldStyle(name) === foldStyle(feature));
  }

  captures(sym: Sym): boolean {
    const { captures } = this.definition;
    return captures.length > 0 && captures.some(({ key }) => key === sym.key);
  }

  /** Whether a variable lives in this routine's own frame. */
  owns(sym: Sym): boolean {
    return isLocal(sym) && !this.captures(sym);
  }

  /** The index of one of this routine's own parameters, or -1. */
  parameterIndex(sym: Sym): number {
    return this.definition.sym.params?.findIndex(({ key }) => key === sym.key) ?? -1;
  }

  error(pos: Pos, message: string): void {
    this.report(errorAt(pos, message));
  }

  /** An error about an effect, with the statement that causes it. */
  blame(pos: Pos, code: string, message: string, notes: readonly Note[]): void {
    this.report({ ...errorAt(pos, message, code), notes });
  }

  warn(pos: Pos, code: string, message: string): void {
    this.report({ severity: "warning", code, message, pos });
  }

  hint(pos: Pos, code: string, message: string): void {
    this.report({ severity: "hint", code, message, pos });
  }

  /** A template may repeat a subtree; its findings are reported once. */
  private report(found: Diagnostic): void {
    const isRepeat = ({ pos, message }: Diagnostic): boolean => pos === found.pos && message === found.message;
    if (!this.diagnostics.some(isRepeat)) this.diagnostics.push(found);
  }
}
