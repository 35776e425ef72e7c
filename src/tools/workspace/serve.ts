// `nimq serve-queries`: the resident compiler behind the API, `nimq watch` and `nimq lsp`. Only they start it.
import { toBytes } from "../../ir/names.ts";
import { usualLibrary, Work } from "../host/installation.ts";
import { STATUS_FD, StatusFile } from "../resident/status-file.ts";
import type { Method, Reads, Reply, Request } from "../resident/messages.ts";
import { UsageError } from "../driver/run.ts";
import type { Invocation } from "../cli/tool-table.ts";
import { failureOf } from "./failures.ts";
import { History } from "./history.ts";
import { METHODS, type Served } from "./methods.ts";
import { Project } from "./project.ts";
import type { Supervisor } from "./supervision.ts";

const POLL_MS = 2;

/** V8's code cache is saved once after each kind of work. */
const WORK: Partial<Record<Method, Work>> = {
  hover: Work.Query,
  typeOf: Work.Query,
  check: Work.Check,
  rebuild: Work.Rebuild,
};

function supervisorFor(status: StatusFile, { id, stopped }: Request, beforeTask: () => void): Supervisor {
  let [isCancelled, nextLook] = [false, 0];
  return {
    stopped: new Set(stopped),
    announce(key) {
      if (key !== undefined) beforeTask();
      status.announce(key);
    },
    noteActing() {
      beforeTask();
      status.noteActing(id);
    },
    isCancelled() {
      if (!isCancelled && performance.now() >= nextLook)
        [isCancelled, nextLook] = [status.isCancelled(id), performance.now() + POLL_MS];
      return isCancelled;
    },
  };
}

class Server implements Served {
  readonly project: Project;
  readonly history: History;
  readonly usualLibDir: string;
  private readonly status = new StatusFile(STATUS_FD);
  private readsSent = 0;

  constructor({ args, installation }: Invocation) {
    this.project = new Project(args.slice(args.indexOf("serve-queries") + 1), installation);
    this.usualLibDir = usualLibrary(installation, process.env);
    this.history = new History(this.project);
  }

  private sendReads(): void {
    const { reads } = this.project;
    if (reads.size > this.readsSent)
      process.send!({ reads: [...reads].slice(this.readsSent) } satisfies Reads, () => {});
    this.readsSent = reads.size;
  }

  private async outcome({ method, argument }: Request): Promise<Pick<Reply, "value" | "failure">> {
    try {
      return { value: await METHODS[method](this, argument as never) };
    } catch (error) {
      return { failure: failureOf(error) };
    } finally {
      this.project.terminal.take();
      this.project.rest();
    }
  }

  async answer(request: Request): Promise<Reply> {
    const { project } = this;
    for (const [path, text] of request.overlays) {
      if (text === null) project.overlays.delete(path);
      else project.overlays.set(path, toBytes(text));
    }
    if (request.isFresh) project.refresh();
    project.supervisor = supervisorFor(this.status, request, () => this.sendReads());
    const outcome = await this.outcome(request);
    this.sendReads();
    return { id: request.id, ...outcome };
  }
}

export function serve(invocation: Invocation): Promise<number> {
  if (!process.send)
    throw new UsageError("'serve-queries' is not for the command line; see 'nimq lsp' and 'nimq watch'");
  const server = new Server(invocation);
  let done = 0;
  process.on("message", async (request: Request) => {
    const reply = await server.answer(request);
    const work = reply.failure ? undefined : WORK[request.method];
    process.send!(reply, () => {
      if (work && !(done & work)) invocation.installation.finished(work);
      done |= work ?? 0;
    });
  });
  return new Promise((resolve) => process.on("disconnect", () => resolve((server.project.close(), 0))));
}
