// `nimq query`: one question of the API, answered as JSON.
import { foldStyle } from "../../ir/names.ts";
import { Work } from "../host/installation.ts";
import { mainFilesFor, splitProjects } from "../resident/main-file.ts";
import { canonicalPath } from "../resident/paths.ts";
import { UsageError } from "../driver/run.ts";
import type { Invocation } from "../cli/tool-table.ts";
import { isInProgram } from "../../queries/ide/program.ts";
import { failureOf } from "./failures.ts";
import { History } from "./history.ts";
import { METHODS } from "./methods.ts";
import { Project } from "./project.ts";

const QUESTIONS = ["typeOf", "resolveOverload", "definition", "references", "completions", "nodeAt"] as const;
const USAGE = `usage: nimq query ${QUESTIONS.join("|")} FILE:LINE:COL [--project:MAIN] [options]`;

/** The first of the likely programs that has the file, which is at worst its own. */
function projectFor(file: string, mains: readonly string[], open: (main: string) => Project): Project {
  for (const main of mains.slice(0, -1)) {
    const project = open(main);
    if (project.ask((program) => isInProgram(program, project.portable(file)))) return project;
    project.close();
  }
  return open(mains.at(-1)!);
}

export async function query({ args, installation, terminal }: Invocation): Promise<number> {
  const [, word = "", where = "", ...extra] = args.filter((arg) => !arg.startsWith("-"));
  const question = QUESTIONS.find((name) => foldStyle(name) === foldStyle(word));
  const [, path, line, column] = /^(.+):(\d+):(\d+)$/.exec(where) ?? [];
  if (!question || path === undefined || extra.length > 0) throw new UsageError(USAGE);
  const { mains: given, flags } = splitProjects(args);
  const place = { file: canonicalPath(path), line: Number(line), column: Number(column) };
  let project: Project | undefined;
  try {
    const mains = given.length > 0 ? given.slice(-1) : mainFilesFor(place.file, process.cwd());
    project = projectFor(place.file, mains, (main) => new Project([...flags, main], installation));
    terminal.line("out", JSON.stringify(METHODS[question]({ project, history: new History(project) }, place), null, 2));
    installation.finished(Work.Query);
    return 0;
  } catch (error) {
    const { kind, text } = failureOf(error);
    terminal.line("err", kind === "query" ? `Error: ${text}` : text);
    return 1;
  } finally {
    project?.close();
  }
}
