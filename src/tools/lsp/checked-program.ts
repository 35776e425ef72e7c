// One program in the editor: a resident compiler that checks it again after every change, in a buffer or on disk.
import { dirname } from "node:path";
import type { Diagnostic, Failure } from "../../api.ts";
import { FileWatcher } from "../resident/file-watcher.ts";
import { Resident } from "../resident/resident.ts";
import type { Settings } from "./settings.ts";

export interface Host {
  readonly executable: string;
  readonly settings: Settings;
  /** The real paths of the workspace's folders. */
  readonly roots: readonly string[];
  /** The texts of the open files, by path. */
  overlays(): ReadonlyMap<string, string>;
  /** The diagnostics of some program have changed, or may have. */
  onChecked(): void;
}

function diagnosticsOfFailure(main: string, { diagnostics, text, kind }: Failure): readonly Diagnostic[] {
  const place = { file: main, line: 1, column: 1 };
  const general = {
    severity: "error",
    code: kind,
    message: text.replace(/^Error: /, ""),
    trail: [],
    notes: [],
    fixes: [],
    text,
  } as const;
  return [...diagnostics.filter((each) => each.place), { ...general, place }];
}

export class CheckedProgram {
  readonly resident: Resident;
  diagnostics: readonly Diagnostic[] = [];
  libDir = "";
  /** For each open file as of the last check: whether the program has it. */
  private members = new Map<string, boolean>();
  checking: Promise<void> | undefined;
  private isDirty = false;
  private readonly watcher = new FileWatcher((paths) => this.changedOnDisk(paths));

  constructor(
    readonly main: string,
    private readonly host: Host,
    private readonly onChecked: () => void,
  ) {
    const { flags, limitSeconds } = host.settings;
    const cwd = host.roots.find((root) => main.startsWith(`${root}/`)) ?? dirname(main);
    const onReads = (paths: readonly string[]): void => this.watcher.add(paths);
    this.resident = new Resident({
      executable: host.executable,
      args: [...flags, main],
      cwd,
      limitSeconds,
      holdsWorld: true,
      onReads,
    });
    for (const [path, text] of host.overlays()) this.resident.setOverlay(path, text);
  }

  private changedOnDisk(paths: readonly string[]): void {
    if (paths.length > 0) this.resident.refresh();
    void this.check();
  }

  private async checkUntilClean(): Promise<void> {
    while (this.isDirty) {
      const open = [...this.host.overlays().keys()];
      const answer = await this.resident.ask("check", open, { inBackground: true });
      const isOfAllOpen = [...this.host.overlays().keys()].every((path) => open.includes(path));
      this.isDirty = !isOfAllOpen;
      if (answer._tag === "Left") {
        if (answer.left.kind === "closed") break;
        this.diagnostics = diagnosticsOfFailure(this.main, answer.left);
        this.members = new Map(
          open.map((path) => [path, this.members.get(path) ?? dirname(path).startsWith(dirname(this.main))]),
        );
      } else {
        ({ diagnostics: this.diagnostics, libDir: this.libDir } = answer.right);
        this.members = new Map(open.map((path) => [path, answer.right.members.includes(path)]));
      }
    }
    this.checking = undefined;
    this.onChecked();
  }

  /** A check that is under way starts again by itself on newer text. */
  check(): Promise<void> {
    this.isDirty = true;
    return (this.checking ??= this.checkUntilClean());
  }

  /** As of the last check; `undefined` if that was before the file was opened. */
  has(path: string): boolean | undefined {
    return path === this.main || this.members.get(path);
  }

  close(): Promise<void> {
    this.watcher.close();
    return this.resident.close();
  }
}
