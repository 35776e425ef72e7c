// The parser says where each node begins and ends.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Node, NodeKind } from "../../../src/ir/node.ts";
import { SourceMap } from "../../../src/queries/syntax/source-map.ts";

const allNodes = (n: Node): Node[] => [n, ...n.kids.flatMap(allNodes)];

/** The text of each node of `kind`, outer ones first. */
function texts(source: string, kind: NodeKind): string[] {
  const map = new SourceMap(source);
  const extents = map.statements.flatMap(allNodes).flatMap((n) => (n.kind === kind ? [map.extentOf(n)] : []));
  return extents.map(({ start, end }) => source.slice(start, end));
}

const CASES: readonly (readonly [claim: string, source: string, kind: NodeKind, expected: string[]])[] = [
  ["a call ends at its bracket", "f(g( 1 ),\n  )  # (\n", NodeKind.Call, ["f(g( 1 ),\n  )", "g( 1 )"]],
  ["a call without arguments includes its brackets", "a.b().c()", NodeKind.Call, ["a.b().c()", "a.b()"]],
  ["a literal spans its spelling", 'echo """a\n)""", 1', NodeKind.TripleStrLit, ['"""a\n)"""']],
  ["an operation spans its operands", "x = (a + b) * -c", NodeKind.Infix, ["(a + b) * -c", "a + b"]],
  ["a quoted name includes its backticks", "proc `[]`(a: int)", NodeKind.AccQuoted, ["`[]`"]],
  ["a loop starts at its keyword", "for i in a:\n  f i\ng()", NodeKind.ForStmt, ["for i in a:\n  f i"]],
  ["a branch starts at its keyword", "if a: b\nelif c: d\n", NodeKind.ElifBranch, ["if a: b", "elif c: d"]],
  [
    "a `when` spans the items in it",
    "when a:\n  f()\nelse:\n  g()\n",
    NodeKind.WhenStmt,
    ["when a:\n  f()\nelse:\n  g()"],
  ],
  ["an anonymous routine starts at its keyword", "let f = func (): int = 1", NodeKind.FuncDef, ["func (): int = 1"]],
  ["a type class is its keyword", "type A = B[tuple]\nf()", NodeKind.TupleClassTy, ["tuple"]],
  ["a type class that ends an item stays in it", "var a: proc\nf()", NodeKind.VarSection, ["var a: proc"]],
  ["a declaration ends at its pragmas", "proc f() {.a, b.}\nf()", NodeKind.ProcDef, ["proc f() {.a, b.}"]],
  ["a call with generic arguments ends before the next line", "x.to[:T]\nf x", NodeKind.Call, ["x.to[:T]"]],
  ["a statement with a syntax error spans what was skipped", "block:\n  let = 1\n  f()", NodeKind.Error, ["let = 1"]],
  ["far columns and lines are kept", `${"\n".repeat(300)}f(${" ".repeat(300)}[1])`, NodeKind.Bracket, ["[1]"]],
];

for (const [claim, source, kind, expected] of CASES) test(claim, () => assert.deepEqual(texts(source, kind), expected));
