// The location that an expression of the typed or the simplified tree names.
import { isOpenArray, isUnion, skipModifiers } from "../../../ir/builtin-types.ts";
import { isReference, isView } from "../../../ir/lowered/types.ts";
import { isCall, type Node, NodeKind } from "../../../ir/node.ts";
import { isVariable, type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { isRecord } from "../records.ts";
import { ELEMENT, inside, type Location, locationAt, somewhereIn } from "./locations.ts";

/** Where paths start. Each gives `undefined` for memory that is of no interest. */
export interface Roots {
  variable(sym: Sym): Location | undefined;
  /** What a `ref` or `ptr` leads to. */
  target(pointer: Node, type: Type): Location | undefined;
}

export const isRef = (pointer: Node): boolean => skipModifiers(pointer.type!).kind === TypeKind.Ref;

export const targetLocation = (pointer: Node, type: Type): Location =>
  locationAt(isRef(pointer) ? "heap" : "anywhere", "", type);

export function locateNode(roots: Roots, place: Node): Location | undefined {
  const { sym, type } = place;
  const locate = (part: Node): Location | undefined => locateNode(roots, part);
  const isOfTuple = (): boolean => skipModifiers(place.receiver.type!).kind === TypeKind.Tuple;
  if (sym) return isVariable(sym) ? roots.variable(sym) : undefined;
  // A routine that gives a view of anything but its first argument counts as writing that.
  if (isCall(place))
    return type && isView(type) && place.kids.length > 1 ? somewhereIn(locate(place.firstArg)) : undefined;
  switch (place.kind) {
    case NodeKind.DotExpr: {
      const field = place.member.sym!;
      const [owner, whole] = [skipModifiers(place.receiver.type!), locate(place.receiver)];
      if (isRecord(owner)) return locationAt("variable", field.name, type!);
      if (field.has(SymFlag.Discriminator) || isUnion(owner)) return somewhereIn(whole);
      return inside(whole, { name: isOfTuple() ? String(field.position) : field.name, type: type!, owner });
    }
    case NodeKind.BracketExpr:
      return inside(locate(place.receiver), { name: isOfTuple() ? String(place.index.int) : ELEMENT, type: type! });
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
      return isReference(place.operand.type!) ? locate(place.operand) : roots.target(place.operand, type!);
    case NodeKind.CheckedFieldExpr:
      return locate(place.operand);
    case NodeKind.IfExpr:
    case NodeKind.IfStmt:
    case NodeKind.CaseStmt:
      return type && locationAt("anywhere", "", type);
    default: {
      const whole = place.kids.length > 0 ? locate(place.last) : undefined;
      return place.kind === NodeKind.Cast || (type && isOpenArray(skipModifiers(type))) ? somewhereIn(whole) : whole;
    }
  }
}
