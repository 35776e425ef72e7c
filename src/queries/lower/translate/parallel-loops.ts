// A loop whose rounds may run on several threads, as its directive asks of the target's compiler.
import type { VerbatimPart } from "../../../ir/lowered/statements.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import type { Node } from "../../../ir/node.ts";
import { partsOfParallelLoop } from "../simplify/parallel-loops.ts";
import type { Builder, Scope } from "./builder.ts";
import { read } from "./expressions.ts";
import { run } from "./statements.ts";

/** The variable, parameter or result in scope that has this name. */
function variableNamed(fn: Builder, name: string): Value | undefined {
  const isInScope = (id: number, scope: Scope | undefined): boolean =>
    scope !== undefined && (scope.locals.includes(id) || isInScope(id, scope.parent));
  return [...fn.variables.values()].findLast(({ id }) => {
    const local = fn.locals[id];
    return local.name === name && (isInScope(id, fn.scope) || local.role === "parameter" || local.role === "result");
  });
}

/** A clause such as `reduction(+:sum)` names variables as the source does. */
function directiveParts(fn: Builder, directive: string): VerbatimPart[] {
  const words = directive.split(/(?<=[(,:]\s*)([A-Za-z]\w*)(?=\s*[),])/);
  return words.map((word, index) => (index % 2 === 1 && variableNamed(fn, word)) || word);
}

export function runParallelLoop(fn: Builder, loop: Node): void {
  const { round, ...counting } = partsOfParallelLoop(loop);
  const [counter, last, step] = [counting.next, counting.last, counting.step].map((n) => read(fn, n));
  const [first, directive] = [fn.temp(counter.type, counter), directiveParts(fn, loop.text)];
  const { temporaries } = fn;
  const ownScope = (): void => {
    fn.temporaries = fn.scope;
    run(fn, round);
    fn.temporaries = temporaries;
  };
  fn.loop(
    () => fn.scoped(ownScope, undefined, undefined, "stack"),
    (body) => ({ kind: "parallelLoop", directive, counter, first, last, step, body }),
  );
}
