// The command line: settles the options, runs the command, and turns every failure into a message and an exit code.
import { ToolchainError } from "../backend/toolchain/programs.ts";
import { VerifyError } from "../engine/index.ts";
import { foldStyle } from "../ir/names.ts";
import { searchPathsOf } from "../queries/modules/config/configuration.ts";
import type { World } from "../queries/modules/config/layers.ts";
import { isOn, type Options } from "../queries/modules/config/options.ts";
import { symbolChanges, withPredefined } from "../queries/modules/config/symbols.ts";
import { type CommandLine, parseCommandLine, valueOf } from "./command-line.ts";
import { compile, runOutput } from "./compile.ts";
import type { Installation } from "./installation.ts";
import { absoluteLine, Reporter } from "./report.ts";
import { Exit, type Run, UsageError } from "./run.ts";
import { runScript } from "./script.ts";
import { InternalError } from "./session.ts";
import { requireProgram, settle } from "./settle.ts";
import { Terminal } from "./terminal.ts";
import { toolNamed } from "./tool-table.ts";
import { HELP, VERSION } from "./usage.ts";

const OTHER_COMMANDS = /^(cpp|objc|js|compiletocpp|compiletooc|doc|doc2|jsondoc|ctags|gendepend|(md|rst)2\w+|secret)$/;

function dump(run: Run, world: World, options: Options): void {
  const symbols = [...withPredefined(symbolChanges(options, "program")).keys()].sort();
  const lines = ["-- list of currently defined symbols --", ...symbols, "-- end of list --"];
  run.terminal.line("out", [...lines, ...searchPathsOf(world, options)].join("\n"));
}

async function runCommand(run: Run, world: World, line: CommandLine, options: Options): Promise<number> {
  const { command } = options;
  const reporter = new Reporter(run.terminal, options);
  reporter.report(options.messages, absoluteLine);
  if (reporter.errors > 0) return 1;
  if (command === "dump") dump(run, world, options);
  if (["dump", "help", "nop"].includes(command)) return 0;
  if (command === "") throw new UsageError("command missing; see nimq --help");
  if (OTHER_COMMANDS.test(foldStyle(command)))
    throw new UsageError(`not implemented in nimq: the command '${command}'`);
  if (!["c", "r", "e", "check"].includes(command)) throw new UsageError(`invalid command: ${command}`);

  requireProgram(world, options);
  if (command === "e" || (command === "check" && options.mainFile.endsWith(".nims"))) {
    runScript(run, world, options.mainFile, options, { cwd: run.cwd, home: run.env.HOME ?? "/" });
    return 0;
  }
  const runs = command === "r" || (command === "c" && isOn(options, "run"));
  if (line.programArguments.length > 0 && !runs && command === line.command) {
    throw new UsageError("arguments can only be given if the '--run' option is selected; options go before the file");
  }
  if (!(await compile(run, world, options, reporter))) return 1;
  if (runs && !isOn(options, "compileonly") && !isOn(options, "nolinking"))
    runOutput(run, options, line.programArguments);
  return 0;
}

async function start(args: readonly string[], installation: Installation, terminal: Terminal): Promise<number> {
  const line = parseCommandLine(args);
  const tool = toolNamed(line.command);
  if (tool) return tool({ args, line, installation, terminal });
  const asksHelp = args.length === 0 || valueOf(line, "h", "help", "fullhelp", "advanced") !== undefined;
  if (asksHelp || valueOf(line, "v", "version") !== undefined) {
    terminal.line("out", asksHelp ? HELP : VERSION);
    return 0;
  }
  const { run, world, options } = settle(args, line, installation, terminal);
  if (line.command === "help" && !options.configFiles.some((file) => file.endsWith(".nims"))) {
    terminal.line("out", HELP);
  }
  return runCommand(run, world, line, options);
}

/** Names a failure that is not the program's own, in one line. */
function explain(thrown: unknown): string {
  const error = thrown instanceof InternalError ? thrown.cause : thrown;
  if (error instanceof UsageError || error instanceof ToolchainError) return error.message;
  if (error instanceof VerifyError) return `--verify found a stale result: ${error.message}`;
  const message = error instanceof Error ? error.message : JSON.stringify(error);
  if (error instanceof Error && "syscall" in error) return message;
  const during = thrown instanceof InternalError && thrown.during ? ` (last step: ${thrown.during})` : "";
  return `internal error in nimq: ${message.split("\n")[0]}${during}`;
}

export async function main(args: readonly string[], installation: Installation): Promise<number> {
  if (process.env.NIMQ_TRACE) Error.stackTraceLimit = 25;
  const terminal = new Terminal();
  try {
    return await start(args, installation, terminal);
  } catch (error) {
    if (error instanceof Exit) return error.code;
    const cause = error instanceof InternalError ? error.cause : error;
    if (error instanceof ToolchainError && error.detail) terminal.line("err", error.detail);
    else if (process.env.NIMQ_TRACE && cause instanceof Error && !(cause instanceof UsageError)) {
      terminal.line("err", cause.stack ?? "");
    }
    terminal.line("err", `Error: ${explain(error)}`);
    return 1;
  }
}
