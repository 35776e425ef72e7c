// Trees as text. The expected layouts are those of `repr` in Nim 2.2.6.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Types } from "../../../src/ir/builtin-types.ts";
import { toBytes } from "../../../src/ir/names.ts";
import { identNode, leaf, NO_POS, Node, NodeKind, symNode, typeNode } from "../../../src/ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../src/ir/symbol.ts";
import { renderTree } from "../../../src/queries/syntax/render.ts";
import { snippet } from "./trees.ts";

const LAYOUTS = [
  [
    "x = [0xFF'u8, 0b101, 1e20, 1.5'f32, '\\n', \"a'é\\t\", r\"b\"\"\", 12'big]",
    "x = [0xFF'u8, 0b00000000000000000000000000000101, 1e+20, 1.5'f32, '\\n',\n     \"a\\'é\\t\", r\"b\"\"\", 12'big]",
  ],
  [
    "proc `foo=`*[T: int; U](a, b: T; c = 1): T {.inline.} =\n  ## Doc.\n  if a: return\n  elif b: discard\n  else: raise e",
    "proc `foo=`*[T: int; U](a, b: T; c = 1): T {.inline.} =\n  ## Doc.\n  if a:\n    return\n  elif b:\n    discard\n  else:\n    raise e\n",
  ],
  [
    "type\n  E = enum a, ## First.\n    b\n  O[T] {.pure.} = ref object of B\n    case k*: E\n    of a: x: tuple[p, q: T]\n    else: nil",
    "type\n  E = enum\n    a,                      ## First.\n    b\n  O[T] {.pure.} = ref object of B\n    case k*: E\n    of a:\n      x: tuple[p, q: T]\n    else:\n      nil",
  ],
  [
    "callSomething(theFirstLongArgument, theSecondLongArgument, theThirdLongArgument, theFourthLongArgument)",
    "callSomething(theFirstLongArgument, theSecondLongArgument, theThirdLongArgument,\n              theFourthLongArgument)",
  ],
  [
    "let total = theFirstLongOperandOfTheSum + theSecondLongOperandOfTheSum + theThirdLongOperand",
    "let total = theFirstLongOperandOfTheSum + theSecondLongOperandOfTheSum +\n    theThirdLongOperand",
  ],
  [
    "const table = [1000000, 2000000, 3000000, 4000000, 5000000, 6000000, 7000000, 8000000, 9000000]",
    "const\n  table = [1000000, 2000000, 3000000, 4000000, 5000000, 6000000, 7000000,\n    8000000, 9000000]",
  ],
  ["let x = f(a):\n  b", "let x = f(a) do:\n  b"],
  [
    "try: import a, b\nexcept E: (for i, j in c: yield -i)\nfinally: discard if a: b else: c",
    "try:\n  import\n    a, b\n\nexcept E:\n  for i, j in c:\n    yield -i\nfinally:\n  discard if a:\n    b\n  else:\n    c",
  ],
];
for (const [source, text] of LAYOUTS) {
  test(`${source.split("\n")[0].slice(0, 40)} is laid out`, () =>
    assert.equal(renderTree(snippet(source).kids[0]), toBytes(text)));
}

const node = (kind: NodeKind, ...kids: Node[]) => new Node(kind, NO_POS, kids);
const symbol = (name: string, flags = SymFlag.None) =>
  symNode(new Sym({ key: name, name, kind: SymKind.Var, module: "m", pos: NO_POS, type: Types.int, flags }), NO_POS);
const [a, b] = [symbol("a"), symbol("b")];

test("doc comments can be left out", () => {
  assert.equal(renderTree(snippet("var a = 1 ## Doc."), { docComments: false }), "\nvar a = 1");
});

test("hidden nodes do not show, and operands get the parentheses that they need", () => {
  const sum = node(
    NodeKind.HiddenStdConv,
    node(NodeKind.Empty),
    node(NodeKind.Infix, symbol("+"), a, node(NodeKind.HiddenDeref, b)),
  );
  assert.equal(renderTree(node(NodeKind.Infix, symbol("*"), sum, a)), "(a + b) * a");
  assert.equal(renderTree(node(NodeKind.Infix, symbol("-"), sum, sum)), "a + b - (a + b)");
});

test("resolved subscripts, choices, types and bools print as they were written", () => {
  assert.equal(renderTree(node(NodeKind.Call, symbol("[]="), a, b, a)), "a[b] = a");
  assert.equal(renderTree(node(NodeKind.Call, leaf(NodeKind.OpenSymChoice, NO_POS, "$"), a)), "`$`(a)");
  assert.equal(
    renderTree(node(NodeKind.Conv, typeNode(Types.int, NO_POS), leaf(NodeKind.IntLit, NO_POS, 1n, Types.bool))),
    "int(true)",
  );
});

test("generated names end in a number", () => {
  assert.match(renderTree(identNode("x`gensym/some key", NO_POS)), /^x`gensym\d+$/);
  assert.match(renderTree(symbol("tmp", SymFlag.Fresh)), /^tmp_\d+$/);
});

test("a node of any kind prints even without its children", () => {
  for (let kind = NodeKind.NilLit; kind <= NodeKind.OpenSym; kind++)
    assert.doesNotThrow(() => renderTree(node(kind)), NodeKind[kind]);
});
