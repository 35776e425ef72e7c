// Times hover, definition and completion in a warm language server, at random places, beside nimsuggest.
import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { MessageConnection } from "vscode-languageserver-protocol/node";
import type { ModuleInfo } from "../src/api.ts";
import { digest } from "../src/ir/names.ts";
import { Token } from "../src/queries/syntax/lexer/token.ts";
import { SourceMap } from "../src/queries/syntax/source-map.ts";
import { serving } from "./language-server.ts";
import { fairEnvironment, measure } from "./measure.ts";
import type { Race } from "./rebuilds.ts";
import { Side } from "./side.ts";
import type { Workload } from "./workloads.ts";

/** With the command of nimsuggest that an editor sends for each. */
const REQUESTS = { hover: "def", definition: "def", completion: "sug" } as const;
type Request = keyof typeof REQUESTS;
const KINDS = Object.keys(REQUESTS) as Request[];

/** Its default protocol, and the one that nimlangserver asks for. */
const NIMSUGGEST_MODES = [[], ["--v4"]];
/** nimsuggest may take seconds a place, so it gets no more places after this long. */
const NIMSUGGEST_SECONDS = 240;
const WARM_UP_PLACES = 20;
const LIMIT_MS = 100;

interface Place {
  readonly file: string;
  /** From 0, after the first two letters of a name. */
  readonly line: number;
  readonly character: number;
}

type Timings = Record<Request, { milliseconds: number; isAnswered: boolean }[]>;

/** Each name in the program's own files is as likely as any other. */
function randomPlaces(files: readonly string[], count: number, seed: string): Place[] {
  const all = files.flatMap((file) => {
    const map = new SourceMap(readFileSync(file, "latin1"));
    const names = map.words.filter(({ token }) => token === Token.Name);
    return names.map(({ start, end }) => ({ file, ...map.placeOf(Math.min(start + 2, end)) }));
  });
  return Array.from({ length: count }, (_, index) => {
    const { file, line, col } = all[parseInt(digest(`${seed} ${index}`).slice(-8), 32) % all.length];
    return { file, line: line - 1, character: col };
  });
}

/** The order of the three requests turns, since the first at a place pays for reading its file. */
async function timed(
  places: readonly Place[],
  ask: (request: Request, place: Place) => Promise<boolean>,
  enter?: (place: Place) => Promise<boolean>,
): Promise<Timings> {
  const timings: Timings = { hover: [], definition: [], completion: [] };
  for (const [index, place] of places.entries()) {
    if (enter && !(await enter(place))) break;
    for (const request of KINDS.map((_, turn) => KINDS[(index + turn) % KINDS.length])) {
      const start = performance.now();
      const isAnswered = await ask(request, place);
      if (index >= WARM_UP_PLACES) timings[request].push({ milliseconds: performance.now() - start, isAnswered });
    }
  }
  return timings;
}

function timeServer(connection: MessageConnection, places: readonly Place[]): Promise<Timings> {
  const opened = new Set<string>();
  const open = async ({ file }: Place): Promise<boolean> => {
    const uri = pathToFileURL(file).href;
    if (opened.has(uri)) return true;
    const checked = new Promise((resolve) =>
      connection.onNotification(
        "textDocument/publishDiagnostics",
        (params) => void (params.uri === uri && params.version === 0 && resolve(true)),
      ),
    );
    const textDocument = { uri, languageId: "nim", version: 0, text: readFileSync(file, "utf8") };
    await Promise.all([connection.sendNotification("textDocument/didOpen", { textDocument }), checked]);
    return opened.add(uri).size > 0;
  };
  const ask = async (request: Request, { file, ...position }: Place): Promise<boolean> => {
    const params = { textDocument: { uri: pathToFileURL(file).href }, position };
    const answer = await connection.sendRequest<{ items?: unknown[]; length?: number } | null>(
      `textDocument/${request}`,
      params,
    );
    return answer !== null && (answer.items ?? answer).length !== 0;
  };
  return timed(places, ask, open);
}

async function timeNimsuggest(command: readonly string[], cwd: string, places: readonly Place[]): Promise<Timings> {
  const child = spawn(command[0], command.slice(1), { cwd, env: fairEnvironment(), stdio: ["pipe", "pipe", "ignore"] });
  let [printed, hasEnded, onOutput] = ["", false, (): void => {}];
  child.stdout.on("data", (bytes: Buffer) => ((printed += bytes.toString()), onOutput()));
  child.on("exit", () => ((hasEnded = true), onOutput()));
  child.stdin.on("error", () => {});
  // With `--tester`, it prints this mark when it is ready for a command.
  const prompt = (): Promise<string> =>
    new Promise((resolve) =>
      (onOutput = (): void => void ((hasEnded || printed.includes("!EOF!")) && resolve(printed)))(),
    );
  const ask = async (request: Request, { file, line, character }: Place): Promise<boolean> => {
    printed = "";
    child.stdin.write(`${REQUESTS[request]} "${file}":${line + 1}:${character - Number(request !== "completion")}\n`);
    return (await prompt()).includes(`${REQUESTS[request]}\t`);
  };
  const watchdog = setTimeout(() => child.kill("SIGKILL"), 2 * NIMSUGGEST_SECONDS * 1000);
  try {
    await prompt();
    const deadline = performance.now() + NIMSUGGEST_SECONDS * 1000;
    return await timed(places, ask, async () => !hasEnded && performance.now() < deadline);
  } finally {
    clearTimeout(watchdog);
    child.kill("SIGKILL");
  }
}

function percentile(timings: Timings[Request], share: number): number {
  const sorted = timings.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b);
  return sorted[Math.ceil(share * sorted.length) - 1] ?? NaN;
}

function print(name: string, timings: Timings, ours?: Timings): void {
  for (const request of KINDS) {
    const own = timings[request];
    const figures = [0.5, 0.95, 1].map((share) => percentile(own, share).toFixed(1).padStart(8));
    const quick = own.filter(({ milliseconds }) => milliseconds <= LIMIT_MS).length;
    const answered = own.filter(({ isAnswered }) => isAnswered).length;
    const ratio = ours && percentile(own, 0.5) / percentile(ours[request].slice(0, own.length), 0.5);
    console.log(
      `  ${name.padEnd(16)}${request.padEnd(11)}median, 95%, most:${figures.join("")} ms; of ${own.length}, ${quick} within ` +
        `${LIMIT_MS} ms and ${answered} answered${ratio ? `; nimq is ${ratio.toFixed(2)} times as fast` : ""}`,
    );
  }
}

/** `NIMQ_BENCH_PLACES` and `NIMQ_BENCH_SEED` set how many places there are, and which. */
export async function raceLatency(name: string, workload: Workload, race: Race): Promise<void> {
  const [nimq, nim] = race.compilers;
  const side = new Side(nimq, join(race.scratch, name), workload);
  workload.write(side.project, race.nimRoot);
  const options = [`--nimcache:${side.cache}`, `--project:${workload.main}`];
  const modules: ModuleInfo[] = JSON.parse(measure([nimq, "query", "modules", ...options], side.project).stdout);
  const files = modules.flatMap(({ file, includes, isOfLibrary }) => (isOfLibrary ? [] : [file, ...includes]));
  const seed = process.env.NIMQ_BENCH_SEED ?? String(randomInt(1e9));
  const count = Number(process.env.NIMQ_BENCH_PLACES ?? 200);
  const places = randomPlaces([...new Set(files)], WARM_UP_PLACES + count, seed);
  console.log(`  ${count} places of seed ${seed}, after ${WARM_UP_PLACES} others`);
  const ours = await serving(nimq, side, workload.main, (connection) => timeServer(connection, places));
  print("nimq", ours);
  for (const mode of nim ? NIMSUGGEST_MODES : []) {
    const command = [join(dirname(nim), "nimsuggest"), "--tester", ...mode, workload.main];
    print(["nimsuggest", ...mode].join(" "), await timeNimsuggest(command, side.project, places), ours);
  }
}
