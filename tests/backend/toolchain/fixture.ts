// Builds a program of two small C units in this process, which costs far less than one of Nim.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { mock } from "node:test";
import { buildNative } from "../../../src/backend/toolchain/build.ts";
import { quoted } from "../../../src/backend/toolchain/programs.ts";
import { digest } from "../../../src/ir/names.ts";
import { initialOptions } from "../../../src/queries/modules/config/options.ts";
import { HOST } from "../../../src/tools/host/platform.ts";
import { execute, LIB, temporaryFolder } from "../../support/nimq.ts";

// The bundle gives its parts a `require`, for what they load on demand.
Object.assign(globalThis, { require: createRequire(import.meta.url) });

const MAIN = '#include <stdio.h>\nint value(void);\nint main(void) { printf("%d", value()); }';
const SHARED_STORE = temporaryFolder();

export const valueOf = (expression: string, prelude = "") => `${prelude}\nint value(void) { return ${expression}; }`;

export class CProgram {
  readonly dir = temporaryFolder();
  readonly nimcache = temporaryFolder();
  output = join(this.dir, "app");
  options = {};
  directives = [];
  env = {};
  /** What the last build reported as its inputs, and what it showed of the tools' output. */
  reads = new Set<string>();
  printed = "";

  constructor(
    public value = valueOf("1"),
    readonly store = SHARED_STORE,
  ) {}

  path = (name: string) => join(this.dir, name);

  write(name: string, text: string, mode = 0o644): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text, { mode });
  }

  async shell(script: string): Promise<string> {
    const { exitCode, output } = await execute("sh", ["-ec", script], { cwd: this.dir });
    assert.equal(exitCode, 0, output);
    return output;
  }

  /** Makes an archive, or a shared library, whose `f` gives `n`. */
  library(name: string, n: number, flags = "rcs"): Promise<string> {
    const make = name.endsWith(".so") ? `gcc -shared f.o -o ${quoted(name)}` : `ar ${flags} ${quoted(name)} f.o`;
    const compile = `echo 'int f(void){return ${n};}' | gcc -fPIC -c -xc - -o f.o`;
    return this.shell(`mkdir -p ${quoted(dirname(name))}; rm -f ${quoted(name)}; ${compile}; ${make}`);
  }

  /** Rejects with the toolchain's error. */
  async build() {
    const texts = { main: MAIN, value: this.value };
    const start = initialOptions({ ...HOST, command: "c", mainFile: this.path("app.nim"), libDir: LIB });
    [this.reads, this.printed] = [new Set(), ""];
    const result = await buildNative({
      options: { ...start, ...this.options },
      directives: this.directives,
      output: this.output,
      folders: { store: this.store, nimcache: this.nimcache },
      units: Object.entries(texts).map(([name, text]) => ({ name, hash: digest(text), flags: [], module: name })),
      textOf: (unit) => texts[unit.name],
      shell: { cwd: this.dir, env: { ...process.env, ...this.env } },
      onRead: (path) => this.reads.add(path),
      onPrint: ({ out, err }) => (this.printed += out + err),
    })();
    if (result._tag === "Left") throw Object.assign(result.left, { stack: result.left.message + result.left.detail });
    return result.right;
  }

  run = async () => (await execute(this.output, [], { cwd: this.dir })).output;
  result = () => this.build().then(this.run);

  /** The program gives 1, rests, has `watched` among its inputs, and gives 2 after the change. */
  async assertFollows(watched: string | undefined, change: () => unknown): Promise<void> {
    assert.equal(await this.result(), "1");
    // Files are trusted by their stamps only once they have aged, and that is the way that must notice the change.
    const later = Date.now() + 10_000;
    const clock = mock.method(Date, "now", () => later);
    await this.build();
    const { compiled, linked } = await this.build();
    clock.mock.restore();
    assert.deepEqual([compiled, linked], [[], false]);
    if (watched) assert.ok(this.reads.has(this.path(watched)), `${watched} is no input`);
    await change();
    assert.equal(await this.result(), "2");
  }
}
