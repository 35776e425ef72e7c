// A concept refines those that it inherits from, and those that its body tests the matched type against.
import type { Context } from "../../../engine/api.ts";
import { normalize } from "../../../ir/names.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { Node } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { typeBodies } from "../facts.ts";
import { isNamed, nameOf, spelling } from "../lookup.ts";

function namedKey(n: Node): string | undefined {
  const { sym } = n.kind === NodeKind.BracketExpr ? n.receiver : n;
  return sym?.kind === SymKind.Type ? sym.type.decl?.key : undefined;
}

function directlyRefined(cx: Context, key: string): string[] {
  const node = cx.latest(typeBodies, key)?.node;
  if (node?.kind !== NodeKind.TypeClassTy) return [];
  const [placeholders, , parents, body] = node.kids;
  const own = placeholders.kids.map((written) => normalize(spelling(written) ?? nameOf(written.last)));
  const tested = (body.kind === NodeKind.StmtList ? body.kids : [body])
    .filter(
      (n) => n.kind === NodeKind.Infix && isNamed(n.callee, "is") && own.some((name) => isNamed(n.firstArg, name)),
    )
    .map((n) => n.secondArg);
  return [...parents.kids, ...tested].flatMap((n) => namedKey(n) ?? []);
}

/** Both concepts are given by `TypeDecl.key`. */
export function refines(cx: Context, concept: string, general: string): boolean {
  const reached = new Set(directlyRefined(cx, concept));
  for (const key of reached) for (const next of directlyRefined(cx, key)) reached.add(next);
  return concept !== general && reached.has(general);
}
