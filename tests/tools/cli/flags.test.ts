// Every option works, is accepted without effect, or is refused by name; and the shells complete them.
import assert from "node:assert/strict";
import { linkSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CompileError } from "../../../src/ir/diagnostic.ts";
import { NO_POS } from "../../../src/ir/node.ts";
import { refine } from "../../../src/queries/modules/config/layers.ts";
import { initialOptions, type Options } from "../../../src/queries/modules/config/options.ts";
import { applySwitch } from "../../../src/queries/modules/config/switches.ts";
import { parseSwitches } from "../../../src/tools/cli/command-line.ts";
import { COMMANDS, FLAGS, IGNORED_FLAGS, REFUSED_FLAGS } from "../../../src/tools/reference/flags.ts";
import { execute, Project, ROOT, temporaryFolder } from "../../support/nimq.ts";

const START = initialOptions({ command: "c", mainFile: "/p/main.nim", libDir: "/lib", os: "linux", cpu: "amd64" });
const ORIGIN = { pass: "late", pos: NO_POS, dir: "/p", cwd: "/p", home: "/home" } as const;
const applied = (word: string): Options => refine(START, (draft) => applySwitch(draft, parseSwitches(word)[0], ORIGIN));

const compilerFlags = FLAGS.filter(({ name, command }) => !command && !/^(version|help|fullhelp)$/.test(name));

test("each option that the help lists takes each value that it lists", () => {
  for (const { name, value } of compilerFlags) {
    const values = typeof value === "string" ? [value && (value === "N" ? "3" : "word")] : value;
    for (const each of values) assert.deepEqual(applied(`--${name}:${each}`).messages, [], `--${name}:${each}`);
  }
  for (const name of IGNORED_FLAGS) assert.deepEqual(applied(`--${name}:on`).tool, START.tool);
});

test("a refused option is named", () => {
  for (const flag of REFUSED_FLAGS) {
    const isNamed = (error: unknown) =>
      error instanceof CompileError &&
      error.diagnostic.message.startsWith(`not implemented in nimq: ${flag.split(":")[0]}`);
    assert.throws(() => applied(flag), isNamed, flag);
  }
});

test("the manual names every option", () => {
  const page = readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => readFileSync(join(ROOT, "docs", name), "utf8"))
    .join("");
  const names = [
    ...compilerFlags.map(({ name }) => name),
    ...IGNORED_FLAGS,
    ...REFUSED_FLAGS.map((flag) => /\w+/.exec(flag)![0]),
  ];
  assert.deepEqual(
    names.filter((name) => !new RegExp(`--${name}\\b`).test(page)),
    [],
  );
});

test("the manual and the full help list the same commands", () => {
  const [, table] = readFileSync(join(ROOT, "docs", "cli.md"), "utf8").split(/^\| command .*|^## Options/m);
  const documented = table.split("\n").flatMap(
    (row) =>
      row
        .split("|")
        .at(1)
        ?.match(/(?<=`)\w+/g) ?? [],
  );
  assert.deepEqual([...COMMANDS.map(({ name }) => name), "compile"].sort(), documented.sort());
});

test("--forceBuild makes inspect and genDepend start a new store", async () => {
  const project = new Project({ "main.nim": "echo 1" });
  for (const [store, ...command] of [
    ["nimq-c.db", "inspect", "type"],
    ["nimq-depend.db", "genDepend"],
  ]) {
    const cache = temporaryFolder();
    await project.nimq(...command, `--nimcache:${cache}`, "main.nim");
    linkSync(join(cache, store), join(cache, "first"));
    assert.equal((await project.nimq(...command, "-f", `--nimcache:${cache}`, "main.nim")).exitCode, 0);
    assert.equal(statSync(join(cache, "first")).nlink, 1, store);
  }
});

test("--genScript leaves a script that builds the program, and --asm its assembly", async () => {
  const project = new Project({
    "main.nim": '{.compile: "it\'s.c".}\nproc seven(): cint {.importc.}\necho seven()',
    "it's.c": "int seven(void){return 7;}",
  });
  const cache = temporaryFolder();
  await project.nimq("c", "--genScript", "--asm", `--nimcache:${cache}`, "main.nim");
  assert.deepEqual(readdirSync(project.dir).sort(), ["it's.c", "main.nim"]);
  assert.equal((await execute("sh", ["-c", '"$0/compile_main.sh" && "$0/main"', cache], { cwd: "/" })).output, "7");
  assert.match(readFileSync(join(cache, "main.deps"), "utf8"), /system\.nim\n[^]*main\.nim\n$/);
  assert.match(readFileSync(join(cache, "main.asm"), "utf8"), /^NimMain:/m);
});

test("--dynlibOverride links a library that would be loaded, and a rebuild follows the flag", async () => {
  const project = new Project({
    "main.nim": 'proc labs(x: clong): clong {.importc, dynlib: "libabsent.so(|.1)".}\necho labs(-4)',
  });
  assert.equal(await project.run("--dynlibOverride:absent"), "4");
  await project.build("--dynlibOverride:other");
  assert.match((await execute(project.program, [], { cwd: project.dir })).output, /could not load: libabsent/);
});

test("--legacy brings back a bare except that catches Defects, and checked unsigned conversions", async () => {
  const project = new Project({
    "main.nim": `
      var big = 300
      try: echo uint8(big)
      except: echo "out of range"
      try: echo @[1][big]
      except: echo "caught"
    `,
  });
  await project.build();
  const { output, exitCode } = await execute(project.program, [], { cwd: project.dir });
  assert.match(output, /^44\n[^]*unhandled exception: index 300 not in 0 \.\. 0 \[IndexDefect\]$/);
  assert.equal(exitCode, 1);
  assert.equal(
    await project.run("--legacy:noPanicOnExcept", "--legacy:checkUnsignedConversions"),
    "out of range\ncaught",
  );
});

test("--spellSuggest limits the suggestions, and a 16-bit target is refused", async () => {
  const project = new Project({ "main.nim": "let color, colon = 1\necho colod" });
  const suggestions = async (flag: string) => (await project.check(flag)).output.match(/change 'colod'/g)?.length ?? 0;
  assert.deepEqual([await suggestions("--spellSuggest"), await suggestions("--spellSuggest:1")], [2, 1]);
  assert.match((await project.tryBuild("--cpu:avr")).output, /^Error: not implemented in nimq: --cpu:avr/);
});
