// Pragmas that stand as statements, or that head a block.
import { Types } from "../../../ir/builtin-types.ts";
import { overridesAsNumber } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { foldStyle, fromBytes } from "../../../ir/names.ts";
import { fileOfAnchor, Node, NodeFlag, NodeKind, type Pos, relocated, typeNode } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";
import { ALL, buildDirectives, defines, moduleEmits, settings } from "../../catalog.ts";
import { renderTree } from "../../syntax/render.ts";
import { anchorOfFile } from "../../types/paths.ts";
import { fileObservedBy, observedBy } from "../../types/source-line.ts";
import { type Checker, inMode, Mode } from "../checker.ts";
import { checkExpr, checkValue, Use } from "../expr/check.ts";
import { checkRelativeConstant, constantString, evaluateChecked } from "../expr/constants.ts";
import { deprecatedModules, moduleOptions, type Options, usedModules, userPragmas } from "../facts.ts";
import { nameOf } from "../lookup.ts";
import { expectKids, hint, warn } from "../report.ts";
import { checkEmit } from "./emit.ts";
import { compileFiles, linkFile } from "./native-files.ts";
import { checkCustomPragma } from "./macro-pragmas.ts";
import { BLOCK_PRAGMAS, OPTION_PRAGMAS, STATEMENT_PRAGMAS } from "./names.ts";
import { applyOption } from "./options.ts";
import { expandUserPragmas } from "./pragmas.ts";
import { effectTypes } from "./rules.ts";
import { splitPragma } from "./record.ts";

function setOptions(c: Checker, options: Options): void {
  c.frame.options = options;
  if (c.frame.global && !c.frame.parent) c.cx.publish(moduleOptions, c.module, options);
}

function push(c: Checker, entries: readonly Node[]): void {
  let options: Options = extended(c.frame.options, { outer: c.frame.options });
  for (const entry of expandUserPragmas(c, entries)) {
    if (entry.kind === NodeKind.Cast || splitPragma(entry).word === "emit")
      fail(entry.pos, PragmaErrors.CannotPush(renderTree(entry)));
    options = applyOption(c, options, entry) ?? { ...options, pushed: [...options.pushed, entry] };
  }
  setOptions(c, options);
}

/** Carries out one pragma, and gives what remains of it for the back end. */
function perform(c: Checker, entry: Node): Node | undefined {
  const { word, argument } = splitPragma(entry);
  const required = (): Node => argument ?? fail(entry.pos, PragmaErrors.PragmaArgumentMissing(word));
  const text = (): string => constantString(c, required());
  const options = applyOption(c, c.frame.options, entry);
  if (word === "experimental" && !c.scope.topLevel) fail(entry.pos, PragmaErrors.NestedExperimental());
  if (options) return void setOptions(c, options);
  if (/^(used|passc|passl|localpassc)$/.test(word)) c.cx.publish(usedModules, c.module, true);
  switch (word) {
    case "pop":
      return void setOptions(c, c.frame.options.outer ?? fail(entry.pos, PragmaErrors.PopWithoutPush()));
    case "error":
    case "fatal":
      return fail(entry.pos, PragmaErrors.User(text()));
    case "warning":
      return void warn(c, entry.pos, Warnings.User(text()));
    case "hint":
      return void hint(c, entry.pos, Hints.User(text()));
    case "define":
    case "undef":
      return void c.cx.publish(defines, foldStyle(nameOf(required())), word === "define" ? "true" : null);
    case "passc":
    case "passl":
      return void c.cx.publish(buildDirectives, ALL, {
        kind: word === "passc" ? "passC" : "passL",
        text: fromBytes(text()),
      });
    case "localpassc":
      return void c.cx.publish(buildDirectives, ALL, { kind: "localPassC", text: fromBytes(text()), module: c.module });
    case "link":
      return void linkFile(c, entry, fromBytes(text()));
    case "compile":
      return void compileFiles(c, entry, required());
    case "deprecated":
      return argument?.kind === NodeKind.Bracket
        ? void warn(c, entry.pos, Warnings.Deprecated.pragmaStatement())
        : void c.cx.publish(deprecatedModules, c.module, argument ? text() : "");
    case "emit":
      return checkEmit(c, entry, required());
    default:
      if (
        STATEMENT_PRAGMAS.has(word) ||
        word === "used" ||
        word === "gcsafe" ||
        word === "nosideeffect" ||
        word === "quirky"
      )
        return entry;
      if (!c.frame.routine && checkCustomPragma(c, entry)) fail(entry.pos, PragmaErrors.CustomPragmaOnModule());
      return checkCustomPragma(c, entry) ?? fail(entry.pos, PragmaErrors.InvalidPragma.unknown(renderTree(entry)));
  }
}

export function checkPragmaStatement(c: Checker, n: Node): Node {
  const { checks } = c.frame.options;
  const kept: Node[] = [];
  const entries = n.kids;
  for (const [i, entry] of entries.entries()) {
    const { word, argument } = splitPragma(entry);
    // Only what is checked inside a scope can reach a macro, which may hand it back.
    if (c.scope.parent && (word === "push" || word === "pop"))
      kept.push(...(word === "pop" ? [entry] : entries.slice(i)));
    if (word === "push") push(c, entries.slice(i + 1));
    else if (word === "pragma" && argument)
      c.cx.publish(userPragmas, `${c.module} ${foldStyle(nameOf(argument))}`, entries.slice(i + 1));
    else {
      for (const part of expandUserPragmas(c, [entry]))
        kept.push(...[perform(c, part)].filter((node) => node !== undefined));
      continue;
    }
    break;
  }
  const result = n.copy(kept);
  const isTopLevelEmit = c.frame.global && !c.frame.routine && kept.some((entry) => splitPragma(entry).word === "emit");
  // In JavaScript it is a statement, and keeps its place among the others.
  if (isTopLevelEmit && c.cx.latest(settings, ALL)!.backend !== "js") {
    c.cx.publish(moduleEmits, c.module, result);
    return n.copy([]);
  }
  if (checks === c.frame.options.checks) return result;
  return result.withFlag(NodeFlag.SetsChecks).withValue(BigInt(overridesAsNumber(c.frame.options.checks)));
}

function linePosition(c: Checker, entry: Node, argument: Node | undefined): Pos {
  if (!argument) return c.trail.at(-1)?.pos ?? entry.pos;
  const info = checkRelativeConstant(c, argument);
  const observed = observedBy(info.kids[1]);
  const named = fileObservedBy(info.kids[0]);
  if (observed && (named ?? fromBytes(info.kids[0].text)) === fileOfAnchor(observed.anchor))
    return { ...observed, col: Number(info.kids[2].int) };
  if (named && !observed) return { anchor: `${named}#`, line: Number(info.kids[1].int), col: Number(info.kids[2].int) };
  const [file, line, col] = evaluateChecked(c, info).kids.map((kid) =>
    kid.kind === NodeKind.ExprColonExpr ? kid.last : kid,
  );
  if (typeof file?.value !== "string" || typeof line?.value !== "bigint")
    fail(argument.pos, PragmaErrors.LineTupleExpected());
  return { anchor: anchorOfFile(c.cx, file.text), line: Number(line.int), col: Number(col?.int ?? 0n) };
}

function checkBlockPragma(c: Checker, entry: Node): Node {
  if (entry.kind === NodeKind.Cast) return entry.copy([entry.typeExpr, checkBlockPragma(c, entry.converted)]);
  const { word, head, argument } = splitPragma(entry);
  if (argument && (word === "raises" || word === "tags" || word === "forbids")) {
    const types = effectTypes(c, argument).map((type) => typeNode(type, argument.pos));
    return entry.copy([head, new Node(NodeKind.Bracket, argument.pos, types)]);
  }
  if (word === "locks") {
    if (argument?.kind !== NodeKind.Bracket) fail(entry.pos, PragmaErrors.LocksListExpected());
    return entry.copy([head, argument.copy(argument.kids.map((lock) => checkValue(c, lock)))]);
  }
  return BLOCK_PRAGMAS.has(word) || OPTION_PRAGMAS.has(word) || STATEMENT_PRAGMAS.has(word)
    ? entry
    : (checkCustomPragma(c, entry) ?? fail(entry.pos, PragmaErrors.InvalidPragma.unknown(renderTree(entry))));
}

export function checkPragmaBlock(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 2, 2);
  const entries = expandUserPragmas(c, n.blockPragmas.kids).map((entry) => checkBlockPragma(c, entry));
  const words = entries.map((entry) => splitPragma(entry.kind === NodeKind.Cast ? entry.last : entry));
  const inner = words.some(({ word }) => word === "uncheckedassign") ? inMode(c, Mode.UncheckedAssign) : c;
  let body = checkExpr(inner, n.body, expected, use & Use.Place);
  const line = words.find(({ word }) => word === "line");
  let pragma = n.blockPragmas.copy(entries.filter((_, i) => words[i] !== line));
  if (line) {
    body = relocated(body, linePosition(c, line.head, line.argument));
    pragma = pragma.withPos(body.pos).withFlag(NodeFlag.SetsLine);
  }
  return new Node(NodeKind.PragmaBlock, n.pos, [pragma, body], body.type ?? Types.void);
}
