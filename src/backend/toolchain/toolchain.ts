// Chooses the C compiler and the linker, and the flags that the options and pragmas give them.
import { dirname, join } from "node:path";
import type { BuildDirective } from "../../ir/definition.ts";
import { fromBytes } from "../../ir/names.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { stampOf } from "./files.ts";
import { findProgram, type Shell, shellWords, ToolchainError } from "./programs.ts";

export interface Toolchain {
  readonly family: "gcc" | "clang" | "tcc";
  readonly compiler: string;
  /** The words before the compiler's command, such as `ccache`. */
  readonly launcher: readonly string[];
  /** Differs when the compiler, or a variable that it obeys, does. */
  readonly identity: string;
  readonly compileFlags: readonly string[];
  /** Searched for headers after the flags' own folders. It is kept apart so that projects can share objects. */
  readonly projectDir: string;
  readonly linker: string;
  readonly linkFlags: readonly string[];
  /** The flags that select a faster linker, if there is one. */
  readonly fastLinker: readonly string[] | undefined;
}

const COMPILER_VARIABLES = ["CPATH", "C_INCLUDE_PATH", "GCC_EXEC_PREFIX", "COMPILER_PATH", "LIBRARY_PATH", "SDKROOT"];
const FAST_LINKERS = { mold: "ld.mold", lld: "ld.lld", gold: "ld.gold" };

/** `amd64.linux.gcc.exe` counts before `gcc.exe`. */
function variable(options: Options, suffix: string): string {
  const name = `${options.cc.replace("_", "")}.${suffix}`;
  return options.variables[`${options.cpu}.${options.os}.${name}`] ?? options.variables[name] ?? "";
}

function locate(options: Options, name: string, shell: Shell): string {
  const dir = variable(options, "path");
  const path = findProgram(dir ? join(dir, name) : name, shell);
  if (path) return path;
  throw new ToolchainError(`cannot find the C compiler '${name}'; install it, or choose another with --cc`);
}

function fastLinker(options: Options, flags: readonly string[], shell: Shell): string[] | undefined {
  const isNative = process.platform === "linux" && options.os === "linux" && !variable(options, "exe");
  if (!isNative || options.cc === "tcc" || flags.some((flag) => /^-(fuse-ld|flto)/.test(flag))) return undefined;
  const found = Object.entries(FAST_LINKERS).find(([, program]) => findProgram(program, shell));
  if (!found) return undefined;
  // A build id is a hash of the whole output: a fifth of the time to link, and of use only to what is shipped.
  const noBuildId = options.opt === "none" && !isOn(options, "debuginfo") ? ["-Wl,--build-id=none"] : [];
  return [`-fuse-ld=${found[0]}`, ...(options.cc === "gcc" ? ["-fno-use-linker-plugin"] : []), ...noBuildId];
}

export async function chooseToolchain(
  options: Options,
  directives: readonly BuildDirective[],
  shell: Shell,
): Promise<Toolchain> {
  const fromEnvironment = (name: string): string => (options.cc === "env" && shell.env[name]) || "";
  const pragmas = (kind: "passC" | "passL"): string[] =>
    directives.flatMap((directive) => (directive.kind === kind ? [fromBytes(directive.text)] : []));
  const split = (texts: readonly string[]): Promise<string[]> =>
    shellWords([...new Set(texts)].filter(Boolean).join(" "), shell);

  const stockName = options.cc === "env" ? "cc" : options.cc.replace("_", "-");
  const [name, ...ownArguments] = await split([fromEnvironment("CC")]);
  const compiler = locate(options, variable(options, "exe") || name || stockName, shell);
  const threads = isOn(options, "threads") && options.os !== "windows" ? "-pthread" : "";
  const debug = isOn(options, "debuginfo");
  const compileFlags = await split([
    variable(options, "options.always"),
    threads,
    ...pragmas("passC"),
    ...options.passC,
    fromEnvironment("CFLAGS"),
    debug ? variable(options, "options.debug") || "-g" : "",
    options.opt === "none" ? "" : variable(options, `options.${options.opt}`),
    options.app === "lib" ? "-fPIC" : "",
  ]);
  const linkFlags = await split([
    options.app === "lib" ? "-shared" : "",
    ...pragmas("passL"),
    threads,
    ...options.passL,
    fromEnvironment("LDFLAGS"),
  ]);
  linkFlags.push(...options.cLibs.map((lib) => `-l${lib}`), ...options.cLibDirs.map((dir) => `-L${dir}`));
  linkFlags.push(...(await split([variable(options, "options.linker")])));
  const launcher = await split([options.tool.cclauncher ?? ""]);
  if (launcher.length > 0 && !findProgram(launcher[0], shell))
    throw new ToolchainError(`cannot find '${launcher[0]}', which --ccLauncher names`);
  const linkerName = variable(options, "linkerexe");
  return {
    family: options.cc === "clang" || options.cc === "tcc" ? options.cc : "gcc",
    compiler,
    launcher,
    identity: [compiler, stampOf(compiler), ...COMPILER_VARIABLES.map((name) => shell.env[name] ?? "")].join("\0"),
    compileFlags: [
      ...ownArguments,
      ...compileFlags,
      ...[options.libDir, ...options.cIncludes].map((dir) => `-I${dir}`),
    ],
    projectDir: dirname(options.mainFile),
    linker: linkerName ? locate(options, linkerName, shell) : compiler,
    linkFlags: [...ownArguments, ...linkFlags],
    fastLinker: fastLinker(options, linkFlags, shell),
  };
}
