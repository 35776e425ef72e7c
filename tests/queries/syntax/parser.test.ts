// The trees that std/macros describes, their positions, and syntax errors.
import assert from "node:assert/strict";
import { test } from "node:test";
import { CompileError } from "../../../src/ir/diagnostic.ts";
import { NO_POS, NodeFlag } from "../../../src/ir/node.ts";
import { parseSnippet } from "../../../src/queries/syntax/index.ts";
import { errorsOf, parse, shape, shape, shapeOf, snippet } from "./trees.ts";

const TREES = [
  ["a + b * c ^ d ^ e", "Infix(+ a Infix(* b Infix(^ c Infix(^ d e))))"],
  ["a => b += c or d", "Infix(=> a Infix(+= b Infix(or c d)))"],
  ["not a in b", "Infix(in Prefix(not a) b)"],
  ["@a.b & $c.d", "Infix(& DotExpr(Prefix(@ a) b) Prefix($ DotExpr(c d)))"],
  ["f (a, b), c = d", "Command(f TupleConstr(a b) ExprEqExpr(c d))"],
  ["g(f a, b)", "Call(g Command(f a) b)"],
  ["T(a: b)", "ObjConstr(T ExprColonExpr(a b))"],
  ["x.f[:T](a)", "Call(BracketExpr(f T) x a)"],
  ["a\n  .b", "DotExpr(a b)"],
  ["[(), (a), (a,), {:}, {a}]", "Bracket(TupleConstr() Par(a) TupleConstr(a) TableConstr() Curly(a))"],
  ["(a = b; c)", "StmtListExpr(Asgn(a b) c)"],
  ["(\n  discard;a)", "StmtListExpr(DiscardStmt(_) a)"],
  ["(a;)", "StmtListExpr(a _)"],
  ["(if a: b\nelse: c)", "StmtListExpr(IfStmt(ElifExpr(a b) ElseExpr(c)))"],
  ["(let a = b; if c: d)", "StmtListExpr(LetSection(IdentDefs(a _ b)) IfStmt(ElifBranch(c d)))"],
  ["x = if a: b else: c", "Asgn(x IfExpr(ElifExpr(a StmtList(b)) ElseExpr(StmtList(c))))"],
  ["f a:\n  b\nelse:\n  c", "Command(f a StmtList(b) Else(StmtList(c)))"],
  ["f do (a) -> T: b", "Call(f Do(_ _ _ FormalParams(T IdentDefs(a _ _)) _ _ StmtList(b)))"],
  ["case a\nof b, c: d\nelse: e", "CaseStmt(a OfBranch(b c StmtList(d)) Else(StmtList(e)))"],
  ["try: a\nexcept E as e: b", "TryStmt(StmtList(a) ExceptBranch(Infix(as E e) StmtList(b)))"],
  ["for i, (a, b) in c: d", "ForStmt(i VarTuple(a b _) c StmtList(d))"],
  ["import a except b", "ImportExceptStmt(a b)"],
  ["var a* {.p.}, b: T ## doc", "VarSection(IdentDefs(PragmaExpr(Postfix(* a) Pragma(p)) b T _ ##doc))"],
  [
    "proc f[T](a: var T): T = a ## doc",
    "ProcDef(f _ GenericParams(IdentDefs(T _ _)) FormalParams(T IdentDefs(a VarTy(T) _)) _ _ StmtList(a) ##doc)",
  ],
  ["type E = enum a, b = c", "TypeSection(TypeDef(E _ EnumTy(_ a EnumFieldDef(b c))))"],
  ["type P = Region ptr int", "TypeSection(TypeDef(P _ Infix(ptr Region int)))"],
  ["type P = ref T not nil", "TypeSection(TypeDef(P _ Infix(not RefTy(T) NilLit())))"],
  ["type P = proc {.cdecl.}", "TypeSection(TypeDef(P _ ProcTy(_ Pragma(cdecl))))"],
  [
    "type O = ref object of B\n  case k: K\n  of a: discard",
    "TypeSection(TypeDef(O _ RefTy(ObjectTy(_ OfInherit(B) RecList(RecCase(IdentDefs(k K _) OfBranch(a NilLit())))))))",
  ],
  ["type C = concept x, var y\n  x", "TypeSection(TypeDef(C _ TypeClassTy(ArgList(x VarTy(y)) _ _ StmtList(x))))"],
];
for (const [source, tree] of TREES) test(`${JSON.stringify(source)} parses`, () => assert.equal(shapeOf(source), tree));

const ERRORS = [
  ["if a\n  b", "2: expected: ':', but got: 'b'"],
  ["if a: if b: c", "1: nestable statement requires indentation"],
  ["if a:\n  b\n    c", "3: invalid indentation"],
  ["if a:\n  if b:\n    discard c d:\nelse:\n  e", "4: invalid indentation"],
  ["proc f(var a: int)", "1: the syntax is 'parameter: var T', not 'var parameter: T'"],
  ["proc f()\n  echo 1", "2: invalid indentation, maybe you forgot a '=' at a.nim(1, 9) ?"],
  ["type T = var object\n  a: int", "2: invalid indentation"],
  ["type T = object\n  case : K", "2: identifier expected, but got ':'"],
  ["let a", "1: ':' or '=' expected, but got '[EOF]'"],
  ["try: a\nb", "2: expected 'except'"],
  ["x = (", "1: invalid indentation"],
];
for (const [source, error] of ERRORS)
  test(`${JSON.stringify(source)} is rejected`, () => assert.deepEqual(errorsOf(source), [error]));

test("a call stands at its parenthesis, an operation at its operator", () => {
  const [assignment] = snippet("ab = f(x) +\n  y").kids;
  const sum = assignment.kids[1];
  const places = [assignment, sum, sum.kids[1], sum.kids[2]].map(({ pos }) => [pos.line, pos.col]);
  assert.deepEqual(places, [
    [0, 3],
    [0, 10],
    [0, 6],
    [1, 2],
  ]);
});

test("blocks after a call are flagged", () => {
  assert.deepEqual(
    snippet("f a:\n  b\ndo:\n  c").kids[0].kids.map((n) => n.flags),
    [0, 0, NodeFlag.BlockArgument, NodeFlag.BlockArgument],
  );
});

test("dot-like operators bind like the dot only when asked to", () => {
  assert.equal(shapeOf("a.?b.c"), "Infix(.? a DotExpr(b c))");
  assert.equal(shape(parseSnippet("a.?b.c", NO_POS, { dotLikeOperators: true }).kids[0]), "DotExpr(Infix(.? a b) c)");
});

test("lopsided spacing around an operator is a warning", () => {
  assert.deepEqual(
    parse("x = a+ b").diagnostics.map(({ severity, code }) => [severity, code]),
    [["warning", "Spacing"]],
  );
});

test("parsing resumes after each faulty statement", () => {
  const text = 'let a = 1\nif x\n  """\nlet no = 1"""\nelse:\n  y\nlet b = (2\nlet c = 3\n_d\nlet e = 4';
  assert.deepEqual(
    parse(text).items.map(({ anchor }) => anchor),
    ["a.nim#let a", "a.nim#block", "a.nim#let c", "a.nim#let e"],
  );
  assert.deepEqual(
    parse(text).diagnostics.map(({ pos }) => [pos.anchor, pos.line]),
    [
      ["a.nim#", 4],
      ["a.nim#", 8],
      ["a.nim#", 9],
    ],
  );
});

test("a faulty line in a body or a section costs only that line", () => {
  const shapes = (text) => parse(text).items.map(({ node }) => shape(node));
  const body = "while a:\n  f(1,\n  if b:\n    c.\n    d +\n  else: e\n  g\nh";
  assert.deepEqual(shapes("while a:\n  b\n  let c =\n  d\ne"), ["WhileStmt(a StmtList(b Error(Syntax) d))", "e"]);
  assert.deepEqual(shapes("let\n  a = 1\n  b\n  c = 2"), shapes("let\n  a = 1\n  c = 2"));
  assert.deepEqual(shapes("type T = object\n  a\n  b: int"), shapes("type T = object\n  b: int"));
  assert.equal(parse(body).diagnostics.length, 1);
  assert.equal(shapes(body).at(-1), "h");
});

test("a snippet's error is placed from the given line on", () => {
  assert.throws(
    () => parseSnippet("a\nb )", { anchor: "a.nim#f", line: 3, col: 4 }),
    ({ diagnostic: { pos } }: CompileError) => pos.anchor === "a.nim#f" && pos.line === 4,
  );
});

test("nesting past the limit is refused, whatever nests", () => {
  const openers = [
    "(",
    "[",
    "-(",
    "a(",
    "a ^ ",
    "not ",
    "f ",
    "ref ",
    "a {.",
    "proc(a: ",
    "tuple[a: ",
    "if ",
    "cast[",
    "(block: ",
    "(static: ",
    "f do: ",
  ];
  for (const opener of openers)
    assert.match(errorsOf(`x = ${opener.repeat(20000)}`)[0], /nested more than 400 levels/, opener);
  assert.match(errorsOf(`let ${"(".repeat(20000)}`)[0], /nested more than/);
  assert.match(errorsOf(`x = a${" + a".repeat(20000)}`)[0], /chains more than 2000/);
  assert.deepEqual(errorsOf(`x = ${"(".repeat(300)}1${")".repeat(300)}`), []);
});
