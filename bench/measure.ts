// Times one whole process, and takes its peak memory where GNU time is installed.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

export interface Measurement {
  readonly seconds: number;
  /** Of the largest process, the C compiler included. */
  readonly mebibytes: number;
  readonly stdout: string;
}

/** Node reads the certificate file on every start, and conda's nim.cfg takes its C compiler and flags from the rest. */
const SKEWING = ["NODE_EXTRA_CA_CERTS", "GCC", "GXX", "CFLAGS", "CPPFLAGS", "LDFLAGS"];
const GNU_TIME = process.platform === "linux" && existsSync("/usr/bin/time") ? ["/usr/bin/time", "-f", "%M"] : [];

export const fairEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !SKEWING.includes(name)));

export function measure(command: readonly string[], cwd: string, input?: string): Measurement {
  const env = fairEnvironment();
  const [program, ...args] = [...GNU_TIME, ...command];
  const start = performance.now();
  const result = spawnSync(program, args, { cwd, env, input, encoding: "utf8", maxBuffer: 1 << 28 });
  const seconds = (performance.now() - start) / 1000;
  if (result.status !== 0)
    throw new Error(`${command.join(" ")} failed:\n${result.error?.message ?? result.stderr.slice(-1500)}`);
  const kibibytes = GNU_TIME.length > 0 ? Number(result.stderr.trim().split("\n").at(-1)) : NaN;
  return { seconds, mebibytes: kibibytes / 1024, stdout: result.stdout };
}

export const median = (runs: readonly Measurement[]): Measurement =>
  runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];

export function printRow(name: string, [ours, theirs]: readonly Measurement[]): void {
  const cell = ({ seconds, mebibytes }: Measurement): string =>
    `${seconds.toFixed(3).padStart(8)} s ${(Number.isNaN(mebibytes) ? "?" : mebibytes.toFixed(0)).padStart(5)} MiB`;
  const against = theirs
    ? `   nim ${cell(theirs)}   ${(theirs.seconds / ours.seconds).toFixed(2).padStart(7)} times as fast`
    : "";
  console.log(`  ${name.padEnd(18)} nimq ${cell(ours)}${against}`);
}
