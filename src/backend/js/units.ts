// Joins fragments into units, the pieces of the output file. An edit makes only its own unit again.
import { basename } from "node:path";
import { type Context, Deferred, type Rule, stepRule } from "../../engine/api.ts";
import { digest, toBytes } from "../../ir/names.ts";
import { fileOfAnchor } from "../../ir/node.ts";
import { ALL, codeOptions, fileText, finishedModules, itemLine, units, unitText } from "../../queries/catalog.ts";
import { switchValue } from "../../queries/modules/config/facts.ts";
import { actualPathOf } from "../../queries/types/paths.ts";
import { itemName } from "../c/names.ts";
import { globalCleanups, moduleCleanups, persistentCleanups, tracedFiles, usedAnchors } from "../facts.ts";
import { startsAndStatements } from "../start-order.ts";
import { publishUnit } from "../unit-facts.ts";
import {
  assembleJs,
  finishJs,
  groupJs,
  groupJsStatements,
  type JsFragment,
  jsFragments,
  jsMembers,
  placeJsFile,
  placeJsItems,
  type UnitOrigins,
  type UnitPart,
  unitOrigins,
} from "./facts.ts";
import { fileName, quoteText } from "./names.ts";

/** The variables that the library's run-time system imports. */
const PRELUDE = "var framePtr=null,excHandler=0,lastJSError=null;\n";

/** About as many fragments make a unit. */
const UNIT_LENGTH = 64;

const hashOf = (id: string): number => parseInt(digest(id).slice(-4), 32);

/** A unit ends where an id's hash says so, and so a new fragment leaves the other units as they are. */
function spawnUnits(cx: Context, stem: string, parts: readonly UnitPart[], module?: string): void {
  let unit: UnitPart[] = [];
  const idOf = (part: UnitPart): string => (typeof part === "string" ? part : part.call);
  for (const [index, part] of parts.entries()) {
    unit.push(part);
    const isLast = index === parts.length - 1;
    if (!isLast && hashOf(idOf(part)) % UNIT_LENGTH !== 0) continue;
    cx.spawn(assembleJs, isLast ? stem : `${stem} ${idOf(part)}`, { parts: unit, module });
    unit = [];
  }
}

function linesIn(text: string, from: number, to: number): number {
  let count = 0;
  for (let at = text.indexOf("\n", from); at >= 0 && at < to; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

function originsOf(cx: Context, fragments: readonly JsFragment[]): UnitOrigins {
  const sources = new Map<string, string>();
  const marks: UnitOrigins["marks"][number][] = [];
  let lineCount = 0;
  for (const { text, lines = [] } of fragments) {
    let counted = 0;
    for (const { offset, pos } of lines) {
      lineCount += linesIn(text, counted, offset);
      counted = offset;
      const file = pos && fileOfAnchor(pos.anchor);
      const path = file && actualPathOf(cx, file);
      if (path && !sources.has(path)) sources.set(path, cx.read(fileText, file) ?? "");
      marks.push(path ? [lineCount, path, cx.probe(itemLine, pos.anchor) + pos.line, pos.col] : [lineCount]);
    }
    lineCount += linesIn(text, counted, text.length);
  }
  return { lineCount, sources, marks };
}

function publishFragments(cx: Context, name: string, fragments: readonly JsFragment[], module?: string): void {
  const text = fragments.map((fragment) => fragment.text).join("");
  if (switchValue(cx, "sourcemap") !== "on") return publishUnit(cx, name, text, { flags: [], module });
  const origins = originsOf(cx, fragments);
  const hash = digest(JSON.stringify([text, origins.marks, [...origins.sources]]));
  cx.publish(units, ALL, { name, hash, flags: [], module });
  cx.publish(unitText, name, Deferred.of(text));
  cx.publish(unitOrigins, name, Deferred.of(origins));
}

function placeFile(cx: Context, file: string): void {
  const isFull = cx.latest(codeOptions, ALL)!.switches.excessivestacktrace !== "off";
  const bases = cx
    .facts(usedAnchors, file)
    .map((anchor) => `${itemName(anchor)}=${file === "" ? 0 : cx.probe(itemLine, anchor)}`);
  const path = quoteText(toBytes(isFull && file !== "" ? actualPathOf(cx, file) : basename(file)));
  publishFragments(cx, `lines ${file}`, [{ text: `var ${[`${fileName(file)}=${path}`, ...bases.sort()].join()};\n` }]);
}

const calls = (ids: readonly string[]): UnitPart[] => ids.map((call) => ({ call }));

export const unitRules: readonly Rule[] = [
  stepRule(placeJsItems, (cx) => {
    publishFragments(cx, "prelude", [{ text: PRELUDE }]);
    for (const file of cx.facts(tracedFiles, ALL).toSorted()) cx.spawn(placeJsFile, file, undefined);
  }),
  stepRule(placeJsFile, placeFile),
  stepRule(groupJs, (cx, home) => spawnUnits(cx, `definitions ${home}`, cx.facts(jsMembers, home).toSorted())),
  stepRule(groupJsStatements, (cx, module) => {
    const code = startsAndStatements(cx, module).map(({ id, isStart }) => (isStart ? { call: id } : id));
    spawnUnits(cx, `code ${module}`, [...code, ...calls(cx.facts(moduleCleanups, module).toReversed())], module);
  }),
  stepRule(finishJs, (cx) => {
    for (const module of cx.facts(finishedModules, ALL).toReversed()) {
      const cleanups = [...cx.facts(globalCleanups, module), ...cx.facts(persistentCleanups, module)];
      spawnUnits(cx, `exit ${module}`, calls(cleanups.reverse()), module);
    }
  }),
  stepRule(assembleJs, (cx, name, { parts, module }) => {
    const fragmentOf = (part: UnitPart): JsFragment =>
      typeof part === "string" ? (cx.latest(jsFragments, part)?.get() ?? { text: "" }) : { text: `${part.call}();\n` };
    publishFragments(cx, name, parts.map(fragmentOf), module);
  }),
];
