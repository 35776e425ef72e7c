// `partial` objects, which gain fields from `let x.f = value` and from the locals of a `liftLocals` routine.
import { fail } from "../../../ir/diagnostic.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import { isView } from "../../../ir/lowered/types.ts";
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

const isNestedRoutine = (n: Node): boolean => isRoutineDef(n) || n.kind === NodeKind.Lambda || n.kind === NodeKind.Do;

/** The keys of all that the routines inside `n` name. */
function namedByNested(n: Node, isInside = false, into = new Set<string>()): Set<string> {
  if (isInside && n.sym) into.add(n.sym.key);
  for (const kid of n.kids) namedByNested(kid, isInside || isNestedRoutine(n), into);
  return into;
}

const variablesOf = (pattern: Node): Node[] => (pattern.sym ? [pattern] : pattern.kids.flatMap(variablesOf));

/** The checked body, with its variables kept in fields of the parameter that `target` names. Captured ones stay. */
export function liftLocals(c: Checker, body: Node, target: Node): Node {
  const object = partialObject(checkValue(c, target));
  if (!isAssignable(c, object)) fail(target.pos, VariableErrors.Immutable(renderTree(target)));
  const [fields, captured] = [new Map<string, Sym>(), namedByNested(body)];
  const canLift = ({ sym }: Node): boolean =>
    sym !== undefined && isLocal(sym) && !captured.has(sym.key) && !isView(sym.type);
  const lift = ({ sym, pos }: Node, value: Node): Node => {
    const name = withoutGensym(sym!.name) + fieldsOf(objectLayout(c.cx, object.type!).members).length;
    fields.set(sym!.key, fieldFor(c, object.type!, name, sym!.type, sym!.pos));
    return new Node(NodeKind.Asgn, pos, [lifted(symNode(sym!, pos)), value]);
  };
  /** For variables that only a declaration can give their values. */
  const handOver = (patterns: readonly Node[]): Node[] =>
    patterns.flatMap(variablesOf).flatMap((name) => (canLift(name) ? [lift(name, name)] : []));
  const assignments = (section: Node, defs: Node): Node[] => {
    const { pos, names } = defs;
    if (defs.kind !== NodeKind.IdentDefs || !names.every(canLift))
      return [section.copy([lifted(defs)]), ...handOver(names)];
    return names.map((name) => {
      const zero = new Node(NodeKind.Call, pos, [identNode("default", pos), typeNode(name.sym!.type, pos)]);
      return lift(name, defs.initial.kind === NodeKind.Empty ? checkValue(c, zero) : lifted(defs.initial));
    });
  };
  const lifted = (code: Node): Node =>
    rewrite(code, (n) => {
      if (isNestedRoutine(n) || n.kind === NodeKind.TypeSection) return n;
      if (n.kind === NodeKind.VarSection || n.kind === NodeKind.LetSection)
        return new Node(
          NodeKind.StmtList,
          n.pos,
          n.kids.flatMap((defs) => assignments(n, defs)),
        );
      if (n.kind === NodeKind.ForStmt) {
        const round = new Node(NodeKind.StmtList, n.last.pos, [...handOver(n.loopVariables), lifted(n.last)]);
        return n.copy([...n.loopVariables, lifted(n.iterated), round]);
      }
      const field = n.sym && fields.get(n.sym.key);
      return field && fieldNode(object, field, n);
    });
  return lifted(body);
}
