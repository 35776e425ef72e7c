// `npm run bench`: measures nimq beside nim 2.2.6, as whole processes with the same C compiler.
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../scripts/bundle.ts";
import { installFromConda, isWantedVersion } from "../scripts/nim-distribution.ts";
import { racePrograms } from "./programs.ts";
import { type Race, raceNewProjects, raceRebuilds } from "./rebuilds.ts";
import { workloadNamed } from "./workloads.ts";

const USAGE = `usage: npm run bench -- [--nim PATH] [--nimq PATH] [--runs N] [--alone] [WORKLOAD...]
  workloads: generated-N (N modules), app, compiler, hello, programs (default: all, with N = 10 and 100)
  --nim      the reference compiler (default: conda-forge's, installed in .cache/nim)
  --runs     runs of each case, of which the median counts (default: 5)
  --alone    time nimq only`;

const DEFAULT_WORKLOADS = ["generated-10", "generated-100", "hello", "app", "programs", "compiler"];

async function installReference(): Promise<string> {
  const prefix = join(ROOT, ".cache", "nim");
  const nim = join(prefix, "bin", "nim");
  mkdirSync(dirname(prefix), { recursive: true });
  if (existsSync(nim) || (await installFromConda(prefix, process.env))) return nim;
  throw new Error("installing the reference takes micromamba, mamba or conda; or name it with --nim");
}

function raceOne(name: string, race: Race, bodyEdits: Map<string, number>): void {
  const workload = workloadNamed(name);
  console.log(name);
  if (workload) bodyEdits.set(name, raceRebuilds(name, workload, race));
  else if (name === "hello") raceNewProjects(race);
  else if (name === "programs") racePrograms(race);
  else throw new Error(USAGE);
}

async function main(scratch: string): Promise<void> {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { nim: text, nimq: text, runs: text, alone: { type: "boolean" }, help: { type: "boolean" } },
  });
  if (values.help) return console.log(USAGE);
  const nim = realpathSync(values.nim ?? (await installReference()));
  const nimRoot = dirname(dirname(nim));
  if (!isWantedVersion(join(nimRoot, "lib"))) throw new Error(`${nim} is not part of an installation of Nim 2.2.6`);
  const nimq = resolve(values.nimq ?? join(ROOT, "dist", "nimq.cjs"));
  const race = { compilers: values.alone ? [nimq] : [nimq, nim], nimRoot, runs: Number(values.runs ?? 5), scratch };
  process.env.NIMQ_CACHE = join(scratch, "user-cache");

  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
  const bodyEdits = new Map<string, number>();
  for (const name of positionals.length > 0 ? positionals : DEFAULT_WORKLOADS) {
    try {
      raceOne(name, race, bodyEdits);
    } catch (error) {
      console.log(`  FAILED: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  const [first, ...larger] = [...bodyEdits].filter(([name]) => name.startsWith("generated"));
  for (const [name, seconds] of larger) {
    console.log(`a body edit takes ${(seconds / first[1]).toFixed(2)} times as long in ${name} as in ${first[0]}`);
  }
}

const scratch = mkdtempSync(join(tmpdir(), "nimq-bench-"));
await main(scratch)
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  })
  .finally(() => rmSync(scratch, { recursive: true, force: true }));
