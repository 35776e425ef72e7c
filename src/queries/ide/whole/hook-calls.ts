// The hooks that lowering makes a routine call.
import type { Context } from "../../../engine/api.ts";
import type { Definition, HookName } from "../../../ir/definition.ts";
import { isDiagnostic } from "../../../ir/lowered/routine.ts";
import type { HookUse } from "../../../ir/lowered/statements.ts";
import type { Pos } from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { ALL, lower, target } from "../../catalog.ts";
import { hooksWithin } from "../../lower/analysis/hooks.ts";
import { TypeFacts } from "../../lower/type-facts.ts";
import { declarationsOf } from "../../modules/declarations.ts";
import { isInLibraryOf } from "../program.ts";

/** The hooks that each operation may run. A value's last owner is also the one that shows it to the cycle collector. */
const HOOKS: Readonly<Record<string, readonly string[]>> = {
  destroy: ["=destroy", "=trace"],
  wasMoved: ["=wasMoved"],
  move: ["=wasMoved"],
  copy: ["=copy", "="],
  duplicate: ["=dup"],
  sink: ["=sink"],
} satisfies Partial<Record<HookUse["kind"], readonly (HookName | "=")[]>>;

export interface HookCall {
  readonly hook: Sym;
  readonly pos: Pos;
  readonly by: Definition;
}

const hasOwnHooks = (cx: Context): boolean =>
  Object.values(HOOKS)
    .flat()
    .some((name) => declarationsOf(cx, name.toLowerCase()).some(({ module }) => !isInLibraryOf(cx, module)));

function hooksFor(types: TypeFacts, operation: string, type: Type): Sym[] {
  const all = hooksWithin(types, type);
  const named = (kind: string): Sym[] => all.filter(({ name }) => HOOKS[kind].includes(name));
  // A type without `=dup` is duplicated by its `=copy`.
  return operation === "duplicate" && named(operation).length === 0 ? named("copy") : named(operation);
}

/** `definitions` are those of one step, with each routine after those nested in it. */
export function hookCalls(cx: Context, definitions: readonly Definition[]): HookCall[] {
  if (definitions.length === 0 || !hasOwnHooks(cx)) return [];
  const [types, calls] = [new TypeFacts(cx), [] as HookCall[]];
  // A closure's environment is known only from the routine that makes it.
  const environments = new Map<string, Type>();
  for (const by of definitions.toReversed()) {
    const { key, kind, type } = by.sym;
    const isInlined = kind === SymKind.Iterator && type.traits!.callConv !== "closure";
    if (isInlined || kind === SymKind.Macro || by.sym.has(SymFlag.CompileTime)) continue;
    const source = { kind: "routine", key, environment: environments.get(key) } as const;
    const lowered = cx.ask(lower, `hooks of ${key}`, { source, target: cx.latest(target, ALL)! });
    let { pos } = by.sym;
    const visit = (part: unknown): void => {
      // Types and symbols are instances of classes, and hold no code.
      if (!Array.isArray(part) && (part as object | undefined)?.constructor !== Object) return;
      const own = part as { kind: string; pos: Pos; sym?: unknown } & Partial<Record<string, { type: Type }>>;
      const operand = own.place ?? own.source;
      if (own.kind === "traceLine") pos = own.pos;
      if (own.sym instanceof Sym && own.environment) environments.set(own.sym.key, own.environment.type);
      if (Object.hasOwn(HOOKS, own.kind) && operand)
        calls.push(...hooksFor(types, own.kind, operand.type).map((hook) => ({ hook, pos, by })));
      Object.values(own).forEach(visit);
    };
    if (!isDiagnostic(lowered)) visit([lowered.body, lowered.afterModule, lowered.atExit]);
  }
  return calls;
}
