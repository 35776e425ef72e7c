// Examples as the modules of one program that exists only in memory, and the way back from its lines to theirs.
import { basename, join } from "node:path";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import { toBytes } from "../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../ir/node.ts";
import type { Example } from "../../queries/doc/model.ts";
import type { LineOf } from "../cli/report.ts";

/** The lines that a module has before its example: the import, and a `when` that lets the code keep its columns. */
const PREAMBLE_LINES = 2;

const literal = (path: string): string => `r"${path.replaceAll('"', '""')}"`;

function moduleText({ module, code }: Example): string {
  const isIndented = /^(\s*(#.*)?\n)* /.test(code);
  return `${module ? `import ${literal(module)}` : ""}\n${isIndented ? "when true:" : ""}\n${code}\n`;
}

export class ExampleProgram {
  readonly mainFile: string;
  private readonly byFile: ReadonlyMap<string, Example>;

  constructor(
    private readonly folder: string,
    readonly examples: readonly Example[],
  ) {
    this.mainFile = join(folder, "examples.nim");
    this.byFile = new Map(examples.map((example) => [this.fileOf(example), example]));
  }

  fileOf({ id }: Example): string {
    return join(this.folder, `example_${id}.nim`);
  }

  /** Bytes by path. */
  files(): Map<string, string> {
    const imports = [...this.byFile.keys()].map((file) => `import ${basename(file, ".nim")}\n`).join("");
    const modules = [...this.byFile].map(([file, example]): [string, string] => [file, toBytes(moduleText(example))]);
    return new Map([[this.mainFile, imports], ...modules]);
  }

  /** The example whose code led to a diagnostic. */
  causeOf({ pos, trail = [] }: Diagnostic): Example | undefined {
    return [...trail.map((note) => note.pos), pos]
      .map(({ anchor }) => this.byFile.get(fileOfAnchor(anchor)))
      .find(Boolean);
  }

  /** The same diagnostic at the lines of the real files. */
  relocated(diagnostic: Diagnostic, lineOf: LineOf): Diagnostic {
    const move = <T extends { readonly pos: Pos }>(part: T): T => {
      const [file, line] = [fileOfAnchor(part.pos.anchor), lineOf(part.pos)];
      const example = this.byFile.get(file);
      return {
        ...part,
        pos: { anchor: `${example?.file ?? file}#`, line: example ? lineIn(example, line) : line, col: part.pos.col },
      };
    };
    const { trail, notes, candidates } = diagnostic;
    const failed = candidates?.map((candidate) => ({ ...move(candidate), argument: undefined }));
    return {
      ...move(diagnostic),
      trail: trail?.map(move),
      notes: notes?.map(move),
      candidates: failed,
      fixes: undefined,
    };
  }

  /** An example's output with its real file and lines, and the last of these lines that the output names. */
  relocatedOutput(example: Example, output: string): { text: string; line: number } {
    let line = example.line;
    const mention = new RegExp(`(?:\\S*/)?example_${example.id}\\.nim\\((\\d+)`, "g");
    const text = output
      .replaceAll(toBytes(`${this.folder}/`), "")
      .replace(mention, (_, own: string) => `${toBytes(example.file)}(${(line = lineIn(example, Number(own)))}`)
      .replaceAll(`example_${example.id}`, "runnableExamples");
    return { text, line };
  }
}

const lineIn = (example: Example, line: number): number => example.line + Math.max(0, line - PREAMBLE_LINES - 1);
