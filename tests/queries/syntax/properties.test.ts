// Seeded properties of the parser and the renderer.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { identNode, leaf, NO_POS, Node, NodeKind } from "../../../src/ir/node.ts";
import { parseFile, parseSnippet } from "../../../src/queries/syntax/index.ts";
import { renderTree } from "../../../src/queries/syntax/render.ts";
import { errorsOf, shape } from "./trees.ts";

const node = (kind: NodeKind, ...kids: Node[]) => new Node(kind, NO_POS, kids);
const ident = (name: string) => identNode(name, NO_POS);
const name = fc.constantFrom("a", "b", "someLongerName", "anIdentifierThatFillsMuchOfALine").map(ident);
const byte = fc.integer({ min: 0, max: 255 });

const atom = fc.oneof(
  name,
  fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }).map((value) => leaf(NodeKind.UInt64Lit, NO_POS, value)),
  fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }).map((value) => leaf(NodeKind.FloatLit, NO_POS, value)),
  byte.map((code) => leaf(NodeKind.CharLit, NO_POS, BigInt(code))),
  fc.array(byte).map((codes) => leaf(NodeKind.StrLit, NO_POS, String.fromCharCode(...codes))),
);
const operator = fc.constantFrom("+", "*", "and", "==", "..", "&", "->", "div").map(ident);

const { statements } = fc.letrec<{ expression: Node; statement: Node; statements: Node }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    atom,
    fc.tuple(operator, tie("expression"), tie("expression")).map((kids) => node(NodeKind.Infix, ...kids)),
    fc
      .tuple(name, fc.array(tie("expression"), { maxLength: 4 }))
      .map(([callee, args]) => node(NodeKind.Call, callee, ...args)),
    fc.array(tie("expression"), { maxLength: 4 }).map((kids) => node(NodeKind.Bracket, ...kids)),
  ),
  statement: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(name, tie("expression")).map((kids) => node(NodeKind.Asgn, ...kids)),
    fc.tuple(tie("expression"), tie("statements")).map((kids) => node(NodeKind.WhileStmt, ...kids)),
    fc
      .tuple(tie("expression"), tie("statements"), tie("statements"))
      .map(([condition, yes, no]) =>
        node(NodeKind.IfStmt, node(NodeKind.ElifBranch, condition, yes), node(NodeKind.Else, no)),
      ),
  ),
  statements: fc
    .array(tie("statement"), { minLength: 1, maxLength: 3 })
    .map((kids) => node(NodeKind.StmtList, ...kids)),
}));

const withoutParentheses = (n: Node): Node =>
  n.kind === NodeKind.Par ? withoutParentheses(n.kids[0]) : n.copy(n.kids.map(withoutParentheses));

test("a rendered tree parses back to itself", () => {
  const roundTrip = (tree: Node) =>
    assert.equal(shape(withoutParentheses(parseSnippet(renderTree(tree), NO_POS))), shape(tree));
  fc.assert(fc.property(statements, roundTrip), { seed: 1, numRuns: 300 });
});

const SOURCE = `import std/[os, strutils]
type
  Kind = enum a, b = "b" ## Doc.
  Shape*[T] {.pure.} = ref object of RootObj
    case kind: Kind
    of a: x: tuple[p: T]
    else: discard
when defined(x):
  proc \`+\`(a: var int; b = 0x1F'u8): auto {.inline.} = (let c = a; c)
else:
  const s = """text""" & r"raw" & '\\n' #[ note ]#
for i, (j, k) in f(x, y = 1.5e3):
  try:
    g do (z: int) -> int: z
  except E as e: echo if i: {1: 2} else: cast[T](j)
`;

const fragment = fc.oneof(
  fc.constantFrom(
    "",
    "\n",
    "\n  ",
    "\t",
    "\r",
    '"""',
    "##[",
    "#[",
    "{.",
    "when ",
    "of ",
    " do",
    "proc ",
    "\\u{",
    "0x",
    "concept ",
  ),
  byte.map((code) => String.fromCharCode(code)),
);
const edit = fc.tuple(fc.nat(SOURCE.length), fc.nat(6), fragment);

test("a damaged source gives items and diagnostics within the file, and never an exception", () => {
  assert.deepEqual(parseFile("a.nim", SOURCE).diagnostics, []);
  const damaged = fc
    .tuple(fc.constantFrom("", "", "#? stdtmpl\n", "#? "), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([head, edits]) =>
      edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), head + SOURCE),
    );
  const holds = (text: string) => {
    const { items, lines, diagnostics } = parseFile("a.nim", text);
    const lineCount = text.split(/\r\n|\r|\n/).length + 1;
    for (const { pos } of diagnostics) assert.ok(pos.anchor === "a.nim#" && pos.line >= 1 && pos.line <= lineCount);
    for (const item of items) {
      assert.ok(lines.has(item.anchor));
      renderTree(item.node);
    }
  };
  fc.assert(fc.property(damaged, holds), { seed: 1, numRuns: 3000 });
});

test("a file that ends anywhere inside parentheses gets an error", () => {
  const statements = [
    "let\na = 1\nb = 2",
    "var a",
    "const a = 1",
    "discard; using a: b",
    "discard; type T = object\na: b",
  ];
  for (const opening of ["(", "f((", "(\n  "]) {
    for (const text of [...statements, `discard; ${SOURCE}`]) {
      for (let end = 0; end <= text.length; end++) {
        const cut = opening + text.slice(0, end);
        assert.notDeepEqual(errorsOf(cut), [], cut);
      }
    }
  }
  assert.deepEqual(errorsOf("discard f((let"), ["1: identifier expected, but got '[EOF]'"]);
});
