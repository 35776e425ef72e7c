// The defaults that a stock installation of Nim keeps in its `config` folder.
import { join } from "node:path";
import type { Draft } from "immer";
import type { Options } from "./options.ts";
import { targetSymbols } from "./platforms.ts";
import { NIM_VERSION } from "./vocabulary.ts";

/** In the order of search. */
const LIBRARY_FOLDERS = [
  "pure",
  "core",
  "arch",
  "pure/unidecode",
  "js",
  "posix",
  "windows",
  "wrappers/linenoise",
  "wrappers",
  "impure",
  "pure/concurrency",
  "pure/collections",
  "deprecated/pure",
  "deprecated/core",
];

/** The usual names of the compilers for other machines, by processor and system. */
const CROSS_COMPILERS = {
  "arm.linux": "arm-linux-gnueabihf-gcc",
  "arm64.linux": "aarch64-linux-gnu-gcc",
  "riscv32.linux": "riscv64-linux-gnu-gcc",
  "riscv64.linux": "riscv64-linux-gnu-gcc",
  "mips.linux": "mips-openwrt-linux-gcc",
  "i386.windows": "i686-w64-mingw32-gcc",
  "amd64.windows": "x86_64-w64-mingw32-gcc",
};

export interface Surroundings {
  readonly home: string;
  /** `NIMBLE_DIR`, if it is set. */
  readonly nimbleDir: string | undefined;
  /** This machine, as `amd64.linux`. */
  readonly host: string;
}

export function applyStockDefaults(options: Draft<Options>, { home, nimbleDir, host }: Surroundings): void {
  if (typeof options.defines.mingw === "string") options.os = "windows";
  const symbols = targetSymbols(options.os, options.cpu);
  const defined = (name: string): boolean => symbols.includes(name) || typeof options.defines[name] === "string";

  options.searchPaths.unshift(...LIBRARY_FOLDERS.map((folder) => join(options.libDir, folder)));
  for (const root of nimbleDir ? [nimbleDir] : ["/opt/nimble", join(home, ".nimble")]) {
    options.nimblePaths.push(join(root, "pkgs2"), join(root, "pkgs"));
  }
  options.language.threads = defined("any") ? "off" : "on";
  options.defines.nimversion = NIM_VERSION;
  if (defined("danger")) options.defines.release = "true";
  if (defined("arm") || defined("arm64")) options.defines.nimemulateoverflowchecks = "true";
  if (defined("bsd")) options.defines.usefork = "true";
  options.cc = ["macosx", "freebsd", "openbsd", "android"].some(defined) ? "clang" : "gcc";

  for (const [target, compiler] of Object.entries(CROSS_COMPILERS))
    if (target !== host) options.variables[`${target}.gcc.exe`] = compiler;

  const flags = (...parts: (string | false)[]): string => parts.filter(Boolean).join(" ");
  const lto = defined("lto") || defined("ltoincremental");
  const linker = flags(defined("unix") && !defined("bsd") && "-ldl", defined("strip") && "-s");
  Object.assign(options.variables, {
    "gcc.options.always": flags("-w -fmax-errors=3 -fno-strict-aliasing", lto && "-flto=auto"),
    "gcc.options.speed": "-O3 -fno-ident -fno-math-errno",
    "gcc.options.size": "-Os -fno-ident",
    "gcc.options.debug": "-g",
    "gcc.options.linker": flags(linker, lto && "-flto=auto -w"),
    "clang.options.always": flags("-w -ferror-limit=3 -fno-strict-aliasing", lto && "-flto"),
    "clang.options.speed": "-O3",
    "clang.options.size": "-Os",
    "clang.options.debug": "-g",
    "clang.options.linker": flags(linker, lto && "-flto"),
    "tcc.options.always": "-w",
    "tcc.options.linker": linker,
  });
}
