// Literals, comments, line ends and encodings.
import assert from "node:assert/strict";
import { test } from "node:test";
import { toBytes } from "../../../src/ir/names.ts";
import { NodeFlag } from "../../../src/ir/node.ts";
import { parseFile } from "../../../src/queries/syntax/index.ts";
import { errorsOf, parse, shapeOf, snippet } from "./trees.ts";

const READS = [
  ["1_000", "IntLit(1000)"],
  ["2147483648", "Int64Lit(2147483648)"],
  ["-128'i8", "Int8Lit(-128)"],
  ["0xFF'i8", "Int8Lit(-1)"],
  ["18446744073709551615u64", "UInt64Lit(18446744073709551615)"],
  ["1.5e3", "FloatLit(1500)"],
  ["0x3F800000'f32", "Float32Lit(1)"],
  ["-1_0.1E2'big", "DotExpr(RStrLit(-1_0.1E2) 'big)"],
  ["a-1", "Infix(- a IntLit(1))"],
  ["a -1", "Command(a IntLit(-1))"],
  ["1..2", "Infix(.. IntLit(1) IntLit(2))"],
  ["'\\255'", "CharLit(255)"],
  ['"\\65\\x42\\u00e9\\u{1F600}"', toBytes("StrLit(ABé😀)")],
  ['r"a""\\n"', 'RStrLit(a"\\n)'],
  ['"""  \r\na\r\nb""""', 'TripleStrLit(a\nb")'],
  ['re"\\d"', "CallStrLit(re RStrLit(\\d))"],
  ["`'big`", "AccQuoted(' big)"],
  ["`[]=`", "AccQuoted([]=)"],
  ["a not_In b", "Infix(not_In a b)"],
  ["a⊕b×c", toBytes("Infix(⊕ a Infix(× b c))")],
  ["a #[ x #[ y ]# ]# + b", "Infix(+ a b)"],
  ["## a\n##   b\nx", "CommentStmt(a\n  b); x"],
  ["##[\n\n  a\n    b\n]##", "CommentStmt(a\n  b\n)"],
  ["##[a\n   b]##", "CommentStmt(a\nb)"],
];
for (const [source, tree] of READS)
  test(`${JSON.stringify(source)} is read`, () => assert.equal(shapeOf(source), tree));

const REJECTS = [
  ["x = 128'i8", "1: number out of range: '128'i8'"],
  ["x = 0x123'u8", "1: invalid number: '0x123'u8'"],
  ["x = -0xFF'u8", "1: invalid number: '-0xFF'u8'"],
  ["x = 0b", "1: invalid number: '0b'"],
  ["x = 2ref", "1: invalid token: no whitespace between number and identifier"],
  ["\nx_ = 1", "2: invalid token: trailing underscore"],
  ['x = "abc', '1: closing " expected'],
  ['x = """a\nb', '1: closing """ expected, but end of file reached'],
  ['x = "\\q"', "1: invalid character constant"],
  ["x = 'ab'", "1: missing closing ' for character literal"],
  ["if x:\n\techo 1", "2: tabs are not allowed, use spaces instead"],
  ["#[ a\nb", "2: end of multiline comment expected"],
];
for (const [source, error] of REJECTS)
  test(`${JSON.stringify(source)} is rejected`, () => assert.deepEqual(errorsOf(source), [error]));

test("a literal remembers its base", () => {
  assert.deepEqual(
    snippet("0b1; 0o1; 0x1; 1").kids.map((n) => n.flags),
    [NodeFlag.Base2, NodeFlag.Base8, NodeFlag.Base16, NodeFlag.None],
  );
});

test("a byte order mark, CR LF and a missing final newline change nothing", () => {
  const text = 'proc f() =\n  ## a\n  ## b\n  echo """\nx\ny"""\nf()';
  // The extents of nodes count the file's own bytes.
  const meaning = (source: string) => ({ ...parse(source), claims: undefined });
  assert.deepEqual(meaning(`\ufeff${text.replaceAll("\n", "\r\n")}`), meaning(`${text}\n`));
});

test("UTF-16 is named as the cause, with or without its mark", () => {
  for (const text of ["\ufeffecho 1", "echo 1"]) {
    assert.match(parseFile("a.nim", Buffer.from(text, "utf16le").toString("latin1")).diagnostics[0].message, /UTF-16/);
  }
});

test("a NUL byte is reported instead of ending the file", () => {
  assert.deepEqual(errorsOf("echo 1\n\0\necho 2"), ["2: the file holds a NUL byte, which Nim source may not"]);
});
