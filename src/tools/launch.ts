// The `nimq` executable: makes sure of a deep stack, then loads the compiler's bundle through V8's code cache.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { type Installation, userCacheDir } from "./installation.ts";

/** Set by the bundler: a hash of the compiler's bundle. */
declare const BUILD_ID: string;

type Main = (args: readonly string[], installation: Installation) => Promise<number>;

/** Room for the native frames below the JavaScript ones. V8 crashes if the system's stack ends before its own. */
const STACK_MARGIN_KB = 640;
const USUAL_STACK_KB = 8192;

function systemStackKb(): number {
  try {
    const [, bytes] = /Max stack size\s+(\d+)/.exec(readFileSync("/proc/self/limits", "latin1")) ?? [];
    return bytes ? Math.min(Number(bytes) / 1024, USUAL_STACK_KB) : USUAL_STACK_KB;
  } catch {
    return USUAL_STACK_KB;
  }
}

/** V8 takes these sizes only as it starts. The first line of the executable normally gives them. */
async function restartWith(stackKb: number): Promise<void> {
  const { spawnSync } = await import("node:child_process");
  const flags = [...process.execArgv, `--stack-size=${stackKb}`, "--max-semi-space-size=64"];
  const { status, signal } = spawnSync(process.execPath, [...flags, ...process.argv.slice(1)], { stdio: "inherit" });
  if (signal) process.kill(process.pid, signal);
  process.exitCode = status ?? 1;
}

/** A cache holds the functions compiled so far. Its last byte lists the kinds of work that have added to it. */
function saveCodeCache(script: Script, file: string, covered: number): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.${process.pid}`, Buffer.concat([script.createCachedData(), Buffer.of(covered)]));
    renameSync(`${file}.${process.pid}`, file);
  } catch {
    // Without it the next run only starts more slowly.
  }
}

function readCodeCache(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

async function run(): Promise<void> {
  // Code caches, Node's own included, are valid only under the default flags. The sizes stay in force.
  setFlagsFromString("--stack-size=984 --max-semi-space-size=0");
  const filename = join(__dirname, "compiler.cjs");
  const cacheFile = join(userCacheDir(process.env), "builds", BUILD_ID, `code-${process.version}-${process.arch}`);
  const cache = readCodeCache(cacheFile);
  const source = `(function (module, exports, require, __dirname) {${readFileSync(filename, "latin1")}\n})`;
  const script = new Script(source, { filename, cachedData: cache?.subarray(0, -1) });
  const bundle = { exports: {} as { main: Main } };
  (script.runInThisContext() as (...parts: unknown[]) => void)(bundle, bundle.exports, require, __dirname);

  const covered = script.cachedDataRejected ? 0 : (cache?.at(-1) ?? 0);
  process.exitCode = await bundle.exports.main(process.argv.slice(2), {
    buildId: BUILD_ID,
    executable: __filename,
    root: dirname(__dirname),
    finished: (work) => (covered & work ? undefined : saveCodeCache(script, cacheFile, covered | work)),
  });
}

const safeStackKb = Math.max(Math.floor(systemStackKb()) - STACK_MARGIN_KB, 256);
const givenStack = process.execArgv.findLast((flag) => flag.startsWith("--stack-size="));
void (givenStack && Number(givenStack.split("=")[1]) <= safeStackKb ? run() : restartWith(safeStackKb));
