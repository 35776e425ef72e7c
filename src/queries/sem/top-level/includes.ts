// The module paths that `import` and `include` name.
import { CompileError, fail } from "../../../ir/diagnostic.ts";
import { ModuleErrors } from "../../../ir/messages/modules.ts";
import { fromBytes, withoutGensym } from "../../../ir/names.ts";
import { fileOfAnchor, isStringLiteral, Node, NodeKind } from "../../../ir/node.ts";
import { resolveModule } from "../../modules/resolve.ts";
import { wholeItem } from "../../syntax/items.ts";
import { renderTree } from "../../syntax/render.ts";
import { unknownModuleAdvice } from "../advice/names.ts";
import type { Checker } from "../checker.ts";
import { isNamed, spelling } from "../lookup.ts";
import { readSource } from "./files.ts";

export function moduleSpec(n: Node): string {
  if (isStringLiteral(n)) return n.text;
  const name = spelling(n);
  if (name !== undefined) return withoutGensym(name);
  if (n.kind === NodeKind.Infix) return moduleSpec(n.firstArg) + moduleSpec(n.callee) + moduleSpec(n.secondArg);
  if (n.kind === NodeKind.Prefix) return n.kids.map(afterPrefix).join("");
  if (n.kind === NodeKind.DotExpr) return n.kids.map(moduleSpec).join("/");
  return fail(n.pos, ModuleErrors.InvalidModuleName(renderTree(n)));
}

/** After a prefix, as in `./tasks.nims`, a dot starts an extension and stands for no slash. */
const afterPrefix = (n: Node): string =>
  n.kind === NodeKind.DotExpr ? n.kids.map(afterPrefix).join(".") : moduleSpec(n);

/** `dir/[a, b as c]` as `dir/a` and `dir/b as c`. */
export function ungrouped(n: Node): Node[] {
  const isGroup = (n.kind === NodeKind.Infix || n.kind === NodeKind.Prefix) && n.last.kind === NodeKind.Bracket;
  if (!isGroup) return [n];
  const within = (member: Node): Node => {
    if (member.kind === NodeKind.Infix && isNamed(member.callee, "as"))
      return member.copy(member.kids.with(1, within(member.firstArg)));
    if (member.kind === NodeKind.PragmaExpr) return member.copy(member.kids.with(0, within(member.annotated)));
    return n.copy([...n.leading, member]).withPos(member.pos);
  };
  return n.last.kids.flatMap(ungrouped).map(within);
}

export function findModule(c: Checker, n: Node): string {
  const spec = moduleSpec(n);
  const from = fileOfAnchor(n.pos.anchor) || c.module;
  const found =
    resolveModule(c.cx, from, fromBytes(spec)) ??
    (from === c.module ? undefined : resolveModule(c.cx, c.module, fromBytes(spec)));
  return (
    found ??
    fail(n.pos, ModuleErrors.CannotOpen(spec), () =>
      unknownModuleAdvice(spec, (n.kind === NodeKind.Infix ? n.last : n).pos),
    )
  );
}

/** The statements of the files that an `include` inside a routine or block names. */
export function includedTree(c: Checker, n: Node): Node {
  const statements = n.kids.flatMap(ungrouped).flatMap((path) => {
    const file = findModule(c, path);
    if (file === fileOfAnchor(n.pos.anchor)) fail(path.pos, ModuleErrors.RecursiveInclude(file));
    const parsed = readSource(c.cx, file) ?? fail(path.pos, ModuleErrors.CannotOpen(moduleSpec(path)));
    const error = parsed.diagnostics.find(({ severity }) => severity === "error");
    if (error) throw new CompileError(error);
    return parsed.items.map(wholeItem);
  });
  return new Node(NodeKind.StmtList, n.pos, statements);
}
