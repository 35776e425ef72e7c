// The pragmas `compile` and `link`, which add files of other languages to the program.
import { basename, dirname, extname, isAbsolute, join, resolve } from "node:path";
import picomatch from "picomatch/posix.js";
import type { Reader } from "../../../engine/api.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { fromBytes, toBytes } from "../../../ir/names.ts";
import { fileOfAnchor, type Node, NodeKind } from "../../../ir/node.ts";
import { ALL, buildDirectives, dirEntries, pathKind } from "../../catalog.ts";
import { invocation } from "../../eval/inputs.ts";
import { findFile } from "../../modules/resolve.ts";
import { actualPathOf } from "../../types/paths.ts";
import type { Checker } from "../checker.ts";
import { constantString } from "../expr/constants.ts";

/** Limits picomatch to a shell's wildcards: `*`, `?` and `[ ]`. */
const SHELL_GLOB = { nobrace: true, noextglob: true, noglobstar: true, nonegate: true, posix: true };

function entriesMatching(cx: Reader, dir: string, part: string): string[] {
  if (!/[*?[]/.test(part)) return [join(dir, part)];
  const matches = picomatch(part.replace(/[()|"]/g, "\\$&"), { ...SHELL_GLOB, literalBrackets: false });
  return cx.read(dirEntries, dir).flatMap(({ name }) => (matches(name) ? [join(dir, name)] : []));
}

function filesMatching(cx: Reader, dir: string, pattern: string): string[] {
  return pattern
    .split("/")
    .reduce((dirs, part) => dirs.flatMap((each) => entriesMatching(cx, each, part)), [isAbsolute(pattern) ? "/" : dir])
    .filter((path) => cx.read(pathKind, path) === "file");
}

/** Takes `"file"`, `("file", "flags")` as a call, or the tuple `("pattern", "$1.o")`. */
export function compileFiles(c: Checker, entry: Node, argument: Node): void {
  const text = (n: Node): string => fromBytes(constantString(c, n));
  const from = fileOfAnchor(entry.pos.anchor);
  if ((argument.kind === NodeKind.TupleConstr || argument.kind === NodeKind.Par) && argument.kids.length === 2) {
    const [pattern, object] = argument.kids.map(text);
    for (const file of filesMatching(c.cx, dirname(actualPathOf(c.cx, from)), pattern)) {
      const objectName = basename(object.replace(/\$[1#]/g, () => basename(file)));
      c.cx.publish(buildDirectives, ALL, { kind: "compile", file, flags: "", objectName });
    }
    return;
  }
  const name = text(argument);
  const flags = entry.kind !== NodeKind.ExprColonExpr && entry.kids.length > 2 ? text(entry.kids[2]) : "";
  const file = actualPathOf(c.cx, findFile(c.cx, from, name) ?? resolve(c.cx.read(invocation, "cwd"), name));
  if (c.cx.read(pathKind, file) !== "file") fail(entry.pos, PragmaErrors.NativeFileMissing(toBytes(name)));
  c.cx.publish(buildDirectives, ALL, { kind: "compile", file, flags });
}

/** A file that is not found is left to the linker, which looks in the working folder. */
export function linkFile(c: Checker, entry: Node, written: string): void {
  const name = extname(written) ? written : `${written}.o`;
  const text = actualPathOf(c.cx, findFile(c.cx, fileOfAnchor(entry.pos.anchor), name) ?? name);
  c.cx.publish(buildDirectives, ALL, { kind: "link", text });
}
