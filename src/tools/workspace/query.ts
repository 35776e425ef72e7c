// `nimq query`: one question of the API, answered as JSON.
import { type Either, left, right } from "fp-ts/lib/Either.js";
import type { Failure } from "../../api.ts";
import { foldStyle } from "../../ir/names.ts";
import { UsageError } from "../driver/run.ts";
import type { Invocation } from "../cli/tool-table.ts";
import { usualLibrary, Work } from "../host/installation.ts";
import { mainFilesFor, splitProjects } from "../resident/main-file.ts";
import { canonicalPath } from "../resident/paths.ts";
import { type Ask, SeveralPrograms } from "../resident/several-programs.ts";
import { failureOf } from "./failures.ts";
import { History } from "./history.ts";
import { METHODS } from "./methods.ts";
import { Project } from "./project.ts";

const OF_PLACE = [
  "typeOf",
  "resolveOverload",
  "definition",
  "references",
  "completions",
  "nodeAt",
  "typedTree",
  "effects",
  "callers",
  "callees",
] as const;
const OF_FILE = ["modules", "symbols", "uses"] as const;

const USAGE = `usage: nimq query ${OF_PLACE.join("|")} FILE:LINE:COL [--project:MAIN]... [options]
       nimq query ${OF_FILE.join("|")} [FILE] [--project:MAIN]... [options]`;

/** `named` are the main modules of `--project`. Without any, the first likely one that has the file is the program. */
async function answer(
  ask: Ask,
  word: string,
  where: string | undefined,
  named: readonly string[],
): Promise<Either<Failure, unknown>> {
  const isAsked = (name: string): boolean => foldStyle(name) === foldStyle(word);
  const [ofPlace, ofFile] = [OF_PLACE.find(isAsked), OF_FILE.find(isAsked)];
  const [, path = ofFile && where, line, column] = /^(.+):(\d+):(\d+)$/.exec(where ?? "") ?? [];
  if (ofPlace ? line === undefined : !ofFile || line !== undefined || (path ?? named[0]) === undefined)
    throw new UsageError(USAGE);
  const file = path === undefined ? undefined : canonicalPath(path);
  const programs = new SeveralPrograms(named.length > 0 ? named : mainFilesFor(file!, process.cwd()), ask);
  const place = { file: file!, line: Number(line), column: Number(column) };
  const method = ofPlace ?? (ofFile === "symbols" ? "moduleSymbols" : ofFile!);
  switch (method) {
    case "modules":
      return named.length > 0 ? programs.ofAll(undefined, method, null) : programs.ofFirst(file!, method, null);
    case "moduleSymbols":
    case "uses":
      return named.length > 0 ? programs.ofAll(file, method, { file }) : programs.ofFirst(file!, method, { file });
    case "callers":
    case "callees":
      return named.length > 0 ? programs.ofDeclarers(method, place) : programs.ofFirst(file!, method, place);
    default:
      return programs.ofFirst(file!, method, place);
  }
}

export async function query({ args, installation, terminal }: Invocation): Promise<number> {
  const [, word = "", where, ...extra] = args.filter((arg) => !arg.startsWith("-"));
  if (extra.length > 0) throw new UsageError(USAGE);
  const { mains, flags } = splitProjects(args);
  let open: { readonly main: string; readonly project: Project } | undefined;
  const ask: Ask = async (main, method, argument) => {
    try {
      if (open?.main !== main) {
        open?.project.close();
        open = { main, project: new Project([...flags, main], installation) };
      }
      const { project } = open;
      const served = { project, history: new History(project), usualLibDir: usualLibrary(installation, process.env) };
      return right((await METHODS[method](served, argument as never)) as never);
    } catch (error) {
      return left(failureOf(error));
    }
  };
  try {
    const result = await answer(ask, word, where, mains);
    if (result._tag === "Left") {
      const { kind, text } = result.left;
      return (terminal.line("err", kind === "query" ? `Error: ${text}` : text), 1);
    }
    terminal.line("out", JSON.stringify(result.right, null, 2));
    installation.finished(Work.Query);
    return 0;
  } finally {
    open?.project.close();
  }
}
