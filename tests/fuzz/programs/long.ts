// The long run: `npm run fuzz:programs -- [COUNT] [SEED] [REFERENCE]`. It reduces the first of nimq's own differences,
// and saves every program that differs in .cache/programs.
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT } from "../../support/nimq.ts";
import { compare, type Difference, reduce } from "./campaign.ts";
import { FAILED_TO_BUILD, OWN_WAYS, referenceWay, sourceOf } from "./ways.ts";

const [count = 2000, seed = 1] = process.argv.slice(2, 4).map(Number);
const reference = process.argv.at(4);
const ways = [...OWN_WAYS, ...(reference ? [referenceWay(resolve(reference))] : [])];
const folder = join(ROOT, ".cache", "programs");

function save({ way, program, expected, actual }: Difference, suffix = ""): string {
  const file = join(folder, `way${ways.indexOf(way)}_seed${program.seed}${suffix}.nim`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, `${sourceOf([program])}#[ ${way.name}\nexpected: ${expected}\nactual:   ${actual}\n]#\n`);
  return file;
}

const differences = await compare(ways, seed, count);
for (const difference of differences) save(difference);
const rows = ways.map((way) => {
  const own = differences.filter((each) => each.way === way);
  const built = own.filter(({ actual }) => !actual.startsWith(FAILED_TO_BUILD));
  const byOrder = built.filter(({ dependsOnOrder }) => dependsOnOrder).length;
  const row = {
    "as the manual says": count - own.length,
    "not built": own.length - built.length,
    "differ where order matters": byOrder,
    "differ otherwise": built.length - byOrder,
  };
  return [way.name, row];
});
console.table(Object.fromEntries(rows));
const faults = differences.filter(({ way }) => OWN_WAYS.includes(way));
console.log(`${count} programs from seed ${seed}; ${faults.length} differences in nimq`);
if (faults.length > 0) console.log(`reduced: ${save(await reduce(faults[0]), "_reduced")}`);
process.exitCode = faults.length > 0 ? 1 : 0;
