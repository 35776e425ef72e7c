// `nimq e`, tasks, and scripts that configure a build.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { firstError, Project } from "../../support/nimq.ts";

describe("NimScript", { concurrency: 2 }, () => {
  test("a script acts on every run, in order, and sees its own changes", async () => {
    const project = new Project({
      "count.nims": `
        var runs = 1
        mkDir "state"
        withDir "state":
          if fileExists "count": runs += readFile("count").len
          exec "printf x >> count; echo shell"
        putEnv "RUNS", $runs
        echo "run ", getEnv("RUNS"), " ", paramStr(paramCount()), " ", listFiles("state")
      `,
    });
    assert.equal((await project.nimq("e", "count.nims", "a")).output, 'shell\nrun 1 a @["state/count"]');
    assert.equal((await project.nimq("count.nims", "b")).output, 'shell\nrun 2 b @["state/count"]');
  });

  test("a script does nothing after an error or quit", async () => {
    const project = new Project({
      "broken.nims": 'echo "before"\nlet x: int = "x"\nwriteFile "after", ""',
      "failing.nims": 'exec "exit 2"\nwriteFile "after", ""',
      "quits.nims": 'echo "bye"\nquit 4\nwriteFile "after", ""',
    });
    for (let run = 0; run < 2; run++) {
      const broken = await project.nimq("e", "broken.nims");
      assert.deepEqual([broken.exitCode, broken.stdout, firstError(broken.output)], [1, "before", "broken.nims:2"]);
    }
    assert.match((await project.nimq("e", "failing.nims")).output, /Error: .*FAILED: exit 2/);
    const quits = await project.nimq("e", "quits.nims");
    assert.deepEqual([quits.exitCode, quits.output], [4, "bye"]);
    assert.ok(!existsSync(join(project.dir, "after")));
  });

  test("config.nims and main.nims set switches, and follow their edits", async () => {
    const project = new Project({
      "config.nims":
        '--define:"size=2"\nswitch("path", thisDir() & "/vendor")\nwhen defined(size): switch("define", "seen")',
      "vendor/extra.nim": "const extra* = 10",
      "main.nim":
        'import extra\nconst size {.intdefine.} = 0\necho size + extra.extra, " ", defined(seen), " ", defined(nimscript)',
    });
    assert.equal(await project.run(), "12 true false");
    assert.deepEqual((await project.build()).log, []);
    project.write({ "main.nims": 'switch("define", "size=" & $(1 + 2))' });
    assert.equal(await project.run(), "13 true false");
    assert.equal(await project.run("-d:size=4"), "14 true false");
  });

  test("tasks are listed and run, and may build or start the compiler again", async () => {
    const project = new Project({
      "config.nims": `
        task greet, "Says hello": writeFile "greeting", "hello"
        task build, "Builds and runs":
          --run
          --hints:off
          setCommand "c", "main"
        task again, "Starts the compiler": selfExec "greet"
      `,
      "main.nim": 'echo "built"',
    });
    assert.match((await project.nimq("help")).output, /greet +Says hello\nbuild +Builds and runs/);
    assert.equal((await project.nimq("again")).exitCode, 0);
    assert.equal(readFileSync(join(project.dir, "greeting"), "utf8"), "hello");
    assert.equal((await project.nimq("build")).output, "built");
    assert.equal((await project.nimq("absent")).output, "Error: invalid command: absent");
  });

  test("patchFile replaces a module of the library", async () => {
    const project = new Project({
      "config.nims": 'patchFile("stdlib", "colors", "mine")',
      "mine.nim": 'const colRed* = "patched"',
      "main.nim": "import std/colors\necho colRed",
    });
    assert.equal(await project.run(), "patched");
  });
});
