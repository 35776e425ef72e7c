// Collects a module's documentation from its outline.
import type { Reader } from "../../engine/api.ts";
import { fromBytes } from "../../ir/names.ts";
import { outlines } from "../catalog.ts";
import { deprecatedModules } from "../sem/facts.ts";
import { renderTree } from "../syntax/render.ts";
import { type Declared, entriesOf } from "./declarations.ts";
import type { DocRequest, Entry, ModuleDoc, Target } from "./model.ts";
import { Passages } from "./passages.ts";

export type Naming = Pick<ModuleDoc, "title" | "page" | "packageDir" | "packageName">;

function withUniqueAnchors(declared: Iterable<Declared>): Entry[] {
  const taken = new Set<string>();
  return [...declared].map(({ key: _key, ...entry }) => {
    const plain = entry.anchor;
    let anchor = plain;
    for (let count = 2; taken.has(anchor); count++) anchor = `${plain}_${count}`;
    taken.add(anchor);
    return { ...entry, anchor };
  });
}

/** A definition has the effects, and its forward declaration may have had the comments. */
function merged(forward: Declared | undefined, entry: Declared): Declared {
  const isNew = ({ text }: { text: string }): boolean => !forward?.passages.some((passage) => passage.text === text);
  return { ...entry, passages: [...(forward?.passages ?? []), ...entry.passages.filter(isNew)] };
}

export function describeModule(
  cx: Reader,
  module: string,
  request: DocRequest,
  naming: Naming,
  nameOf: (module: string) => string,
): ModuleDoc {
  const outline = cx.facts(outlines, module);
  const passages = new Passages(cx);
  const entries = new Map<string, Declared>();
  for (const part of outline) {
    if (part.kind !== "declaration") continue;
    for (const entry of entriesOf({ cx, module, request, passages }, part))
      entries.set(entry.key, merged(entries.get(entry.key), entry));
  }
  const imported = new Set(outline.flatMap((part) => (part.kind === "import" ? [part.module] : [])));
  const exported = outline.flatMap((part) => (part.kind === "export" ? part.names : []));
  const deprecated = cx.latest(deprecatedModules, module);
  return {
    ...naming,
    file: module,
    deprecated: deprecated && fromBytes(deprecated),
    passages: passages.ofModule(module, outline),
    entries: withUniqueAnchors(entries.values()),
    imports: [...imported].map((file) => ({ file, title: nameOf(file) })),
    exports: [...new Set(exported.map((name) => fromBytes(renderTree(name)).replace(/[`\s]/g, "")))],
  };
}

export function targetsOf({ title: owner, page, entries }: ModuleDoc): Target[] {
  const name = owner.slice(owner.lastIndexOf("/") + 1);
  return [
    { name, kind: "module", page, anchor: "", owner, label: `module ${owner}` },
    ...entries.map(({ name, kind, anchor, parameters }) => {
      const label = `${kind} ${name}${parameters ? `(${parameters.join(", ")})` : ""}`;
      return { name, kind, page, anchor, owner, label, parameters };
    }),
  ];
}
