// The commands that compile and link, as the shell text that Nim makes from the options, variables and pragmas.
import { dirname, join } from "node:path";
import type { BuildDirective } from "../../ir/definition.ts";
import { foldStyle } from "../../ir/names.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { interpolate } from "../../queries/modules/config/paths.ts";
import { quoted, type Shell } from "./programs.ts";

export interface CommandSettings {
  readonly options: Options;
  readonly directives: readonly BuildDirective[];
  readonly shell: Shell;
}

/** What sets one file's command apart from another's. */
export interface FileSettings {
  readonly language: "c" | "c++";
  readonly isGenerated: boolean;
  /** The module's or file's name, for variables such as `NAME.always`. */
  readonly stem?: string;
  readonly flags: readonly string[];
}

interface Family {
  readonly programs: Readonly<Record<FileSettings["language"], string>>;
  /** These count where no variable is set. */
  readonly flags: Readonly<Record<"debug" | "speed" | "size", string>>;
}

const GNU: Omit<Family, "programs"> = {
  flags: { debug: "-g", speed: "-O3 -fno-ident", size: "-Os -fno-ident" },
};

const FAMILIES: Readonly<Record<string, Family>> = {
  gcc: { ...GNU, programs: { c: "gcc", "c++": "g++" } },
  clang: { ...GNU, programs: { c: "clang", "c++": "clang++" } },
  llvm_gcc: { ...GNU, programs: { c: "llvm-gcc", "c++": "llvm-g++" } },
  tcc: { ...GNU, programs: { c: "tcc", "c++": "tcc" }, flags: { debug: "-g", speed: "", size: "" } },
  env: { ...GNU, programs: { c: "cc", "c++": "c++" }, flags: { debug: "-g", speed: "-O3", size: "-O1" } },
};

const LINK_TEMPLATE = "$buildgui $builddll -o $exefile $objfiles $options";
const CPP_FLAGS = "-std=gnu++17 -funsigned-char";
const NO_ALIASING = "-fno-strict-aliasing";

export const languageOf = (file: string): FileSettings["language"] =>
  /\.(C|cc|cpp|CPP|c\+\+|cp|cxx)$/.test(file) ? "c++" : "c";

export const isApple = (os: string): boolean => os === "macosx" || os === "ios";

export const isCrossBuild = (options: Options): boolean => `${options.cpu}.${options.os}` !== options.host;

/**
 * For another machine, `arm64.linux.gcc.exe` counts before `gcc.exe`, unless the C is to be compiled there. The C++ back
 * end reads `gcc.cpp.exe`, and so on.
 */
export function compilerVariable(options: Options, suffix: string, isCpp = options.backend === "cpp"): string {
  const name = `${foldStyle(options.cc)}.${isCpp && suffix !== "path" ? "cpp." : ""}${suffix}`;
  const isCross = isCrossBuild(options) && !isOn(options, "compileonly");
  const forTarget = isCross ? options.variables[`${options.cpu}.${options.os}.${name}`] : undefined;
  return (
    forTarget ??
    options.variables[name] ??
    (isCpp && suffix === "linktmpl" ? compilerVariable(options, suffix, false) : "")
  );
}

const fromEnvironment = ({ options, shell }: CommandSettings, name: string): string =>
  (options.cc === "env" && shell.env[name]) || "";

const pragmas = ({ directives }: CommandSettings, kind: "passC" | "passL"): string[] =>
  directives.flatMap((directive) => (directive.kind === kind ? [directive.text] : []));

const joined = (parts: readonly (string | false)[]): string => parts.filter(Boolean).join(" ");

/** Nim adds a C flag only if it is not there yet. Flags for the linker keep their repeats. */
const withNewFlags = (start: string, flags: readonly string[]): string =>
  flags.reduce((all, flag) => (` ${all} `.includes(` ${flag.trim()} `) ? all : joined([all, flag])), start);

/** Fills in `$lib`, `$nim` and `values`, and leaves any other variable to the shell. */
function filled(template: string, { libDir }: Options, values: Readonly<Record<string, string>>): string {
  const known = new Map(Object.entries({ lib: quoted(libDir), nim: quoted(dirname(libDir)), ...values }));
  return interpolate(template, (name) => known.get(foldStyle(name)) ?? `\${${name}}`);
}

function programText(settings: CommandSettings, role: "exe" | "linkerexe", language: FileSettings["language"]): string {
  const { options } = settings;
  const ofC = options.backend === "cpp" && language === "c++" ? "" : compilerVariable(options, role, false);
  const chosen = (language === "c++" && compilerVariable(options, role, true)) || ofC;
  const ofEnvironment = fromEnvironment(settings, language === "c" ? "CC" : "CXX");
  if (!chosen && ofEnvironment) return ofEnvironment;
  const [dir, name] = [compilerVariable(options, "path"), chosen || FAMILIES[options.cc].programs[language]];
  return quoted(filled(dir ? join(dir, name) : name, options, { lib: options.libDir, nim: dirname(options.libDir) }));
}

const fileVariable = ({ variables }: Options, stem: string | undefined, suffix: string): string | undefined =>
  stem === undefined ? undefined : variables[`${foldStyle(stem)}.${suffix}`];

const FILE_VARIABLE = /^(.*)\.(always|debug|speed|size)$/;
const stemsWithVariables = new WeakMap<Options, ReadonlySet<string>>();

/** Every unit of every build asks, and hardly any has one. */
export function hasFileVariables(options: Options, stem: string | undefined): boolean {
  let stems = stemsWithVariables.get(options);
  if (!stems) {
    stems = new Set(Object.keys(options.variables).flatMap((name) => FILE_VARIABLE.exec(name)?.[1] ?? []));
    stemsWithVariables.set(options, stems);
  }
  return stem !== undefined && stems.size > 0 && stems.has(foldStyle(stem));
}

/** Lacks the file, the output and the project's folder. That is searched last, and kept apart to share objects. */
export function compileText(settings: CommandSettings, file: FileSettings): string {
  const { options } = settings;
  const isCpp = options.backend === "cpp" && file.language === "c++";
  const modeFlags = (mode: keyof Family["flags"]): string =>
    fileVariable(options, file.stem, mode) ??
    (compilerVariable(options, `options.${mode}`, isCpp) || FAMILIES[options.cc].flags[mode]);
  const always = compilerVariable(options, "options.always", isCpp);
  // The collector finds its roots on the stack.
  const keepsFrames = options.mm === "refc" && (options.cc === "gcc" || options.cc === "clang");
  const requested = [
    ...pragmas(settings, "passC"),
    ...(keepsFrames ? ["-fno-omit-frame-pointer"] : []),
    ...options.passC,
  ];
  return joined([
    programText(settings, "exe", file.language),
    "-c",
    fromEnvironment(settings, isCpp ? "CXXFLAGS" : "CFLAGS"),
    file.language === "c++" && CPP_FLAGS,
    // Generated code reads one type's memory as another's, whatever the configuration says.
    file.isGenerated && !always.includes(NO_ALIASING) && NO_ALIASING,
    withNewFlags(always, requested),
    isOn(options, "debuginfo") && modeFlags("debug"),
    options.opt !== "none" && modeFlags(options.opt),
    fileVariable(options, file.stem, "always") ?? "",
    options.app === "lib" && options.os !== "windows" && "-fPIC",
    withNewFlags("", file.flags),
    ...[options.libDir, ...options.cIncludes].map((dir) => quoted(`-I${dir}`)),
  ]);
}

export interface LinkSettings {
  /** Shell text. */
  readonly output: string;
  readonly objects: string;
  /** That of the output's file. */
  readonly name: string;
  readonly mapFile: string;
  readonly language: FileSettings["language"];
}

/** With link-time optimisation clang's objects are bitcode, which only its own archiver can index. */
function archiverFor(settings: CommandSettings): string {
  const isBitcode = compileText(settings, { language: "c", isGenerated: true, flags: [] }).includes(" -flto");
  return settings.options.cc === "clang" && settings.options.os !== "macosx" && isBitcode ? "llvm-ar" : "ar";
}

function libraryFlags({ os, cc }: Options, name: string): string {
  // A dylib records the name by which programs will seek it, which would otherwise be that of a scratch file.
  if (isApple(os)) return `-dynamiclib -install_name ${quoted(`@rpath/${name}`)}`;
  // Thread variables would have a DLL ask for gcc's own.
  return os === "windows" && cc === "gcc" ? "-shared -static-libgcc" : "-shared";
}

export function linkText(
  settings: CommandSettings,
  { output, name, objects, mapFile, language }: LinkSettings,
): string {
  const { options } = settings;
  if (options.app === "staticlib") return `${archiverFor(settings)} rcs ${output} ${objects}`;
  const flags = joined([
    ...pragmas(settings, "passL"),
    ...options.passL,
    fromEnvironment(settings, "LDFLAGS"),
    ...options.cLibs.map((lib) => quoted(`-l${lib}`)),
    ...options.cLibDirs.map((dir) => quoted(`-L${dir}`)),
    compilerVariable(options, "options.linker"),
  ]);
  const command = filled(compilerVariable(options, "linktmpl") || LINK_TEMPLATE, options, {
    buildgui: options.app === "gui" && options.os === "windows" ? "-mwindows" : "",
    builddll: options.app === "lib" ? libraryFlags(options, name) : "",
    exefile: output,
    objfiles: objects,
    options: flags,
    mapfile: quoted(mapFile),
    vccplatform: "",
  });
  return `${programText(settings, "linkerexe", language)} ${command.trim()}`;
}
