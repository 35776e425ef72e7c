// One compiler's own copy of a project, and its timed builds.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure, type Measurement } from "./measure.ts";
import type { Workload } from "./workloads.ts";

export class Side {
  readonly project: string;
  readonly program: string;
  readonly cache: string;

  constructor(
    private readonly compiler: string,
    private readonly root: string,
    private readonly entry: Pick<Workload, "main" | "flags">,
    /** In place of the per-user cache that all others share. */
    private readonly userCache?: string,
  ) {
    this.project = join(root, "project");
    this.program = join(root, "program");
    this.cache = join(root, "cache");
    mkdirSync(this.project, { recursive: true });
  }

  build(cache = "cache", ...flags: string[]): Measurement {
    const { main, flags: always = [] } = this.entry;
    const args = ["c", ...always, ...flags, `--nimcache:${join(this.root, cache)}`, `--out:${this.program}`, main];
    const start = this.userCache === undefined ? [] : ["env", `NIMQ_CACHE=${this.userCache}`];
    return measure([...start, this.compiler, ...args], this.project);
  }

  buildAfter(name: string, edit: (text: string) => string, ...flags: string[]): Measurement {
    const file = join(this.project, name);
    const text = readFileSync(file, "utf8");
    if (edit(text) === text) throw new Error(`the edit does not change ${name}`);
    writeFileSync(file, edit(text));
    return this.build("cache", ...flags);
  }

  /** Of nimq's databases and their logs. */
  storeMegabytes(): number {
    const cache = join(this.root, "cache");
    const files = readdirSync(cache).filter((name) => /\.db(-wal)?$/.test(name));
    return files.reduce((sum, name) => sum + statSync(join(cache, name)).size, 0) / 1e6;
  }

  requireSameAsClean(): void {
    const rebuilt = readFileSync(this.program);
    this.build("clean", "--forceBuild");
    if (!rebuilt.equals(readFileSync(this.program))) throw new Error("the executable differs from a clean build's");
  }
}
