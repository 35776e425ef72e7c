// Rename and references through the API. In each program, `§` stands before every word that is to change.
import assert from "node:assert/strict";
import { join, relative } from "node:path";
import { after, before, test } from "node:test";
import type { Place, Workspace } from "../../../src/api.ts";
import { installedApi, must } from "../../support/installed.ts";
import { dedent, Project } from "../../support/nimq.ts";

type Files = Record<string, string>;

const project = new Project({ "shop.nimble": 'bin = @["main", "second"]' });
let workspace: Workspace;
let written: string[] = [];

before(async () => (workspace = await (await installedApi()).openWorkspace({ main: join(project.dir, "main.nim") })));
after(() => workspace.close());

/** Replaces the package's modules, and gives the marked places. */
function use(given: string | Files): Place[] {
  const files = typeof given === "string" ? { "main.nim": given } : given;
  project.write(Object.fromEntries(written.map((name) => [name, null])));
  written = Object.keys(files);
  return Object.entries(files).flatMap(([name, marked]) => {
    project.write({ [name]: marked.replaceAll("§", "") });
    return dedent(marked)
      .split("\n")
      .flatMap((text, index) =>
        [...text.matchAll(/§/g)].map((mark) => ({
          file: join(project.dir, name),
          line: index + 1,
          column: Buffer.byteLength(text.slice(0, mark.index).replaceAll("§", "")) + 1,
        })),
      );
  });
}

const listed = (places: readonly Place[]): string[] =>
  places.map(({ file, line, column }) => `${relative(project.dir, file)}:${line}:${column}`).sort();
const linesOf = (places: readonly Place[]): string[] => listed(places.map((place) => ({ ...place, column: 0 })));

function renames(claim: string, files: string | Files, name = "renamed"): void {
  test(`rename ${claim}`, async () => {
    const marks = use(files);
    const edits = await must(workspace.rename(marks[0], name));
    assert.deepEqual(listed(edits.map(({ span }) => span)), listed(marks));
    assert.deepEqual(linesOf(await must(workspace.references(marks[0]))), linesOf(marks));
  });
}

function refuses(claim: string, reason: RegExp, files: string | Files, name = "renamed"): void {
  test(`rename refuses ${claim}`, async () => {
    const answer = await workspace.rename(use(files)[0], name);
    assert.match(answer._tag === "Left" ? answer.left.text : JSON.stringify(answer.right), reason);
  });
}

renames("covers every bin, the tests, and modules that nothing imports", {
  "lib.nim": "proc §greet*(): int = 1",
  "main.nim": "import lib\necho §greet()",
  "second.nim": "from lib import §greet\nexport §greet\ninclude part",
  "part.nim": "echo lib.§greet()",
  "tests/tlib.nim": "import ../lib except §greet\nproc greet(): int = 2\necho greet()",
  "tests/tpath.nim": "import lib\ndoAssert §greet() == 1",
  "unrelated.nim": "proc greet() = discard",
});

renames(
  "covers the fields of format strings, and leaves their text alone",
  `
  import std/strformat
  let x = 1
  proc show() =
    let §x = 2
    echo fmt"x {§x} {{x}} { §x = } {§x:x} ""{§x + 1}""", &"\\"x\\"\\t{(if §x > 0: \\"x\\" else: $§x)}"
    echo "<§x> {x}".fmt('<', '>'), fmt"""
      {§x.succ}""", "{x}"
  echo fmt"{x}"`,
);

renames(
  "starts in a format string, and tells a field from a routine",
  `
  import std/strformat
  type Book = object
    §title: string
  proc title(n: int): string = $n
  let book = Book(§title: "a")
  echo &"{book.§title} {3.title} {Book(§title: title(1))}", (title: 1).title
  proc unused[T](x: T, b: Book): string = b.§title
  when false: echo book.§title`,
);

renames("covers runnable examples, which see the module from outside", {
  "main.nim": `
    runnableExamples:
      import std/[sequtils, os]
      assert §twice(1) == 2
    proc twice*(x: string): string = x & x
    proc §twice*(x: int): int =
      runnableExamples:
        let x = 2
        assert §twice(x) == 4 and x.§twice == 4 and twice("a") == "aa"
      runnableExamples:
        let twice = 1
        echo twice
      2 * x`,
});

renames(
  "covers named arguments and a forward declaration's parameters",
  `
  proc pad(text: string, §width = 1): string
  proc other(width: int) = discard
  proc pad(text: string, §width = 1): string =
    runnableExamples:
      let width = 2
    text & $§width
  let width = 3
  other(width = width)
  echo pad("a", §width = width), "b".pad(§width = 2)
  when false: echo pad("c", §width = 4)`,
);

renames(
  "covers branches that are off, by their own scopes and overloads",
  `
  proc §size(x: int): int = x
  proc size(x: string): int = x.len
  when defined(size):
    type Handle = object
    proc size(h: Handle): int = §size(1)
    let handle = Handle()
    echo size(handle), size("a"), 2.§size
  proc run() =
    when defined(windows):
      let text = "a"
      echo size(text), §size(text.len)
      let size = 2
      echo size
    elif §size(0) == 1: discard`,
);

renames(
  "covers a declaration in each branch",
  `
  when defined(windows):
    const §separator = ';'
  else:
    const §separator = ':'
  echo §separator`,
);

renames(
  "covers generics and templates that nothing uses, and arguments that a template drops",
  `
  import std/macros
  var §count = 0
  proc bump[T](x: T) = inc §count
  template reset() = §count = 0
  template log(x: untyped) = discard
  log §count + 1
  macro viaQuote() = quote do: inc §count
  macro viaName(): untyped = bindSym"§count"
  proc outer() =
    template own(count: int): int = count + 1
    template other(): int = §count`,
);

for (const [what, program] of Object.entries({
  "a constructor's label": "type P = object\n  a, §b: int\nproc make[T](x: T): P = P(a: x, §b: x)",
  "an argument's label": "proc f(a: int, §b = 1) = discard\nproc g[T](x: T) = f(x, §b = 2)",
  "a call after a dot": "proc §f(a: int) = discard\nproc g[T](x: T) = x.§f()",
}))
  renames(`covers ${what} in a generic that has no instance`, program);

renames(
  "of a template's parameter covers each word that it replaces",
  `
  template getter(§field: untyped) =
    proc \`get §field\`(x: auto): auto = x.§field
    let §field = 1`,
);

renames(
  "keeps backticks and a setter's sign, and covers every spelling",
  `
  type Box = object
    held: int
  proc \`§max_size=\`(b: var Box, x: int) = b.held = x
  proc maxSize(b: Box): int = b.held
  var box: Box
  box.§maxSize = box.maxSize
  \`§maxsize=\`(box, 2)`,
);

renames(
  "covers the names that quote takes",
  `
  import std/macros
  macro define(§name: untyped) =
    result = quote do:
      proc \`§name\`() = discard
      \`§name\`()
  define(go)`,
);

renames("of a method covers its overrides in other programs", {
  "main.nim": "type Shape* = ref object of RootObj\nmethod §area*(s: Shape): int {.base.} = 0",
  "second.nim": "import main\ntype Dot = ref object of Shape\nmethod §area(d: Dot): int = 1\necho Dot().§area",
});

renames("may change only the spelling", "let §total_count = 1\necho §totalCount", "totalcount");

refuses(
  "a use in a generic whose instances mean different overloads",
  /name at main.nim\(3, 26\) means other symbols too/,
  `
  proc §show(x: int) = discard
  proc show(x: string) = discard
  proc both[T](value: T) = show(value)
  both(1); both("a")`,
);

refuses(
  "a field that an unused generic may name",
  /name at main.nim\(3, 33\) may or may not mean it/,
  "type Book = object\n  §title: string\nproc heading[T](x: T): auto = x.title",
);

refuses("an import list that names other overloads too", /name at main.nim\(1, 17\)/, {
  "lib.nim": "proc §show*(x: int) = discard\nproc show*(x: string) = discard",
  "main.nim": "from lib import show\nshow(1)",
});

refuses(
  "a routine that library code calls without any text spelling it",
  /uses a symbol without spelling its name/,
  `
  import std/[hashes, sets]
  type Key = object
    id: int
  proc §hash(key: Key): Hash = 0
  echo toHashSet([Key()]).len`,
);

refuses(
  "a new name that another program has already",
  /would cause an error at second.nim\(4, /,
  {
    "lib.nim": "const §limit* = 1",
    "other.nim": "const most* = 2",
    "main.nim": "import lib",
    "second.nim": "import lib\nimport other\n\necho most",
  },
  "most",
);

refuses(
  "a new name that hides another in a format string",
  /would change what another name means, at main.nim\(5, 13\)/,
  'import std/strformat\nlet y = 1\nproc p() =\n  let §x = 2\n  echo fmt"{y}"',
  "y",
);

refuses(
  "a local that another branch declares too",
  /is declared again, for other options/,
  "proc p() =\n  when true:\n    let §x = 1\n  else:\n    let x = 2\n  echo x",
);

refuses("a symbol that another module has for other options", /windows_io.nim declares the name too/, {
  "posix_io.nim": "proc §flush*() = discard",
  "windows_io.nim": "proc flush*() = discard",
  "main.nim": "when defined(windows): import windows_io\nelse: import posix_io\nflush()",
});

refuses("a use in a file that only other options include", /name at part.nim\(1, 6\)/, {
  "main.nim": "let §size = 1\nwhen defined(windows): include part",
  "part.nim": "echo size",
});

refuses("a use in a script", /tasks.nims may use it, and is a script/, {
  "main.nim": "const §version* = 1",
  "tasks.nims": "import main\necho version",
});

refuses(
  "an override of the library's method",
  /overrides a method of the standard library/,
  "import std/unittest\ntype Quiet = ref object of OutputFormatter\nmethod §suiteEnded(q: Quiet) = discard",
);
renames(
  "covers the uses of a pragma",
  'template §column(n: string) {.pragma.}\ntype Row = object\n  id {.§column: "i".}: int',
);
refuses("a name that C knows", /change its name in C/, "proc §puts(s: cstring): cint {.importc.}");
refuses("a name that an option sets", /-d option/, "const §level {.intdefine.} = 1");
renames("keeps a C name that is written out", 'proc §puts(s: cstring): cint {.importc: "puts".}\ndiscard §puts("a")');
