// Lets a debugger know variables and routines by their names in Nim.
import { basename } from "node:path";
import { extended } from "../../ir/extended.ts";
import { withoutGensym } from "../../ir/names.ts";
import { itemAnchor } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import { isFreeName, keyTag, mangle } from "../c/names.ts";
import type { Scope, Writer } from "../c/writer.ts";
import { describing } from "./descriptions.ts";
import type { MarkedText } from "./source-lines.ts";

export interface Variable {
  readonly sym: Pick<Sym, "name" | "pos">;
  /** Its unique name in C. */
  readonly name: string;
  readonly scope: Scope;
}

const encloses = (outer: Scope, inner: Scope | undefined): boolean =>
  inner !== undefined && (inner === outer || encloses(outer, inner.parent));

/**
 * Renames a function's variables with macros, wherever the Nim name is free. Of two in one scope that share a name, the
 * routine's own wins over one from an iterator or template, and otherwise the first.
 */
export function withSourceNames({ out, routine, names, variables }: Writer, text: MarkedText): MarkedText {
  const taken = new Set([...out.givenNames, ...names]);
  const isOwn = ({ sym }: Variable): number =>
    Number(itemAnchor(sym.pos.anchor) === itemAnchor(routine.sym.pos.anchor));
  const named: (Variable & { readonly shown: string })[] = [];
  for (const variable of variables.toSorted((a, b) => isOwn(b) - isOwn(a))) {
    const shown = withoutGensym(variable.sym.name);
    const collides = named.some(
      (other) =>
        other.shown === shown && (encloses(other.scope, variable.scope) || encloses(variable.scope, other.scope)),
    );
    if (isFreeName(shown) && !taken.has(shown) && !collides) named.push(extended(variable, { shown }));
  }
  const { sym } = routine;
  const note = `NimRoutine_${keyTag(sym.key)}`;
  out.declare(note, () => ({ text: `${describing(note, routine.name.replace(/ \(Async\)$/, ""))}\n` }));
  const defines = named.map(({ name, shown }) => `#ifndef ${shown}\n#define ${name} ${shown}\n#endif\n`);
  return ["\n", defines, text, "\n", named.map(({ name }) => `#undef ${name}\n`)];
}

/** A second symbol for a function, which reads as `module::name`, so that `break name` finds every overload. */
export function qualifiedAlias(routine: Sym, name: string): string {
  const parts = [basename(routine.module, ".nim"), withoutGensym(routine.name), keyTag(routine.key)];
  const [module, own, tag] = parts.map((part) => mangle(part).length + mangle(part));
  return `#ifdef __ELF__\nstatic __typeof__(${name}) _ZN${module}${own}B${tag}Ev __attribute__((used,alias("${name}")));\n#endif\n`;
}
