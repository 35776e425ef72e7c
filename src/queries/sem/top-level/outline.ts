// Records a module's outline, from which its documentation is written.
import { isCall, isRoutineDef, type Node, NodeKind, RoutinePart } from "../../../ir/node.ts";
import type { OutlineEntry } from "../../../ir/outline.ts";
import { ALL, outlines, settings } from "../../catalog.ts";
import type { Checker } from "../checker.ts";
import { isNamed } from "../lookup.ts";

const SECTIONS = [NodeKind.TypeSection, NodeKind.ConstSection, NodeKind.LetSection, NodeKind.VarSection];

const documents = (c: Checker): boolean => c.cx.latest(settings, ALL)!.documents;

export function outline(c: Checker, entry: OutlineEntry): void {
  if (documents(c)) c.cx.publish(outlines, c.module, entry);
}

const flattened = (n: Node): Node[] => (n.kind === NodeKind.StmtList ? n.kids.flatMap(flattened) : [n]);

const isDocumentation = (n: Node): boolean =>
  n.kind === NodeKind.CommentStmt || (isCall(n) && isNamed(n.callee, "runnableExamples"));

function withoutCode(routine: Node): Node {
  const body = routine.routineBody;
  const statements = flattened(body);
  const end = statements.findIndex((n) => !isDocumentation(n));
  const kept = body.copy(end < 0 ? statements : statements.slice(0, end));
  return routine.copy([...routine.kids.slice(0, RoutinePart.Body), kept]);
}

function record(c: Checker, written: Node, checked: Node): void {
  const site = c.trail[0]?.pos ?? written.pos;
  if (written.kind === NodeKind.ExportStmt || written.kind === NodeKind.ExportExceptStmt) {
    outline(c, { kind: "export", names: written.kind === NodeKind.ExportStmt ? written.kids : [written.modulePath] });
  } else if (SECTIONS.includes(written.kind)) {
    outline(c, { kind: "declaration", node: written, site });
  } else if (isRoutineDef(checked)) {
    const node = withoutCode(isRoutineDef(written) ? written : checked);
    outline(c, { kind: "declaration", node, routine: checked.name.sym, site });
  } else if (checked.kind === NodeKind.StmtList || checked.kind === NodeKind.PragmaBlock) {
    for (const kid of checked.kids) record(c, kid, kid);
  }
}

export function outlineStatement(c: Checker, written: Node, checked: Node): void {
  if (documents(c)) record(c, written, checked);
}
