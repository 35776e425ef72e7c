// What every module gets without asking: `system`, and the modules of `--import` and `--include`.
import { probe, probeRule, type Reader, step, stepRule, topic } from "../../../engine/api.ts";
import { toBytes } from "../../../ir/names.ts";
import { systemModule } from "../../../ir/settings.ts";
import { ALL, defines, fileText, settings } from "../../catalog.ts";
import { implicitModules } from "../../modules/config/facts.ts";
import { resolveImplicitModules } from "../../modules/resolve.ts";
import { Token } from "../../syntax/lexer/token.ts";
import { Cursor } from "../../syntax/parser/cursor.ts";
import { withoutByteOrderMark } from "../../syntax/source.ts";

interface Prelude {
  /** Absent in `system` itself. */
  readonly system: string | undefined;
  readonly imports: readonly string[];
  readonly includes: readonly string[];
}

const prelude = probe<Prelude>("prelude");

export const systemOf = (cx: Reader): string => systemModule(cx.latest(settings, ALL)!);
export const preludeOf = (cx: Reader, module: string): Prelude => cx.probe(prelude, module);

/** In NimScript, top-level code runs as soon as it is checked. */
export const isScript = (cx: Reader): boolean => typeof cx.latest(defines, "nimscript") === "string";

function startsByNarrowingSystem(source: string): boolean {
  const p = new Cursor(withoutByteOrderMark(source), "#", {});
  while (p.at(Token.Comment)) p.next();
  if (!(p.accept(Token.Import) || p.accept(Token.From)) || !p.at(Token.Name) || p.text !== "system") return false;
  p.next();
  return p.atContinuation(Token.Except) || p.atContinuation(Token.Import);
}

/** By module: present if its first statement says which names of `system` it takes. */
export const narrowsSystem = topic<true>("narrowsSystem");
/** Finds that out for a module outside the library. Every edit of the module visits this step, so it does nothing else. */
export const opening = step<undefined>("opening");

export const openingRule = stepRule(opening, (cx, module) => {
  if (startsByNarrowingSystem(cx.read(fileText, module) ?? "")) cx.publish(narrowsSystem, module, true);
});

export const preludeRule = probeRule(prelude, (cx, module) => {
  const { libDir } = cx.latest(settings, ALL)!;
  const system = systemOf(cx);
  if (module.startsWith(`${libDir}/`))
    return { system: module === system ? undefined : system, imports: [], includes: [] };
  const implicit = cx.latest(implicitModules, ALL)!;
  const imports = resolveImplicitModules(cx, implicit.imports);
  return {
    system,
    imports: imports.includes(module) ? [] : imports.map(toBytes),
    includes: resolveImplicitModules(cx, implicit.includes).map(toBytes),
  };
});
