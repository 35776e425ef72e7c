// An example that has passed runs again when something outside the Nim sources changes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { execute, NIMQ, Project, temporaryFolder } from "../../support/nimq.ts";

test("data files, variables, headers and the output of commands are inputs of an example", async () => {
  const project = new Project({
    "data.txt": "1",
    "flags.txt": "-DFLAG=1",
    "limit.h": "#define LIMIT 1\n",
    "main.nim": `
      ## Reads things.
      runnableExamples:
        doAssert readFile("data.txt") == "1"
      runnableExamples:
        import std/envvars
        doAssert getEnv("ASKED") == ""
      runnableExamples:
        let limit {.importc: "LIMIT", header: "limit.h".}: cint
        doAssert limit == 1
      runnableExamples("-d:apart"):
        {.passC: "\`cat flags.txt\`".}
        let flag {.importc: "FLAG", nodecl.}: cint
        doAssert flag == 1
    `,
  });
  const args = ["doc", `--nimcache:${temporaryFolder()}`, `--passC:-I${project.dir}`, "main.nim"];
  const tally = async (env: object = {}) => {
    const { output } = await execute(NIMQ, args, { cwd: project.dir, env });
    return /examples: ([^;]*)/.exec(output)?.[1] ?? output;
  };
  assert.equal(await tally(), "4 passed");
  assert.equal(await tally({ UNASKED: "1" }), "4 unchanged");
  project.write({ "data.txt": "2", "flags.txt": "-DFLAG=2" });
  assert.equal(await tally({ ASKED: "1" }), "3 failed, 1 unchanged");
  project.write({ "data.txt": "1", "flags.txt": "-DFLAG=1", "limit.h": "#define LIMIT 2\n" });
  assert.equal(await tally(), "1 failed, 3 passed");
});

test("so are routines that only C names, and lines that a program can see", async () => {
  const project = new Project({
    "main.nim": `
      proc callback(): cint {.exportc.} = 3
      proc viaC*(): cint {.importc: "callback".}
      proc line*(): int =
        runnableExamples:
          doAssert viaC() == 3
        runnableExamples:
          doAssert line() == 11
        runnableExamples:
          doAssert trace()[^1].line == 12
        template here: int = instantiationInfo().line
        here()
      proc trace*(): seq[StackTraceEntry] = getStackTraceEntries()
    `,
  });
  const args = ["doc", `--nimcache:${temporaryFolder()}`, "main.nim"];
  assert.match((await project.nimq(...args)).output, /examples: 3 passed/);
  project.edit("main.nim", "proc line", "\nproc line");
  assert.match((await project.nimq(...args)).output, /examples: 2 failed, 1 unchanged/);
  project.edit("main.nim", "= 3", "= 4");
  assert.match((await project.nimq(...args)).output, /examples: 3 failed/);
});
