// Starts a program with all that it would have inherited had Node not stood in between. Node can pass on only valid
// UTF-8, and resets every signal in a child, so a shell restores those and then becomes the program.
import { isUtf8 } from "node:buffer";
import type { Environment } from "../host/installation.ts";
import {
  ignoredSignals,
  inheritedDescriptors,
  openFilesLimit,
  ownArgumentBytes,
  ownVariableBytes,
} from "./original-state.ts";
import { STANDARD_ERROR } from "./parent.ts";

export interface Start {
  readonly file: string;
  readonly args: readonly string[];
  /** execa takes any descriptor, but its types name only the first few. */
  readonly stdio: readonly [0, 1, 2, ...(2 | "ignore")[]];
}

const decoded = (bytes: string): string => Buffer.from(bytes, "latin1").toString();
const isText = (bytes: string): boolean => isUtf8(Buffer.from(bytes, "latin1"));

export const shellQuoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

const shellQuotedBytes = (bytes: string): string =>
  shellQuoted(bytes).replace(
    /[\x80-\xff]+/g,
    (run) => `'"$(printf '${run.replace(/./g, (byte) => `\\${byte.charCodeAt(0).toString(8)}`)}')"'`,
  );

/** Those that end our own command line get their bytes from there. */
function argumentWords(args: readonly string[]): string[] {
  const own = ownArgumentBytes();
  return args.map((text, index) => {
    const bytes = own.at(index - args.length) ?? "";
    return !isText(bytes) && decoded(bytes) === text ? shellQuotedBytes(bytes) : shellQuoted(text);
  });
}

/** For the variables that are not UTF-8, and that `env` leaves as they were. */
function exportCommands(env: Environment): string[] {
  return ownVariableBytes().flatMap((bytes) => {
    const [, name, value] = /^([a-z_]\w*)=([^]*)$/i.exec(bytes) ?? ["", "", ""];
    return !isText(value) && env[name] === decoded(value) ? [`export ${shellQuotedBytes(bytes)};`] : [];
  });
}

function descriptorTable(): Start["stdio"] {
  const inherited = new Set(inheritedDescriptors());
  const further = Array.from({ length: Math.max(2, ...inherited) - 2 }, (_, index) => index + 3);
  return [0, 1, STANDARD_ERROR as 2, ...further.map((fd) => (inherited.has(fd) ? (fd as 2) : "ignore"))];
}

/** The caller gives `env` to the process as well. */
export function inheritingStart(program: string, args: readonly string[], env: Environment): Start {
  const limit = openFilesLimit();
  const words = [
    ...ignoredSignals().map((signal) => `trap '' ${signal};`),
    ...(limit ? [`ulimit -S -n ${limit};`] : []),
    ...exportCommands(env),
    ...["exec", shellQuoted(program), ...argumentWords(args)],
  ];
  // The system limits the length of one argument, so the script comes in pieces.
  return { file: "/bin/sh", args: ["-c", 'eval "$@"', "sh", ...words], stdio: descriptorTable() };
}
