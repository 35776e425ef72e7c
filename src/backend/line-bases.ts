// Where each item stands in its file. Code refers to a line as an offset from its item's base, and the bases live in
// small units of their own, so that inserting a line recompiles nothing else.
import { basename } from "node:path";
import { type Context, type Rule, step, stepRule, topic } from "../engine/api.ts";
import { digest, toBytes } from "../ir/names.ts";
import { fileOfAnchor } from "../ir/node.ts";
import { inLibrary } from "../ir/settings.ts";
import { ALL, codeOptions, itemLine, settings } from "../queries/catalog.ts";
import { actualPathOf } from "../queries/types/paths.ts";
import { itemName, quote } from "./c/names.ts";
import { tracedFiles, usedAnchors } from "./facts.ts";
import { publishUnit } from "./unit-facts.ts";

/** Files share units by hash: one unit each would double the number of compiler processes in a clean build. */
const BUCKETS = 8;

export const placeItems = step<undefined>("placeItems");
const placeFile = step<string>("placeFile");
const assembleBases = step<undefined>("assembleBases");
/** By unit. */
const baseTexts = topic<string>("baseTexts");

const isCpp = (cx: Context): boolean => cx.latest(settings, ALL)!.backend === "cpp";

function basesOf(cx: Context, file: string): string {
  const full = cx.latest(codeOptions, ALL)!.switches.excessivestacktrace !== "off";
  const linkage = isCpp(cx) ? "extern " : "";
  const bases = [...cx.facts(usedAnchors, file)].sort().map((anchor) => {
    const line = fileOfAnchor(anchor) === "" ? 0 : cx.probe(itemLine, anchor);
    return `${linkage}const struct item ${itemName(anchor)}={${line},FILE_NAME};\n`;
  });
  return `#define FILE_NAME ${quote(toBytes(full ? actualPathOf(cx, file) : basename(file)))}\n${bases.join("")}#undef FILE_NAME\n`;
}

export const lineBaseRules: Rule[] = [
  stepRule(placeItems, (cx) => {
    const options = cx.latest(settings, ALL)!;
    const names = new Set<string>();
    for (const file of [...cx.facts(tracedFiles, ALL)].sort()) {
      const name = `lines_${inLibrary(options, file) ? "library" : parseInt(digest(file).slice(10), 32) % BUCKETS}`;
      names.add(name);
      cx.spawn(placeFile, file, name);
    }
    for (const name of [...names].sort()) cx.spawn(assembleBases, name, undefined);
  }),
  stepRule(placeFile, (cx, file, unit) => cx.publish(baseTexts, unit, basesOf(cx, file))),
  stepRule(assembleBases, (cx, name) => {
    const hidden = "#pragma GCC visibility push(hidden)\n";
    publishUnit(
      cx,
      name,
      `${hidden}struct item{__PTRDIFF_TYPE__ line;const char*file;};\n${cx.facts(baseTexts, name).join("")}`,
      { flags: [], isCpp: isCpp(cx) },
    );
  }),
];
