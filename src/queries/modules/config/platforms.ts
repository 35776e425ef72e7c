// The operating systems and processors that a program can target, and the symbols that each defines.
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

const LITTLE_32 = "littleendian cpu32";
const LITTLE_64 = "littleendian cpu64";
const BIG_32 = "bigendian cpu32";
const BIG_64 = "bigendian cpu64";

/** By `hostCPU`: the symbols that it defines besides its own name. */
export const PROCESSORS: Readonly<Record<string, string>> = {
  alpha: LITTLE_64,
  amd64: `${LITTLE_64} x8664`,
  arm: LITTLE_32,
  arm64: LITTLE_64,
  avr: "littleendian cpu16",
  e2k: LITTLE_64,
  esp: LITTLE_32,
  hppa: BIG_32,
  i386: `${LITTLE_32} x86`,
  ia64: `${LITTLE_64} itanium`,
  loongarch64: LITTLE_64,
  m68k: BIG_32,
  mips: BIG_32,
  mips64: BIG_64,
  mips64el: LITTLE_64,
  mipsel: LITTLE_32,
  msp430: "littleendian cpu16",
  powerpc: BIG_32,
  powerpc64: BIG_64,
  powerpc64el: LITTLE_64,
  riscv32: LITTLE_32,
  riscv64: LITTLE_64,
  s390x: BIG_64,
  sparc: BIG_32,
  sparc64: BIG_64,
  wasm32: LITTLE_32,
};

export const targetSymbols = (os: string, cpu: string): string[] =>
  words(`${os} ${OPERATING_SYSTEMS[os]} ${cpu} ${PROCESSORS[cpu]}`);
