// Pragmas that are valid for their kind of declaration, but not for this one.
import { isVoid } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { type Node } from "../../../ir/node.ts";
import { TypeFlag, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import type { Signature } from "../routines/signature.ts";
import type { Pragmas } from "./record.ts";

export function verifyTypePragmas({ size, external, typeFlags }: Pragmas, def: Node, body: Node): void {
  const { pos } = def.name;
  const isDeclaredHere = body.kind === NodeKind.ObjectTy || body.kind === NodeKind.DistinctTy;
  if (size !== undefined && isDeclaredHere && !external?.imported) fail(pos, PragmaErrors.InvalidPragma.size());
  if (external?.exported && def.typeParams.kids.length > 0) fail(pos, PragmaErrors.InvalidPragma.exportedGeneric());
  if (typeFlags & TypeFlag.BorrowsFields && body.kind === NodeKind.ObjectTy)
    fail(pos, PragmaErrors.InvalidPragma.borrowedFields());
  const hasParent = body.kind === NodeKind.ObjectTy && body.inheritance?.kind === NodeKind.OfInherit;
  if (typeFlags & TypeFlag.Union && hasParent) fail(pos, PragmaErrors.InvalidPragma.inheritingUnion());
}

export function verifyRoutinePragmas(
  c: Checker,
  pragmas: Pragmas,
  signature: Signature,
  n: Node,
  isAnonymous: boolean,
): void {
  if (n.kind === NodeKind.TemplateDef) return;
  const { callConv, noReturn } = pragmas.effects;
  const { result, params } = signature;
  if (n.kind === NodeKind.IteratorDef) {
    if (isVoid(result) && callConv !== "closure" && !isAnonymous && n.formals.resultType?.kind === NodeKind.Empty)
      fail(n.pos, RoutineErrors.IteratorWithoutResult());
  } else if (callConv === "closure" && c.scope.topLevel && !isAnonymous) {
    fail(n.pos, PragmaErrors.TopLevelClosure());
  }
  if (noReturn && !isVoid(result) && !result.open && result.kind < TypeKind.Untyped)
    fail(n.pos, PragmaErrors.NoReturnWithResult());
  const stranger = pragmas.effectsOf.find(
    (name) => !params.some((param) => normalize(withoutGensym(param.name)) === name),
  );
  if (stranger !== undefined) fail(n.pragmas.pos, PragmaErrors.EffectsOfUnknownParameter(stranger));
}
