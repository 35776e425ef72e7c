// Runs the compiler's rules in this process, up to the C text, which makes thousands of builds affordable.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { source } from "../../src/engine/api.ts";
import { removeDatabase } from "../../src/engine/store/database.ts";
import { type Engine, openEngine } from "../../src/engine/index.ts";
import { irCodec } from "../../src/ir/codec.ts";
import { ALL, buildDirectives, diagnostics, itemLine, program, units } from "../../src/queries/catalog.ts";
import { configurationOf } from "../../src/queries/modules/config/configuration.ts";
import { configuration } from "../../src/queries/modules/config/rules.ts";
import { parseCommandLine } from "../../src/tools/cli/command-line.ts";
import { invocationSource } from "../../src/tools/driver/invocation.ts";
import { orThrow } from "../../src/tools/driver/outcome.ts";
import { allRules } from "../support/rules.ts";
import { configureRun } from "../../src/tools/driver/load-options.ts";
import { machineSources } from "../../src/tools/driver/sources.ts";
import { Terminal } from "../../src/tools/cli/terminal.ts";
import { LIB, NIMQ, ROOT, temporaryFolder } from "../support/nimq.ts";

export function openCompiler(dir: string, store: string | undefined, ...flags: string[]): Engine {
  const args = [
    "c",
    `--lib:${LIB}`,
    "--skipUserCfg",
    "--skipParentCfg",
    "--noNimblePath",
    ...flags,
    join(dir, "main.nim"),
  ];
  const installation = { buildId: "test", executable: NIMQ, root: ROOT, finished() {} };
  const { run, world, options } = orThrow(configureRun(args, parseCommandLine(args), installation, new Terminal()));
  const given = configurationOf(world, options);
  const sources = [...machineSources({}), source(configuration, () => given), invocationSource(run, options)];
  return openEngine({ path: store, buildId: "test", rules: allRules, sources, codec: irCodec });
}

/** All that the messages and the executable are made from. */
export function buildResult(engine: Engine) {
  engine.build(program, ALL, undefined);
  const { reader } = engine;
  const lineOf = ({ anchor, line }) => (anchor.endsWith("#") ? line : reader.probe(itemLine, anchor) + line);
  return {
    messages: reader.facts(diagnostics, ALL).map((each) => `${each.pos && lineOf(each.pos)} ${JSON.stringify(each)}`),
    units: reader.facts(units, ALL).map(({ name, hash }) => `${name} ${hash}`),
    directives: reader.facts(buildDirectives, ALL).map((each) => JSON.stringify(each)),
  };
}

/** With no `store`, a build from nothing. */
export function resultOnce(dir: string, store?: string) {
  const engine = openCompiler(dir, store);
  try {
    return buildResult(engine);
  } finally {
    engine.close();
  }
}

/** Builds the project as it stands, and gives a way to get new copies of that store. */
export function snapshotOf(dir: string): () => string {
  const folder = temporaryFolder();
  const [original, copy] = [join(folder, "original.db"), join(folder, "copy.db")];
  resultOnce(dir, original);
  return () => (removeDatabase(copy), copyFileSync(original, copy), copy);
}
