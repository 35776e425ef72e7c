// Recording diagnostics, and carrying on after an error.
import { type Advice, CompileError, type Diagnostic, diagnosticAt, fail, type Note } from "../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../ir/messages/expressions.ts";
import { GeneralErrors } from "../../ir/messages/general.ts";
import { PragmaErrors } from "../../ir/messages/pragmas.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
import { foldStyle, withoutGensym } from "../../ir/names.ts";
import { fileOfAnchor, NO_POS, type Node, type Pos } from "../../ir/node.ts";
import { type Sym, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { ALL, diagnostics } from "../catalog.ts";
import { fatalNotes } from "../modules/config/facts.ts";
import { CHECKER_NOTES_ON_REQUEST } from "../modules/config/vocabulary.ts";
import { renderTree } from "../syntax/render.ts";
import { typeToString } from "../types/render.ts";
import { type Checker, derive, Mode, Scope } from "./checker.ts";
import { checkUsedStyle } from "./notes/style.ts";
import { libraryPrefix } from "../modules/config/rules.ts";

type NoteKind = "warning" | "hint";
const isListed = (list: readonly string[], kind: NoteKind, code: string): boolean =>
  list.length > 0 && list.includes(`${kind}:${foldStyle(code)}`);

export const isSilenced = ({ frame: { options } }: Checker, kind: NoteKind, code: string): boolean =>
  options.silenced.includes(kind) || isListed(options.silenced, kind, code);

export const isRequested = (c: Checker, kind: NoteKind, code: string): boolean =>
  isListed(c.frame.options.requested, kind, code);

/** Whether a pragma or an option makes the note an error. */
export const isFatal = (c: Checker, kind: NoteKind, code: string): boolean =>
  isListed(c.frame.options.fatal, kind, code) || isListed(c.cx.latest(fatalNotes, ALL)!, kind, code);

export function report(c: Checker, diagnostic: Diagnostic): void {
  const { severity, code, pos } = diagnostic;
  if (severity === "warning" || severity === "hint") {
    if (isSilenced(c, severity, code)) return;
    const library = libraryPrefix(c.cx);
    // A pragma that makes the note an error also covers what the library's macros write into that module.
    const isOwn = !c.module.startsWith(library) && isListed(c.frame.options.fatal, severity, code);
    if (!code.startsWith("User") && pos.anchor.startsWith(library) && !isOwn) return;
    if (isRequested(c, severity, code)) diagnostic = { ...diagnostic, requested: true };
    else if (CHECKER_NOTES_ON_REQUEST.includes(code)) return;
    if (isListed(c.frame.options.spared ?? [], severity, code)) diagnostic = { ...diagnostic, spared: true };
    else if (isListed(c.frame.options.fatal, severity, code)) {
      diagnostic = { ...diagnostic, fatal: true };
      c.run.reports.fatalNotes++;
    } else if (isListed(c.cx.latest(fatalNotes, ALL)!, severity, code)) c.run.reports.fatalNotes++;
  }
  c.cx.publish(diagnostics, ALL, diagnostic);
}

export function hint(c: Checker, pos: Pos, message: Message<"hint">): void {
  report(c, diagnosticAt(pos, message));
}

export function warn(c: Checker, pos: Pos, message: Message<"warning">): void {
  report(c, diagnosticAt(pos, message));
}

/** Records an error where checking can go on, and throws it elsewhere. */
export function raise(c: Checker, error: Diagnostic): void {
  if (!(c.mode & Mode.Recover)) throw new CompileError(error);
  for (let frame: Checker["frame"] | undefined = c.frame; frame; frame = frame.parent) frame.failed = true;
  if (error.code === GeneralErrors.Consequence.code || c.run.reports.afterSyntaxError) return;
  if (error.pos.anchor === NO_POS.anchor && c.run.reports.statement) error = { ...error, pos: c.run.reports.statement };
  const trail = [...c.trail, ...(error.trail ?? [])];
  c.cx.publish(diagnostics, ALL, trail.length > 0 ? { ...error, trail } : error);
}

/** Runs `check`; after an error, gives `undefined` if checking can go on. */
export function recovering<T>(c: Checker, check: () => T): T | undefined {
  if (!(c.mode & Mode.Recover)) return check();
  try {
    return check();
  } catch (thrown) {
    if (!(thrown instanceof CompileError)) throw thrown;
    // Nobody reads the errors of an observed check, and their advice is costly to find.
    raise(c, c.run.observer ? diagnosticAt(NO_POS, GeneralErrors.Consequence()) : thrown.diagnostic);
    return undefined;
  }
}

/** Gives up, without a further message, on code that depends on something whose error is already reported. */
export function failQuietly(pos: Pos): never {
  fail(pos, GeneralErrors.Consequence());
}

/** The parser has reported this statement. One that a macro made is an error like any other. */
export function failAtGap(c: Checker, n: Node): never {
  if (n.value === undefined) fail(n.pos, ExpressionErrors.InvalidExpression(renderTree(n)));
  c.run.reports.afterSyntaxError = true;
  failQuietly(n.pos);
}

/** Whether Nim too would reject the code. A feature that nimq lacks must not make `compiles` false. */
export function isRejection(thrown: unknown): thrown is CompileError {
  return thrown instanceof CompileError && thrown.code !== GeneralErrors.NotImplemented.code;
}

/** The result of `check` in a scope of its own, leaving no trace; `undefined` if it is rejected. */
export function attempt<T>(c: Checker, check: (c: Checker) => T): T | undefined {
  const { frame } = c;
  const { returns, result, usesResult, options } = frame;
  const forwards = frame.forwards.length;
  const { usage } = c.run;
  const locals = usage?.locals.length;
  try {
    const trial = derive(c, { scope: new Scope(c.scope), mode: c.mode & ~Mode.Recover });
    return c.cx.tentatively(() => check(trial));
  } catch (thrown) {
    if (isRejection(thrown)) return undefined;
    throw thrown;
  } finally {
    Object.assign(frame, { returns, result, usesResult, options });
    frame.forwards.length = forwards;
    usage?.locals.splice(locals!);
  }
}

/** Like `attempt`, but gives the error for which `check` is rejected. */
export function rejectionOf(c: Checker, check: (c: Checker) => unknown): Diagnostic | undefined {
  return attempt(c, (trial) => {
    try {
      check(trial);
      return undefined;
    } catch (thrown) {
      if (isRejection(thrown)) return thrown.diagnostic;
      throw thrown;
    }
  });
}

export function withNote<T>(note: Note, check: () => T): T {
  try {
    return check();
  } catch (thrown) {
    if (!(thrown instanceof CompileError)) throw thrown;
    const noted = (): Diagnostic => ({ ...thrown.diagnostic, trail: [note, ...(thrown.diagnostic.trail ?? [])] });
    throw new CompileError(noted, thrown.code);
  }
}

export const instantiationNote = (sym: Sym, pos: Pos): Note => ({
  pos,
  message: `template/generic instantiation of \`${withoutGensym(sym.name)}\` from here`,
  expander: sym.kind === SymKind.Template || sym.kind === SymKind.Macro ? fileOfAnchor(sym.pos.anchor) : undefined,
});

export function failMismatch(n: Node, wanted: Type, advise?: () => Advice): never {
  if (n.type?.kind === TypeKind.Error || wanted.kind === TypeKind.Error) failQuietly(n.pos);
  const got = n.type ? typeToString(n.type) : "void";
  fail(n.pos, ExpressionErrors.TypeMismatch.value(got, renderTree(n), typeToString(wanted)), advise);
}

export function failIllFormed(n: Node): never {
  fail(n.pos, GeneralErrors.IllFormed(renderTree(n)));
}

export function expectKids(n: Node, least: number, most = Infinity): void {
  if (n.kids.length < least || n.kids.length > most) failIllFormed(n);
}

/** Warns of a deprecated symbol, and rejects one marked `{.error.}`. */
export function noteUse(c: Checker, sym: Sym, pos: Pos, anyStyle = false): void {
  c.run.observer?.used(sym, pos);
  if (!anyStyle) checkUsedStyle(c, sym, pos);
  c.run.usage?.use(sym);
  const { notes } = sym;
  if (!notes) return;
  if (notes.error !== undefined) fail(pos, PragmaErrors.ErrorSymbolUsed(sym.name, notes.error));
  if (notes.deprecated !== undefined && c.frame.routine?.notes?.deprecated === undefined) {
    warn(c, pos, Warnings.Deprecated.symbol(sym.name, notes.deprecated));
  }
}
