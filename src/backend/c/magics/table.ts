// Every magic that the back end implements.
import { ARITHMETIC } from "./arithmetic.ts";
import { COLLECTED } from "./collected.ts";
import type { Magic } from "./magic.ts";
import { MEMORY } from "./memory.ts";
import { SEQUENCES } from "./sequences.ts";
import { SETS } from "./sets.ts";
import { STRINGS } from "./strings.ts";
import { TASKS } from "./tasks.ts";

export function magicNamed(name: string): Magic | undefined {
  return (
    ARITHMETIC[name] ?? SEQUENCES[name] ?? STRINGS[name] ?? SETS[name] ?? MEMORY[name] ?? COLLECTED[name] ?? TASKS[name]
  );
}
