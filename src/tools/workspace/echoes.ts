// A build whose compile-time code writes files wakes its own watcher. This tells such an echo from a change.
import type { ChangedInput } from "../../engine/index.ts";
import type { CommandObserver } from "../driver/actions.ts";
import { statOf } from "../host/disk.ts";
import { observingCommands } from "./command-reads.ts";

/** A command that changes, each time, a file that was read before it would otherwise be run for ever. */
const MOST_REBUILDS_IN_A_ROW = 3;

function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}` : "absent";
}

export class Echoes {
  /** When the build's last action ended, if it has had one. */
  private actedAt: number | undefined;
  private readonly written = new Set<string>();
  /** What the configuration and the C tools read, which the engine does not know of. */
  private readonly stamps = new Map<string, string>();
  /** For each path that a command read: whether it is still as that found it. */
  private readonly commandReads = new Map<string, () => boolean>();
  /** Set for a watcher, which must know what commands read. */
  observe: CommandObserver | undefined;
  private rebuildsInARow = 0;

  constructor(private readonly onFirstAction: () => void) {}

  get hasActed(): boolean {
    return this.actedAt !== undefined;
  }

  startBuild(): void {
    this.actedAt = undefined;
    this.written.clear();
    this.stamps.clear();
    this.commandReads.clear();
  }

  readonly onAction = (written: string | undefined): void => {
    if (!this.hasActed) this.onFirstAction();
    this.actedAt = Date.now() + 1;
    if (written !== undefined) this.written.add(written);
  };

  readonly onRead = (path: string): void => void this.stamps.set(path, stampOf(path));

  /** Gives the paths that commands read to `onRead` too. */
  observeCommands(observer: string, folder: string, onRead: (path: string) => void): void {
    this.observe = observingCommands(observer, folder, {
      onRead: (path, isAsRead) => (onRead(path), this.commandReads.set(path, isAsRead)),
      onWrite: (path) => this.written.add(path),
    });
  }

  private changedCommandReads(actedAt: number): ChangedInput[] {
    const changed = [...this.commandReads].filter(([, isAsRead]) => !isAsRead());
    return changed.map(([key]) => ({ key, duringBuild: (statOf(key)?.ctimeMs ?? Infinity) <= actedAt }));
  }

  /** Whether the last build acted, and nothing but that has changed since it read its inputs. */
  isEcho(changedInputs: () => ChangedInput[]): boolean {
    const { actedAt } = this;
    if (actedAt === undefined) return false;
    const isAsRead = ([path, stamp]: [string, string]): boolean =>
      this.written.has(path) || (stamp === stampOf(path) && (statOf(path)?.ctimeMs ?? 0) <= actedAt);
    const changed = [...changedInputs(), ...this.changedCommandReads(actedAt)].filter(
      ({ key, duringBuild }) => !duringBuild || !this.written.has(key),
    );
    const isQuiet = [...this.stamps].every(isAsRead) && changed.every(({ duringBuild }) => duringBuild);
    if (isQuiet && changed.length === 0) this.rebuildsInARow = 0;
    else this.rebuildsInARow = isQuiet ? this.rebuildsInARow + 1 : 0;
    return isQuiet && (changed.length === 0 || this.rebuildsInARow > MOST_REBUILDS_IN_A_ROW);
  }
}
