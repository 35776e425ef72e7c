// Package level objects: `type pack.Name = object` names an object that a later `Name {.package.} = object` completes.
import { topic } from "../../../engine/api.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { normalize } from "../../../ir/names.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { Node, type Pos } from "../../../ir/node.ts";
import { type TypeDecl, TypeFlag } from "../../../ir/type.ts";
import { layouts } from "../../catalog.ts";
import type { Checker } from "../checker.ts";

/** By normalized name: the declaration that all modules share. */
const packageObjects = topic<TypeDecl>("packageObjects");

export const isIncompleteObject = ({ name, typeBody }: Node): boolean =>
  name.kind === NodeKind.DotExpr && typeBody.kind === NodeKind.ObjectTy;

/** The identity of an incomplete object, which has no fields until it is completed. */
export function incompleteObject(c: Checker, own: TypeDecl, pos: Pos): TypeDecl {
  if (!c.scope.topLevel) fail(pos, TypeErrors.NestedPackageObject());
  const known = c.cx.latest(packageObjects, normalize(own.name));
  if (known) return known;
  const decl = { ...own, flags: TypeFlag.ByRef };
  c.cx.publish(packageObjects, normalize(own.name), decl);
  c.cx.publish(layouts, decl.key, { kind: "object", members: [] });
  return decl;
}

/** The identity of an object marked `package`: that of its incomplete declaration, if there was one. */
export function completedObject(c: Checker, own: TypeDecl, pos: Pos): TypeDecl {
  if (!c.scope.topLevel) fail(pos, TypeErrors.NestedPackageObject());
  const known = c.cx.latest(packageObjects, normalize(own.name));
  if (!known) c.cx.publish(packageObjects, normalize(own.name), own);
  return known ?? own;
}
