// `nimq watch`: builds again whenever something that the build read has changed, and restarts the program.
import type { Failure } from "../../api.ts";
import { GuardedGroup } from "../process/guarded-group.ts";
import { inheritingStart } from "../process/inheritance.ts";
import { type EndingSignal, exitCodeFor, takeSignals } from "../process/signals.ts";
import { FileWatcher } from "../resident/file-watcher.ts";
import { Resident } from "../resident/resident.ts";
import type { Invocation, Tool } from "../cli/tool-table.ts";
import type { Rebuild } from "../workspace/rebuilding.ts";

/** How long the program has between SIGTERM and SIGKILL. */
const GRACE_MS = 1000;
/**
 * A build that acts may itself be what changed a file, and would never end if that always cancelled it. So it gets
 * this long, and four times as long for each build in a row that the same files have cancelled.
 */
const PATIENCE_MS = 1500;

class Watch {
  private readonly resident: Resident;
  private readonly watcher = new FileWatcher((paths) => this.changed(paths));
  private program: GuardedGroup | undefined;
  private state: "idle" | "building" | "again" | "closed" = "idle";
  private startedAt = 0;
  /** By path: how many builds in a row it has cancelled. */
  private readonly cancellations = new Map<string, number>();
  private readonly timers: NodeJS.Timeout[] = [];
  /** All that the last round showed, and the executable that it left. */
  private shown = { messages: "", stamp: "" };

  constructor(private readonly invocation: Invocation) {
    const { args, installation } = invocation;
    this.resident = new Resident({
      executable: installation.executable,
      args: args.toSpliced(args.indexOf("watch"), 1),
      cwd: process.cwd(),
      sharesErrors: true,
      holdsWorld: true,
      onReads: (paths) => this.watcher.add(paths),
    });
  }

  private say(text: string): void {
    this.invocation.terminal.line("err", `[${new Date().toTimeString().slice(0, 8)}] ${text}`);
  }

  /** Without paths it is only a second look, which neither cancels a build nor runs commands again. */
  changed(paths: readonly string[]): void {
    if (this.state === "closed") return;
    const isSuspect = paths.length > 0 && this.resident.isActing;
    if (this.state === "idle" || (paths.length > 0 && !isSuspect)) this.startedAt = performance.now();
    if (isSuspect) this.cancelLater(paths);
    else if (paths.length > 0) {
      for (const path of paths) this.cancellations.delete(path);
      this.resident.refresh();
    }
    if (this.state === "idle") void this.build();
    else this.state = "again";
  }

  private cancelLater(paths: readonly string[]): void {
    const count = Math.min(...paths.map((path) => this.cancellations.get(path) ?? 0));
    const cancel = (): void => {
      for (const path of paths) this.cancellations.set(path, count + 1);
      this.forgetCancels();
      this.resident.refresh();
    };
    this.timers.push(setTimeout(cancel, PATIENCE_MS * 4 ** count));
  }

  private forgetCancels(): void {
    for (const timer of this.timers.splice(0)) clearTimeout(timer);
  }

  private async build(): Promise<void> {
    do {
      this.state = "building";
      // A second look may do an edit's work before the edit is reported, and is then outdated by that report.
      let redoneEarlier = "";
      const onOutdated = (round: unknown): void => void (redoneEarlier = (round as Rebuild).redone || redoneEarlier);
      const answer = await this.resident.ask("rebuild", null, { inBackground: true, onOutdated });
      if (this.timers.length > 0) this.resident.refresh();
      this.forgetCancels();
      if ((this.state as Watch["state"]) === "closed") return;
      if (answer._tag === "Left") this.fail(answer.left);
      else await this.finish({ ...answer.right, redone: answer.right.redone || redoneEarlier });
    } while ((this.state as Watch["state"]) === "again");
    if (this.state === "building") this.state = "idle";
  }

  private get elapsed(): string {
    return `${((performance.now() - this.startedAt) / 1000).toFixed(3)}s`;
  }

  private fail({ text }: Failure): void {
    if (this.shown.messages === text) return;
    this.shown = { ...this.shown, messages: text };
    this.invocation.terminal.line("err", text);
    this.say(`failed in ${this.elapsed}`);
  }

  private async finish({ printed, redone, hasErrors, output, environment, start }: Rebuild): Promise<void> {
    const before = this.shown;
    this.shown = { messages: JSON.stringify(printed), stamp: output?.stamp ?? before.stamp };
    if (redone === "" && before.messages === this.shown.messages && before.stamp === this.shown.stamp) return;
    for (const [stream, bytes] of printed) this.invocation.terminal.writeBytes(stream, bytes);
    this.say(`${hasErrors ? "failed" : "built"} in ${this.elapsed}: ${redone || "nothing to redo"}`);
    if (!start || !environment) return;
    await this.stopProgram();
    if (this.state !== "closed") this.startProgram(start, environment);
  }

  private startProgram([path, ...words]: readonly string[], env: NonNullable<Rebuild["environment"]>): void {
    const { file, args, stdio } = inheritingStart(path, [...words, ...this.invocation.line.programArguments], env);
    const program = new GuardedGroup(file, args, { env, extendEnv: false, stdio });
    this.program = program;
    void program.ended.then((how) => {
      if (this.program === program && how !== 0)
        this.say(`the program ended (${typeof how === "number" ? `exit code ${how}` : how})`);
    });
  }

  private async stopProgram(): Promise<void> {
    const { program } = this;
    this.program = undefined;
    program?.signal("SIGTERM");
    await program?.killAfter(GRACE_MS);
  }

  async close(): Promise<void> {
    this.state = "closed";
    this.watcher.close();
    await Promise.all([this.stopProgram(), this.resident.close()]);
  }
}

export const command: Tool = async (invocation) => {
  if (invocation.line.file === undefined || invocation.line.file === "-") {
    invocation.terminal.line("err", "Error: usage: nimq watch [-r] [options] FILE [arguments]");
    return 1;
  }
  const watch = new Watch(invocation);
  const signal = await new Promise<EndingSignal>((resolve) => {
    void takeSignals(resolve).then(() => {
      // The program has a session of its own, so Ctrl-\ would otherwise reach nobody.
      process.on("SIGQUIT", () => resolve("SIGINT"));
      watch.changed([]);
    });
  });
  await watch.close();
  return exitCodeFor(signal);
};
