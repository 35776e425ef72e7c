// Runs a macro of the program's own as a query. After an edit to the macro, or to anything that it calls, only its runs
// are repeated: the code around a call is checked again only if the expansion differs.
import { type Context, query } from "../../../engine/api.ts";
import { CompileError, type Diagnostic } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import type { Node, ScopeRef } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { ALL, settings } from "../../catalog.ts";
import type { EvalHost } from "../../eval/host.ts";
import { runMacro } from "../../eval/index.ts";
import { isScript } from "../../eval/natives/script.ts";
import { PlaceMarks } from "../../eval/place-marks.ts";
import { type Checker, Frame, newChecker, nextKey, optionsOf } from "../checker.ts";
import { hostFor } from "../expr/constants.ts";
import { trackUses } from "../notes/unused.ts";
import type { Uses } from "../notes/usage.ts";
import type { Recursion } from "../recursion.ts";
import { report } from "../report.ts";
import { onlyPassesPlacesOn, withPlaces } from "./check-places.ts";

export interface MacroCall {
  readonly macro: Sym;
  /** One tree per parameter, then one per generic parameter. */
  readonly args: readonly Node[];
  readonly call: Node;
  readonly top: ScopeRef;
}

interface Expanded {
  readonly outcome: { readonly tree: Node | null } | { readonly error: Diagnostic };
  readonly reports: readonly Diagnostic[];
  readonly uses: Uses | undefined;
}

/** `undefined` if the macro must run in place: it looks at the code around the call, or acts on the world. */
export const macroExpansion = query<MacroCall, Expanded | undefined>("macroExpansion", { isPassing: true });

class NeedsItsPlace extends Error {}

/** A run that is given up must leave no trace, so what it reports is held back until its end. */
class ExpansionFrame extends Frame {
  readonly reports: Diagnostic[] = [];
}

function giveUp(): never {
  throw new NeedsItsPlace();
}

function hostOf(c: Checker, macro: Sym): EvalHost {
  const [{ frame }, host] = [c, hostFor(c, macro)];
  if (!(frame instanceof ExpansionFrame)) return host;
  const held = (diagnostic: Diagnostic): void => void frame.reports.push(diagnostic);
  return extended(host, {
    report: held,
    localSource: giveUp,
    localOwner: giveUp,
    bindSym: giveUp,
    beforeActing: giveUp,
  });
}

/** For `getAst`, whose macro shares the variables of the one that is running. */
export function runInPlace(c: Checker, macro: Sym, args: readonly Node[], call: Node, marks?: PlaceMarks): Node | null {
  const count = macro.params!.length;
  return runMacro(extended(hostOf(c, macro), { marks }), macro, args.slice(0, count), args.slice(count), call);
}

export function runExpansion(recursion: Recursion, cx: Context, key: string, request: MacroCall): Expanded | undefined {
  const frame = new ExpansionFrame(key, undefined, optionsOf(cx, ""));
  const c = newChecker(recursion, cx, request.top, frame);
  trackUses(c);
  const ending = (outcome: Expanded["outcome"]): Expanded => ({
    outcome,
    reports: frame.reports,
    uses: c.run.usage?.all(),
  });
  try {
    return ending({ tree: runInPlace(c, request.macro, request.args, request.call) });
  } catch (thrown) {
    if (thrown instanceof CompileError) return ending({ error: thrown.diagnostic });
    if (thrown instanceof NeedsItsPlace) return undefined;
    throw thrown;
  }
}

/** The library's macros never change, so storing their trees would be all cost. */
export function expandMacro(c: Checker, macro: Sym, args: readonly Node[], call: Node): Node | null {
  const { cx, run, top } = c;
  if (inLibrary(cx.latest(settings, ALL)!, macro.module) || isScript(cx)) {
    const marks = onlyPassesPlacesOn(macro) ? new PlaceMarks() : undefined;
    const tree = runInPlace(c, macro, args, call, marks);
    return tree && marks ? withPlaces(c, tree, marks) : tree;
  }
  const [key, request] = [nextKey(c, `${macro.name}:run`), { macro, args, call, top }];
  const expanded = run.observer ? runExpansion(run.recursion, cx, key, request) : cx.ask(macroExpansion, key, request);
  if (!expanded) return runInPlace(c, macro, args, call);
  for (const diagnostic of expanded.reports) report(c, diagnostic);
  if (expanded.uses) run.usage?.add(expanded.uses);
  if ("error" in expanded.outcome) throw new CompileError(expanded.outcome.error);
  return expanded.outcome.tree;
}
