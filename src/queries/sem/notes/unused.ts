// The hint for a declaration that nothing uses, and the warning for such an import.
import type { Context } from "../../../engine/api.ts";
import { diagnosticAt } from "../../../ir/diagnostic.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { digest, normalize } from "../../../ir/names.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { overloadsOf, reexports } from "../../modules/scope.ts";
import type { Checker } from "../checker.ts";
import { forwardedFrom, usedModules } from "../facts.ts";
import { hint, isSilenced, report } from "../report.ts";
import type { ImportedModule } from "../top-level/imports.ts";
import { libraryPrefix } from "../../modules/config/rules.ts";
import { Usage, usageSummaries, type UsageSummary, type Watched } from "./usage.ts";
import { systemOf } from "../top-level/prelude.ts";

const DECLARED = Hints.XDeclaredButNotUsed.code;
const IMPORTED = Warnings.UnusedImport.code;

/** Starts keeping the uses of a run whose names resolve outside the standard library. */
export function trackUses({ cx, run, top }: Checker): void {
  const library = libraryPrefix(cx);
  if (!top.module.startsWith(library)) run.usage = new Usage(top.module, library);
}

function mayGoUnused(sym: Sym): boolean {
  switch (sym.kind) {
    case SymKind.Param:
    case SymKind.GenericParam:
    case SymKind.Result:
    case SymKind.ForVar:
    case SymKind.EnumField:
    case SymKind.Method:
    case SymKind.Module:
    case SymKind.Label:
      return true;
    default:
      return (
        sym.has(SymFlag.Exported | SymFlag.Used | SymFlag.CompilerProc) ||
        sym.external?.exported === true ||
        sym.notes?.error !== undefined ||
        sym.name.startsWith("=") ||
        /[:`]/.test(sym.name)
      );
  }
}

export function watchDeclaration(c: Checker, sym: Sym): void {
  const { usage } = c.run;
  if (!usage || mayGoUnused(sym) || usage.isForeign(sym.pos) || c.inferring || isSilenced(c, "hint", DECLARED)) return;
  (c.scope.parent ? usage.locals : usage.declared).push({ key: sym.key, name: sym.name, pos: sym.pos });
}

export function watchImport(c: Checker, { file, name, pos }: ImportedModule): void {
  const isWritten = !pos.anchor.endsWith("#") && c.trail.length === 0;
  if (isWritten && !isSilenced(c, "warning", IMPORTED)) c.run.usage?.imported.push({ key: file, name, pos });
}

/** Code may be checked twice, as the argument of a template is, so a use of either declaration counts. */
function reportDeclarations(c: Checker, watched: readonly Watched[], isUsed: (entry: Watched) => boolean): void {
  const placeOf = ({ name, pos }: Watched): string => `${pos.anchor} ${pos.line} ${pos.col} ${name}`;
  if (watched.every(isUsed)) return;
  const settled = new Set(watched.filter(isUsed).flatMap((entry) => [placeOf(entry), entry.key]));
  for (const entry of watched) {
    if (settled.has(placeOf(entry)) || settled.has(entry.key)) continue;
    settled.add(placeOf(entry)).add(entry.key);
    hint(c, entry.pos, Hints.XDeclaredButNotUsed(entry.name));
  }
}

/** Ends a run: reports its unused locals, and leaves the rest for the end of the module. */
export function settleUses(c: Checker): void {
  const { usage } = c.run;
  if (!usage) return;
  const { locals, declared, imported } = usage;
  const incomplete = c.frame.failed;
  if (!incomplete) reportDeclarations(c, locals, ({ key }) => usage.symbols.has(key));
  for (const { key } of locals) usage.symbols.delete(key);
  const symbols = [...usage.symbols].sort();
  const modules = [...usage.modules]
    .filter((path) => path !== systemOf(c.cx))
    .map(digest)
    .sort();
  const overloaded = [...usage.overloaded].sort();
  if (incomplete || [declared, imported, symbols, modules, overloaded].some((list) => list.length > 0))
    c.cx.publish(usageSummaries, c.top.module, { declared, imported, symbols, modules, overloaded, incomplete });
}

/** The module itself, and those whose symbols it passes on. */
function offeredBy(cx: Context, module: string): string[] {
  const whole = cx.facts(reexports, module).map((entry) => entry.module);
  return [module, ...whole, ...[module, ...whole].flatMap((path) => cx.facts(forwardedFrom, path))];
}

function reportImports(c: Checker, summaries: readonly UsageSummary[], overloaded: ReadonlySet<string>): void {
  const used = new Set(summaries.flatMap(({ modules }) => modules));
  const isUnused = ({ key }: Watched): boolean =>
    !used.has(digest(key)) &&
    !offeredBy(c.cx, key).some((path) => used.has(digest(path))) &&
    !c.cx.latest(usedModules, key);
  const suspects = summaries.flatMap(({ imported }) => imported).filter(isUnused);
  if (suspects.length === 0) return;
  // Only now does the module come to depend on every overload of these names.
  for (const name of overloaded) for (const { module } of overloadsOf(c.cx, c.top, name)) used.add(digest(module));
  for (const { name, pos } of suspects.filter(isUnused)) {
    const fixes = [{ title: `remove the import of '${name}'`, edit: { kind: "remove import", pos } } as const];
    report(c, { ...diagnosticAt(pos, Warnings.UnusedImport(name)), fixes });
  }
}

export function reportUnused(c: Checker): void {
  const summaries = c.cx.facts(usageSummaries, c.module);
  if (summaries.some(({ incomplete }) => incomplete)) return;
  const used = new Set(summaries.flatMap(({ symbols }) => symbols));
  const overloaded = new Set(summaries.flatMap((summary) => summary.overloaded));
  const isUsed = ({ key, name }: Watched): boolean => used.has(key) || overloaded.has(normalize(name));
  reportDeclarations(
    c,
    summaries.flatMap(({ declared }) => declared),
    isUsed,
  );
  reportImports(c, summaries, overloaded);
}
