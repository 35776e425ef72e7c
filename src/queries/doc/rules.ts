// The steps that write documentation. Each page is a step, so an edit redoes only the pages that show it.
import { basename, relative } from "node:path";
import { type Context, Deferred, type Rule, step, stepRule } from "../../engine/api.ts";
import { digest, fromBytes } from "../../ir/names.ts";
import { ALL, document, fileText } from "../catalog.ts";
import { describeModule, type Naming, targetsOf } from "./describe.ts";
import { indexFileText } from "./index-file.ts";
import { Layout, withoutExtension } from "./layout.ts";
import { nameKey } from "./links.ts";
import {
  docRequest,
  linkTargets,
  moduleDocs,
  modulePages,
  outputFiles,
  pageExamples,
  pageTargets,
  sourceFiles,
  type Target,
} from "./model.ts";
import { FRAME_ANCHORS, framed, headingList } from "./pages/frame.ts";
import { indexFiles } from "./pages/index-page.ts";
import { headingTargets, ModulePage, sourcePage } from "./pages/module-page.ts";
import { PageHost } from "./pages/page-host.ts";
import { sourceListing } from "./pages/source-page.ts";
import { Notes } from "./prose/notes.ts";
import { Prose } from "./prose/prose.ts";

/** The root of a build that turns the Markdown or reStructuredText file of its key into a page. */
export const renderText = step<undefined>("renderText");
const describe = step<Naming>("describeModule");
const renderModule = step<undefined>("renderModule");
const listSources = step<undefined>("listSources");
const renderSource = step<{ readonly file: string; readonly title: string }>("renderSource");
const renderIndex = step<undefined>("renderIndex");
const finish = step<undefined>("documented");

function output(cx: Context, path: string, text: string): void {
  cx.publish(outputFiles, ALL, { path, hash: digest(text), text: Deferred.of(text) });
}

function outputTargets(cx: Context, page: string, targets: readonly Target[]): void {
  if (!cx.read(docRequest, ALL).hasIndex) return;
  cx.publish(pageTargets, ALL, Deferred.of(targets));
  output(cx, `${withoutExtension(page)}.idx`, indexFileText(targets));
}

function plan(cx: Context): void {
  const request = cx.read(docRequest, ALL);
  const layout = new Layout(cx, request);
  const modules = layout.modules();
  const taken = new Set(["theindex"]);
  for (const module of modules.toReversed()) {
    let title = layout.titleOf(module);
    while (taken.has(title)) title += "_";
    taken.add(title);
    const page = (module === layout.mainFile && request.mainPage) || `${title}.${request.format}`;
    cx.publish(modulePages, module, page);
    cx.spawn(describe, module, { title, page, packageDir: layout.package.dir, packageName: layout.package.name });
  }
  for (const module of modules) cx.spawn(renderModule, module, undefined);
  if (request.format === "html" && !request.sourceUrl) cx.spawn(listSources, ALL, undefined);
  if (request.hasIndex && request.wholeProject) cx.spawn(renderIndex, ALL, undefined);
  cx.spawn(finish, ALL, undefined);
}

function describeOne(cx: Context, module: string, naming: Naming): void {
  const request = cx.read(docRequest, ALL);
  const layout = new Layout(cx, request);
  const doc = describeModule(cx, module, request, naming, (other) => layout.importName(other));
  cx.publish(moduleDocs, module, doc);
  for (const target of targetsOf(doc)) cx.publish(linkTargets, nameKey(target.name), target);
  for (const file of new Set([module, ...doc.entries.map((entry) => entry.file)]))
    cx.publish(sourceFiles, ALL, { page: sourcePage(doc, file), file, title: relative(doc.packageDir, file) });
}

function renderOne(cx: Context, module: string): void {
  const request = cx.read(docRequest, ALL);
  const doc = cx.latest(moduleDocs, module)!;
  const page = new ModulePage(cx, request, doc);
  output(cx, doc.page, page[request.format]());
  outputTargets(cx, doc.page, page.targets);
  cx.publish(pageExamples, ALL, page.examples);
}

function renderTextFile(cx: Context, file: string): void {
  const request = cx.read(docRequest, ALL);
  const stem = withoutExtension(basename(file));
  const page = request.mainPage ?? `${stem}.html`;
  const host = new PageHost(cx, request, page);
  const notes = new Notes(host, new Set(FRAME_ANCHORS));
  notes.isRst = request.isRst;
  notes.including.push(file);
  const body = new Prose(notes).parse(host.read(file) ?? "", { file, line: 1 }, 2)();
  const title = notes.title ?? stem;
  const own: Target = { name: title, kind: "module", page, anchor: "", owner: title, label: title };
  const targets = [own, ...headingTargets(notes, page, title)];
  const contents = headingList(page, notes.headings);
  output(cx, page, framed({ page, title, targets: request.hasIndex ? undefined : targets, contents, body }));
  outputTargets(cx, page, targets);
  cx.publish(
    pageExamples,
    ALL,
    notes.snippets.map((snippet, at) => ({ ...snippet, id: digest(`${file}\0${at}`) })),
  );
}

export const docRules: readonly Rule[] = [
  stepRule(document, plan),
  stepRule(describe, describeOne),
  stepRule(renderModule, renderOne),
  stepRule(renderText, renderTextFile),
  stepRule(listSources, (cx) => {
    for (const [page, { file, title }] of new Map(cx.facts(sourceFiles, ALL).map((source) => [source.page, source])))
      cx.spawn(renderSource, page, { file, title });
  }),
  stepRule(renderSource, (cx, page, { file, title }) =>
    output(cx, page, sourceListing(title, fromBytes(cx.read(fileText, file) ?? ""))),
  ),
  stepRule(renderIndex, (cx) => {
    const targets = cx.facts(pageTargets, ALL).flatMap((list) => list.get());
    for (const [path, text] of Object.entries(indexFiles(targets))) output(cx, path, text);
  }),
  stepRule(finish, (cx) => cx.stop()),
];
