// `partial` objects, which gain fields from `let x.f = value` and from the locals of a `liftLocals` routine.
import { fail, notImplemented } from "../../../ir/diagnostic.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { VariableErrors } from "../../../ir/messages/variables.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { emptyNode, identNode, isRoutineDef, Node, type Pos, rewrite, symNode, typeNode } from "../../../ir/node.ts";
import { isLocal, Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { layouts } from "../../catalog.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import { objectLayout } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { checkValue, Use } from "../expr/check.ts";
import { coerce } from "../expr/coerce.ts";
import { fieldNode, findField } from "../expr/object-fields.ts";
import { dereferenced, isAssignable } from "../expr/places.ts";
import { nameOf } from "../lookup.ts";
import { checkType } from "./type-expr.ts";
import { requireValidType } from "./validity.ts";

export const declaresField = (defs: Node): boolean =>
  defs.kind === NodeKind.IdentDefs && defs.kids.length === 3 && defs.name.kind === NodeKind.DotExpr;

function partialObject(value: Node): Node {
  const object = dereferenced(value);
  const { decl, kind, kids } = object.type!;
  if (kind === TypeKind.Object && kids.length === 0 && decl!.flags & TypeFlag.Partial) return object;
  return fail(value.pos, TypeErrors.NotPartial(typeToString(object.type!)));
}

/** The object's field of this name, which is added if there is none. */
function fieldFor(c: Checker, object: Type, name: string, type: Type, pos: Pos): Sym {
  const known = findField(c, object, normalize(name));
  if (known) return known;
  const layout = objectLayout(c.cx, object);
  const { key: owner, module } = object.decl!;
  const position = fieldsOf(layout.members).length;
  const parts = { key: `${owner}.${normalize(name)}`, name, module, owner, pos, type, position };
  const field = new Sym({ ...parts, kind: SymKind.Field, flags: SymFlag.Exported });
  c.cx.publish(layouts, owner, { ...layout, members: [...layout.members, { kind: "field", field }] });
  return field;
}

/** Adds the field, and gives the assignment of its value. */
export function declareField(c: Checker, defs: Node): Node {
  const { name: dot, writtenType, initial } = defs;
  const object = partialObject(checkValue(c, dot.receiver, undefined, Use.Place));
  const declared = writtenType.kind === NodeKind.Empty ? undefined : checkType(c, writtenType);
  const value = initial.kind === NodeKind.Empty ? undefined : checkValue(c, initial, declared);
  const type = declared ?? value?.type ?? fail(defs.pos, VariableErrors.VariableWithoutType());
  requireValidType(c, type, "var", defs);
  const field = fieldFor(c, object.type!, withoutGensym(nameOf(dot.member)), type, dot.member.pos);
  if (!value) return emptyNode(defs.pos);
  const place = fieldNode(object, field, dot);
  if (!isAssignable(c, place)) fail(dot.pos, VariableErrors.Immutable(renderTree(dot)));
  return new Node(NodeKind.Asgn, defs.pos, [place, coerce(c, value, field.type)]);
}

/** The checked body, with the variables of its sections kept in fields of the parameter that `target` names. */
export function liftLocals(c: Checker, body: Node, target: Node): Node {
  const object = partialObject(checkValue(c, target));
  if (!isAssignable(c, object)) fail(target.pos, VariableErrors.Immutable(renderTree(target)));
  const fields = new Map<string, Sym>();
  const assignment = (defs: Node): Node => {
    const { sym } = defs.name;
    if (!sym || !isLocal(sym)) return new Node(NodeKind.VarSection, defs.pos, [defs]);
    const name = withoutGensym(sym.name) + fieldsOf(objectLayout(c.cx, object.type!).members).length;
    fields.set(sym.key, fieldFor(c, object.type!, name, sym.type, sym.pos));
    const zero = new Node(NodeKind.Call, defs.pos, [identNode("default", defs.pos), typeNode(sym.type, defs.pos)]);
    const value = defs.initial.kind === NodeKind.Empty ? checkValue(c, zero) : lifted(defs.initial);
    return new Node(NodeKind.Asgn, defs.pos, [lifted(symNode(sym, defs.pos)), value]);
  };
  const lifted = (code: Node): Node =>
    rewrite(code, (n) => {
      if (isRoutineDef(n) || n.kind === NodeKind.Lambda)
        notImplemented(n.pos, "a routine inside a 'liftLocals' routine");
      if (n.kind === NodeKind.VarSection || n.kind === NodeKind.LetSection)
        return new Node(NodeKind.StmtList, n.pos, n.kids.map(assignment));
      const field = n.sym && fields.get(n.sym.key);
      return field && fieldNode(object, field, n);
    });
  return lifted(body);
}
