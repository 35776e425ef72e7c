// A module's documentation as a page of HTML, as the JSON of `jsondoc`, or as the names of `ctags`.
import { relative } from "node:path";
import type { Context } from "../../../engine/api.ts";
import { digest } from "../../../ir/names.ts";
import { interpolate } from "../../modules/config/paths.ts";
import { targetsOf } from "../describe.ts";
import { highlighted } from "../highlight.ts";
import { type Content, markup } from "../html.ts";
import { addressOf } from "../layout.ts";
import { type DocRequest, type Entry, ENTRY_KINDS, type Example, type ModuleDoc, modulePages } from "../model.ts";
import type { Passage, Place, Target } from "../model.ts";
import { dedented } from "../prose/lines.ts";
import { Notes } from "../prose/notes.ts";
import { Prose } from "../prose/prose.ts";
import { FRAME_ANCHORS, framed, headingList } from "./frame.ts";
import { PageHost } from "./page-host.ts";

const SECTION_TITLES = [...Object.values(ENTRY_KINDS), "Imports", "Exports"];
const sectionAnchor = (title: string): string => `all-${title.toLowerCase()}`;

export const sourcePage = ({ packageDir }: ModuleDoc, file: string): string =>
  `source/${relative(packageDir, file).replaceAll("../", "_/")}.html`;

function deprecation(message: string | undefined): Content {
  const parts = message?.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? markup`<code>${part}</code>` : part));
  return parts && markup`<aside class="admonition deprecated"><strong>Deprecated</strong> ${parts}</aside>\n`;
}

export const headingTargets = ({ headings }: Notes, page: string, owner: string): Target[] =>
  headings.map(({ text, anchor }) => ({ name: text, kind: "heading", page, anchor, owner, label: text }));

export class ModulePage {
  private readonly host: PageHost;
  private readonly prose: Prose;
  /** For each comment, the function that renders it. */
  private readonly comments = new Map<Passage, () => Content>();
  readonly examples: Example[] = [];
  readonly targets: Target[];

  constructor(
    private readonly cx: Context,
    private readonly request: DocRequest,
    private readonly doc: ModuleDoc,
  ) {
    const near = doc.imports.flatMap(({ file }) => cx.latest(modulePages, file) ?? []);
    const anchors = [
      ...doc.entries.map(({ anchor }) => anchor),
      ...SECTION_TITLES.map(sectionAnchor),
      ...FRAME_ANCHORS,
    ];
    this.host = new PageHost(cx, request, doc.page, near);
    this.prose = new Prose(new Notes(this.host, new Set(anchors)));
    this.read("", doc.passages, 2);
    this.targets = [...targetsOf(doc), ...headingTargets(this.prose.notes, doc.page, doc.title)];
    for (const { anchor, passages } of doc.entries) this.read(anchor, passages, 4);
  }

  private read(owner: string, passages: readonly Passage[], topLevel: number): void {
    const { snippets } = this.prose.notes;
    const found = passages.flatMap((passage) => {
      const { file, line, text } = passage;
      if (passage.kind === "example") return [{ file, line, code: text, flags: passage.flags }];
      this.comments.set(passage, this.prose.parse(text, { file, line }, topLevel));
      return snippets.splice(0);
    });
    const module = this.doc.file;
    this.examples.push(
      ...found.map((example, at) => ({ ...example, module, id: digest(`${module}\0${owner}\0${at}`) })),
    );
  }

  private passages(passages: readonly Passage[]): Content {
    return passages.map((passage) => {
      if (passage.kind === "comment") return this.comments.get(passage)!();
      const caption = markup`Example${passage.flags && markup`, with <code>${passage.flags}</code>`}`;
      return markup`<p class="caption">${caption}</p><pre class="example"><code>${highlighted(dedented(passage.text))}</code></pre>\n`;
    });
  }

  private sourceLink({ file, line }: Place): Content {
    const { doc, request } = this;
    const path = relative(doc.packageDir, file).split("/").map(encodeURIComponent).join("/");
    const address = request.sourceUrl
      ? interpolate(request.sourceUrl, (name) => (name === "path" ? path : name === "line" ? String(line) : ""))
      : addressOf(doc.page, sourcePage(doc, file), `L${line}`);
    return markup`<a class="source" href="${address}">Source</a>`;
  }

  private entry(entry: Entry): Content {
    const code = highlighted(entry.code, (name) => (name === entry.name ? undefined : this.host.typeAddress(name)));
    const link = markup`<a href="${addressOf(this.doc.page, this.doc.page, entry.anchor)}">Link</a>`;
    return markup`<section class="entry" id="${entry.anchor}"><pre><code>${code}</code></pre>
<div><div class="about">${link}${this.sourceLink(entry)}${entry.traits.map((trait) => markup`<span>${trait}</span>`)}</div>
${deprecation(entry.deprecated)}${this.passages(entry.passages)}</div></section>\n`;
  }

  private nameList(title: string, names: readonly (readonly [string, string | undefined])[]): Content {
    const links = names.map(([name, address], at) => [
      at > 0 && ", ",
      address ? markup`<a href="${address}">${name}</a>` : name,
    ]);
    return names.length > 0 && markup`<h2 id="${sectionAnchor(title)}">${title}</h2>\n<p>${links}</p>\n`;
  }

  html(): string {
    const { cx, doc, request } = this;
    const { page } = doc;
    const sections = Object.entries(ENTRY_KINDS)
      .map(([kind, title]) => ({
        title,
        entries: doc.entries.filter((entry) => entry.kind === kind).sort((a, b) => byName(a.name, b.name)),
      }))
      .filter(({ entries }) => entries.length > 0);
    const firstOverloads = (entries: readonly Entry[]): Entry[] =>
      entries.filter(({ name }, at) => name !== entries[at - 1]?.name);
    const ownHeadings = this.prose.notes.headings.filter(({ anchor }) =>
      this.targets.some((target) => target.anchor === anchor),
    );
    const imports = doc.imports.map(({ title, file }) => {
      const other = cx.latest(modulePages, file);
      return [title, other && addressOf(page, other)] as const;
    });
    return framed({
      page,
      title: doc.title,
      targets: request.hasIndex ? undefined : this.targets,
      contents: [
        headingList(page, ownHeadings),
        sections.map(
          ({ title, entries }) =>
            markup`<details open><summary>${title}</summary><ul>${firstOverloads(entries).map(
              ({ name, anchor }) => markup`<li><a href="${addressOf(page, page, anchor)}">${name}</a></li>`,
            )}</ul></details>\n`,
        ),
      ],
      body: [
        markup`<div class="about">${this.sourceLink({ file: doc.file, line: 1 })}</div>\n`,
        deprecation(doc.deprecated),
        this.prose.notes.title && markup`<h2>${this.prose.notes.title}</h2>\n`,
        this.passages(doc.passages),
        this.nameList("Imports", imports),
        sections.map(
          ({ title, entries }) =>
            markup`<h2 id="${sectionAnchor(title)}">${title}</h2>\n${entries.map((entry) => this.entry(entry))}`,
        ),
        this.nameList(
          "Exports",
          doc.exports.map((name) => [name, this.host.resolve(name.replace(/^(\w+)\./, "$1: "))]),
        ),
      ],
    });
  }

  tags(): string {
    return this.doc.entries.map(({ name }) => `${name}\n`).join("");
  }

  json(): string {
    const { doc } = this;
    const description = (passages: readonly Passage[]): string | undefined =>
      markup`${this.passages(passages.filter(({ kind }) => kind === "comment"))}`.text
        .trim()
        .replace(/^<p>((?:(?!<p>)[^])*)<\/p>$/, "$1") || undefined;
    const entries = doc.entries.map(({ name, kind, line, col, code, signature, deprecated, passages }) => ({
      name: /^[\p{L}_][\p{L}\d_]*$/u.test(name) ? name : `\`${name}\``,
      type: `sk${kind[0].toUpperCase()}${kind.slice(1)}`,
      ...{ line, col, code, signature, deprecated },
      description: description(passages),
    }));
    const head = {
      orig: doc.file,
      nimble: doc.packageName ?? "unknown",
      moduleDescription: description(doc.passages) ?? "",
    };
    return `${JSON.stringify({ ...head, entries })}\n`;
  }
}

/** The same in every locale. */
export function byName(a: string, b: string): number {
  const [x, y] = a.toLowerCase() === b.toLowerCase() ? [a, b] : [a.toLowerCase(), b.toLowerCase()];
  return x < y ? -1 : Number(x > y);
}
