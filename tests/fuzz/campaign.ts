// Feeds mutated texts to each target, and prints a `Summary` as JSON. launch.ts bundles and starts it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { Locator } from "../../src/tools/messages/locate.ts";
import { TextWriter } from "../../src/tools/messages/text.ts";
import { mutate, Random } from "./mutate.ts";
import { isWellFormed, type Outcome, PRELOADED, readConfig, readSyntax, WarmChecker } from "./targets.ts";

export interface Plan {
  /** Folders of programs to mutate. */
  readonly corpus: readonly string[];
  readonly libDir: string;
  readonly seed: number;
  readonly counts: Readonly<Record<"syntax" | "config" | "checker", number>>;
}

export interface Failure {
  readonly problem: string;
  /** The shortest input that showed it, as bytes. */
  text: string;
  count: number;
}

export interface Summary {
  readonly targets: Record<string, { inputs: number; rejected: number; cpuSeconds: number }>;
  readonly failures: Failure[];
}

const HANG_MS = 120_000;
const BATCH = 100;
const MUTANTS_PER_PROGRAM = 15;
const LONGEST_PROGRAM = 3000;

const CONFIG = `# options
--mm:arc
path = "$projectDir/src"
-d:level=3
hint[Name] = off
warning[Deprecated]:off
gcc.options.always %= "\${gcc.options.always} -w"
@if linux and not (release or danger):
  @putenv "MODE" "debug"
  passC = "-g" & " -O0"
  experimental: "views"
@elif windows:
  @write r"windows"
@else:
  --threads:off
@end
errorMax = 4
nimcache = """cache"""
`;

const plan = JSON.parse(process.argv[2]) as Plan;
const random = new Random(plan.seed);
const summary: Summary = { targets: {}, failures: [] };

/** Imports are kept as they are: another import would only have the library checked again. */
function programs(): { imports: string; body: string }[] {
  const files = plan.corpus.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".nim"))
      .sort()
      .map((name) => readFileSync(join(folder, name), "latin1")),
  );
  return files.flatMap((text) => {
    const imports = text.match(/^(import|from|include) .*\n/gm)?.join("") ?? "";
    const body = text.replace(/^discard """[^]*?"""\n/, "").replace(/^(import|from|include) .*\n/gm, "");
    const isLight = imports.match(/\w+/g)?.every((word) => ["import", "std", ...PRELOADED].includes(word)) ?? true;
    return isLight && body.length < LONGEST_PROGRAM ? [{ imports, body }] : [];
  });
}

/** Gives whether the text was rejected. Every message must be printable, and every error must have a place. */
function judge({ diagnostics, texts }: Outcome): boolean {
  const locator = new Locator(texts);
  const writer = new TextWriter(locator, { colored: false, allCandidates: false, quotes: () => true, pathOf: String });
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  for (const error of errors.slice(0, 3)) {
    const { place, message } = locator.report(error);
    if (!place || place.line < 1) throw new Error(`an error without a place: ${message.replace(/'.*'/s, "'_'")}`);
    if (/\[object Object\]|'undefined'|internal error/.test(writer.write(error, "error")))
      throw new Error(`a garbled message: ${message}`);
  }
  return errors.length > 0;
}

interface Job {
  readonly name: keyof Plan["counts"];
  readonly text: string;
  readonly target: (text: string) => Outcome;
}

function recordFailure({ name, text }: Job, error: unknown): void {
  const trace =
    error instanceof Error ? error.stack!.split("\n").slice(0, 6).join("\n") : `threw ${JSON.stringify(error)}`;
  const problem = `${name}: ${trace.replace(/\(?\/\S*\/([^/]+?)\)?$/gm, "($1)")}`;
  const known = summary.failures.find((failure) => failure.problem === problem);
  if (!known) summary.failures.push({ problem, text, count: 1 });
  else [known.text, known.count] = [text.length < known.text.length ? text : known.text, known.count + 1];
}

function attempt(job: Job): void {
  const tally = (summary.targets[job.name] ??= { inputs: 0, rejected: 0, cpuSeconds: 0 });
  const before = process.cpuUsage();
  try {
    if (judge(job.target(job.text))) tally.rejected++;
  } catch (error) {
    recordFailure(job, error);
  }
  tally.inputs++;
  const { user, system } = process.cpuUsage(before);
  tally.cpuSeconds += (user + system) / 1e6;
}

const checker = new WarmChecker(plan.libDir);

function* jobs(): Generator<Job> {
  const corpus = programs();
  for (let i = 0; i < plan.counts.syntax; i++) {
    yield { name: "syntax", text: mutate(random.pick(corpus).body, random, true), target: readSyntax };
  }
  for (let i = 0; i < plan.counts.config; i++) {
    yield {
      name: "config",
      text: mutate(CONFIG, random, i % 2 === 0),
      target: (text) => readConfig(text, plan.libDir),
    };
  }
  let original = random.pick(corpus);
  for (let i = 0; i < plan.counts.checker; i++) {
    if (i % MUTANTS_PER_PROGRAM === 0) original = random.pick(corpus);
    // A tenth of the inputs may be ill-formed, since what the parser saves of those is checked too.
    let body = mutate(original.body, random, i % 10 === 0);
    for (let tries = 0; i % 10 !== 0 && tries < 3 && !isWellFormed(body); tries++)
      body = mutate(original.body, random, false);
    yield { name: "checker", text: original.imports + body, target: (text) => checker.check(text) };
  }
}

const batch: Job[] = [];
Object.assign(globalThis, {
  runBatch(): void {
    for (; batch.length > 0; batch.shift()) attempt(batch[0]);
  },
});

/** Each run of the script has a thread that times it, which is too dear for one input. */
function finishBatch(): void {
  while (batch.length > 0) {
    const [first] = batch;
    try {
      new Script("runBatch()").runInThisContext({ timeout: HANG_MS });
    } catch (error) {
      // An input hangs only if it had all the time to itself.
      if (batch[0] === first) recordFailure(batch.shift()!, error);
      checker.restart();
    }
  }
}

checker.restart();
for (const job of jobs()) if (batch.push(job) === BATCH) finishBatch();
finishBatch();
console.log(JSON.stringify(summary));
