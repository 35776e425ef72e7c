// What the options ask of the documentation commands.
import { basename, dirname, join, relative, resolve } from "node:path";
import type { DocRequest } from "../../queries/doc/model.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { interpolate } from "../../queries/modules/config/paths.ts";
import { type Run, UsageError } from "../driver/run.ts";

function sourceUrlOf({ tool, variables }: Options): string | undefined {
  const repository = variables["git.url"] || tool.docseesrcurl;
  if (!repository) return undefined;
  if (/^\s*(javascript|data|vbscript):/i.test(repository))
    throw new UsageError(`'${repository}' is no address of a repository`);
  const commit = variables["git.commit"] || "master";
  const pattern = repository.includes("$path")
    ? repository
    : `${repository.replace(/\/$/, "")}/tree/$commit/$path#L$line`;
  return interpolate(pattern, (name) => (name === "commit" ? commit : `\${${name}}`));
}

function rootOf(run: Run, { tool: { docroot } }: Options): string | undefined {
  if (!docroot?.startsWith("@")) return docroot ? resolve(run.cwd, docroot) : undefined;
  if (["@pkg", "@path", "@default"].includes(docroot)) return docroot;
  throw new UsageError(`--docRoot takes a folder, @pkg, @path or @default, but '${docroot}' was given`);
}

export function requestOf(run: Run, options: Options): DocRequest {
  const { command, mainFile, tool } = options;
  const wholeProject = isOn(options, "project");
  // For a whole project, `--out` names the folder.
  const out = wholeProject && !/\.(html|json)$/.test(tool.out ?? "") ? undefined : tool.out;
  const home = command.endsWith("2html") ? run.cwd : dirname(mainFile);
  const outDir = tool.outdir ?? (out ? dirname(out) : (tool.out ?? join(home, "htmldocs")));
  return {
    format: command === "jsondoc" ? "json" : command === "ctags" ? "tags" : "html",
    isRst: command === "rst2html",
    outDir,
    mainPage: out && (tool.outdir ? relative(outDir, out) : basename(out)),
    wholeProject,
    root: rootOf(run, options),
    hasIndex: /^doc|html$/.test(command) && (tool.index ?? (wholeProject ? "on" : "off")) !== "off",
    showsPrivate: isOn(options, "docinternal"),
    showsPrivateFields: isOn(options, "docinternal") || isOn(options, "shownonexports"),
    readsIndexFiles: !isOn(options, "noimportdoc") && tool.index !== "only",
    sourceUrl: sourceUrlOf(options),
  };
}
