// Trees of routines that the source does not hold.
import { isVoid } from "../../../ir/builtin-types.ts";
import type { Definition } from "../../../ir/definition.ts";
import { emptyNode, identNode, Node, NodeKind, RoutinePart, typeNode } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";
import { nameNode } from "../declare.ts";

export function definitionTree({ header, body, result }: Definition): Node {
  const kids = header.kids.with(RoutinePart.Body, body);
  return header.copy(result ? [...kids, nameNode(result)] : kids);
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
