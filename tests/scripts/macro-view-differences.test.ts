// The comparison of what two compilers show a macro.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { differences, parseViews } from "../../scripts/macro-view-differences.ts";
import { execute, NIMQ, ROOT, temporaryFolder } from "../support/nimq.ts";

test("the printed views of a module are compared node by node, and each difference has its kind", async () => {
  const cwd = temporaryFolder();
  const [file, printer] = [join(cwd, "subject.nim"), join(ROOT, "scripts", "macro_views.nim")];
  writeFileSync(join(cwd, "probe.nim"), `import std/macros, "${printer}", subject {.all.}\nshowModule("${file}")`);
  const viewsOf = async (source: string) => {
    writeFileSync(file, source);
    return parseViews((await execute(NIMQ, ["check", `--nimcache:${cwd}/cache`, "probe.nim"], { cwd })).output);
  };
  const before = await viewsOf("proc f(x: int): int = x + 1\ntype T = object");
  const after = await viewsOf("proc f(x: int): int = x - x");
  assert.deepEqual(differences(before, before), []);
  assert.deepEqual(
    differences(before, after).map(({ kind }) => kind),
    [
      "getImpl of routine: value: Sym nskProc in Infix",
      "getImpl of routine: kind: IntLit in Infix -> Sym nskParam",
      ...["getImpl of type", "getType", "getTypeInst", "getTypeImpl"].map((view) => `${view}: missing`),
    ],
  );
});
