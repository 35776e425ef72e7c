// Times hover, definition and completion in a warm language server, at random places, beside nimsuggest.
import { type ChildProcess, spawn } from "node:child_process";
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
  prepare: (place: Place) => Promise<boolean>,
): Promise<Timings> {
  const timings: Timings = { hover: [], definition: [], completion: [] };
  for (const [index, place] of places.entries()) {
    for (const request of KINDS.map((_, turn) => KINDS[(index + turn) % KINDS.length])) {
      if (!(await prepare(place))) return timings;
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

interface Nimsuggest {
  readonly child: ChildProcess;
  /** What it prints until it is ready for a command, or has ended. */
  output(): Promise<string>;
}

function startNimsuggest(command: readonly string[], cwd: string): Nimsuggest {
  const child = spawn(command[0], command.slice(1), {
    cwd,
    env: fairEnvironment(),
    stdio: ["pipe", "pipe", "ignore"],
    timeout: 2 * NIMSUGGEST_SECONDS * 1000,
    killSignal: "SIGKILL",
  });
  let [printed, onOutput] = ["", (): void => {}];
  child.stdout.on("data", (bytes: Buffer) => ((printed += bytes.toString()), onOutput()));
  child.on("exit", () => onOutput());
  child.stdin.on("error", () => {});
  const output = async (): Promise<string> => {
    // `--tester` has it print this mark.
    while (!hasEnded(child) && !printed.includes("!EOF!")) await new Promise<void>((resolve) => (onOutput = resolve));
    const whole = printed;
    printed = "";
    return whole;
  };
  return { child, output };
}

const hasEnded = ({ exitCode, signalCode }: ChildProcess): boolean => (exitCode ?? signalCode) !== null;

/** One that crashes is started again, as an editor does. That time is not counted. */
async function timeNimsuggest(command: readonly string[], cwd: string, places: readonly Place[]): Promise<Timings> {
  let server: Nimsuggest | undefined;
  let [starts, deadline] = [0, Infinity];
  const prepare = async (): Promise<boolean> => {
    if (!server || hasEnded(server.child)) {
      server = startNimsuggest(command, cwd);
      await server.output();
      if (starts++ === 0) deadline = performance.now() + NIMSUGGEST_SECONDS * 1000;
    }
    return !hasEnded(server.child) && performance.now() < deadline;
  };
  const ask = async (request: Request, { file, line, character }: Place): Promise<boolean> => {
    const column = character - Number(request !== "completion");
    server!.child.stdin!.write(`${REQUESTS[request]} "${file}":${line + 1}:${column}\n`);
    return (await server!.output()).includes(`${REQUESTS[request]}\t`);
  };
  try {
    return await timed(places, ask, prepare);
  } finally {
    server?.child.kill("SIGKILL");
    if (starts > 1) console.log(`  nimsuggest crashed ${starts - 1} times`);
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
