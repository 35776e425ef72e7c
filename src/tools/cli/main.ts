// The command line: loads the options, runs the command, and turns every failure into a message and an exit code.
import { isLeft, right } from "fp-ts/lib/Either.js";
import { ToolchainError } from "../../backend/toolchain/programs.ts";
import { VerifyError } from "../../engine/index.ts";
import { foldStyle } from "../../ir/names.ts";
import { BACKENDS } from "../../ir/settings.ts";
import { isOn, runsProgram } from "../../queries/modules/config/options.ts";
import { isCompilerSwitch } from "../../queries/modules/config/switches.ts";
import { InternalError, misuse, type Outcome } from "../driver/outcome.ts";
import { type CommandLine, parseCommandLine, valueOf } from "./command-line.ts";
import { compile } from "../driver/compile.ts";
import type { Installation } from "../host/installation.ts";
import { describeOptions, listsNotes } from "./listings.ts";
import { OUT_OF_MEMORY } from "../process/out-of-memory.ts";
import { absoluteLine, Reporter } from "./report.ts";
import { Exit, UsageError } from "../driver/run.ts";
import { runOutput } from "../driver/run-output.ts";
import { runScript } from "../driver/script.ts";
import { requireProgram, configureRun, type Configured } from "../driver/load-options.ts";
import { Terminal } from "./terminal.ts";
import { projectToolNamed, toolNamed } from "./tool-table.ts";
import { HELP, VERSION } from "./usage.ts";

const OTHER_COMMANDS = /^(objc|compiletooc|(json)?doc0|(md|rst|doc)2tex|secret|jsonscript)$/;

/** These are no commands of Nim, so a project may have a task of the same name. */
const LIKELY_TASKS = ["inspect", "test", "watch", "cache"];

const exitCodeOf = (outcome: Outcome<unknown>): Outcome<number> => (isLeft(outcome) ? outcome : right(0));

async function runCommand(configured: Configured, line: CommandLine): Promise<Outcome<number>> {
  const { run, world, options } = configured;
  const { command } = options;
  const reporter = new Reporter(run.terminal, options);
  reporter.report(options.messages, absoluteLine);
  if (reporter.errors > 0) return right(1);
  run.terminal.hidesProgress = options.tool.processing === "off" || options.notes["hint:processing"] === false;
  describeOptions(run.terminal, options);
  const tool = projectToolNamed(command);
  if (tool) return right(await tool(configured, line));
  if (command === "help" || command === "nop" || (command === "" && listsNotes(options))) return right(0);
  if (command === "") return misuse("command missing; see nimq --help");
  if (OTHER_COMMANDS.test(foldStyle(command))) return misuse(`not implemented in nimq: the command '${command}'`);
  if (![...BACKENDS, "r", "e", "check"].includes(command)) return misuse(`invalid command: ${command}`);

  const program = requireProgram(world, options);
  if (isLeft(program)) return program;
  if (command === "e" || (command === "check" && options.mainFile.endsWith(".nims"))) {
    return exitCodeOf(runScript(run, world, options.mainFile, options, { cwd: run.cwd, home: run.env.HOME ?? "/" }));
  }
  const runs = runsProgram(options);
  if (line.programArguments.length > 0 && !runs && command === line.command) {
    return misuse("arguments can only be given if the '--run' option is selected; options go before the file");
  }
  const compiled = await compile(run, world, options, reporter)();
  if (isLeft(compiled) || !runs || isOn(options, "compileonly") || isOn(options, "nolinking"))
    return exitCodeOf(compiled);
  return exitCodeOf(await runOutput(run, compiled.right, line.programArguments)());
}

/** The task wins unless the line has something that only the tool takes, or the task itself has started us. */
const mayBeTask = ({ command, file, switches }: CommandLine): boolean =>
  LIKELY_TASKS.includes(command) &&
  process.env.NIMQ_TASK !== command &&
  file === undefined &&
  switches.every(({ name }) => isCompilerSwitch(name));

async function start(
  args: readonly string[],
  installation: Installation,
  terminal: Terminal,
): Promise<Outcome<number>> {
  const line = parseCommandLine(args);
  const tool = toolNamed(valueOf(line, "fullhelp", "advanced") === undefined ? line.command : "fullhelp");
  if (tool && mayBeTask(line)) {
    process.env.NIMQ_TASK = line.command;
    const configured = configureRun(args, line, installation, terminal);
    delete process.env.NIMQ_TASK;
    if (isLeft(configured)) return configured;
    if (configured.right.options.command !== line.command) return runCommand(configured.right, line);
  }
  if (tool) return right(await tool({ args, line, installation, terminal, main }));
  const asksHelp = args.length === 0 || valueOf(line, "h", "help") !== undefined;
  if (asksHelp || valueOf(line, "v", "version") !== undefined) {
    terminal.line("out", asksHelp ? HELP : VERSION);
    return right(0);
  }
  const configured = configureRun(args, line, installation, terminal);
  if (isLeft(configured)) return configured;
  if (line.command === "help" && !configured.right.options.configFiles.some((file) => file.endsWith(".nims"))) {
    terminal.line("out", HELP);
  }
  return runCommand(configured.right, line);
}

/** Names a failure that is not the program's own, in one line. */
function explain(thrown: unknown): string {
  const error = thrown instanceof InternalError ? thrown.cause : thrown;
  if (error instanceof UsageError || error instanceof ToolchainError) return error.message;
  if (error instanceof VerifyError) return `--verify found a stale result: ${error.message}`;
  const message = error instanceof Error ? error.message : JSON.stringify(error);
  if (error instanceof Error && "syscall" in error) return message;
  const during = thrown instanceof InternalError && thrown.during ? ` (last step: ${thrown.during})` : "";
  if (error instanceof RangeError && /call stack/.test(message))
    return `the program nests too deeply for nimq's stack${during}`;
  if (
    error instanceof RangeError &&
    /Invalid (string|(typed )?array) length|allocation failed|maximum size/.test(message)
  )
    return `${OUT_OF_MEMORY}${during}`;
  return `internal error in nimq: ${message.split("\n")[0]}${during}`;
}

/** Prints a failure, and gives the exit code. */
function report(terminal: Terminal, error: unknown): number {
  // Nim's `quit` clamps its code, which keeps it apart from those that stand for a signal.
  if (error instanceof Exit) return Math.max(-128, Math.min(error.code, 127)) & 255;
  const cause = error instanceof InternalError ? error.cause : error;
  if (error instanceof ToolchainError && error.detail) terminal.line("err", error.detail);
  else if (process.env.NIMQ_TRACE && cause instanceof Error && !(cause instanceof UsageError)) {
    terminal.line("err", cause.stack ?? "");
  }
  terminal.line("err", `Error: ${explain(error)}`);
  return 1;
}

export async function main(args: readonly string[], installation: Installation): Promise<number> {
  if (process.env.NIMQ_TRACE) Error.stackTraceLimit = 25;
  const terminal = new Terminal();
  try {
    const outcome = await start(args, installation, terminal);
    return isLeft(outcome) ? report(terminal, outcome.left) : outcome.right;
  } catch (error) {
    return report(terminal, error);
  }
}
