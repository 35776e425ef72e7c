// Takes doc comments out of the trees that other code is checked against, so that an edit to one wakes only who reads it.
import type { RoutineDocs } from "../../ir/item.ts";
import { type Node, NodeKind, relocated, rewrite, RoutinePart } from "../../ir/node.ts";

const isComment = ({ kind }: Node): boolean => kind === NodeKind.CommentStmt;

/** In a generic's bound body, an example is an empty node. */
const isDocumentation = (n: Node): boolean =>
  isComment(n) ||
  n.kind === NodeKind.Empty ||
  n.callee?.value === "runnableExamples" ||
  n.callee?.sym?.magic === "RunnableExamples";

/** How many comments and examples open a routine's body. */
export function documentationLength({ kind, kids }: Node): number {
  const first = kind === NodeKind.StmtList ? kids.findIndex((kid) => !isDocumentation(kid)) : 0;
  return first < 0 ? kids.length : first;
}

/** Macros can tell that a comment stood in a body, so an empty one stays. */
export function splitOffDocs(routine: Node): [bare: Node, docs: RoutineDocs | undefined] {
  const { routineBody: body, comment } = routine;
  const opening = body.kids.slice(0, documentationLength(body));
  if (opening.length === 0 && comment === undefined) return [routine, undefined];
  const blank = (n: Node): Node => relocated(isComment(n) ? n.withValue("") : n, body.pos);
  const bareBody = body.copy([...opening.map(blank), ...body.kids.slice(opening.length)]);
  const bare = routine.copy(routine.kids.with(RoutinePart.Body, bareBody)).withComment(undefined);
  return [bare, { trailing: comment, leading: opening.filter(isComment).map(({ text }) => text) }];
}

/** `routine` is the bare tree, or an instance that was checked from it. */
export function withDocs(routine: Node, { trailing, leading }: RoutineDocs): Node {
  const texts = [...leading];
  const restored = (n: Node): Node | undefined =>
    isComment(n) && texts.length > 0 ? n.withValue(texts.shift()) : undefined;
  return routine
    .copy(routine.kids.with(RoutinePart.Body, rewrite(routine.routineBody, restored)))
    .withComment(trailing);
}

/** The right side of a type's definition. A list of fields stands at its first, whatever came before that. */
export function withoutComments(n: Node): Node {
  const kids = (n.kind === NodeKind.RecList ? n.kids.filter((kid) => !isComment(kid)) : n.kids).map(withoutComments);
  const bare = (isComment(n) ? n.withValue("") : n.copy(kids)).withComment(undefined);
  return n.kind === NodeKind.RecList && kids.length > 0 ? bare.withPos(kids[0].pos) : bare;
}
