// Tells from the names in a binary whether a preloaded `getenv` sees all that it takes from the environment.
import { closeSync, openSync, readSync } from "node:fs";
import { bytesOf, contentOf } from "./state.ts";

/** Other ways to the environment, and the sanitizers, which refuse to be loaded after another library. */
const BYPASSES = /[\0_](environ|secure_getenv|wordexp|dlv?sym|[a-z]+san_init)\0|lib[a-z]+san\.so/;
const C_LIBRARY = /\/(libc\.so\.6|ld-linux[^/]*)$/;

function headOf(path: string): string {
  const head = Buffer.alloc(2048);
  try {
    const file = openSync(bytesOf(path), "r");
    readSync(file, head);
    closeSync(file);
  } catch {
    // A file that cannot be read was not loaded.
  }
  return head.toString("latin1");
}

export const asksOnlyGetenv = (program: string): boolean =>
  headOf(program).includes("/ld-linux") && !BYPASSES.test(contentOf(program));

/** A library can be loaded so that it binds to the C library first. */
export const libraryReadsVariables = (path: string): boolean =>
  !C_LIBRARY.test(path) && headOf(path).startsWith("\x7fELF") && /(getenv|environ|wordexp)\0/.test(contentOf(path));
