// The operating systems that a program can target, and the symbols that a target defines.
import { PROCESSORS } from "../../../ir/target.ts";
import { words } from "./vocabulary.ts";

const POSIX = "posix unix";
const BSD = `${POSIX} bsd nimrawsetjmp`;

/** By `hostOS`: the symbols that it defines besides its own name. */
export const OPERATING_SYSTEMS: Readonly<Record<string, string>> = {
  aix: POSIX,
  amiga: "",
  android: `${POSIX} linux`,
  any: "",
  atari: POSIX,
  crossos: `${POSIX} bsd freebsd`,
  dos: "msdos",
  dragonfly: BSD,
  freebsd: BSD,
  freertos: `${POSIX} lwip`,
  genode: "",
  haiku: POSIX,
  ios: `${POSIX} macintosh osx macosx`,
  irix: POSIX,
  js: "",
  linux: POSIX,
  macos: "macintosh",
  macosx: `${POSIX} macintosh osx nimrawsetjmp`,
  morphos: POSIX,
  netbsd: BSD,
  netware: "",
  nintendoswitch: POSIX,
  nuttx: POSIX,
  openbsd: BSD,
  os2: "",
  palmos: POSIX,
  qnx: POSIX,
  skyos: POSIX,
  solaris: `${POSIX} sunos nimrawsetjmp`,
  standalone: "",
  vxworks: POSIX,
  windows: "mswindows win32",
  zephyr: POSIX,
};

/** By `hostCPU`. */
const OTHER_NAMES: Readonly<Partial<Record<string, string>>> = { amd64: "x8664", i386: "x86", ia64: "itanium" };

export function targetSymbols(os: string, cpu: string): string[] {
  const { byteOrder, wordBits } = PROCESSORS[cpu];
  return words(`${os} ${OPERATING_SYSTEMS[os]} ${cpu} ${byteOrder}endian cpu${wordBits} ${OTHER_NAMES[cpu] ?? ""}`);
}
