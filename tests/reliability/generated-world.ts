// What lies around a program's Nim sources: generated files, C files, headers, libraries, links and config files.
// Each part gives the program one number, so the line that it must print follows from the state alone.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { temporaryFolder } from "../support/nimq.ts";

const VALUES = 6;

/** A value of 0 leaves an optional file out. */
const PARTS = [
  ...["commandInput", "writeInput", "headerInput", "source", "header", "nearerHeader", "optionalHeader"],
  ...["library", "nearerLibrary", "linked0", "linked1", "link", "folderLink", "cfg", "script", "scriptData", "flags"],
] as const;
const FAULTS = ["header", "library", "link", "cfg", "generator"] as const;

export type World = Readonly<Record<(typeof PARTS)[number], number>> & { readonly fault?: (typeof FAULTS)[number] };

const OUTSIDE = `static:
  doAssert gorgeEx("sh generate.sh").exitCode == 0
  writeFile("written.nim", "const written* = " & staticRead("write.txt"))
  writeFile("include/written.h", "#define WRITTEN " & readFile("header.txt"))
import generated, written, linked as target
{.passC: "-Inearer -Iinclude -Ifolder".}
{.passL: "-Lnearer -Llib -lpart".}
{.compile("native.c", "@flags.txt").}
const
  fromCfg {.intdefine.} = 0
  fromScript {.intdefine.} = 0
let
  fromHeader {.importc: "VALUE", header: "<value.h>".}: cint
  fromFolder {.importc: "IN_FOLDER", header: "<folder.h>".}: cint
proc native(): cstring {.importc.}
proc archived(): cint {.importc.}
echo generated.value, " ", written.written, " ", target.value, " ", fromCfg, " ", fromScript, " ",
  fromHeader, " ", fromFolder, " ", archived(), " ", native()
`;

const nativeSource = (value: number) => `#include <value.h>
#include <written.h>
#if __has_include("optional.h")
#include "optional.h"
#else
#define OPTIONAL 0
#endif
#define TEXT(x) #x
#define SHOW(x) TEXT(x) " "
const char *native(void) { return SHOW(VALUE) SHOW(WRITTEN) SHOW(OPTIONAL) SHOW(FLAG) "${value}"; }
`;

/** The first line of the program's output. */
export function lineOf(world: World): string {
  const header = world.nearerHeader || world.header;
  const inNim = [world.commandInput, world.writeInput, world[`linked${world.link % 2}`], world.cfg];
  const inC = [header, world.headerInput, world.optionalHeader, world.flags, world.source];
  const script = world.script && 10 * world.script + world.scriptData;
  return [...inNim, script, header, world.folderLink % 2, world.nearerLibrary || world.library, ...inC].join(" ");
}

const archives = new Map<number, Buffer>();

function archiveOf(value: number): Buffer {
  if (!archives.has(value)) {
    const cwd = temporaryFolder();
    fs.writeFileSync(join(cwd, "part.c"), `int archived(void) { return ${value}; }\n`);
    execFileSync("sh", ["-c", "gcc -c part.c && ar rcsD libpart.a part.o"], { cwd });
    archives.set(value, fs.readFileSync(join(cwd, "libpart.a")));
  }
  return archives.get(value)!;
}

export type Entries = Record<string, string | Buffer | { link: string } | undefined>;

export function entriesOf(world: World): Entries {
  const { fault } = world;
  const optional = (value: number, content: string | Buffer) => (value ? content : undefined);
  const header = (value: number) => `#define VALUE ${value}\n${fault === "header" ? "#error broken\n" : ""}`;
  const generator = 'echo "const value* = $(cat command.txt)" > new.$$ && mv new.$$ generated.nim\n';
  return {
    "outside.nim": OUTSIDE,
    "generate.sh": fault === "generator" ? "exit 1\n" : generator,
    "command.txt": `${world.commandInput}`,
    "write.txt": `${world.writeInput}`,
    "header.txt": `${world.headerInput}`,
    "native.c": nativeSource(world.source),
    "flags.txt": `-DFLAG=${world.flags}`,
    "include/value.h": header(world.header),
    "nearer/value.h": optional(world.nearerHeader, header(world.nearerHeader)),
    "optional.h": optional(world.optionalHeader, `#define OPTIONAL ${world.optionalHeader}\n`),
    "lib/libpart.a": fault === "library" ? undefined : archiveOf(world.library),
    "nearer/libpart.a": fault === "library" ? undefined : optional(world.nearerLibrary, archiveOf(world.nearerLibrary)),
    "targets/linked0.nim": `const value* = ${world.linked0}\n`,
    "targets/linked1.nim": `const value* = ${world.linked1}\n`,
    "targets/current.nim": { link: fault === "link" ? "nowhere.nim" : `linked${world.link % 2}.nim` },
    "linked.nim": { link: "targets/current.nim" },
    "targets/0/folder.h": "#define IN_FOLDER 0\n",
    "targets/1/folder.h": "#define IN_FOLDER 1\n",
    folder: { link: `targets/${world.folderLink % 2}` },
    "nim.cfg": fault === "cfg" ? "@if unix:\n" : optional(world.cfg, `define:"fromCfg=${world.cfg}"\n`),
    "config.nims": optional(world.script, `switch("define", "fromScript=${world.script}" & readFile("script.txt"))\n`),
    "script.txt": `${world.scriptData}`,
  };
}

export const GENERATED = ["generated.nim", "written.nim", "include/written.h"];
export const MANNERS = ["in place", "by rename", "keeping its times", "after a clean-up"] as const;

/** Writes the entries that differ from those `before`. */
export function save(dir: string, before: Entries, entries: Entries, manner: (typeof MANNERS)[number]): void {
  if (manner === "after a clean-up") for (const name of GENERATED) fs.rmSync(join(dir, name), { force: true });
  for (const [name, entry] of Object.entries(entries)) {
    if (JSON.stringify(entry) === JSON.stringify(before[name])) continue;
    const path = join(dir, name);
    const old = fs.statSync(path, { throwIfNoEntry: false });
    fs.mkdirSync(dirname(path), { recursive: true });
    if (entry === undefined) fs.rmSync(path);
    else if (typeof entry === "object" && "link" in entry) {
      fs.symlinkSync(entry.link, `${path}.new`);
      fs.renameSync(`${path}.new`, path);
    } else if (manner === "by rename") {
      fs.writeFileSync(`${path}.new`, entry);
      fs.renameSync(`${path}.new`, path);
    } else {
      fs.writeFileSync(path, entry);
      if (old && manner === "keeping its times") fs.utimesSync(path, old.atime, old.mtime);
    }
  }
}

const value = fc.noBias(fc.nat(VALUES - 1));

export const worlds = fc.record(Object.fromEntries(PARTS.map((part) => [part, value]))) as fc.Arbitrary<World>;

export const worldEdits = fc.record({
  changes: fc.array(fc.tuple(fc.noBias(fc.constantFrom(...PARTS)), fc.oneof(value, value, fc.constant(0))), {
    minLength: 1,
    maxLength: 2,
  }),
  fault: fc.noBias(fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, fc.constantFrom(...FAULTS))),
});

export const editedWorld = (world: World, { changes, fault }): World => ({
  ...world,
  ...Object.fromEntries(changes),
  fault,
});
