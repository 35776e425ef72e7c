// `npm run bench`: measures nimq beside nim 2.2.6, as whole processes with the same C compiler.
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../scripts/bundle.ts";
import { installFromConda, isWantedVersion } from "../scripts/nim-distribution.ts";
import { chartOf } from "./chart.ts";
import { raceEditors } from "./editor.ts";
import { endure } from "./endurance.ts";
import { raceLatency } from "./latency.ts";
import { racePrograms } from "./programs.ts";
import { type Race, raceNewProjects, raceRebuilds, type Results } from "./rebuilds.ts";
import { raceTests } from "./test-runner.ts";
import { workloadNamed } from "./workloads.ts";

const USAGE = `usage: npm run bench -- [--nim PATH] [--nimq PATH] [--runs N] [--cold N] [--alone] [--edits] [--chart FILE] [WORKLOAD...]
  workloads: generated-N (N modules), app, suite, compiler, hello, programs, editor, latency, tests (the default, with N = 10 and 100);
             editor-WORKLOAD (watch mode and the language server; plain "editor" takes the compiler);
             latency-WORKLOAD (hover, definition and completion at 200 random places; likewise);
             WORKLOAD-release (with -d:release; the default has app-release);
             endurance (230 edits to the compiler, checked against a clean build)
  --nim      the reference compiler (default: conda-forge's, installed in .cache/nim)
  --runs     runs of each case, of which the median counts (default: 5)
  --cold     the same for cold builds (default: 3)
  --alone    time nimq only
  --edits    leave out the cases front, first, moved and flip
  --chart    draw the rebuilds of the workload "compiler" as SVG`;

const DEFAULT_WORKLOADS =
  "generated-10 generated-100 hello app app-release suite programs compiler editor latency tests".split(" ");

async function installReference(): Promise<string> {
  const prefix = join(ROOT, ".cache", "nim");
  const nim = join(prefix, "bin", "nim");
  mkdirSync(dirname(prefix), { recursive: true });
  if (existsSync(nim) || (await installFromConda(prefix, process.env))) return nim;
  throw new Error("installing the reference takes micromamba, mamba or conda; or name it with --nim");
}

async function raceOne(name: string, race: Race, results: Map<string, Results>): Promise<void> {
  const edited = name.startsWith("editor") ? workloadNamed(name.slice("editor-".length) || "compiler") : undefined;
  const asked = name.startsWith("latency") ? workloadNamed(name.slice("latency-".length) || "compiler") : undefined;
  const workload = workloadNamed(name);
  console.log(name);
  if (workload) results.set(name, raceRebuilds(name, workload, race));
  else if (edited) await raceEditors(name, edited, race);
  else if (asked) await raceLatency(name, asked, race);
  else if (name === "hello") raceNewProjects(race);
  else if (name === "programs") racePrograms(race);
  else if (name === "tests") raceTests(race);
  else if (name === "endurance") endure(race);
  else throw new Error(USAGE);
}

function printGrowth([first, ...larger]: readonly [string, Results][]): void {
  const figures = ({ cases, unlinked }: Results): Record<string, number> => ({
    "cold time": cases.get("cold")![0].seconds,
    "cold memory": cases.get("cold")![0].mebibytes,
    body: cases.get("body")![0].seconds,
    "body, unlinked": unlinked.seconds,
  });
  for (const [name, results] of larger) {
    const ratios = Object.entries(figures(results)).map(
      ([what, value]) => `${what} ${(value / figures(first[1])[what]).toFixed(2)}`,
    );
    console.log(`${name} over ${first[0]}: ${ratios.join("; ")}`);
  }
}

async function main(scratch: string): Promise<void> {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      nim: text,
      nimq: text,
      runs: text,
      cold: text,
      chart: text,
      alone: { type: "boolean" },
      edits: { type: "boolean" },
      help: { type: "boolean" },
    },
  });
  if (values.help) return console.log(USAGE);
  const nim = realpathSync(values.nim ?? (await installReference()));
  const nimRoot = dirname(dirname(nim));
  if (!isWantedVersion(join(nimRoot, "lib"))) throw new Error(`${nim} is not part of an installation of Nim 2.2.6`);
  const nimq = resolve(values.nimq ?? join(ROOT, "dist", "nimq.cjs"));
  const race = {
    compilers: values.alone ? [nimq] : [nimq, nim],
    nimRoot,
    runs: Number(values.runs ?? 5),
    coldRuns: Number(values.cold ?? 3),
    scratch,
    timesReuse: !values.edits,
  };
  process.env.NIMQ_CACHE = join(scratch, "user-cache");

  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
  const results = new Map<string, Results>();
  for (const name of positionals.length > 0 ? positionals : DEFAULT_WORKLOADS) {
    try {
      await raceOne(name, race, results);
    } catch (error) {
      console.log(`  FAILED: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  printGrowth([...results].filter(([name]) => name.startsWith("generated")));
  const large = results.get("compiler");
  if (values.chart && large)
    writeFileSync(values.chart, chartOf("Rebuilding the Nim compiler (180,000 lines), whole process", large.cases));
}

const scratch = mkdtempSync(join(tmpdir(), "nimq-bench-"));
await main(scratch)
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  })
  .finally(() => rmSync(scratch, { recursive: true, force: true }));
