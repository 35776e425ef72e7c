// What the checker, the evaluator, lowering and the printers must know about the machine that code is made for.
import type { CallConv } from "./type.ts";

/** The ways to call a routine that differ from the usual one of C, by the names of their attributes in C. */
export type Convention = "stdcall" | "fastcall" | "thiscall";

export interface Target {
  /** Part of the key of everything that is lowered for it. */
  readonly name: string;
  /** The width of `int`, `uint` and addresses. */
  readonly wordBits: 16 | 32 | 64;
  /** In bytes. A number or address is aligned to its size, or to this if that is less. */
  readonly largestAlign: number;
  readonly byteOrder: "little" | "big";
  /** Those that it does not list are all C's usual one. */
  readonly conventions: Readonly<Partial<Record<CallConv, Convention>>>;
  /** An object or tuple of more bytes than this is passed and returned by its address. */
  readonly largestByValue: number;
  /** A call through a pointer traps unless it has exactly the routine's parameters. */
  readonly checksSignatures?: true;
}

type Processor = Pick<Target, "wordBits" | "byteOrder"> &
  Partial<Pick<Target, "largestAlign" | "conventions" | "checksSignatures">>;

const LITTLE_32: Processor = { wordBits: 32, byteOrder: "little" };
const LITTLE_64: Processor = { wordBits: 64, byteOrder: "little" };
const BIG_32: Processor = { wordBits: 32, byteOrder: "big" };
const BIG_64: Processor = { wordBits: 64, byteOrder: "big" };

/** By `hostCPU`. */
export const PROCESSORS: Readonly<Record<string, Processor>> = {
  alpha: LITTLE_64,
  amd64: LITTLE_64,
  arm: LITTLE_32,
  arm64: LITTLE_64,
  avr: { wordBits: 16, byteOrder: "little", largestAlign: 1 },
  e2k: LITTLE_64,
  esp: LITTLE_32,
  hppa: BIG_32,
  i386: { ...LITTLE_32, largestAlign: 4, conventions: { fastcall: "fastcall" } },
  ia64: LITTLE_64,
  js: LITTLE_32,
  loongarch64: LITTLE_64,
  m68k: { ...BIG_32, largestAlign: 2 },
  mips: BIG_32,
  mips64: BIG_64,
  mips64el: LITTLE_64,
  mipsel: LITTLE_32,
  msp430: { wordBits: 16, byteOrder: "little", largestAlign: 2 },
  powerpc: BIG_32,
  powerpc64: BIG_64,
  powerpc64el: LITTLE_64,
  riscv32: LITTLE_32,
  riscv64: LITTLE_64,
  s390x: BIG_64,
  sparc: BIG_32,
  sparc64: BIG_64,
  wasm32: { ...LITTLE_32, checksSignatures: true },
};

/** By `hostCPU.hostOS`: where a system has rules of its own for a processor. */
const BY_SYSTEM: Readonly<Partial<Record<string, Partial<Processor>>>> = {
  "i386.windows": {
    largestAlign: 8,
    conventions: { stdcall: "stdcall", safecall: "stdcall", fastcall: "fastcall", thiscall: "thiscall" },
  },
};

export function describeTarget(cpu: string, os: string): Target {
  const name = `${cpu}.${os}`;
  return { name, largestAlign: 8, conventions: {}, largestByValue: 24, ...PROCESSORS[cpu], ...BY_SYSTEM[name] };
}

/** Programs are checked for a narrower processor, but not built. */
export const LEAST_WORD_BITS = 32;
