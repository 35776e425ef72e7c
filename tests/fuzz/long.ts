// The long mode: `npm run fuzz -- [INPUTS] [SEED] [FOLDER...]`. Each failing input is saved in .cache/fuzz.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/nimq.ts";
import { fuzz } from "./launch.ts";

const [inputs = 100_000, seed = 1] = process.argv.slice(2, 4).map(Number);
const folders = process.argv.slice(4);
const { targets, failures } = await fuzz(seed, inputs, folders.length > 0 ? folders : undefined);
const folder = join(ROOT, ".cache", "fuzz");
mkdirSync(folder, { recursive: true });
failures.forEach(({ problem, text, count }, i) => {
  const file = join(folder, `case${seed}_${i}.nim`);
  writeFileSync(file, text, "latin1");
  console.log(`${file} (${count} times)\n${problem}\n`);
});
console.table(targets);
console.log(`${failures.length} kinds of failure`);
process.exitCode = failures.length > 0 ? 1 : 0;
