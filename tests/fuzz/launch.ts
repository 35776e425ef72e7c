// Runs a campaign in a process like nimq's own: bundled, and with its deep stack.
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { LIB, ROOT } from "../support/nimq.ts";
import type { Plan, Summary } from "./campaign.ts";

const OWN_PROGRAMS = ["programs", "messages", "queries/sem/advice"].map((name) => join(ROOT, "tests", name));

/** A quarter of the inputs go to the checker, a fifth to the config reader, and the rest to the lexer and parser. */
export async function fuzz(seed: number, inputs: number, corpus = OWN_PROGRAMS): Promise<Summary> {
  const [checker, config] = [Math.round(inputs * 0.25), Math.round(inputs * 0.2)];
  const plan: Plan = { corpus, libDir: LIB, seed, counts: { checker, config, syntax: inputs - checker - config } };
  const outfile = join(ROOT, ".cache", `fuzz-${process.pid}.cjs`);
  mkdirSync(join(ROOT, ".cache"), { recursive: true });
  try {
    await build({
      entryPoints: [join(import.meta.dirname, "campaign.ts")],
      outfile,
      bundle: true,
      platform: "node",
      external: ["better-sqlite3", "execa"],
      define: { "import.meta.dirname": "__dirname" },
      logLevel: "error",
    });
    const flags = ["--stack-size=7552", "--max-semi-space-size=64", "--max-old-space-size=1800"];
    return JSON.parse((await execa(process.execPath, [...flags, outfile, JSON.stringify(plan)])).stdout);
  } finally {
    rmSync(outfile, { force: true });
  }
}
