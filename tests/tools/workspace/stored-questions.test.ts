// `parse`, `typeOf` and `resolveOverload` run once, and then serve every process until an edit reaches them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Place, Workspace } from "../../../src/api.ts";
import { offsetOf } from "../../support/editor.ts";
import { installedApi, must } from "../../support/installed.ts";
import { Project, temporaryFolder } from "../../support/nimq.ts";

const project = new Project({
  "sizes.nim": `
    type Size* = int32
    proc area*(side: Size): Size = side * side
    proc area*(side: string): int = side.len
    proc squared*[T](x: T): auto = area(x)
    proc unrelated*(): int = 1`,
  "main.nim": `
    import sizes
    proc report(side: Size): string = $area(side) & $squared(side)
    when false:
      let hidden = 1'u8
      echo hidden + hidden`,
});
const cache = temporaryFolder();

function at(name: string, marked: string): Place {
  const text = readFileSync(join(project.dir, name), "utf8");
  const lines = text.slice(0, offsetOf(text, marked)).split("\n");
  return { file: join(project.dir, name), line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** What a new process answers, and how often each query ran in it. */
async function inNewProcess<V>(ask: (workspace: Workspace) => Promise<V>) {
  const workspace = await (await installedApi()).openWorkspace({ main: join(project.dir, "main.nim"), cache });
  try {
    const answer = await ask(workspace);
    const { queries } = await must(workspace.stats());
    const ran = Object.entries(queries).flatMap(([name, { ran }]) => (ran > 0 ? [[name, ran] as const] : []));
    return { answer, ran: Object.fromEntries(ran), queries };
  } finally {
    await workspace.close();
  }
}

const typeAt = async (workspace: Workspace, name: string, marked: string) =>
  (await must(workspace.typeOf(at(name, marked)))).text;

async function typeAndWinner(workspace: Workspace): Promise<string> {
  const { winner } = await must(workspace.resolveOverload(at("main.nim", "$area|(")));
  return `${await typeAt(workspace, "main.nim", "$area|(")}; ${winner?.text} in line ${winner?.span?.line}`;
}

test("each query runs once, is reused by another process, and runs again only after an edit that reaches it", async () => {
  const plain = await inNewProcess((workspace) => must(workspace.diagnostics()));
  assert.ok(plain.ran.parse >= 2);
  assert.deepEqual([plain.queries.typeOf, plain.queries.resolveOverload], [undefined, undefined]);

  const first = await inNewProcess(async (workspace) => (await typeAndWinner(workspace), typeAndWinner(workspace)));
  assert.equal(first.answer, "Size; proc area(side: Size): Size in line 2");
  assert.deepEqual(first.ran, { typeOf: 1, resolveOverload: 1 });

  const second = await inNewProcess(typeAndWinner);
  assert.deepEqual([second.answer, second.ran], [first.answer, {}]);

  project.edit("sizes.nim", "type Size", "# Sizes.\ntype Size");
  project.edit("sizes.nim", "int = 1", "int = 2");
  project.edit("main.nim", "proc report", "\nproc report");
  const moved = await inNewProcess(typeAndWinner);
  assert.equal(moved.answer, "Size; proc area(side: Size): Size in line 3");
  assert.deepEqual([moved.ran.parse, moved.ran.typeOf, moved.ran.resolveOverload], [2, undefined, undefined]);

  project.edit("sizes.nim", "Size = side * side", "float = 0.0");
  const changed = await inNewProcess(typeAndWinner);
  assert.equal(changed.answer, "float; proc area(side: Size): float in line 3");
  assert.deepEqual([changed.ran.typeOf, changed.ran.resolveOverload], [1, 1]);
});

test("an answer follows the item's own text, a generic's instances, and the items before it in a branch that is off", async () => {
  await inNewProcess(async (workspace) => {
    const winner = async () => (await must(workspace.resolveOverload(at("sizes.nim", "area|(x)")))).winner?.text;
    assert.match((await winner())!, /side: Size/);
    assert.match(await typeAt(workspace, "main.nim", "$area(|side"), /Size/);
    project.edit("main.nim", "side: Size", "side: string");
    assert.match((await winner())!, /side: string/);
    assert.equal(await typeAt(workspace, "main.nim", "$area(|side"), "string");

    assert.equal(await typeAt(workspace, "main.nim", "hidden + |hidden"), "uint8");
    project.edit("main.nim", "1'u8", "1.5");
    assert.equal(await typeAt(workspace, "main.nim", "hidden + |hidden"), "float64");
  });
});
