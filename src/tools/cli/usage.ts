// The text of `--version` and `--help`.
import manifest from "../../../package.json" with { type: "json" };
import { NIM_VERSION } from "../../queries/modules/config/vocabulary.ts";
import { HOST } from "../host/platform.ts";

/** nimble and other tools read the first line, which must have this form. */
export const VERSION = `Nim Compiler Version ${NIM_VERSION} [${HOST.os[0].toUpperCase()}${HOST.os.slice(1)}: ${HOST.cpu}]
nimq ${manifest.version}, an incremental compiler for Nim`;

export const HELP = `${VERSION}

usage: nimq COMMAND [options] FILE [arguments]

Commands:
  c, compile                build an executable
  cpp, js                   build through C++, or a JavaScript file; -b:js gives any command that target
  r                         build in the cache folder and run
  check                     report every error, and build nothing
  watch                     build again after every change; -r also restarts the program
  why                       build, and explain why each declaration was checked again
  query QUESTION FILE:LINE:COL
                            typeOf, resolveOverload, definition... as JSON
  lsp                       run a language server on standard input and output
  e                         run a NimScript file
  inspect VIEW FILE[:LINE]  show code as syntax, typed, symbol, type, ir, c or js
  test                      run testament-style tests; see nimq test --help
  doc, jsondoc              write documentation, and run its examples; --project for all modules
  md2html, rst2html         turn a text file into a page
  dump                      list the defined symbols and the search paths
  cache show|check|clear    look after the cache
  completions bash|zsh|fish print a completion script
  TASK                      run a task of config.nims; 'help' lists them

Options, written --name:value:
  -r, --run                 run the program, with the arguments after FILE
  -o, --out:FILE            name the output (see also --outdir:DIR)
  -d, --define:NAME[=VALUE] define a symbol; -d:release and -d:danger optimise
  -u, --undef:NAME          undefine a symbol
  -p, --path:DIR            search DIR for modules
  -f, --forceBuild          reuse nothing
  --lib:DIR                 the standard library (also NIMQ_LIB)
  --nimcache:DIR            where to keep this project's results
  --mm:orc|arc|refc|...     memory management
  --opt:none|speed|size     what the C compiler optimises for
  --app:console|lib|staticlib
  --threads:on|off  --panics:on|off  --stackTrace:on|off  --lineTrace:on|off
  -x, --checks:on|off       all run-time checks; or one: --assertions, --boundChecks...
  --cc:gcc|clang  --passC:FLAGS  --passL:FLAGS  --debugger:native
  --hints:on|off  --hint:NAME:on|off  --warnings:on|off  --warning:NAME:on|off
  --warningAsError:NAME     make a warning an error
  --errorMax:N              stop after N errors; 0 for no limit
  --stats                   show how much work ran and how much was reused
  --msgFormat:json|sexp     print one report a line, for other programs
  --trace[:FILE]            log queries and overload decisions
  --profile:FILE            write a Chrome trace of the build
  --verify                  redo reused work, and report any that differs
  -v, --version
  -h, --help

--fullhelp lists every option.`;
