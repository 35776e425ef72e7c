// Generates one whole program from a seed, and tells what it must print.
import { Random } from "../mutate.ts";
import { literal } from "./expressions.ts";
import { Frame, Machine } from "./machine.ts";
import { Cell, Undefined } from "./memory.ts";
import { routine } from "./routines.ts";
import {
  type Draft,
  indented,
  inner,
  isNilable,
  type Kind,
  KINDS,
  type Scope,
  someKind,
  type Statement,
  text,
} from "./scope.ts";
import { catching, noting } from "./simple-statements.ts";
import { block, declaration, sequence, shownSince, use, valueOf } from "./statements.ts";

export interface Expectation {
  readonly output: string;
  /** An operand changes what an earlier one has read. */
  readonly dependsOnOrder: boolean;
}

export class Program {
  private readonly draft: Draft;
  private readonly globals: readonly { readonly name: string; readonly kind: Kind }[];
  private readonly routines: readonly Statement[];
  private readonly main: Statement;
  /** Its main part stands in no routine. */
  private readonly isTopLevel: boolean;
  private readonly mainOwner = {};

  /** Its outermost names end in the label, so that programs can share a file. */
  constructor(
    readonly seed: number,
    readonly atCompileTime: boolean,
    readonly label = seed,
  ) {
    const random = new Random(Math.imul(seed, 0x9e3779b1));
    let names = 0;
    const kinds: Kind[] = ["int", "string", ...Array.from({ length: 3 }, () => random.pick(KINDS))];
    const newName = (stem: string): string => `${stem}${++names}${/^(g|p|it)$/.test(stem) ? `of${label}` : ""}`;
    const draft = (this.draft = {
      random,
      atCompileTime,
      kinds,
      recent: [],
      droppable: [],
      dropped: new Set<object>(),
      newName,
    });
    const flags = { mayReturn: false, mayBeCaptured: true, mayCapture: true, isHandler: false };
    const top: Scope = { draft, owner: draft, variables: [], routines: [], depth: 2, ...flags };
    this.globals = [0, 1, 2].map(() => ({ name: newName("g"), kind: someKind(top) }));
    top.variables.push(
      ...this.globals.map((global) => ({ ...global, isMutable: true, isCapturable: true, isGlobal: true })),
    );
    const starts = this.globals.map(({ name, kind }): Statement => {
      const value = literal(top, kind);
      return { text: text`${name} = ${value}`, run: (frame) => frame.of(draft).bind(name, new Cell(value.run(frame))) };
    });
    this.routines = [0, 1, 2].map(() => routine(top));
    this.isTopLevel = !atCompileTime && random.below(5) === 0;
    // The variables of a top-level block are destroyed at its end, whatever closure still names them.
    const scope = inner(top, { owner: this.mainOwner, mayBeCaptured: !this.isTopLevel });
    const parts = top.routines.map((callee) => {
      const within = inner(scope, { depth: 1 });
      return surviving(
        sequence([
          declaration(within),
          use(within, callee),
          block(within, 1, () => shownSince(within, top.variables.length)),
        ]),
      );
    });
    this.main = sequence([...starts, ...parts, ...this.globals.map(({ name }) => noting(valueOf(name)))]);
  }

  /** First drops each statement that does something undefined. */
  expectation(): Expectation {
    for (;;) {
      const machine = new Machine();
      try {
        this.main.run(new Frame(machine, this.mainOwner, new Frame(machine, this.draft)));
        return { output: `${machine.trace}alive 0`, dependsOnOrder: machine.dependsOnOrder };
      } catch (error) {
        if (!(error instanceof Undefined) || machine.running.length === 0) throw error;
        this.draft.dropped.add(machine.running.at(-1)!);
      }
    }
  }

  /** It leaves its globals empty, so that nothing stays alive. */
  source(): string {
    const { globals, label, atCompileTime } = this;
    const resets = globals.map(({ name, kind }) => `\n  ${name} = ${isNilable(kind) ? "nil" : `default(${kind})`}`);
    const body = indented(this.main).text() + resets.join("");
    const start = atCompileTime ? "static:" : `if "${label}" in commandLineParams():`;
    const main = this.isTopLevel ? `${start}${body}` : `proc main${label}() =${body}\n${start}\n  main${label}()`;
    const declared = globals.map(({ name, kind }) => `var ${name}${atCompileTime ? " {.compileTime.}" : ""}: ${kind}`);
    const used = this.routines.reduceRight((later, { text }) => {
      const own = text();
      return later.includes(`${/ (\w+)/.exec(own)![1]}(`) ? `${own}\n${later}` : later;
    }, `${main}\n  report ${label}`);
    return `${declared.join("\n")}\n${used}\n`;
  }

  /** The same program with some more statements dropped. */
  without(statements: readonly number[], label: number): Program {
    const copy = new Program(this.seed, this.atCompileTime, label);
    for (const [index, statement] of this.draft.droppable.entries())
      if (this.draft.dropped.has(statement) || statements.includes(index))
        copy.draft.dropped.add(copy.draft.droppable[index]);
    return copy;
  }

  /** The numbers of the statements that show in the text, and can be dropped. */
  remaining(): number[] {
    const { droppable, dropped } = this.draft;
    const whole = this.source();
    return droppable.flatMap((statement, index) => {
      if (dropped.has(statement)) return [];
      dropped.add(statement);
      const shows = this.source() !== whole;
      dropped.delete(statement);
      return shows ? [index] : [];
    });
  }
}

const surviving = (body: Statement): Statement => ({
  text: text`try:${indented(body)}\nexcept Oops as caught:\n  note(caught.msg)`,
  run: (frame) => catching(frame, body.run, () => frame.machine.note(frame.handled.at(-1)!)),
});
