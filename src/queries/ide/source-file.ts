// One text of a file, with its items, and the way from an offset to the nodes and the name that stand there.
import type { Item, ParsedFile } from "../../ir/item.ts";
import { normalize } from "../../ir/names.ts";
import { itemAnchor, type Node, NodeKind, type Pos } from "../../ir/node.ts";
import type { Extent } from "../syntax/extents.ts";
import { parseFile, type ParseOptions } from "../syntax/index.ts";
import { isKeyword, Token } from "../syntax/lexer/token.ts";
import { SourceMap } from "../syntax/source-map.ts";
import { type Embedded, embeddedWithin } from "./syntax/embedded.ts";

import type { Place, Span } from "./results.ts";

/** An identifier, an operator, or what stands in backticks together with them. */
export interface Name extends Extent {
  /** Normalized. */
  readonly text: string;
  readonly token: Token;
}

export interface PlacedItem {
  readonly item: Item;
  /** The top-level `when` whose branch holds it. */
  readonly parent: PlacedItem | undefined;
  readonly elder: PlacedItem | undefined;
}

/** The text from `start` to the next stretch belongs to `owner`. */
interface Stretch {
  readonly start: number;
  readonly owner: PlacedItem;
}

const LONGEST_NAME = 256;

export class SourceFile {
  readonly map: SourceMap;
  private placed: { stretches: Stretch[]; owners: Map<string, PlacedItem> } | undefined;
  private named: Map<number, Name> | undefined;
  private inStrings: Map<Node, Embedded> | undefined;

  /** `stored` gives the build's parse of this very text, if there is one. */
  constructor(
    readonly path: string,
    readonly bytes: string,
    readonly options: ParseOptions = {},
    stored: () => ParsedFile | undefined = () => undefined,
  ) {
    this.map = new SourceMap(bytes, () => stored() ?? parseFile(path, bytes, options));
  }

  get text(): string {
    return this.map.text;
  }

  get parsed(): ParsedFile {
    return this.map.parsed;
  }

  /** For a position in this file. */
  offsetOf(pos: Pos): number {
    return this.map.offsetOfPos(pos);
  }

  offsetAt({ line, column }: Omit<Place, "file">): number {
    return this.map.offsetOf(line, Math.min(column - 1, this.map.lineText(line)?.length ?? 0));
  }

  placeAt(offset: number): Place {
    const { line, col } = this.map.placeOf(offset);
    return { file: this.path, line, column: col + 1 };
  }

  spanOf({ start, end }: Extent): Span {
    const { line: endLine, column: endColumn } = this.placeAt(end);
    return { ...this.placeAt(start), endLine, endColumn };
  }

  extentOf(n: Node): Extent {
    return this.map.extentOf(n);
  }

  private get layout(): NonNullable<SourceFile["placed"]> {
    if (this.placed) return this.placed;
    const { stretches, owners } = (this.placed = { stretches: [] as Stretch[], owners: new Map() });
    const claim = (n: Node, owner: PlacedItem): void => {
      const own = (part: Node): void => {
        owners.set(part.pos.anchor, owner);
        if (n.kind === NodeKind.TypeSection || n.kind === NodeKind.ConstSection) part.kids.forEach(own);
      };
      own(n);
      stretches.push({ start: this.firstOffsetOf(n), owner });
    };
    const place = (items: readonly Item[], parent: PlacedItem | undefined): void => {
      let elder: PlacedItem | undefined;
      for (const item of items) {
        const placed = (elder = { item, parent, elder });
        claim(item.node, placed);
        item.branches?.forEach((branch, index) => {
          if (index > 0) claim(item.node.kids[index], placed);
          place(branch.get(), placed);
        });
      }
    };
    if (this.map.isPlain) place(this.parsed.items, undefined);
    return this.placed;
  }

  private firstOffsetOf(n: Node): number {
    const first = n.kids.at(n.kind === NodeKind.Infix ? 1 : 0);
    return Math.min(this.offsetOf(n.pos), first ? this.firstOffsetOf(first) : Infinity);
  }

  /** In the order of the text, those in the branches of a `when` included. */
  get items(): PlacedItem[] {
    return [...new Set(this.layout.owners.values())];
  }

  itemOf(pos: Pos): PlacedItem | undefined {
    const { owners } = this.layout;
    return owners.get(pos.anchor) ?? owners.get(itemAnchor(pos.anchor));
  }

  itemAt(offset: number): PlacedItem | undefined {
    return this.layout.stretches.findLast(({ start }) => start <= offset)?.owner;
  }

  itemsWithin({ start, end }: Extent): PlacedItem[] {
    const inside = this.layout.stretches.filter((stretch) => stretch.start > start && stretch.start < end);
    const first = this.itemAt(start);
    return [...new Set([...(first ? [first] : []), ...inside.map(({ owner }) => owner)])];
  }

  /** The innermost node that covers the character at `offset`, and then the nodes around it. */
  pathTo(offset: number): Node[] {
    const covers = (n: Node): boolean => {
      const { start, end } = this.extentOf(n);
      return start <= offset && offset < end;
    };
    const path: Node[] = [];
    const root = this.itemAt(offset)?.item.node;
    // An operator lies between its operands, and a quoted name is one word.
    for (let n = root && covers(root) ? root : undefined; n; n = n.kids.find(covers)) {
      path.push(n);
      if (n.kind === NodeKind.AccQuoted) break;
    }
    return path.reverse();
  }

  /** The code in string literals, by the node that takes the string. */
  get embedded(): ReadonlyMap<Node, Embedded> {
    if (this.inStrings) return this.inStrings;
    const found = (this.inStrings = new Map<Node, Embedded>());
    for (const { item } of this.items) embeddedWithin(this, item.node, found);
    return found;
  }

  private embeddedNames(n: Node): Name[] {
    if (n.kind !== NodeKind.Ident && n.kind !== NodeKind.AccQuoted)
      return n.kids.flatMap((kid) => this.embeddedNames(kid));
    const start = this.offsetOf(n.pos);
    const [written] = /^(`[^`]+`|[\w\x80-\xff]+)/.exec(this.text.slice(start, start + LONGEST_NAME)) ?? [];
    return written
      ? [this.nameIn(start, start + written.length, written[0] === "`" ? Token.Backtick : Token.Name)]
      : [];
  }

  private nameIn(start: number, end: number, token: Token): Name {
    return { start, end, token, text: normalize(this.text.slice(start, end).replace(/[` ]/g, "")) };
  }

  /** By the offset at which each starts. Each of several words in backticks is a name too: a template may replace it. */
  get names(): ReadonlyMap<number, Name> {
    if (this.named) return this.named;
    const names = (this.named = new Map<number, Name>());
    const { words, text } = this.map;
    for (let i = 0; i < words.length; i++) {
      const { token, start } = words[i];
      let { end } = words[i];
      if (token === Token.Backtick) {
        const quoted = /^`[^`\r\n]+`/.exec(text.slice(start, start + LONGEST_NAME))?.[0];
        if (!quoted) continue;
        end = start + quoted.length;
        const first = i + 1;
        while (i + 1 < words.length && words[i + 1].start < end) i++;
        const pieces = words.slice(first, i).filter((word) => word.token === Token.Name);
        if (pieces.length > 1)
          for (const piece of pieces) names.set(piece.start, this.nameIn(piece.start, piece.end, piece.token));
      } else if (token !== Token.Name && token !== Token.Operator && !isKeyword(token)) continue;
      names.set(start, this.nameIn(start, end, token));
    }
    for (const { code } of this.embedded.values())
      for (const name of code.flatMap((n) => this.embeddedNames(n))) names.set(name.start, name);
    return names;
  }

  /** The name that covers `offset`, or else the identifier that ends there. */
  nameAt(offset: number): Name | undefined {
    const names: Name[] = [];
    for (let start = offset; start >= Math.max(0, offset - LONGEST_NAME); start--)
      if (this.names.has(start)) names.push(this.names.get(start)!);
    return (
      names.find(({ start, end }) => start <= offset && offset < end) ??
      names.find(({ end, token }) => end === offset && token !== Token.Operator)
    );
  }
}
