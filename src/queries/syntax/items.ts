// Cuts a file's statements into items, each with a stable anchor and positions relative to it.
import { Deferred } from "../../engine/api.ts";
import type { Item } from "../../ir/item.ts";
import { type DraftTree, INNER_MARK, Node, NodeFlag, NodeKind, type Pos } from "../../ir/node.ts";
import { firstLine, innerStarts } from "./inner-anchors.ts";
import { itemName } from "./item-names.ts";
import { draftTree } from "./parser/drafts.ts";

type OpenPos = { -readonly [Field in keyof Pos]: Pos[Field] };

/** An item with the branches of its `when` put back. */
export function wholeItem({ node, branches }: Item): Node {
  if (!branches) return node;
  const filled = (branch: Node, i: number): Node =>
    branch.copy(branch.kids.with(-1, branch.last.copy(branches[i].get().map(wholeItem))));
  return node.copy(node.kids.map(filled));
}

export class ItemCutter {
  readonly lines = new Map<string, number>();
  private readonly twins = new Map<string, number>();

  constructor(
    private readonly fileAnchor: string,
    private readonly endLines: ReadonlyMap<Node, number>,
  ) {}

  cut(statements: readonly DraftTree[], prefix: string): Item[] {
    const items: Item[] = [];
    for (const statement of statements) {
      if (statement.kind === NodeKind.CommentStmt) continue;
      const anchor = this.claim(prefix + itemName(statement), firstLine(statement));
      statement.flags |= NodeFlag.Item;
      items.push(
        statement.kind === NodeKind.WhenStmt ? this.cutWhen(statement, anchor) : this.cutPlain(statement, anchor),
      );
    }
    return items;
  }

  private claim(name: string, line: number): string {
    const base = this.fileAnchor + name.replaceAll("#", "");
    let anchor = base;
    while (this.lines.has(anchor)) {
      const ordinal = (this.twins.get(base) ?? 1) + 1;
      this.twins.set(base, ordinal);
      anchor = `${base}'${ordinal}`;
    }
    this.lines.set(anchor, line);
    return anchor;
  }

  private cutPlain(statement: DraftTree, anchor: string): Item {
    const prefix = anchor.slice(this.fileAnchor.length) + INNER_MARK;
    const anchors = [anchor];
    for (const { name, line, standsAlone } of innerStarts(statement)) {
      const isFirstEntry = standsAlone && anchors.length === 1;
      if (isFirstEntry || line > Math.max(statement.pos.line, this.lines.get(anchors.at(-1)!)!))
        anchors.push(this.claim((standsAlone ? INNER_MARK : prefix) + name, line));
    }
    // The statement itself keeps the item's anchor, though an entry may start on its line.
    if (anchors.length > 1)
      Object.assign(statement.pos, { anchor, line: statement.pos.line - this.lines.get(anchor)! });
    this.anchorTree(statement, anchors, this.endLines.get(statement) ?? Infinity);
    return { anchor, node: statement };
  }

  /** Each later branch has its own anchor, so that the `when` does not change with the length of its bodies. */
  private cutWhen(statement: DraftTree, anchor: string): Item {
    const name = anchor.slice(this.fileAnchor.length);
    const branches = statement.kids.map((branch, index) => {
      const body = branch.last;
      const items = this.cut(body.kids, `${name}/${index}/`);
      const branchAnchor = index === 0 ? anchor : this.claim(`${name}/${index}`, branch.pos.line);
      branch.kids[branch.kids.length - 1] = draftTree(NodeKind.StmtList, branch.pos, []);
      this.anchorTree(branch, [branchAnchor], Infinity);
      return Deferred.of<readonly Item[]>(items);
    });
    this.anchorTree(statement, [anchor], Infinity);
    return { anchor, node: statement, branches };
  }

  /**
   * The parser made these positions and nothing else has seen them, so they are changed in place. A few nodes stand at
   * the token after them; where that belongs to the next item, they move to the start of their own. Each position takes
   * the last of `anchors` that starts no later than it.
   */
  private anchorTree(root: Node, anchors: readonly string[], lastLine: number): void {
    const firsts = anchors.map((anchor) => this.lines.get(anchor) ?? 0);
    let at = firsts.length - 1;
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const pos: OpenPos = node.pos;
      if (pos.anchor === this.fileAnchor) {
        while (at > 0 && pos.line < firsts[at]) at--;
        while (at + 1 < firsts.length && pos.line >= firsts[at + 1]) at++;
        pos.anchor = anchors[at];
        if (pos.line > lastLine) pos.line = pos.col = 0;
        else pos.line -= firsts[at];
      }
      const kids = node.kids;
      for (let i = 0; i < kids.length; i++) pending.push(kids[i]);
    }
  }
}
