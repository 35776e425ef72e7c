// The body under analysis, and where its findings go.
import type { Context } from "../../engine/api.ts";
import type { Definition } from "../../ir/definition.ts";
import { type Diagnostic, diagnosticAt, type Note } from "../../ir/diagnostic.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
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

  /** `notes` lead to the statement that causes an effect. */
  error(pos: Pos, message: Message<"error">, notes?: readonly Note[]): void {
    const error = diagnosticAt(pos, message);
    this.report(notes ? { ...error, notes } : error);
  }

  warn(pos: Pos, message: Message<"warning">): void {
    this.report(diagnosticAt(pos, message));
  }

  hint(pos: Pos, message: Message<"hint">): void {
    this.report(diagnosticAt(pos, message));
  }

  /** A template may repeat a subtree; its findings are reported once. */
  private report(found: Diagnostic): void {
    const isRepeat = ({ pos, message }: Diagnostic): boolean => pos === found.pos && message === found.message;
    if (!this.diagnostics.some(isRepeat)) this.diagnostics.push(found);
  }
}
