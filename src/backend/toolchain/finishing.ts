// What is done to an output once its linker or archiver has written it.
import { readFileSync, writeFileSync } from "node:fs";
import { isOn } from "../../queries/modules/config/options.ts";
import { isApple } from "./commands.ts";
import type { Workspace } from "./driver.ts";
import { type Outcome, runProgram } from "./programs.ts";

const SIGNATURE = "!<arch>\n";
const HEADER = { length: 60, origin: 16, size: 48 };
/** A member's date, owner, group and mode. */
const NO_ORIGIN = "0".padEnd(12) + "0".padEnd(6) + "0".padEnd(6) + "644".padEnd(8);

/** Not every `ar` can be told to leave out when and by whom its members were made, as equal builds need. */
function clearOrigins(archive: string): void {
  const bytes = readFileSync(archive);
  if (bytes.toString("latin1", 0, SIGNATURE.length) !== SIGNATURE) return;
  for (let at = SIGNATURE.length; at + HEADER.length <= bytes.length;) {
    const size = parseInt(bytes.toString("latin1", at + HEADER.size, at + HEADER.length));
    const hasOrigin = bytes.toString("latin1", at + HEADER.origin, at + HEADER.size).trim() !== "";
    if (hasOrigin) bytes.write(NO_ORIGIN, at + HEADER.origin, "latin1");
    at += HEADER.length + size + (size % 2);
  }
  writeFileSync(archive, bytes);
}

/** Gives what a further tool has said, if one had to run. */
export async function finish({ options, shell }: Workspace, made: string): Promise<Outcome | undefined> {
  if (options.app === "staticlib") return void clearOrigins(made);
  // Apple's linker leaves the debug information in the objects, which the cache may drop.
  const gathers = isApple(options.os) && isOn(options, "debuginfo");
  return gathers ? runProgram({ words: [options.variables["dsymutil.exe"] ?? "dsymutil", made] }, shell) : undefined;
}
