// Loads the parts of the bundle through V8's code cache.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type * as V8 from "node:v8";
import { Script } from "node:vm";
import type { Work } from "./installation.ts";
import { DEFAULT_FLAGS, isOwnFlag } from "./v8-flags.ts";

interface Part {
  readonly script: Script;
  readonly module: { exports: unknown };
  /** The kinds of work whose functions its cache holds. */
  readonly covered: number;
}

const DEFAULT_SIZES = DEFAULT_FLAGS.join(" ");

/** The modules of which Node has not already loaded all, or nearly all, when it starts. */
const LATE_BUILTIN = /^node:(?!(fs|path|vm|util|events|buffer|module)$)/;

/** A cache's file is whole 32-bit words: a checksum of the rest, the length of V8's data, `covered`, and that data. */
const HEADER_BYTES = 12;

function checksum(words: Int32Array): number {
  let sum = words.length;
  for (let index = 1; index < words.length; index++) sum = (Math.imul(sum, 31) + words[index]) | 0;
  return sum;
}

function encodeCache(data: Buffer, covered: number): Int32Array {
  const words = new Int32Array(Math.ceil((HEADER_BYTES + data.length) / 4));
  new Uint8Array(words.buffer).set(data, HEADER_BYTES);
  words.set([data.length, covered], 1);
  words[0] = checksum(words);
  return words;
}

/** V8 trusts a cache whose header fits, and crashes on damage further in. */
function readCache(file: string): { data: Buffer; covered: number } | undefined {
  try {
    const bytes = readFileSync(file);
    const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    if (words[0] !== checksum(words)) return undefined;
    return { data: bytes.subarray(HEADER_BYTES, HEADER_BYTES + words[1]), covered: words[2] };
  } catch {
    return undefined;
  }
}

const cacheFile = (dir: string, id: string): string => join(dir, `${id}-${process.version}-${process.arch}.code`);

export class Parts {
  private readonly loaded = new Map<string, Part>();
  private readonly ownSizes = process.execArgv.filter(isOwnFlag).join(" ");
  private sizes = this.ownSizes;

  constructor(
    private readonly dir: string,
    /** The first that has a part's cache gives it. */
    private readonly cacheDirs: readonly string[],
    private readonly nodeRequire: (id: string) => unknown,
  ) {}

  readonly require = (id: string): unknown => {
    if (id.startsWith("./")) return (this.loaded.get(id) ?? this.load(id)).module.exports;
    // Asking Node for this one would open all three standard streams.
    if (id === "node:process") return process;
    if (LATE_BUILTIN.test(id)) this.useFlags(DEFAULT_SIZES);
    return this.nodeRequire(id);
  };

  /** Saves the functions compiled so far, for each part whose cache has not yet seen this kind of work. */
  saveCaches(dir: string, work: Work): void {
    for (const [id, { script, covered }] of this.loaded) {
      if (covered & work) continue;
      const file = cacheFile(dir, id);
      this.useFlags(this.ownSizes);
      try {
        mkdirSync(dir, { recursive: true, mode: 0o700 });
        writeFileSync(`${file}.${process.pid}`, encodeCache(script.createCachedData(), covered | work));
        renameSync(`${file}.${process.pid}`, file);
      } catch {
        // Without it the next run only starts more slowly.
      }
    }
  }

  /**
   * Runs `work` for the sake of the caches that are saved after it. A function that had baseline code when it was cached
   * gets that again at its first call, which costs a short run more than it saves.
   */
  withoutBaselineCode<V>(work: () => V): V {
    this.setFlags("--no-sparkplug");
    try {
      return work();
    } finally {
      this.setFlags("--sparkplug");
    }
  }

  private setFlags(flags: string): void {
    (this.nodeRequire("node:v8") as typeof V8).setFlagsFromString(flags);
  }

  /** Loading one of Node's own modules leaves V8's flags in force, since that module may load others later. */
  restoreFlags(): void {
    this.useFlags(this.ownSizes);
  }

  /**
   * A code cache is valid only under the flags that it was made with: ours for the parts, the defaults for Node's own
   * modules. V8 read the sizes as it started, so changing the flags now changes only how much it inlines.
   */
  private useFlags(sizes: string): void {
    if (sizes !== this.sizes) this.setFlags(sizes);
    this.sizes = sizes;
  }

  private load(id: string): Part {
    const filename = join(this.dir, id);
    let cache: ReturnType<typeof readCache>;
    for (const dir of this.cacheDirs) cache ??= readCache(cacheFile(dir, id));
    const source = `(function (module, exports, require, __dirname) {${readFileSync(filename, "latin1")}\n})`;
    this.useFlags(this.ownSizes);
    const script = new Script(source, { filename, cachedData: cache?.data });
    const part = { script, module: { exports: {} }, covered: script.cachedDataRejected ? 0 : (cache?.covered ?? 0) };
    this.loaded.set(id, part);
    const run = script.runInThisContext() as (...parts: unknown[]) => void;
    run(part.module, part.module.exports, this.require, this.dir);
    return part;
  }
}
