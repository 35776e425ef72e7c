// `--trace`: logs the steps, queries and overload decisions of one file, or of the marked section of the program.
import { basename } from "node:path";
import type { Context, Rule } from "../../engine/api.ts";
import { fromBytes } from "../../ir/names.ts";
import { fileOfAnchor, type Node, type Pos } from "../../ir/node.ts";
import { defines } from "../../queries/catalog.ts";
import { observedContext } from "../../queries/ide/recheck/observed-context.ts";
import type { Decision } from "../../queries/sem/observer.ts";
import { linesOf } from "../driver/session.ts";
import { labelOf } from "./labels.ts";

const SECTION_SYMBOL = "nimcompilerdebug";

export class Tracer {
  lines = 0;
  private depth = 0;
  private isInSection = false;
  /** The running step is an item of the traced file. */
  private isInFile = false;
  private readonly contexts = new WeakMap<Context, Context>();

  /** Without a `file`, the section is traced. */
  constructor(
    private readonly file: string | undefined,
    private readonly print: (line: string) => void,
  ) {}

  private log(text: string, deeper = 0): void {
    this.lines++;
    this.print(`[trace] ${"  ".repeat(this.depth + deeper)}${text}`);
  }

  private isActive(cx: Context): boolean {
    if (this.file !== undefined) return this.isInFile;
    const isInside = typeof cx.latest(defines, SECTION_SYMBOL) === "string";
    const enters = isInside && !this.isInSection;
    if (isInside !== this.isInSection) this.log(`${isInside ? "entering" : "leaving"} the nimCompilerDebug section`);
    this.isInSection = isInside;
    // eslint-disable-next-line no-debugger -- An attached inspector stops here, and without one it does nothing.
    if (enters) debugger;
    return isInside;
  }

  private decided(cx: Context, pos: Pos, describe: () => Decision): void {
    const file = fileOfAnchor(pos.anchor);
    if (this.file === undefined ? !this.isActive(cx) : file !== this.file) return;
    const { name, args, candidates } = describe();
    this.log(`call ${fromBytes(`${name}(${args})`)} at ${basename(file)}(${linesOf(cx)(pos)}, ${pos.col + 1})`);
    for (const { verdict, signature, detail } of candidates) {
      this.log(fromBytes(`${verdict} ${signature}${detail && `  # ${detail}`}`), 1);
    }
  }

  private observed(cx: Context): Context {
    const context =
      this.contexts.get(cx) ??
      observedContext(cx, {
        entering: () => void this.isActive(cx),
        decided: (pos, describe) => this.decided(cx, pos, describe),
      });
    this.contexts.set(cx, context);
    return context;
  }

  wrap({ of, run }: Rule): Rule {
    const traced = (cx: Context, key: string, argument: never): unknown => {
      if (of.kind === "step") {
        const anchor = (argument as { node?: Node } | undefined)?.node?.pos.anchor;
        this.isInFile = anchor !== undefined && fileOfAnchor(anchor) === this.file;
      }
      const { depth } = this;
      if (this.isActive(cx)) {
        this.log(`${of.kind} ${labelOf(of.name, key, argument)}`);
        this.depth++;
      }
      try {
        return run(this.observed(cx), key, argument);
      } finally {
        this.depth = depth;
      }
    };
    return { of, run: traced };
  }
}
