// What is fuzzed. Each target gives the diagnostics of one text, and lets anything unexpected escape.
import { right } from "fp-ts/lib/Either.js";
import { type Source, source } from "../../src/engine/api.ts";
import { type Engine, openEngine } from "../../src/engine/index.ts";
import { irCodec } from "../../src/ir/codec.ts";
import type { Diagnostic } from "../../src/ir/diagnostic.ts";
import { ALL, commandOutput, diagnostics, fileText, pathKind, program } from "../../src/queries/catalog.ts";
import { invocation } from "../../src/queries/eval/inputs.ts";
import { configurationOf } from "../../src/queries/modules/config/configuration.ts";
import { loadOptions } from "../../src/queries/modules/config/layers.ts";
import { initialOptions } from "../../src/queries/modules/config/options.ts";
import { configuration } from "../../src/queries/modules/config/rules.ts";
import { wholeItem } from "../../src/queries/syntax/items.ts";
import { parseFile } from "../../src/queries/syntax/index.ts";
import { renderTree } from "../../src/queries/syntax/render.ts";
import { type Texts, textsOf } from "../../src/tools/messages/locate.ts";
import { allRules } from "../support/rules.ts";
import { kindOf, machineSources, unrecorded } from "../../src/tools/driver/sources.ts";

export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  readonly texts: Texts;
}

/** No such folder exists: its files are in memory. */
const FOLDER = "/nimq-fuzz";
const MAIN = `${FOLDER}/main.nim`;
const SUBJECT = `${FOLDER}/subject.nim`;

/** The entry imports these, so they stay checked whatever the subject does. */
export const PRELOADED = ["macros", "strutils", "tables", "sequtils", "typetraits", "options"];

function optionsFrom(files: ReadonlyMap<string, string>, libDir: string) {
  const world = unrecorded(machineSources({ HOME: FOLDER }, files));
  const initial = initialOptions({ command: "check", mainFile: MAIN, libDir, os: "linux", cpu: "amd64" });
  // A mutation easily makes a loop endless, and the usual limit takes a moment to reach.
  const switches = [{ name: "maxLoopIterationsVM", value: "100000" }];
  return {
    world,
    loaded: loadOptions(world, initial, { cwd: FOLDER, switches, runScript: (_, options) => right(options) }),
  };
}

export const isWellFormed = (text: string) => parseFile(SUBJECT, text).diagnostics.length === 0;

export function readSyntax(text: string): Outcome {
  const { items, lines, diagnostics } = parseFile(SUBJECT, text);
  for (const item of items) renderTree(wholeItem(item));
  return { diagnostics, texts: { lineOf: (pos) => (lines.get(pos.anchor) ?? 0) + pos.line, textOf: () => text } };
}

export function readConfig(text: string, libDir: string): Outcome {
  const { world, loaded } = optionsFrom(new Map([[`${FOLDER}/nim.cfg`, text]]), libDir);
  if (loaded._tag === "Right") configurationOf(world, loaded.right);
  const diagnostics = loaded._tag === "Left" ? [loaded.left] : loaded.right.messages;
  return { diagnostics, texts: { lineOf: (pos) => pos.line, textOf: () => text } };
}

/** One engine for all inputs, so that each is an edit of the one before. */
export class WarmChecker {
  /** The entry's own error keeps what advice has learnt about the library in the store. */
  private readonly files = new Map([[MAIN, `import std/[${PRELOADED.join(", ")}]\nnoSuchName\nimport subject\n`]]);
  private engine: Engine | undefined;

  constructor(private readonly libDir: string) {}

  /** The library does not change during a run, and mutated code must run no command. */
  private sources(): Source[] {
    const { files } = this;
    const { world, loaded } = optionsFrom(files, this.libDir);
    if (loaded._tag === "Left") throw new Error(loaded.left.message);
    const given = configurationOf(world, loaded.right);
    const unchanging = (key: string) => (key === SUBJECT ? undefined : "");
    const own = [
      source(fileText, (path) => world.read(fileText, path), unchanging),
      source(pathKind, (path) => (files.has(path) ? "file" : kindOf(path)), unchanging),
      source(commandOutput, () => ({ output: "", exitCode: 1 })),
      source(configuration, () => given, unchanging),
      source(invocation, () => ""),
    ];
    return [...own, ...machineSources({}).filter(({ of }) => !own.some((mine) => mine.of.name === of.name))];
  }

  check(text: string): Outcome {
    this.files.set(SUBJECT, text);
    this.engine ??= openEngine({
      path: undefined,
      buildId: "",
      rules: allRules,
      sources: this.sources(),
      codec: irCodec,
    });
    this.engine.build(program, ALL, undefined);
    return { diagnostics: this.engine.reader.facts(diagnostics, ALL).slice(1), texts: textsOf(this.engine.reader) };
  }

  /** After an interruption, which leaves the engine in no known state. */
  restart(): void {
    this.engine = undefined;
    this.check("");
  }
}
