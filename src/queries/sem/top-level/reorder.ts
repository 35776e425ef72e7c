// `codeReordering`: a module's statements, arranged so that each comes after the declarations that it mentions.
import type { Item } from "../../../ir/item.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import type { Node } from "../../../ir/node.ts";
import type { Checker } from "../checker.ts";
import { attempt, report } from "../report.ts";
import { outlineOf, prerequisitesOf } from "./dependencies.ts";
import { readSource } from "./files.ts";
import { findModule, ungrouped } from "./includes.ts";
import { wholeItem } from "../../syntax/items.ts";

/** An `include` that cannot be followed stays, and reports its error when it is checked. */
function withIncludes(c: Checker, items: readonly Item[], including: readonly string[]): Item[] {
  return items.flatMap((item) => {
    if (item.node.kind !== NodeKind.IncludeStmt) return item;
    const files = attempt(c, () => item.node.kids.flatMap(ungrouped).map((path) => findModule(c, path)));
    if (!files || files.some((file) => including.includes(file))) return item;
    return files.flatMap((file) => {
      const parsed = readSource(c.cx, file);
      for (const diagnostic of parsed?.diagnostics ?? []) report(c, diagnostic);
      const within = (inner: Item): Item => ({
        ...inner,
        anchor: `${item.anchor}>${inner.anchor.slice(inner.anchor.lastIndexOf("#") + 1)}`,
      });
      return withIncludes(c, parsed?.items ?? [], [...including, file]).map(within);
    });
  });
}

const isSplittable = ({ kind }: Node): boolean => kind === NodeKind.TypeSection || kind === NodeKind.ConstSection;

/** Each type and constant moves on its own. */
function split(item: Item): Item[] {
  const { anchor, node } = item;
  if (!isSplittable(node)) return [item];
  return node.kids.map((definition, i) => ({
    anchor: i === 0 ? anchor : `${anchor}>${i}`,
    node: node.copy([definition]),
  }));
}

/** The strongly connected components, each after those that it needs. */
function componentsOf(edges: readonly (readonly number[])[]): number[][] {
  const components: number[][] = [];
  const open: number[] = [];
  // While a vertex is open, its index in `open`.
  const depths = new Array<number | undefined>(edges.length);
  const visit = (vertex: number): number => {
    const known = depths[vertex];
    if (known !== undefined) return known;
    const depth = (depths[vertex] = open.push(vertex) - 1);
    const reach = edges[vertex].reduce((least, next) => Math.min(least, visit(next)), depth);
    if (reach < depth) return reach;
    const component = open.splice(depth);
    for (const member of component) depths[member] = Infinity;
    components.push(component.sort((a, b) => a - b));
    return Infinity;
  };
  edges.forEach((_, vertex) => visit(vertex));
  return components;
}

/** Types that need each other share a section. Other cycles stay in the written order. */
function merged(cycle: readonly Item[]): Item[] {
  const joined: Item[] = [];
  for (const item of cycle) {
    const previous = joined.at(-1);
    if (previous && isSplittable(item.node) && previous.node.kind === item.node.kind)
      joined[joined.length - 1] = { ...previous, node: previous.node.copy([...previous.node.kids, ...item.node.kids]) };
    else joined.push(item);
  }
  return joined;
}

export function reordered(c: Checker, written: readonly Item[]): Item[] {
  const items = withIncludes(c, written, [c.module]).flatMap(split);
  const prerequisites = prerequisitesOf(items.map((item) => outlineOf(wholeItem(item))));
  return componentsOf(prerequisites).flatMap((component) => merged(component.map((i) => items[i])));
}
