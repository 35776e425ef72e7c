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

/** These keep packages where the C compiler does not look by itself. */
const PORTS_SYSTEMS = ["freebsd", "openbsd", "netbsd"];

export interface Surroundings {
  readonly home: string;
  /** `NIMBLE_DIR`, if it is set. */
  readonly nimbleDir: string | undefined;
}

export function applyStockDefaults(options: Draft<Options>, { home, nimbleDir }: Surroundings): void {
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

  for (const [target, compiler] of Object.entries(CROSS_COMPILERS)) {
    for (const role of ["exe", "linkerexe"]) {
      options.variables[`${target}.gcc.${role}`] = compiler;
      options.variables[`${target}.gcc.cpp.${role}`] = compiler.replace(/gcc$/, "g++");
    }
  }
  const given = compilerFlags(defined);
  Object.assign(options.variables, given, options.backend === "cpp" && cppFlags(given));

  const ports = defined("netbsd") ? ["/usr/local", "/usr/pkg"] : ["/usr/local"];
  for (const prefix of PORTS_SYSTEMS.some(defined) ? ports : []) {
    options.cIncludes.push(`${prefix}/include`);
    options.cLibDirs.push(`${prefix}/lib`);
  }
}

const flags = (...parts: (string | false)[]): string => parts.filter(Boolean).join(" ");

function systemLibraries(defined: (name: string) => boolean): string {
  if (defined("android") && defined("termux")) return "-landroid-glob";
  if (defined("haiku")) return "-Wl,--as-needed -lnetwork";
  return flags(defined("unix") && !defined("bsd") && "-ldl");
}

function cppFlags(ofC: Record<string, string>): Record<string, string> {
  const same = Object.entries(ofC).map(([name, value]) => [name.replace(".options.", ".cpp.options."), value] as const);
  return { ...Object.fromEntries(same), "gcc.cpp.options.always": `${ofC["gcc.options.always"]} -fpermissive` };
}

function compilerFlags(defined: (name: string) => boolean): Record<string, string> {
  const lto = defined("lto") || defined("ltoincremental");
  const clangLto = lto && (defined("ltoincremental") ? "-flto=thin" : "-flto");
  const [libraries, strip, isWindows] = [systemLibraries(defined), defined("strip") && "-s", defined("windows")];
  const runPath = PORTS_SYSTEMS.some(defined) && "-Wl,-rpath=.:/usr/local/lib:/usr/pkg/lib:/usr/X11R6/lib";
  return {
    "gcc.maxerrorsimpl": "-fmax-errors=3",
    "gcc.options.always": flags(
      "-w -fmax-errors=3",
      isWindows && "-mno-ms-bitfields",
      "-fno-strict-aliasing",
      lto && "-flto=auto",
    ),
    "gcc.options.speed": "-O3 -fno-ident -fno-math-errno",
    "gcc.options.size": "-Os -fno-ident",
    "gcc.options.debug": "-g",
    "gcc.options.linker": flags(
      libraries,
      runPath,
      isWindows && "-Wl,-Bstatic -lpthread",
      lto && "-flto=auto -w",
      strip,
    ),
    "llvmgcc.options.always": "-w",
    "llvmgcc.options.speed": "-O2",
    "clang.options.always": flags("-w -ferror-limit=3 -fno-strict-aliasing", clangLto),
    "clang.options.speed": "-O3",
    "clang.options.size": "-Os",
    "clang.options.debug": "-g",
    "clang.options.linker": flags(libraries, runPath, clangLto, strip),
    "tcc.options.always": "-w",
    // gcc works out most calls of the mathematical library in `system` itself.
    "tcc.options.linker": flags(libraries, defined("unix") && "-lm"),
  };
}
