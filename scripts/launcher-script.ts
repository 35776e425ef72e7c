// The start of the `nimq` executable, which is a script to the shell and a comment to Node.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { shellQuoted } from "../src/tools/process/inheritance.ts";
import { OUT_OF_MEMORY, OUT_OF_MEMORY_SIGNS } from "../src/tools/process/out-of-memory.ts";
import { END_TREE, parentArgument, RELAY_REQUEST } from "../src/tools/process/parent.ts";
import { ownFlags, safeStackKb, USUAL_STACK_KB } from "../src/tools/host/v8-flags.ts";

const SOURCE = join(import.meta.dirname, "..", "src", "tools", "process", "launcher.sh");

const VALUES: Readonly<Record<string, string>> = {
  END_TREE,
  OUT_OF_MEMORY: shellQuoted(OUT_OF_MEMORY),
  OUT_OF_MEMORY_SIGNS: OUT_OF_MEMORY_SIGNS.map((sign) => `*${shellQuoted(sign)}*`).join(" | "),
  PARENT: parentArgument({ kind: "shell", errors: 8 }),
  RELAY_REQUEST,
  USUAL_STACK_KB: `${USUAL_STACK_KB}`,
  V8_FLAGS: ownFlags(safeStackKb(USUAL_STACK_KB)).join(" "),
};

/** The shell takes the opening of the comment as an argument of `:`, and has exited before it would read the end. */
export function launcherScript(): string {
  const script = readFileSync(SOURCE, "utf8")
    .replace(/^#.*\n/gm, "")
    .replace(/@(\w+)@/g, (_, name: string) => VALUES[name]);
  return `#!/bin/sh\n':' /*\n${script}*/`;
}
