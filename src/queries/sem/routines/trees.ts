// Trees of routines that the source does not hold.
import type { Context } from "../../../engine/api.ts";
import { isVoid } from "../../../ir/builtin-types.ts";
import type { Definition } from "../../../ir/definition.ts";
import { emptyNode, identNode, Node, NodeKind, RoutinePart, typeNode } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { sources } from "../../catalog.ts";
import { nameNode } from "../declare.ts";
import { splitPragma } from "../pragmas/record.ts";

export function definitionTree({ header, body, result }: Definition): Node {
  const kids = header.kids.with(RoutinePart.Body, body);
  return header.copy(result ? [...kids, nameNode(result)] : kids);
}

/** A definition shows the pragmas of its forward declaration, and then those that only it has. */
export function withForwardPragmas(cx: Context, definition: Node, forward: Sym): Node {
  const declared = cx.latest(sources, forward.key)?.pragmas;
  if (!declared?.kids.length) return definition;
  const words = new Set(declared.kids.map((entry) => splitPragma(entry).word));
  const own = definition.pragmas.kids.filter((entry) => !words.has(splitPragma(entry).word));
  return definition.copy(definition.kids.with(RoutinePart.Pragmas, declared.copy([...declared.kids, ...own])));
}

/** A block of statements as a routine without parameters. */
export function lambdaOf(body: Node, result: Type, isClosure = false): Node {
  const empty = emptyNode(body.pos);
  const params = new Node(NodeKind.FormalParams, body.pos, [
    isVoid(result) || result.open ? empty : typeNode(result, body.pos),
  ]);
  const pragmas = isClosure ? new Node(NodeKind.Pragma, body.pos, [identNode("closure", body.pos)]) : empty;
  return new Node(NodeKind.Lambda, body.pos, [empty, empty, empty, params, pragmas, empty, body]);
}
