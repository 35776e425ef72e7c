// `--cc:tcc`: programs behave as with gcc, and a rebuild sees all that tcc read.
import assert from "node:assert/strict";
import { test } from "node:test";
import { execute, Project, unlessInstalled } from "../../support/nimq.ts";

const skip = unlessInstalled("tcc");

const ARITHMETIC = `
import std/math
type Packed {.packed.} = object
  small: int8
  large: int64
var digest = 0'u64
template note(code: untyped) =
  digest = digest * 31 + (try: cast[uint64](int64(code)) except OverflowDefect, RangeDefect: 7)
proc limits[T]() =
  let root = T(sqrt(float(high(T))))
  let all = [low(T), low(T) + 1, -root - 1, -root, -2, -1, 0, 1, 2, root, root + 1, high(T) div 2 + 1, high(T)]
  for a in all:
    for b in all:
      note a + b
      note a - b
      note a * b
      note succ(a, uint64(high(T)) - uint64(b and 1))
limits[int8](); limits[int32](); limits[int64]()
var (nan, inf, members) = (NaN, -Inf, {1'i8, 5, 7})
const specials = [NaN, -Inf, Inf]
var letters = {range['a'..'z']('b'), 'q'}
echo digest, " ", cast[uint64](nan), " ", cast[array[3, uint64]](specials), " ", inf, " ", float32(Inf), " ", -0.0
echo card(members), card(letters), " ", cast[int](addr (ref Packed)().large) and 1, " ", @["text"] & $1.5
`;

test("checked arithmetic, special floats and packed objects are as with gcc", { skip }, async () => {
  const project = new Project({ "main.nim": ARITHMETIC });
  const expected = await project.run();
  assert.equal(await project.run("--cc:tcc"), expected);
  assert.equal(await project.run("--cc:tcc", "--opt:speed"), expected);
});

test("edits to a routine, a header and a library all reach the program", { skip }, async () => {
  const project = new Project({
    "main.nim": `
      let fromHeader {.importc: "FROM_HEADER", header: "value.h".}: cint
      proc fromLibrary(): cint {.importc.}
      proc own(): int = 1
      echo own(), fromHeader, fromLibrary()
    `,
    "value.h": "#define FROM_HEADER 2\n",
  });
  const makeLibrary = async (value: number): Promise<void> => {
    project.write({ "value.c": `int fromLibrary(void) { return ${value}; }\n` });
    await execute("sh", ["-c", "tcc -c value.c && rm -f libvalue.a && tcc -ar rcs libvalue.a value.o"], {
      cwd: project.dir,
    });
  };
  const flags = ["--cc:tcc", "--passL:-L. -lvalue"];
  await makeLibrary(3);
  assert.equal(await project.run(...flags), "123");
  assert.deepEqual((await project.build(...flags)).ran("link"), []);
  project.edit("main.nim", "= 1", "= 4");
  assert.equal((await project.build(...flags)).ran("object").length, 1);
  project.edit("value.h", "2", "5");
  assert.equal(await project.run(...flags), "453");
  await makeLibrary(6);
  assert.equal(await project.run(...flags), "456");
  await project.assertSameAsNew(...flags);
});
