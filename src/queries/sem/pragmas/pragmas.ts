// Reads a declaration's pragmas, with those that are pushed or that `{.pragma.}` defined.
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { foldStyle } from "../../../ir/names.ts";
import { Node, NodeKind, isStringLiteral } from "../../../ir/node.ts";
import { renderTree } from "../../syntax/render.ts";
import { unknownPragmaAdvice } from "../advice/names.ts";
import type { Checker } from "../checker.ts";
import type { DeclaredName } from "../declare.ts";
import { stringNode } from "../expr/literals.ts";
import { userPragmas } from "../facts.ts";
import { isNamed, nameOf } from "../lookup.ts";
import { OPTION_PRAGMAS, STATEMENT_PRAGMAS } from "./names.ts";
import { isRoutineTarget, PLACEMENT, type Target } from "./placement.ts";
import { Pragmas, splitPragma } from "./record.ts";
import { EXTENSIONS, RULES, type Reading } from "./rules.ts";

export function isBuiltinPragma(name: string): boolean {
  const folded = foldStyle(name);
  return RULES.has(folded) || OPTION_PRAGMAS.has(folded) || STATEMENT_PRAGMAS.has(folded);
}

export function userPragma(c: Checker, word: string): readonly Node[] | undefined {
  for (const module of [c.module, ...c.friends]) {
    const entries = c.cx.latest(userPragmas, `${module} ${word}`);
    if (entries) return entries;
  }
  return undefined;
}

const MAX_PRAGMA_DEPTH = 100;

/** The entries, with each name that `{.pragma.}` defined replaced by what it stands for. */
export function expandUserPragmas(c: Checker, entries: readonly Node[], depth = 0): Node[] {
  return entries.flatMap((entry) => {
    if (depth > MAX_PRAGMA_DEPTH) fail(entry.pos, PragmaErrors.RecursivePragma(renderTree(entry)));
    const { word } = splitPragma(entry);
    const defined = word === "" || RULES.has(word) ? undefined : userPragma(c, word);
    if (defined && splitPragma(entry).argument) fail(entry.pos, PragmaErrors.PragmaAliasWithArguments());
    return defined ? expandUserPragmas(c, defined, depth + 1) : [entry];
  });
}

const NONE = new Pragmas();
const TAKE_AT_TOP_LEVEL: readonly Target[] = ["variable", "constant", "type"];
const EFFECT_LISTS = ["raises", "tags", "forbids"];

/** Whether pushed pragmas reach this kind of declaration. */
const takesPushed = (c: Checker, target: Target): boolean =>
  isRoutineTarget(target) || target === "proc type" || (TAKE_AT_TOP_LEVEL.includes(target) && c.scope.topLevel);

/** `{.push callConv: cdecl.}` gives a convention to the routines that name none. */
function asDefault(entry: Node): Node {
  const { word, argument } = splitPragma(entry);
  return word === "callconv" ? argument! : entry;
}

function failUnknown(c: Checker, entry: Node, target: Target): never {
  const { head } = splitPragma(entry);
  fail(entry.pos, PragmaErrors.InvalidPragma.unknown(renderTree(entry)), () =>
    unknownPragmaAdvice(c, nameOf(head), head.pos, [...PLACEMENT[target]]),
  );
}

export function readPragmas(c: Checker, written: readonly Node[], target: Target, declared?: DeclaredName): Pragmas {
  let pushed = takesPushed(c, target) ? c.frame.options.pushed : [];
  // A proc type without pragmas takes only the pushed effects, and one with pragmas takes all but those.
  if (target === "proc type")
    pushed = expandUserPragmas(c, pushed).filter(
      (entry) => EFFECT_LISTS.includes(splitPragma(entry).word) === (written.length === 0),
    );
  if (written.length + pushed.length === 0) return NONE;
  const into = new Pragmas();
  const name = declared?.name ?? "";
  const shown: Node[] = [];
  let hasCustom = false;
  const own = expandUserPragmas(c, written);
  const allPushed = expandUserPragmas(c, pushed);
  const overriding = allPushed.filter((entry) => RULES.get(splitPragma(entry).word)?.overrides);
  const inherited = allPushed
    .map(asDefault)
    .filter((entry) => !own.some((other) => splitPragma(other).word === splitPragma(entry).word));
  const comesLast = (entry: Node): boolean => overriding.includes(entry);
  for (const entry of [...inherited.filter((each) => !comesLast(each)), ...own, ...inherited.filter(comesLast)]) {
    const { word, head, argument } = splitPragma(entry);
    const rule = RULES.get(word);
    const isPlaced = PLACEMENT[target].has(word);
    const isPushed = inherited.includes(entry);
    if (rule && isPlaced) {
      const reading: Reading = { c, into, entry, argument, name, target };
      rule.read(reading);
      const { evaluated } = reading;
      const isAsWritten = evaluated === undefined || isStringLiteral(argument!);
      shown.push(isAsWritten ? entry : entry.copy(entry.kids.with(1, stringNode(evaluated, argument!.pos))));
    } else if (OPTION_PRAGMAS.has(word) && (isPlaced || head.kind === NodeKind.BracketExpr)) shown.push(entry);
    else {
      const custom = c.run.recursion.checkCustomPragma(c, entry);
      const extension = custom ? undefined : EXTENSIONS.get(word);
      if (extension && isPlaced) {
        extension.read({ c, into, entry, argument, name, target });
        shown.push(entry);
      } else if (!custom && !isPushed) failUnknown(c, entry, target);
      if (custom) shown.push(custom);
      hasCustom ||= custom !== undefined;
    }
  }
  if (into.external?.dynlib && !into.external.imported && !into.external.exported) {
    const bare = own.find((entry) => isNamed(entry, "dynlib"));
    if (bare) fail(bare.pos, PragmaErrors.DynlibWithoutExport());
    into.external.dynlib = undefined;
  }
  if (
    into.external?.header &&
    inherited.some((entry) => splitPragma(entry).word === "header") &&
    ![...own, ...inherited].some((entry) => splitPragma(entry).word.startsWith("import"))
  )
    into.external = undefined;
  into.node = shown.length > 0 ? new Node(NodeKind.Pragma, shown[0].pos, shown) : undefined;
  // A macro that hands a variable back must hand back its pragmas too.
  if (hasCustom || (into.node && (target === "variable" || target === "constant")))
    (into.notes ??= {}).pragmas = into.node;
  return into;
}
