// Pragmas that are valid for their kind of declaration, but not for this one.
import { isVoid } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { type Node, RoutinePart } from "../../../ir/node.ts";
import { TypeFlag, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import type { Checker } from "../checker.ts";
import type { Signature } from "../routines/signature.ts";
import { isBuiltinPragma } from "./pragmas.ts";
import { Pragmas, splitPragma } from "./record.ts";

export function verifyTypePragmas({ size, external, typeFlags }: Pragmas, def: Node, body: Node): void {
  const reject = (message: string): never => fail(def.kids[0].pos, message, "InvalidPragma");
  const isDeclaredHere = body.kind === NodeKind.ObjectTy || body.kind === NodeKind.DistinctTy;
  if (size !== undefined && isDeclaredHere && !external?.imported)
    reject("size pragma only allowed for enum types and imported types");
  if (external?.exported && def.kids[1].kids.length > 0) reject("{.exportc.} not allowed for generic types");
  if (typeFlags & TypeFlag.BorrowsFields && body.kind === NodeKind.ObjectTy)
    reject("only a 'distinct' type can borrow `.`");
  const hasParent = body.kind === NodeKind.ObjectTy && body.kids[1]?.kind === NodeKind.OfInherit;
  if (typeFlags & TypeFlag.Union && hasParent) reject("union type may not have an object header");
}

const OF_TEMPLATES =
  /^(hint|warning|deprecated|error|gensym|inject|dirty|delegator|exportnims|used|pragma|redefine|callsite)$/;

function verifyTemplatePragmas({ kids }: Node): void {
  for (const entry of kids) {
    const { word, head } = splitPragma(entry);
    if (isBuiltinPragma(word) && !head.sym && !OF_TEMPLATES.test(word))
      fail(entry.pos, `invalid pragma: ${renderTree(entry)}`, "InvalidPragma");
  }
}

export function verifyRoutinePragmas(
  c: Checker,
  pragmas: Pragmas,
  signature: Signature,
  n: Node,
  isAnonymous: boolean,
): void {
  if (n.kind === NodeKind.TemplateDef) return verifyTemplatePragmas(n.kids[RoutinePart.Pragmas]);
  const { callConv, noReturn } = pragmas.effects;
  const { result, params } = signature;
  if (n.kind === NodeKind.IteratorDef) {
    if (
      isVoid(result) &&
      callConv !== "closure" &&
      !isAnonymous &&
      n.kids[RoutinePart.Params].kids[0]?.kind === NodeKind.Empty
    )
      fail(n.pos, "iterator needs a return type");
  } else if (callConv === "closure" && c.scope.topLevel && !isAnonymous) {
    fail(n.pos, "'.closure' calling convention for top level routines is invalid");
  }
  if (noReturn && !isVoid(result) && !result.open && result.kind < TypeKind.Untyped)
    fail(n.pos, ".noreturn with return type not allowed");
  const stranger = pragmas.effectsOf.find(
    (name) => !params.some((param) => normalize(withoutGensym(param.name)) === name),
  );
  if (stranger !== undefined) fail(n.kids[RoutinePart.Pragmas].pos, `'effectsOf' names no parameter: '${stranger}'`);
}
