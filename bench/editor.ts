// Times watch mode and the language server on a built project, beside `nim c`, `nim check` and nimsuggest.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type { Hover, MessageConnection, Position, PublishDiagnosticsParams } from "vscode-languageserver-protocol/node";
import { serving } from "./language-server.ts";
import { fairEnvironment, measure, type Measurement, median, printRow } from "./measure.ts";
import type { Race } from "./rebuilds.ts";
import { Side } from "./side.ts";
import type { Workload } from "./workloads.ts";

/** Nobody types or saves faster, and it lets the last round's work end. */
const PAUSE_MS = 300;

const since = (start: number): Measurement => ({
  seconds: (performance.now() - start) / 1000,
  mebibytes: NaN,
  stdout: "",
});

async function medianOf(
  runs: number,
  run: (index: number) => Measurement | Promise<Measurement>,
): Promise<Measurement> {
  const all: Measurement[] = [];
  for (let index = 0; index < runs; index++) all.push(await delay(PAUSE_MS).then(() => run(index)));
  return median(all);
}

/** The end of the workload's literal, and the first routine that its line names. */
function placesIn(text: string, literal: string): { typing: Position; routine: Position } {
  const lines = text.split("\n");
  const line = lines.findIndex((each) => each.includes(literal));
  return {
    typing: { line, character: lines[line].indexOf(literal) + literal.length },
    routine: { line, character: lines[line].search(/\w+\*?\(/) + 1 },
  };
}

class Contest {
  private readonly tag = Date.now().toString(36);

  constructor(
    private readonly workload: Workload,
    private readonly race: Race,
  ) {}

  private fileOf({ project }: Side): string {
    return join(project, this.workload.edited);
  }

  /** Gives the new text of the literal. */
  private save(side: Side, run: number): string {
    const marked = `${this.workload.literal}${this.tag}${run}`;
    writeFileSync(
      this.fileOf(side),
      readFileSync(this.fileOf(side), "utf8").replace(this.workload.literal, () => marked),
    );
    return marked;
  }

  async watch(side: Side): Promise<Measurement> {
    const args = ["watch", `--nimcache:${side.cache}`, `--out:${side.program}`, this.workload.main];
    const watcher = spawn(this.race.compilers[0], args, { cwd: side.project, env: fairEnvironment() });
    const lines = createInterface({ input: watcher.stderr })[Symbol.asyncIterator]();
    const built = async (): Promise<void> => {
      for (let next = await lines.next(); !/\] built in/.test(next.value); next = await lines.next())
        if (next.done || /\] failed in/.test(next.value)) throw new Error(`the watcher failed: ${next.value}`);
    };
    try {
      await built();
      return await medianOf(this.race.runs, async (run) => {
        const start = performance.now();
        const marked = this.save(side, run);
        const result = await built().then(() => since(start));
        if (!readFileSync(side.program).includes(marked)) throw new Error("the edit is not in the executable");
        return result;
      });
    } finally {
      watcher.kill("SIGINT");
      await once(watcher, "exit");
    }
  }

  /** Starts a server, opens the edited file, and ends the server after `session`. */
  private serving<V>(
    side: Side,
    session: (connection: MessageConnection, uri: string, text: string) => Promise<V>,
  ): Promise<V> {
    const [uri, text] = [pathToFileURL(this.fileOf(side)).href, readFileSync(this.fileOf(side), "utf8")];
    return serving(this.race.compilers[0], side, this.workload.main, async (connection) => {
      await connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri, languageId: "nim", version: 0, text },
      });
      return session(connection, uri, text);
    });
  }

  firstHover(side: Side): Promise<Measurement> {
    return medianOf(this.race.runs, () => {
      const start = performance.now();
      return this.serving(side, async (connection, uri, text) => {
        const params = { textDocument: { uri }, position: placesIn(text, this.workload.literal).routine };
        const hover = await connection.sendRequest<Hover | null>("textDocument/hover", params);
        if (!/proc |template /.test(JSON.stringify(hover))) throw new Error("the hover shows no routine");
        return since(start);
      });
    });
  }

  /** Each round types a letter into the literal, a quote that breaks the line, and a backspace that mends it. */
  keystrokes(side: Side): Promise<Measurement> {
    return this.serving(side, async (connection, uri, text) => {
      const start = placesIn(text, this.workload.literal).typing;
      const published = (version: number): Promise<boolean> =>
        new Promise((resolve) =>
          connection.onNotification("textDocument/publishDiagnostics", (params: PublishDiagnosticsParams) => {
            if (params.uri === uri && params.version === version)
              resolve(params.diagnostics.some(({ severity }) => severity === 1));
          }),
        );
      await published(0);
      return medianOf(3 * this.race.runs, async (index) => {
        const key = ["k", '"', ""][index % 3];
        const range = { start, end: { ...start, character: start.character + Number(key === "") } };
        const [begun, hasErrors] = [performance.now(), published(index + 1)];
        const change = { textDocument: { uri, version: index + 1 }, contentChanges: [{ range, text: key }] };
        await connection.sendNotification("textDocument/didChange", change);
        if ((await hasErrors) !== (key === '"')) throw new Error("the diagnostics do not follow the text");
        return since(begun);
      });
    });
  }

  /** The reference's three figures, in the order of the rows. */
  async reference(side: Side): Promise<Measurement[]> {
    const { race, workload } = this;
    const [, nim] = race.compilers;
    const { line, character } = placesIn(readFileSync(this.fileOf(side), "utf8"), workload.literal).routine;
    const suggest = (): Measurement => {
      const question = `def ${this.fileOf(side)}:${line + 1}:${character}\nquit\n`;
      const result = measure([join(dirname(nim), "nimsuggest"), "--stdin", workload.main], side.project, question);
      if (!/\bdef\t/.test(result.stdout)) throw new Error("nimsuggest gave no answer");
      return result;
    };
    const runs = Math.min(race.runs, 3);
    return [
      await medianOf(runs, (run) => (this.save(side, run), side.build())),
      await medianOf(runs, () => measure([nim, "check", workload.main], side.project)),
      await medianOf(runs, suggest),
    ];
  }
}

export async function raceEditors(name: string, workload: Workload, race: Race): Promise<void> {
  const sides = race.compilers.map(
    (compiler, index) => new Side(compiler, join(race.scratch, name, `${index}`), workload),
  );
  for (const side of sides) workload.write(side.project, race.nimRoot);
  for (const side of sides) side.build();
  const contest = new Contest(workload, race);
  const [watch, hover] = [await contest.watch(sides[0]), await contest.firstHover(sides[0])];
  const ours = [watch, await contest.keystrokes(sides[0]), hover];
  const theirs = sides.length > 1 ? await contest.reference(sides[1]) : [];
  ["save to program", "key to messages", "first hover"].forEach((title, row) =>
    printRow(title, [ours[row], ...theirs.slice(row, row + 1)]),
  );
}
