// A C program uses what `--app:lib` and `--app:staticlib` make.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { execute, Project } from "../support/nimq.ts";

const FILES = {
  "words.nim": `
    var words = @["one", "two"]
    proc hidden(): int = words.len
    proc addWord(word: cstring): cint {.exportc, dynlib, cdecl.} =
      words.add $word
      cint(hidden() * 10)
  `,
  "host.c": `
    #include <stdio.h>
    int addWord(const char *word);
    void NimMain(void);
    int main(void) {
    #ifdef STATIC
      NimMain();
    #endif
      printf("%d", addWord("three"));
    }
  `,
};

async function hostOutput(project: Project, app: string, ...linking: string[]): Promise<string> {
  const cwd = project.dir;
  const build = await project.nimq("c", `--app:${app}`, `--nimcache:${join(cwd, "cache")}`, "words.nim");
  assert.equal(build.exitCode, 0, build.output);
  const link = await execute("cc", ["host.c", "-o", "host", "-pthread", ...linking], { cwd });
  assert.equal(link.exitCode, 0, link.output);
  return (await execute(join(cwd, "host"), [], { cwd })).output;
}

test("a shared library starts itself, exports only what is marked, and follows an edit", async () => {
  const project = new Project(FILES);
  const linking = ["-L.", "-lwords", `-Wl,-rpath,${project.dir}`];
  assert.equal(await hostOutput(project, "lib", ...linking), "30");
  const symbols = await execute("nm", ["-D", "--defined-only", "libwords.so"], { cwd: project.dir });
  assert.match(symbols.output, /addWord/);
  assert.doesNotMatch(symbols.output, /hidden|nimFrame/);
  project.edit("words.nim", "* 10", "* 100");
  assert.equal(await hostOutput(project, "lib", ...linking), "300");
});

test("a static library runs its modules when the host calls NimMain", async () => {
  assert.equal(await hostOutput(new Project(FILES), "staticlib", "-DSTATIC", "libwords.a"), "30");
});
