// The projects that are rebuilt, and the edits that each gets.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeGeneratedProject } from "./generated-project.ts";

export interface Workload {
  /** `nimRoot` is the folder of the reference's `lib` and `compiler`. */
  write(dir: string, nimRoot: string): void;
  readonly main: string;
  /** A file, and part of a string literal in the body of one of its routines. */
  readonly edited: string;
  readonly literal: string;
  /** A module that most others import. */
  readonly hub: string;
  /** It is small enough to be built with `-d:danger` too. */
  readonly flips?: boolean;
  /** For every build. */
  readonly flags?: readonly string[];
}

const generated = (modules: number): Workload => ({
  write: (dir) => writeGeneratedProject(dir, modules),
  main: "main.nim",
  edited: "m1.nim",
  literal: "release-a",
  hub: "base.nim",
});

const libraryApp: Workload = {
  write: (dir) => cpSync(join(import.meta.dirname, "library-app"), dir, { recursive: true }),
  main: "app.nim",
  edited: "app.nim",
  literal: "v1",
  hub: "app.nim",
  flips: true,
};

const testOf = (index: number): string => `
  test "order ${index}":
    let parts = "order-${index}-v1,${index},extra".split(',')
    for position, part in parts: stock[part] = position
    check stock["extra"] == 2
    check parts.filterIt(it.len > 4).mapIt(it.toUpperAscii).len == 2
    expect ValueError: discard parseInt(parts[0])
`;

const SUITE_START = `import std/[sequtils, strutils, tables, unittest]

suite "orders":
  setup:
    var stock = initTable[string, int]()
`;

const suite: Workload = {
  write: (dir) =>
    writeFileSync(join(dir, "main.nim"), SUITE_START + Array.from({ length: 60 }, (_, i) => testOf(i)).join("")),
  main: "main.nim",
  edited: "main.nim",
  literal: "order-7-v1",
  hub: "main.nim",
};

const nimCompiler: Workload = {
  write(dir, nimRoot) {
    for (const folder of ["compiler", "doc"]) cpSync(join(nimRoot, folder), join(dir, folder), { recursive: true });
    const checksums = join(dir, "dist", "checksums", "src", "checksums");
    cpSync(join(nimRoot, "lib", "std", "sha1.nim"), join(checksums, "sha1.nim"));
    cpSync(join(nimRoot, "lib", "pure", "md5.nim"), join(checksums, "md5.nim"));
  },
  main: "compiler/nim.nim",
  edited: "compiler/main.nim",
  literal: "invalid command: ",
  hub: "compiler/options.nim",
};

/** `generated-N` has N modules. A name that ends in `-release` stands for the same under `-d:release`. */
export function workloadNamed(name: string): Workload | undefined {
  const optimised = name.endsWith("-release") && workloadNamed(name.slice(0, -"-release".length));
  if (optimised) return { ...optimised, flips: false, flags: ["-d:release"] };
  const modules = Number(/^generated-(\d+)$/.exec(name)?.[1]);
  if (modules >= 2) return generated(modules);
  return { app: libraryApp, compiler: nimCompiler, suite }[name];
}
