// Every command and option, as `--fullhelp` and the shells' completions show them.
import { PROCESSORS } from "../../ir/target.ts";
import { OPERATING_SYSTEMS } from "../../queries/modules/config/platforms.ts";
import { EXPERIMENTAL_FEATURES, HINTS, LEGACY_FEATURES, WARNINGS } from "../../queries/modules/config/vocabulary.ts";
import { CACHE_PARTS } from "../cache/limit.ts";
import { TEST_OPTIONS } from "../test/options.ts";

export interface Flag {
  readonly name: string;
  /** Its choices, or a placeholder such as `DIR`. A flag without either takes no value. */
  readonly value: readonly string[] | string;
  readonly meaning: string;
  /** The one command that takes it. */
  readonly command?: string;
}

export interface Command {
  readonly name: string;
  readonly meaning: string;
  /** The words that may follow it, if these are not files. */
  readonly words?: readonly string[];
}

export const SHELLS = ["bash", "zsh", "fish"] as const;

export const COMMANDS: readonly Command[] = [
  { name: "c", meaning: "build an executable" },
  { name: "cpp", meaning: "build an executable through C++" },
  { name: "js", meaning: "build a JavaScript file" },
  { name: "r", meaning: "build in the cache folder, and run" },
  { name: "check", meaning: "report every error, and build nothing" },
  { name: "watch", meaning: "build again after every change" },
  { name: "why", meaning: "build, and explain why each declaration was checked again" },
  { name: "query", meaning: "answer a question about a place, as JSON" },
  { name: "lsp", meaning: "run a language server" },
  { name: "e", meaning: "run a NimScript file" },
  { name: "test", meaning: "run testament-style tests" },
  { name: "doc", meaning: "write HTML documentation, and run its examples" },
  { name: "jsondoc", meaning: "write documentation as JSON" },
  { name: "md2html", meaning: "turn a Markdown file into a page" },
  { name: "rst2html", meaning: "turn a reStructuredText file into a page" },
  { name: "buildIndex", meaning: "merge the .idx files of a folder into one index" },
  { name: "ctags", meaning: "list the names that a module exports" },
  { name: "genDepend", meaning: "write the imports as a Graphviz file" },
  { name: "inspect", meaning: "show code as a stage of the compiler sees it" },
  { name: "dump", meaning: "list the defined symbols and the search paths" },
  { name: "cache", meaning: "show, check or clear the cache", words: ["show", "check", "clear", ...CACHE_PARTS] },
  { name: "completions", meaning: "print the completion script for a shell", words: SHELLS },
  { name: "help", meaning: "list the tasks of config.nims" },
];

const ON_OFF = ["on", "off"];

type Rows = Readonly<Record<string, readonly [Flag["value"], string]>>;

const ROWS: Readonly<Record<string, Rows>> = {
  "Symbols and modules": {
    define: ["NAME[=VALUE]", "define a symbol (-d)"],
    undef: ["NAME", "undefine a symbol (-u)"],
    path: ["DIR", "search a folder for modules (-p)"],
    excludePath: ["DIR", "take a folder out of the search"],
    lib: ["DIR", "the standard library"],
    import: ["FILE", "import a module into every other"],
    include: ["FILE", "include a file in every module"],
    nimblePath: ["DIR", "search a folder of installed packages"],
    noNimblePath: ["", "search no installed packages"],
    clearNimblePath: ["", "forget the folders of packages named so far"],
    eval: ["CODE", "take the program from the command line"],
    putenv: ["NAME=VALUE", "set an environment variable"],
    skipCfg: [ON_OFF, "leave out the stock defaults"],
    skipUserCfg: [ON_OFF, "leave out the config files of the user"],
    skipParentCfg: [ON_OFF, "leave out the config files of parent folders"],
    skipProjCfg: [ON_OFF, "leave out the config files of the project"],
  },
  Output: {
    run: ["", "run the program (-r)"],
    out: ["FILE", "name the output (-o)"],
    outdir: ["DIR", "the folder of the output"],
    useNimcache: ["", "put the output in the cache folder"],
    nimcache: ["DIR", "where to keep the results for this project"],
    forceBuild: [ON_OFF, "reuse nothing (-f)"],
    app: [["console", "gui", "lib", "staticlib"], "the kind of output"],
    backend: [["c", "cpp", "js"], "the back end (-b)"],
    sourcemap: [ON_OFF, "write a source map beside a JavaScript file"],
    jsbigint64: [ON_OFF, "integers of 64 bits are BigInt in JavaScript"],
    compileOnly: [ON_OFF, "write the C files, and stop (-c)"],
    noLinking: [ON_OFF, "compile the C files, and stop"],
    genScript: [ON_OFF, "write the C files, and a script that builds them"],
    asm: ["", "also write the assembly of each C file"],
    noMain: [ON_OFF, "emit no main function"],
    nimMainPrefix: ["PREFIX", "rename NimMain"],
    os: [Object.keys(OPERATING_SYSTEMS), "the target system"],
    cpu: [Object.keys(PROCESSORS), "the target processor"],
  },
  "Run time": {
    mm: [["orc", "arc", "atomicArc", "refc", "markAndSweep", "none"], "memory management"],
    opt: [["none", "speed", "size"], "what the C compiler optimises for"],
    threads: [ON_OFF, "support for threads"],
    exceptions: [["goto", "setjmp", "cpp", "quirky"], "setjmp is served by goto"],
    noCppExceptions: ["", "C++ code neither throws nor catches"],
    header: ["NAME", "write NAME.h, which declares what is exported to C"],
    panics: [ON_OFF, "a defect ends the process"],
    stackTrace: [ON_OFF, "keep a trace of the calls"],
    lineTrace: [ON_OFF, "keep the lines in it"],
    profiler: [ON_OFF, "take samples for std/nimprof"],
    sinkInference: [ON_OFF, "a parameter that is stored becomes a sink"],
    excessiveStackTrace: [ON_OFF, "show whole paths in it"],
    stackTraceMsgs: [ON_OFF, "let setFrameMsg add to it"],
    checks: [ON_OFF, "all run-time checks (-x)"],
    assertions: [ON_OFF, "assert (-a)"],
    objChecks: [ON_OFF, "conversions of objects"],
    fieldChecks: [ON_OFF, "fields of variants"],
    rangeChecks: [ON_OFF, "ranges"],
    boundChecks: [ON_OFF, "indexes"],
    overflowChecks: [ON_OFF, "integer overflow"],
    floatChecks: [ON_OFF, "NaN and Inf"],
    nanChecks: [ON_OFF, "NaN"],
    infChecks: [ON_OFF, "Inf"],
  },
  Language: {
    experimental: [EXPERIMENTAL_FEATURES, "switch on a feature"],
    legacy: [LEGACY_FEATURES, "switch on an old behaviour"],
    trmacros: [ON_OFF, "term-rewriting macros"],
    multimethods: [ON_OFF, "dispatch on every object argument"],
    deepcopy: [ON_OFF, "allow deepCopy under ARC and ORC"],
    maxLoopIterationsVM: ["N", "the limit for loops at compile time"],
    maxCallDepthVM: ["N", "the limit for recursion at compile time"],
  },
  "C tools": {
    cc: [["gcc", "clang", "llvm_gcc", "tcc", "env"], "the C compiler"],
    ccLauncher: ["COMMAND", "run it through ccache, sccache or distcc"],
    passC: ["FLAGS", "flags for the C compiler (-t)"],
    passL: ["FLAGS", "flags for the linker (-l)"],
    cincludes: ["DIR", "search a folder for headers"],
    clibdir: ["DIR", "search a folder for libraries"],
    clib: ["NAME", "link a library"],
    compile: ["FILE", "compile and link a C file"],
    link: ["FILE", "link an object file"],
    dynlibOverride: ["NAME", "link this library, instead of loading it at run time"],
    dynlibOverrideAll: ["", "the same for every library"],
    debugger: [["native"], "build for gdb"],
    debuginfo: [ON_OFF, "debug information"],
    lineDir: [ON_OFF, "line directives in the C"],
    parallelBuild: ["N", "C compilers side by side; 0 for one on each core"],
    listCmd: ["", "print the commands that run"],
  },
  Messages: {
    hints: [["on", "off", "list"], "all hints"],
    warnings: [["on", "off", "list"], "all warnings (-w)"],
    hint: [HINTS, "one hint; add :off to silence it"],
    warning: [WARNINGS, "one warning; add :off to silence it"],
    hintAsError: [HINTS, "make a hint an error"],
    warningAsError: [WARNINGS, "make a warning an error"],
    styleCheck: [["off", "hint", "error", "usages"], "check the spelling of names"],
    errorMax: ["N", "stop after this many errors; 0 for no limit"],
    verbosity: [["0", "1", "2", "3"], "which hints and warnings are on"],
    showAllMismatches: [ON_OFF, "list every candidate of a failed call"],
    spellSuggest: ["N", "the most names to suggest for a misspelt one"],
    colors: [["on", "off", "auto"], "colour"],
    filenames: [["abs", "canonical", "legacyRelProj"], "how files are named"],
    processing: [["dots", "filenames", "off"], "the line of progress on a terminal"],
    stdout: [ON_OFF, "print messages on standard output"],
    unitsep: [ON_OFF, "end each message with byte 31"],
    msgFormat: [["text", "json", "sexp"], "print messages for other programs"],
  },
  Documentation: {
    project: ["", "document every module of the package"],
    index: [["on", "off", "only"], "write the index"],
    docRoot: ["DIR", "lay out the pages as the modules are below this folder"],
    docCmd: ["FLAGS", "flags for the examples, or skip"],
    docSeeSrcUrl: ["URL", "link to the source in this repository"],
    docInternal: ["", "document private symbols too"],
    noImportdoc: [ON_OFF, "read no .idx files"],
  },
  "Looking inside": {
    expandMacro: ["NAME", "show what a macro expands to"],
    expandArc: ["NAME", "show the hooks and moves of a routine"],
    stats: ["", "show how much work ran and how much was reused"],
    verify: ["", "redo reused work, and report any that differs"],
    trace: ["", "log queries and overload decisions"],
    profile: ["FILE", "write a Chrome trace of the build"],
    executionLog: ["FILE", "write what ran and why"],
    version: ["", "print the version (-v)"],
    help: ["", "print the common options (-h)"],
    fullhelp: ["", "print every option"],
  },
};

const flagsOf = (rows: Rows, command?: string): Flag[] =>
  Object.entries(rows).map(([name, [value, meaning]]) => ({ name, value, meaning, command }));

export const FLAG_GROUPS: Readonly<Record<string, readonly Flag[]>> = {
  ...Object.fromEntries(Object.entries(ROWS).map(([title, rows]) => [title, flagsOf(rows)])),
  "For test": flagsOf(TEST_OPTIONS, "test").map((flag) => ({
    ...flag,
    value: /^:(.*)/.exec(flag.value as string)?.[1] ?? "",
  })),
  "For inspect": flagsOf(
    { format: [["text", "json", "yaml"], "how to print it"], main: ["FILE", "the main module"] },
    "inspect",
  ),
  "For query": flagsOf({ project: ["FILE", "the main module"] }, "query"),
  "For lsp": flagsOf({ project: ["FILE", "a main module"] }, "lsp"),
  "For cache": flagsOf({ repair: ["", "remove what check finds damaged"] }, "cache"),
};

export const FLAGS: readonly Flag[] = Object.values(FLAG_GROUPS).flat();

/** These have no meaning for nimq, and change nothing. */
export const IGNORED_FLAGS = [
  "cppCompileToNamespace",
  "declaredLocs",
  "embedsrc",
  "implicitStatic",
  "incremental",
  "nimBasePattern",
  "tlsEmulation",
];

/** Each of these ends the command with an error that names it. */
export const REFUSED_FLAGS = [
  "--backend:objc",
  "--benchmarkVM:on",
  "--defusages:a.nim,1,1",
  "--hotCodeReloading:on",
  "--mm:boehm",
  "--mm:go",
  "--mm:regions",
  "--profileVM:on",
];
