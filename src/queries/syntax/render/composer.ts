// Turns nodes into documents, by a table of layouts, and offers the pieces that layouts share.
import type { Context } from "../../../engine/api.ts";
import { type Node, NodeFlag, NodeKind } from "../../../ir/node.ts";

import {
  COMMENTS,
  type Doc,
  type Hang,
  indented,
  join,
  LINE,
  lines,
  measuredAs,
  TALL,
  tall,
  widthOf,
} from "./document.ts";

export interface RenderOptions {
  /** On by default, as for `repr`. `astToStr` leaves doc comments out. */
  readonly docComments?: boolean;
  /** With a context, an enum value that a checked tree holds as an integer literal is shown by name. */
  readonly cx?: Context;
}

/** Where a node stands, as far as that changes its look. */
export type Place = "statement" | "constant" | "elsewhere";

export type Layout = (n: Node, c: Composer, place: Place) => Doc;
export type Layouts = Readonly<Partial<Record<NodeKind, Layout>>>;

export const isStatementList = (n: Node): boolean =>
  n.kind === NodeKind.StmtList || n.kind === NodeKind.StmtListExpr || n.kind === NodeKind.StmtListType;

export const isPresent = (n: Node | undefined): n is Node => n !== undefined && n.kind !== NodeKind.Empty;

export class Composer {
  /** A pragma within another has no braces of its own. */
  inPragma = false;
  private commentCount = 0;

  constructor(
    private readonly layouts: Layouts,
    readonly options: RenderOptions,
  ) {}

  /** A macro may build a node that lacks children, which then print as nothing. */
  of(n: Node | undefined, place: Place = "elsewhere"): Doc {
    if (!n) return "";
    const layout = this.layouts[n.kind];
    const doc = layout ? layout(n, this, place) : join(`${NodeKind[n.kind]}(`, this.list(n.kids), ")");
    const text = n.kind === NodeKind.CommentStmt ? (n.value ?? n.comment) : n.comment;
    if (typeof text !== "string" || text === "" || this.options.docComments === false) return doc;
    this.commentCount++;
    return join({ shape: "comment", text, width: TALL }, doc);
  }

  /** `prefix` and the node, or nothing if the node is empty. */
  optional(prefix: string, n: Node | undefined, place?: Place): Doc {
    return isPresent(n) ? join(prefix, this.of(n, place)) : "";
  }

  list(nodes: readonly Node[], hang: Hang = "first-item", separator = ", "): Doc {
    let width = 0;
    const items = nodes.map((n) => {
      const commentsBefore = this.commentCount;
      const doc = this.of(n);
      if (!(n.flags & NodeFlag.DefaultValue)) width += widthOf(doc) + separator.length;
      return { doc, hasComment: this.commentCount > commentsBefore };
    });
    return { shape: "list", items, separator, hang, width: Math.max(0, width - separator.length) };
  }

  /** Nested lists are spliced in. */
  statements(list: Node): Doc {
    return tall(
      lines(list.kids.map((kid) => (isStatementList(kid) ? this.statements(kid) : this.of(kid, "statement")))),
    );
  }

  /** The indented part of a construct. */
  body(n: Node | undefined): Doc {
    if (!isPresent(n)) return "";
    return isStatementList(n) ? indented(this.statements(n)) : join(indented(this.of(n), COMMENTS), LINE);
  }

  /** A colon, the comments of the construct, and its body. */
  colonBody(n: Node | undefined): Doc {
    return join(": ", COMMENTS, this.body(n));
  }

  condition(n: Node | undefined): Doc {
    return n?.kind === NodeKind.StmtListExpr ? join("(", this.of(n), ")") : this.of(n);
  }
}

/** Adds to the estimated width of `doc`. */
export const padded = (extra: number, doc: Doc): Doc => measuredAs(widthOf(doc) + extra, doc);
