// The resident compilers of a workspace's programs. Only a few run at once, since each starts again from its cache.
import { left } from "fp-ts/lib/Either.js";
import { produce } from "immer";
import { failure } from "./messages.ts";
import { Resident, type ResidentOptions } from "./resident.ts";
import type { Ask } from "./several-programs.ts";

const MOST_IDLE = 4;

type Overlays = Readonly<Record<string, string>>;

interface Member {
  readonly resident: Resident;
  overlays: Overlays;
  questions: number;
}

export class ResidentPool {
  private overlays: Overlays = {};
  /** By main module, the most recently asked last. */
  private readonly members = new Map<string, Member>();
  private readonly closing: Promise<void>[] = [];
  private isClosed = false;

  constructor(private readonly optionsFor: (main: string) => ResidentOptions) {}

  setOverlay(path: string, text: string | undefined): void {
    this.overlays = produce(
      this.overlays,
      (draft) => void (text === undefined ? delete draft[path] : (draft[path] = text)),
    );
  }

  start(main: string): Member {
    const member = this.members.get(main) ?? {
      resident: new Resident(this.optionsFor(main)),
      overlays: {},
      questions: 0,
    };
    this.members.delete(main);
    for (const [other, { resident, questions }] of [...this.members].slice(0, 1 - MOST_IDLE)) {
      if (questions > 0) continue;
      this.members.delete(other);
      this.closing.push(resident.close());
    }
    this.members.set(main, member);
    return member;
  }

  /** Asks under the overlays that are set now, however much later the question is put. */
  asking(): Ask {
    const { overlays } = this;
    return async (main, method, argument) => {
      if (this.isClosed) return left(failure("closed", "the workspace is closed"));
      const member = this.start(main);
      for (const path of Object.keys({ ...member.overlays, ...overlays }))
        member.resident.setOverlay(path, overlays[path]);
      member.overlays = overlays;
      member.questions++;
      return member.resident.ask(method, argument).finally(() => member.questions--);
    };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.closing, ...[...this.members.values()].map(({ resident }) => resident.close())]);
  }
}
