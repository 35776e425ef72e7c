// The command line and `nim.cfg` files, settled into options, and the modules that they let an import find.
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { test } from "node:test";
import { right } from "fp-ts/lib/Either.js";
import { Check } from "../../../src/ir/definition.ts";
import { toBytes } from "../../../src/ir/names.ts";
import { configurationOf } from "../../../src/queries/modules/config/configuration.ts";
import { loadOptions, type World } from "../../../src/queries/modules/config/layers.ts";
import { initialOptions } from "../../../src/queries/modules/config/options.ts";
import { withPredefined } from "../../../src/queries/modules/config/symbols.ts";
import { resolveImplicitModules, resolveModule } from "../../../src/queries/modules/resolve.ts";
import { parseCommandLine } from "../../../src/tools/cli/command-line.ts";

type Files = Record<string, string>;

function worldOf(files: Files, home = "/home"): World {
  const kindOf = (path: string) =>
    path in files ? "file" : Object.keys(files).some((file) => file.startsWith(`${path}/`)) ? "dir" : undefined;
  const namesIn = (dir: string) =>
    Object.keys(files)
      .filter((file) => file.startsWith(`${dir}/`))
      .map((file) => file.slice(dir.length + 1).split("/")[0]);
  const readers = {
    fileText: (path: string) => files[path],
    pathKind: kindOf,
    moduleNames: (dir: string) => `/?${namesIn(dir).join("/?").toLowerCase()}/`,
    realPath: (path: string) => path,
    envVar: (name: string) => ({ HOME: toBytes(home), FLAGS: "-DENV" })[name],
    dirEntries: (dir: string) =>
      [...new Set(namesIn(dir))].sort().map((name) => ({ name, kind: kindOf(`${dir}/${name}`), link: false })),
  };
  return { read: (from, key) => readers[from.name](key) };
}

function load(flags: string, files: Files = {}) {
  const line = parseCommandLine(["c", ...flags.split(" ").filter(Boolean), "app.nim"]);
  const start = initialOptions({
    command: "c",
    mainFile: "/w/p/app.nim",
    libDir: "/lib",
    os: "linux",
    cpu: "amd64",
    cacheDir: "/cache",
  });
  const runScript = (file, options) => right({ ...options, configFiles: [...options.configFiles, file] });
  return loadOptions(worldOf(files), start, { cwd: "/w", switches: line.switches, runScript });
}

function optionsOf(flags: string, files: Files = {}) {
  const loaded = load(flags, files);
  return loaded._tag === "Right" ? loaded.right : assert.fail(loaded.left.message);
}

function errorOf(flags: string, cfg = "") {
  const loaded = load(flags, { "/w/p/nim.cfg": cfg });
  return loaded._tag === "Left" ? `${loaded.left.pos.line}: ${loaded.left.message}` : assert.fail("accepted");
}

const configured = (flags: string, files: Files = {}) => configurationOf(worldOf(files), optionsOf(flags, files));
const symbols = (flags: string, cfg = "") => withPredefined(configured(flags, { "/w/p/nim.cfg": cfg }).defines);

function resolver(flags: string, paths: string[], home?: string) {
  const files = Object.fromEntries(paths.map((path) => [path, ""]));
  const facts = configured(flags, files);
  const reader = { ...worldOf(files, home), latest: (topic) => facts[topic.name] };
  return (spec: string, from = "/w/p/app.nim") => resolveModule(reader as never, from, spec);
}

test("the back end defines its own symbol, and JavaScript is a machine of 32 bits with one thread", () => {
  const defined = (flags: string) =>
    ["c", "js", "nodejs", "linux", "cpu32", "gcorc"].filter((name) => symbols(flags).has(name));
  assert.deepEqual(defined(""), ["c", "linux", "gcorc"]);
  assert.deepEqual(defined("-b:js"), ["js", "cpu32"]);
  assert.deepEqual(defined("-r --backend:js"), ["js", "nodejs", "cpu32"]);
  assert.equal(configured("--threads:on -b:js").settings.threads, false);
});

test("a command line is switches, a command, a file and the program's arguments", () => {
  assert.deepEqual(parseCommandLine(["-rf", "compile", "-d:a=1", "--hint[Name]:off", "--out=x", "app", "-v", "b"]), {
    switches: [
      { name: "r", value: "" },
      { name: "f", value: "" },
      { name: "d", value: "a=1" },
      { name: "hint", value: "Name:off" },
      { name: "out", value: "x" },
    ],
    command: "c",
    file: "app",
    programArguments: ["-v", "b"],
  });
  assert.equal(parseCommandLine(["build.nims"]).command, "e");
});

test("the target, the memory manager and the compiler's features are defined", () => {
  const defined = symbols("");
  for (const name of "linux posix unix amd64 x8664 cpu64 littleendian c gcc gcorc nimv2 nimseqsv2 nimhasdup".split(
    " ",
  )) {
    assert.equal(defined.get(name), "true", name);
  }
  const other = symbols("--mm:arc --os:macosx --cpu:i386");
  assert.deepEqual(
    ["gcarc", "osx", "x86", "clang", "gcorc", "linux"].map((name) => other.has(name)),
    [true, true, true, true, false, false],
  );
});

test("defines ignore style, take values, and can be undefined", () => {
  const defined = symbols("-d:Fast_Path -d:level=3 -d:pkg.name:x=y -u:gone", "-d:gone\n-d:level=1");
  assert.deepEqual(
    ["fastpath", "level", "pkg.name", "gone"].map((name) => defined.get(name)),
    ["true", "3", "x=y", undefined],
  );
});

test("release drops traces and keeps checks; danger drops both; a later switch restores one", () => {
  const release = optionsOf("-d:release");
  assert.deepEqual(
    [release.opt, release.checks & Check.StackTrace, release.checks & Check.Bounds],
    ["speed", 0, Check.Bounds],
  );
  assert.equal(optionsOf("-d:danger").checks, Check.None);
  assert.ok(symbols("-d:danger").has("release"));
  assert.equal(optionsOf("--assertions:on -d:danger").checks, Check.Assertions);
  assert.equal(optionsOf("-d:danger", { "/w/p/nim.cfg": "boundChecks:on" }).checks, Check.Bounds);
});

test("switches that only the tools read leave the configuration as it is", () => {
  assert.deepEqual(
    configured("-r -f --out:x --stats --hints:off --warning:Deprecated:off --nimcache:c --passC:-g"),
    configured(""),
  );
});

test("config files apply from the user's to the project's, and the command line wins", () => {
  const order = [
    "/home/.config/nim/nim.cfg",
    "/nim.cfg",
    "/w/nim.cfg",
    "/w/config.nims",
    "/w/p/nim.cfg",
    "/w/p/config.nims",
    "/w/p/app.nim.cfg",
    "/w/p/app.nims",
  ];
  const files = Object.fromEntries(order.map((file) => [file, `-d:from:"${dirname(file)}"`]));
  assert.deepEqual(optionsOf("", files).configFiles, order);
  assert.equal(optionsOf("", files).defines.from, "/w/p");
  assert.equal(optionsOf("-d:from=here", files).defines.from, "here");
  assert.deepEqual(optionsOf("--skipUserCfg --skipParentCfg --skipProjCfg", files).configFiles, ["/w/p/app.nims"]);
});

test("conditions nest, and see the command line and earlier lines", () => {
  const cfg = `define:early # comment
    define:other
    @if windows: -d:a @if posix: -d:b @end ((( @elif early and not (js or big): -d:c
      @if cli: -d:d @else: -d:e @end
    @elif linux: -d:f @else: -d:g @end`;
  assert.deepEqual(
    [..."abcdefg"].filter((name) => name !== "c" && symbols("-d:cli", cfg).has(name)),
    ["d"],
  );
  assert.deepEqual(
    [..."abdefg"].filter((name) => symbols("-d:big", cfg).has(name)),
    ["f"],
  );
});

test("a directive may stand inside an assignment, and so does not see the one right before it", () => {
  const valueOf = (cfg: string) => symbols("", cfg).get("v");
  assert.equal(valueOf('define = @if windows: "v=one" @elif linux: "v=two" @else: "v=three" @end'), "two");
  assert.equal(valueOf('-d:"v=a" @if linux: & "b" @end @if windows: & "c" @end & "d"'), "abd");
  assert.equal(valueOf("-d:a @if a: -d:v=seen @else: -d:v=unseen @end"), "unseen");
});

test("conditions see the C compiler, and a memory manager that a config file chose", () => {
  const holds = (before: string, symbol: string) => symbols("", `${before} -d:x @if ${symbol}: -d:y @end`).has("y");
  assert.deepEqual([holds("", "gcc"), holds("cc=clang", "gcc"), holds("cc=clang", "clang")], [true, false, true]);
  assert.deepEqual([holds("", "gcrefc"), holds("mm=refc", "gcrefc")], [false, true]);
});

test("a define keeps bytes that are no UTF-8, and a number stands for its value", () => {
  const defined = symbols("", '-d:"a=\xe9 \xc3\xa9 \xed\xb3\xa9" -d:b=0x10 -d:c=1_000 -d:d = -1');
  assert.deepEqual(
    [..."abcd"].map((name) => defined.get(name)),
    ["\xe9 \xc3\xa9 \xed\xb3\xa9", "16", "1000", "-1"],
  );
});

test("$nimcache is the project's cache folder, and a later --path undoes --excludePath", () => {
  assert.match(optionsOf("", { "/w/p/nim.cfg": 'path = "$nimcache"' }).searchPaths[0], /^\/cache\/projects\/app_d_/);
  assert.equal(optionsOf("--nimcache:nc --path:$nimcache/gen").searchPaths[0], "/w/nc/gen");
  const isSearched = (flags: string) => configured(flags, { "/w/nim.cfg": 'path="/x"' }).searchPaths.includes("/x");
  assert.deepEqual([isSearched("--excludePath:/x"), isSearched("--excludePath:/x --path:/x")], [false, true]);
});

test("--import looks beside its config file or in the working folder, and --compile on the search path", () => {
  const files = { "/w/nim.cfg": "import:a", "/w/a.nim": "", "/w/p/a.nim": "", "/w/p/b.nim": "", "/v/f.c": "" };
  const facts = configured("--import:b", files);
  const reader = { ...worldOf(files), latest: (topic) => facts[topic.name] };
  assert.deepEqual(resolveImplicitModules(reader as never, facts.implicit.imports), ["/w/a.nim", "/w/p/b.nim"]);
  assert.deepEqual(optionsOf("--path:/v --compile:f.c --compile:g.c", files).extraSources, ["/v/f.c", "/w/g.c"]);
});

test("values may be quoted, joined, bracketed and expanded", () => {
  const cfg = `passC = "-DA=\\"x\\"" & " -DB"
    --passL:r"c:\\lib"  hint[Name] = off  --warning:"Deprecated:off"
    @putenv "EXTRA" "-DX"  @appendenv "EXTRA" " -DY"
    gcc.options.speed %= "$FLAGS \${gcc.options.size} $EXTRA"
    path = "$projectDir/../vendor"  path: "src"`;
  const options = optionsOf("", { "/w/nim.cfg": cfg });
  assert.deepEqual([options.passC, options.passL], [['-DA="x" -DB'], ["c:\\lib"]]);
  assert.deepEqual(options.notes, { "hint:name": false, "warning:deprecated": false });
  assert.equal(options.variables["gcc.options.speed"], "-DENV -Os -fno-ident -DX -DY");
  assert.deepEqual(options.searchPaths.slice(0, 2), ["/w/src", "/w/vendor"]);
});

test("strings and comments are read as in Nim source", () => {
  const valueOf = (cfg: string) => optionsOf("", { "/w/p/nim.cfg": cfg }).defines.v;
  assert.equal(valueOf(String.raw`-d:"v=\a\b\f\v\x41\66"`), "\x07\b\f\vAB");
  assert.equal(valueOf(String.raw`-d:"v=\u00e9\u{1F600}"`), "é😀");
  assert.equal(valueOf(String.raw`-d:r"v=C:\dir"`), String.raw`C:\dir`);
  assert.equal(valueOf("-d:v=x\r#[ a #[ b ]#\r\n-d:v=y ]#\n##[\n-d:v=z\n]##"), "x");
  assert.equal(errorOf("", String.raw`-d:"v=C:\dir"`), "1: invalid character constant");
  assert.equal(errorOf("", String.raw`-d:"v=\999"`), "1: invalid character constant");
  assert.equal(errorOf("", "#[ open\n-d:v=x\n"), "3: end of multiline comment expected");
});

test("a byte order mark takes no column", () => {
  const loaded = load("", { "/w/p/nim.cfg": toBytes("\ufeff--nope") });
  assert.deepEqual(loaded._tag === "Left" && loaded.left.pos, { anchor: "/w/p/nim.cfg#", line: 1, col: 2 });
});

test("a mistake is named, with its line", () => {
  assert.equal(errorOf("--constructor"), "0: invalid command line option: '--constructor'");
  assert.equal(errorOf("", "\n\nopt = fast"), "3: --opt takes one of 'none', 'speed', 'size', but 'fast' was given");
  assert.equal(errorOf("", "\n@if linux:\n-d:x"), "2: expected @end");
  assert.equal(errorOf("", "@end"), "1: expected @if");
  assert.equal(errorOf("", 'path = "open'), '1: closing " expected');
  assert.equal(errorOf("", 'path = "$nowhere"'), "1: invalid path: $nowhere");
  assert.equal(errorOf("", "@"), "1: invalid directive: 'the end of the file'");
  assert.match(errorOf("--mm:boehm"), /not implemented in nimq: --mm:boehm/);
});

test("an import looks beside its file, then along the paths, the latest first", () => {
  const find = resolver("--path:a --path:b", [
    "/w/p/os.nim",
    "/lib/pure/os.nim",
    "/lib/pure/math.nim",
    "/w/p/a/x.nim",
    "/w/p/b/x.nim",
    "/w/a/y.nim",
    "/w/up.nim",
    "/w/p/page.nimf",
  ]);
  assert.equal(find("os"), "/w/p/os.nim");
  assert.equal(find("std/os"), "/lib/pure/os.nim");
  assert.equal(find("$lib/pure/os"), "/lib/pure/os.nim");
  assert.equal(find("Math"), "/lib/pure/math.nim");
  assert.equal(find("x"), "/w/p/b/x.nim");
  assert.equal(find("y"), "/w/a/y.nim");
  assert.equal(find("../up"), "/w/up.nim");
  assert.equal(find("page.nimf"), "/w/p/page.nimf");
  assert.deepEqual([find("./x"), find("pkg/math"), find("missing")], [undefined, undefined, undefined]);
});

test("an import reaches a home folder whose name is not ASCII", () => {
  assert.equal(resolver("", ["/home/zoë/m.nim"], "/home/zoë")("~/m"), "/home/zoë/m.nim");
});

test("the newest version of an installed package is found", () => {
  const sum = "0123456789".repeat(4);
  const paths = ["json-kit-1.9.0", "json-kit-1.10.0", "tip-2.0", "tip-#head"].map(
    (name) => `/home/.nimble/pkgs2/${name}-${sum}/${name.replace(/-[^-]*$/, "")}.nim`,
  );
  assert.equal(resolver("", paths)("pkg/json-kit"), paths[1]);
  assert.equal(resolver("", paths)("tip"), paths[3]);
  assert.equal(resolver("--noNimblePath", paths)("tip"), undefined);
  assert.equal(resolver("--nimblePath:deps", ["/w/deps/kit-1.0/kit.nim"])("kit"), "/w/deps/kit-1.0/kit.nim");
});
