// Anchors, and what an edit may change.
import assert from "node:assert/strict";
import { test } from "node:test";
import type { Item } from "../../../src/ir/item.ts";
import { parse, shape } from "./trees.ts";

const flatten = (items: readonly Item[]): Item[] =>
  items.flatMap((item) => [item, ...(item.branches ?? []).flatMap((branch) => flatten(branch.get()))]);
const itemsOf = (text: string) => flatten(parse(text).items);
const anchorsOf = (text: string) => itemsOf(text).map(({ anchor }) => anchor);
const nodesOf = (text: string) => itemsOf(text).map(({ node }) => node);

const PROGRAM = `import a, b
type T = tuple
proc f(x: int) =
  echo x
when defined(a):
  type P = proc
  proc g() =
    echo 1
elif b:
  proc g() = discard
else:
  when c: echo 3
echo "done", 1, 2
`;

test("a comment or blank line between items changes no item", () => {
  const rows = PROGRAM.split("\n");
  for (const row of [0, 1, 2, 4, 5, 6, 8, 9, 10, 12]) {
    assert.deepEqual(
      nodesOf(rows.toSpliced(row, 0, "# note", "").join("\n")),
      nodesOf(PROGRAM),
      `before line ${row + 1}`,
    );
  }
});

test("a longer body changes its own item only, also within a `when`", () => {
  const edited = PROGRAM.replace("    echo 1", "    echo 1\n    echo 2");
  const index = anchorsOf(PROGRAM).findIndex((anchor) => anchor.includes("/0/g("));
  assert.deepEqual(anchorsOf(edited), anchorsOf(PROGRAM));
  assert.notDeepEqual(nodesOf(edited)[index], nodesOf(PROGRAM)[index]);
  assert.deepEqual(nodesOf(edited).toSpliced(index, 1), nodesOf(PROGRAM).toSpliced(index, 1));
});

test("a new overload or forward declaration renames nothing", () => {
  assert.deepEqual(anchorsOf(`proc f(x: string) = discard\nproc f(x: int)\n${PROGRAM}`).slice(2), anchorsOf(PROGRAM));
});

test("a statement keeps its anchor when its tail or its body changes", () => {
  assert.deepEqual(
    anchorsOf('import a, c\nlet x = 2\necho "a", b, 9\nfor i in z:\n  q'),
    anchorsOf('import a\nlet x = 1\necho "a", b\nfor i in z:\n  p'),
  );
});

test("twins get distinct anchors, and no name holds a hash", () => {
  const anchors = anchorsOf('echo "#"\necho "#"\necho "#"\nproc `"#"`() = discard');
  assert.equal(new Set(anchors).size, 4);
  for (const anchor of anchors) assert.equal(anchor.lastIndexOf("#"), "a.nim".length);
});

test("an anchor's line plus a position's is the line in the file", () => {
  const { items, lines } = parse(PROGRAM);
  const branches = items[3].node.kids;
  assert.deepEqual(
    branches.map(({ pos }) => lines.get(pos.anchor)! + pos.line),
    [5, 9, 11],
  );
  assert.equal(items[2].node.last.kids[0].pos.line, 1);
  assert.equal(lines.get(items[2].anchor), 3);
});

test("the branches of a `when` are empty, and their statements are items", () => {
  const [item] = parse("when a: b\nelse:\n  ## doc\n  c; d").items;
  assert.equal(shape(item.node), "WhenStmt(ElifBranch(a StmtList()) Else(StmtList()))");
  assert.deepEqual(
    item.branches!.map((branch) => branch.get().map(({ node }) => shape(node))),
    [["b"], ["c", "d"]],
  );
});
