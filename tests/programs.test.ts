// Builds every tests/programs/**/t*.nim and holds it to its `discard """ ... """` header.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname, join } from "node:path";
import { describe, test } from "node:test";
import { execute, NIMQ, temporaryFolder } from "./support/nimq.ts";

const PROGRAMS = join(import.meta.dirname, "programs");
const KEYS = [
  "output",
  "outputsub",
  "exitcode",
  "errormsg",
  "line",
  "file",
  "action",
  "input",
  "nimout",
  "matrix",
  "cmd",
];
const ENTRY = /^\s*(\w+)\s*:\s*(?:'''\n?([^]*?)'''|"((?:\\.|[^"\\])*)"|(\S+))/gm;

function headerOf(source: string): Record<string, string | undefined> {
  const text = /^(?:\s*#.*\n|\s*\n)*discard\s*"""([^]*?)"""/.exec(source)?.[1] ?? "";
  const unescape = (quoted?: string) => quoted?.replace(/\\(.)/g, (_, c) => (c === "n" ? "\n" : c));
  const entries = [...text.matchAll(ENTRY)].map(([, key, triple, quoted, bare]) => [
    key,
    triple ?? unescape(quoted) ?? bare,
  ]);
  for (const [key] of entries) assert.ok(KEYS.includes(key), `the header's '${key}' would not be checked`);
  return Object.fromEntries(entries);
}

/** The programs of a lane share a store: any store is a correct starting point, and this one has their imports. */
const freeCaches: string[] = [];

async function compile(file: string, command: string, flags: readonly string[], program: string) {
  const cache = freeCaches.pop() ?? temporaryFolder();
  try {
    return await execute(NIMQ, [command, ...flags, `--nimcache:${cache}`, `--out:${program}`, file], {
      cwd: dirname(file),
    });
  } finally {
    freeCaches.push(cache);
  }
}

/** `errormsg` must be part of the message. */
async function runCase(file: string, header: ReturnType<typeof headerOf>, variant: string) {
  const words = `${header.cmd ?? "nim c"} ${variant}`.split(/\s+/);
  const command = words.includes("check") ? "check" : "c";
  const program = join(temporaryFolder(), basename(file, ".nim"));
  const build = await compile(
    file,
    command,
    words.filter((word) => word.startsWith("-") && word !== "-r"),
    program,
  );
  assert.doesNotMatch(build.output, /internal error|not implemented in nimq/);
  for (const line of header.nimout?.trim().split("\n") ?? [])
    assert.ok(build.output.includes(line.trim()), build.output);

  if (header.errormsg !== undefined || header.action === "reject") {
    const [, where, line] =
      /([^/\n]+)\((\d+), \d+\) Error: /.exec(build.output) ?? assert.fail(`no error: ${build.output}`);
    assert.equal(build.exitCode, 1);
    assert.equal(`${where}:${line}`, `${header.file ?? basename(file)}:${header.line}`, build.output);
    assert.ok(header.errormsg, "a program that must be rejected names its message");
    assert.ok(build.output.includes(header.errormsg), build.output);
    return;
  }
  assert.equal(build.exitCode, 0, build.output);
  if (command === "check" || header.action === "compile") return;
  const run = await execute("/bin/sh", ["-c", 'exec "$0" 2>&1', program], {
    cwd: dirname(file),
    input: header.input ?? "",
  });
  if (header.output !== undefined) assert.equal(run.output.trim(), header.output.trim());
  if (header.outputsub !== undefined) assert.ok(run.output.includes(header.outputsub.trim()), run.output);
  assert.equal(run.exitCode, Number(header.exitcode ?? 0), run.output);
}

describe("programs", { concurrency: availableParallelism() }, () => {
  const names = readdirSync(PROGRAMS, { recursive: true, encoding: "utf8" }).filter((name) =>
    /(^|\/)t[^/]*\.nim$/.test(name),
  );
  for (const name of names.sort()) {
    test(name, async () => {
      const file = join(PROGRAMS, name);
      const header = headerOf(readFileSync(file, "utf8"));
      for (const variant of (header.matrix ?? "").split(";")) await runCase(file, header, variant);
    });
  }
});
