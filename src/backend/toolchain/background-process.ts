// The other side of background-compiler.ts: a process that compiles the units named on its standard input.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { isLeft } from "fp-ts/lib/Either.js";
import { isOn } from "../../queries/modules/config/options.ts";
import type { Instruction } from "./background-compiler.ts";
import { Commands, laneCount, openCompilers } from "./compilers.ts";
import { compilationOf } from "./objects.ts";
import { type BuildSettings, unitAsSource } from "./sources.ts";

async function work(): Promise<void> {
  const input = createInterface({ input: process.stdin });
  const lines = input[Symbol.asyncIterator]();
  const next = async (): Promise<Instruction> => JSON.parse((await lines.next()).value ?? '"end"') as Instruction;
  let [wasEnded, isAbandoned] = [false, false];
  input.on("line", (line) => (wasEnded = line === '"end"'));
  input.on("close", () => (isAbandoned = !wasEnded));
  const closed = new Promise((resolve) => input.on("close", resolve));
  process.stdout.on("error", () => (isAbandoned = true));

  const first = await next();
  if (first === "end") return;
  const build = first as BuildSettings;
  const compilers = await openCompilers(build, new Commands(build));
  if (isLeft(compilers)) return;
  const { store, forFile } = compilers.right;
  const lane = async (): Promise<void> => {
    for (let task = await next(); task !== "end" && "unit" in task && !isAbandoned; task = await next()) {
      const { unit, textFile } = task;
      const source = unitAsSource(build, unit, () => readFileSync(textFile, "latin1"));
      const compiler = await forFile(source.settings);
      if (isLeft(compiler)) return;
      const compilation = compilationOf(source, compiler.right);
      if (!isOn(build.options, "forcebuild") && store.find(compilation)) continue;
      if (isLeft(await store.compile(compilation))) isAbandoned = true;
      if (!isAbandoned) process.stdout.write(`${compilation.key}\n`);
    }
  };
  // Until the end is announced, the compiler's own process takes what time is left over.
  const [early, all] = [await laneCount(build.options, 0), await laneCount(build.options)];
  await Promise.all(Array.from({ length: all }, (_, index) => (index < early ? lane() : closed.then(lane))));
}

void work()
  .catch(() => {})
  .finally(() => process.stdin.destroy());
