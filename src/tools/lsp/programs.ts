// Finds the program that each open file belongs to, and keeps those programs running.
import { dirname, resolve } from "node:path";
import { isScript, mainFilesFor, withExtension } from "../resident/main-file.ts";
import { canonicalPath } from "../resident/paths.ts";
import { CheckedProgram, type Host } from "./checked-program.ts";

/** Each has a process. Beyond these, the one that was used longest ago is closed until it is needed again. */
const MOST_PROGRAMS = 6;

/** Scripts are run by checking them, so they get only what their syntax tells. */
export const isModule = (path: string): boolean => !isScript(path) && !/\.(cfg|nimcfg)$/.test(path);

export class Programs {
  /** By main file, the most recently used last. */
  private readonly running = new Map<string, CheckedProgram>();
  private readonly owners = new Map<string, Promise<CheckedProgram>>();
  private readonly settled = new Map<string, CheckedProgram>();
  private isClosed = false;

  constructor(private readonly host: Host) {}

  get all(): CheckedProgram[] {
    return [...this.running.values()];
  }

  /** Those whose diagnostics count. */
  get inUse(): CheckedProgram[] {
    return [...new Set([...this.settled].flatMap(([path, program]) => (isModule(path) ? [program] : [])))];
  }

  get isSearching(): boolean {
    return this.owners.size > this.settled.size;
  }

  private start(main: string): CheckedProgram {
    const program = this.running.get(main) ?? new CheckedProgram(main, this.host, () => this.checked());
    this.running.delete(main);
    if (this.isClosed) void program.close();
    else this.running.set(main, program);
    if (this.running.size > MOST_PROGRAMS) this.stop(this.all[0]);
    return program;
  }

  private stop(program: CheckedProgram): void {
    this.running.delete(program.main);
    for (const [path, owner] of this.settled) if (owner === program) this.forget(path);
    void program.close();
  }

  private forget(path: string): void {
    this.owners.delete(path);
    this.settled.delete(path);
  }

  rootOf(path: string): string | undefined {
    const around = this.host.roots.filter((dir) => path.startsWith(`${dir}/`));
    return around.sort((a, b) => b.length - a.length).at(0);
  }

  /** The main modules of the `main` setting, as a file's folder has them. */
  namedFor(path: string): string[] {
    const root = this.rootOf(path) ?? this.host.roots.at(0) ?? "";
    return this.host.settings.main.map((main) => canonicalPath(withExtension(resolve(root, main))));
  }

  private candidatesFor(path: string): string[] {
    const root = this.rootOf(path);
    const named = this.namedFor(path);
    const others = this.all.map(({ main }) => main).filter((main) => main !== path);
    const suggested = root === undefined && others.length > 0 ? [] : mainFilesFor(path, root ?? dirname(path));
    const isOwnMain = suggested.length === 1 && others.length === 0;
    return [
      ...new Set([
        ...named,
        ...(isOwnMain ? [] : [...suggested.filter((main) => main !== path), ...others.reverse()]),
        path,
      ]),
    ];
  }

  private async search(path: string): Promise<CheckedProgram> {
    if (!isModule(path)) return this.all.at(-1) ?? this.start(path);
    for (const main of this.candidatesFor(path)) {
      const program = this.start(main);
      if (program.has(path) === undefined && this.host.overlays().has(path)) await program.check();
      if (program.has(path) !== false && this.running.get(main) === program) return program;
    }
    return this.start(path);
  }

  /** The first likely program that has the file, or else the file as a program of its own. */
  ownerOf(path: string): Promise<CheckedProgram> {
    const known = this.owners.get(path);
    if (known) return known;
    const owner = this.search(path);
    if (!this.host.overlays().has(path)) return owner;
    this.owners.set(path, owner);
    void owner.then((program) => {
      if (this.owners.get(path) !== owner) return;
      this.settled.set(path, program);
      if (isModule(path)) void program.check();
    });
    return owner;
  }

  async ofOpenFiles(): Promise<CheckedProgram[]> {
    return [
      ...new Set(await Promise.all([...this.owners].flatMap(([path, owner]) => (isModule(path) ? [owner] : [])))),
    ];
  }

  /** Those of the open files, or with none open the likeliest of each of the workspace's folders. */
  async ofWorkspace(): Promise<CheckedProgram[]> {
    const owners = await this.ofOpenFiles();
    if (owners.length > 0) return owners;
    const mains = this.host.roots.flatMap((root) => this.candidatesFor(`${root}/_.nim`).slice(0, -1).slice(0, 1));
    return mains.slice(0, MOST_PROGRAMS).map((main) => this.start(main));
  }

  /** An edit to the imports can take a file out of its program, or into another. */
  private checked(): void {
    for (const [path, owner] of [...this.settled].filter(([file]) => isModule(file))) {
      const isAdopted =
        owner.main === path && this.all.some((other) => other !== owner && other.has(path) && !owner.has(other.main));
      if (owner.has(path) !== false && !isAdopted) continue;
      this.forget(path);
      void this.ownerOf(path);
    }
    this.stopUnused();
    this.host.onChecked();
  }

  private stopUnused(): void {
    if (this.isSearching) return;
    const used = new Set(this.settled.values());
    for (const program of this.all) if (!used.has(program) && used.size > 0) this.stop(program);
  }

  /** `undefined` closes the file. */
  edit(path: string, text: string | undefined): void {
    if (text === undefined) this.forget(path);
    for (const program of this.all) program.resident.setOverlay(path, text);
    if (text !== undefined) void this.ownerOf(path);
    for (const program of this.inUse) void program.check();
    if (text === undefined) this.checked();
  }

  /** A save may have added an import, so a file that stands alone looks for its program again. */
  saved(): void {
    for (const program of this.all) program.resident.refresh();
    for (const [path, owner] of [...this.settled]) if (owner.main === path) this.forget(path);
    for (const path of this.host.overlays().keys()) void this.ownerOf(path);
    for (const program of this.inUse) void program.check();
  }

  async close(): Promise<void> {
    const programs = this.all;
    this.isClosed = true;
    for (const collection of [this.running, this.owners, this.settled]) collection.clear();
    await Promise.all(programs.map((program) => program.close()));
  }
}
