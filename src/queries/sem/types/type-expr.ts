// Type expressions.
import {
  compound,
  isFloat,
  rangeOf,
  skipModifiers,
  skipRange,
  skipTypeDesc,
  staticValue,
  tupleOf,
  typeDescOf,
  Types,
} from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import {
  identNode,
  isCall,
  NO_POS,
  Node,
  NodeFlag,
  NodeKind,
  type Pos,
  relocated,
  someNode,
  typeNode,
} from "../../../ir/node.ts";
import { isVariable, type Sym, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { layouts } from "../../catalog.ts";
import { renderTree } from "../../syntax/render.ts";
import { distinctBase, isOrdinal } from "../../types/structure.ts";
import { type Checker, inMode, inScope, Mode, nextKey, outOfMode } from "../checker.ts";
import { checkExpr, requireValue, Use } from "../expr/check.ts";
import { coerce } from "../expr/coerce.ts";
import { checkConstant, evaluateChecked, inStaticCode, outsideConstant, tryConstant } from "../expr/constants.ts";
import { asSubscript } from "../expr/subscript-calls.ts";
import { bindGenericCode } from "../generics/bind-body.ts";
import { isStaticParam, mentionsOpen, staticOf } from "../generics/parameters.ts";
import {
  failAmbiguous,
  failUndeclared,
  isName,
  isNamed,
  meaningsOf,
  nameOf,
  plainMeaning,
  spelling,
  unqualified,
} from "../lookup.ts";
import { adaptableLiteral } from "../overload/relation.ts";
import { expectKids, failQuietly, noteUse } from "../report.ts";
import { checkProcType } from "../routines/signature.ts";
import { applyType } from "./generic-type.ts";
import { calledType, operatorType } from "./type-calls.ts";

export const classOf = (kind: TypeKind): Type => Type.of({ kind: TypeKind.Class, low: kind });

export const dependentType = (c: Checker, n: Node): Type =>
  Type.of({ kind: TypeKind.Dependent, node: relocated(bindGenericCode(c, n, [], true), NO_POS) });

/** The type that a symbol stands for in a type expression. */
function typeOfSymbol(c: Checker, written: Sym): Type | undefined {
  const sym = c.run.rebound.get(written.key) ?? written;
  if (sym.kind === SymKind.Type || sym.kind === SymKind.GenericParam) {
    if (sym.type.kind === TypeKind.TypeDesc && sym.type.kids.length > 0 && sym.key.includes("#")) return sym.type.elem;
    return (sym.type.kind === TypeKind.Param ? c.inferring?.get(sym.type.decl!.key) : undefined) ?? sym.type;
  }
  if (sym.kind !== SymKind.Param && sym.kind !== SymKind.Var && sym.kind !== SymKind.Let) return undefined;
  if (isStaticParam(sym.type)) return sym.type;
  return sym.type.kind === TypeKind.TypeDesc && sym.type.kids.length > 0 ? sym.type.elem : undefined;
}

function namedType(c: Checker, n: Node): Type | undefined {
  const isTypeLike = (sym: Sym): boolean => typeOfSymbol(c, sym) !== undefined;
  let found = isName(n) ? [plainMeaning(c, nameOf(n))].filter((sym) => sym !== undefined) : meaningsOf(c, n);
  // A variable or parameter does not hide a type of its name from a type expression.
  if (
    isName(n) &&
    found.length > 0 &&
    !isTypeLike(found[0]) &&
    found[0].kind !== SymKind.Const &&
    found[0].type.kind !== TypeKind.Untyped
  ) {
    found = [plainMeaning(c, nameOf(n), (kind) => kind === SymKind.Type || kind === SymKind.GenericParam)].filter(
      (sym) => sym !== undefined,
    );
  } else if (isName(n) && found[0]?.kind === SymKind.Type && found[0].module !== c.module && !found[0].owner) {
    const all = meaningsOf(c, n).filter((sym) => sym.kind === SymKind.Type);
    if (all.some((other) => other.type.canon !== all[0].type.canon)) failAmbiguous(all, n.pos);
  }
  const sym = found.find(isTypeLike);
  if (!sym) return undefined;
  noteUse(c, sym, n.pos);
  const type = typeOfSymbol(c, sym)!;
  return type.kind === TypeKind.Error ? failQuietly(n.pos) : type;
}

function tupleType(c: Checker, n: Node): Type {
  const names: string[] = [];
  const defaults: Node[] = [];
  const kids: Type[] = [];
  for (const defs of n.kids) {
    expectKids(defs, 3);
    const { writtenType: written, initial } = defs;
    const declared =
      written.kind === NodeKind.Empty && initial.kind !== NodeKind.Empty ? undefined : checkType(c, written);
    if (initial.kind !== NodeKind.Empty && (declared?.open || mentionsOpen(c, initial))) return dependentType(c, n);
    const value = initial.kind === NodeKind.Empty ? initial : checkConstant(c, initial, declared);
    const type = declared ?? value.type!;
    for (const field of defs.names) {
      const name = withoutGensym(nameOf(field));
      if (names.some((other) => normalize(other) === normalize(name))) fail(field.pos, TypeErrors.DuplicateField(name));
      names.push(name);
      kids.push(type);
      defaults.push(value);
    }
  }
  const tuple = tupleOf(kids, names.length > 0 ? names : undefined);
  if (defaults.every(({ kind }) => kind === NodeKind.Empty)) return tuple;
  return tuple.with({ node: relocated(new Node(NodeKind.TupleConstr, NO_POS, defaults), NO_POS) });
}

export const isRangeExpr = (n: Node): boolean =>
  n.kind === NodeKind.Range ||
  (isCall(n) && n.kids.length === 3 && (isNamed(n.callee, "..") || isNamed(n.callee, "..<")));

/** The range type of `a .. b`. */
export function rangeType(c: Checker, n: Node): Type {
  if (n.kind !== NodeKind.Range && isNamed(n.callee, "..<")) fail(n.pos, TypeErrors.InvalidRangeSyntax());
  if (mentionsOpen(c, n)) {
    const marker = typeNode(typeDescOf(classOf(TypeKind.Range)), n.pos);
    const infix = new Node(
      NodeKind.Infix,
      n.pos,
      n.kind === NodeKind.Range ? [identNode("..", n.pos), ...n.kids] : n.kids,
    );
    return dependentType(c, new Node(NodeKind.BracketExpr, n.pos, [marker, infix]));
  }
  const { low: first, high: last } = n;
  let low = checkConstant(c, first);
  let high = checkConstant(c, last, undefined, low.type!.kind === TypeKind.Enum ? low.type : undefined);
  if (adaptableLiteral(low) && !adaptableLiteral(high)) low = evaluateChecked(c, coerce(c, low, skipRange(high.type!)));
  else high = evaluateChecked(c, coerce(c, high, skipRange(low.type!)));
  const base = skipRange(low.type!);
  if (!isOrdinal(c.cx, base) && !isFloat(base)) fail(n.pos, TypeErrors.InvalidRangeBase());
  if (Number.isNaN(low.value) || Number.isNaN(high.value)) fail(n.pos, TypeErrors.NanRangeBound());
  if (isFloat(base) ? low.float > high.float : low.int > high.int + 1n) fail(n.pos, TypeErrors.EmptyRange());
  return rangeOf(base, low.value as bigint | number, high.value as bigint | number);
}

/** The operand of `typeof`, which is never run. */
export const checkUnevaluated = (c: Checker, n: Node, use: Use): Node =>
  checkExpr(outOfMode(inScope(outsideConstant(c), Mode.TypeOnly), Mode.Recover), n, undefined, use);

export function typeOfExpr(c: Checker, n: Node, use = Use.Iterate): Type {
  if (mentionsOpen(c, n)) {
    const sym = isName(n) ? plainMeaning(c, nameOf(n)) : n.sym;
    const known = sym?.kind === SymKind.Param ? skipModifiers(sym.type) : undefined;
    if (known?.kind === TypeKind.Param && !isStaticParam(known)) return known;
    return dependentType(c, new Node(NodeKind.TypeOfExpr, n.pos, [n]));
  }
  const type = checkUnevaluated(c, n, use).type ?? Types.void;
  return skipModifiers(type.kind === TypeKind.Iterable ? type.elem : type);
}

/** The checked form of `typeof(x)` or `type(x)`, given the type of `x`. */
export function typeOfNode(type: Type, pos: Pos): Node {
  if (type.kind === TypeKind.TypeDesc || type.open) return typeNode(typeDescOf(skipTypeDesc(type)), pos);
  return new Node(NodeKind.TypeOfExpr, pos, [typeNode(type, pos)], typeDescOf(type));
}

/** `type(x)`, `sink(T)`, `static(T)` and their kin in an expression, which look like conversions. */
export function typeOperation(c: Checker, head: Node, operand: Node, at: Node): Node | undefined {
  const type = head.type!.base;
  if (head.sym?.magic === "Type") return typeOfNode(typeOfExpr(c, operand), at.pos);
  if (type?.kind === TypeKind.Class && type.low === TypeKind.Anything) return checkExpr(c, operand);
  const isModifier = type?.kind === TypeKind.Class && (type.low === TypeKind.Sink || type.low === TypeKind.Lent);
  return isModifier ? typeNode(typeDescOf(compound(type.low as TypeKind, checkType(c, operand))), at.pos) : undefined;
}

export function namesType(c: Checker, n: Node): boolean {
  const head = unqualified(c, n.kind === NodeKind.BracketExpr ? n.receiver : n);
  if (spelling(head) === undefined) return head.kind >= NodeKind.ObjectTy && head.kind <= NodeKind.EnumTy;
  const sym = isName(head) ? plainMeaning(c, nameOf(head)) : head.sym;
  return sym !== undefined && typeOfSymbol(c, sym) !== undefined;
}

const borrowedBase = (c: Checker, type: Type): Type =>
  type.kind === TypeKind.Distinct ? distinctBase(c.cx, type) : type;

export const MODIFIERS: Partial<Record<NodeKind, TypeKind>> = {
  [NodeKind.RefTy]: TypeKind.Ref,
  [NodeKind.PtrTy]: TypeKind.Ptr,
  [NodeKind.VarTy]: TypeKind.Var,
  [NodeKind.OutTy]: TypeKind.Out,
  [NodeKind.StaticTy]: TypeKind.Static,
};

function modifiedType(c: Checker, n: Node, kind: TypeKind): Type {
  if (n.kids.length === 0) return classOf(kind);
  // `ptr[T]` is `ptr T`.
  const written = n.last.kind === NodeKind.Bracket && n.last.kids.length > 0 ? n.last.last : n.last;
  // In a concept's body, `var x` is a variable of the type of `x`.
  const target = c.inferring && isName(written) ? skipTypeDesc(typeOfExpr(c, written)) : checkType(c, written);
  if (kind === TypeKind.Var && target.kind === TypeKind.Var) fail(n.pos, TypeErrors.VarOfVar());
  if (target.kind === TypeKind.Void && kind !== TypeKind.Static && c.depth === 0)
    fail(n.pos, TypeErrors.ModifierOfVoid(TypeKind[kind].toLowerCase()));
  return kind === TypeKind.Static ? staticOf(target) : compound(kind, target);
}

/** The type that `n` spells by its form alone, without being checked as an expression. */
function structuralType(c: Checker, written: Node): Type | undefined {
  const n = asSubscript(written) ?? unqualified(c, written);
  const modifier = MODIFIERS[n.kind];
  if (modifier !== undefined) return modifiedType(c, n, modifier);
  switch (n.kind) {
    case NodeKind.Ident:
    case NodeKind.AccQuoted:
    case NodeKind.Sym:
    case NodeKind.OpenSymChoice:
    case NodeKind.ClosedSymChoice:
      return namedType(c, n);
    case NodeKind.Type:
      return skipTypeDesc(n.type!);
    case NodeKind.TupleTy:
      return tupleType(c, n);
    case NodeKind.TupleClassTy:
      return classOf(TypeKind.Tuple);
    case NodeKind.ObjectTy:
    case NodeKind.EnumTy:
      if (n.type) return skipTypeDesc(n.type);
      if (n.kids.length > 0) fail(n.pos, TypeErrors.AnonymousNominalType());
      return classOf(n.kind === NodeKind.ObjectTy ? TypeKind.Object : TypeKind.Enum);
    case NodeKind.DistinctTy:
      if (n.kids.length === 2 && n.operand.kind === NodeKind.Empty) return borrowedBase(c, typeOfExpr(c, n.last));
      return n.kids.length === 0 ? classOf(TypeKind.Distinct) : anonymousDistinct(c, n);
    case NodeKind.ProcTy:
    case NodeKind.IteratorTy:
      return checkProcType(c, n);
    case NodeKind.TypeOfExpr:
      return skipTypeDesc(typeOfExpr(c, n.operand));
    case NodeKind.BracketExpr: {
      if (n.receiver?.sym?.magic === "SpelledType") return n.receiver.sym.type;
      const head = n.kids.length > 1 ? structuralType(c, n.receiver) : undefined;
      return head && applyType(c, head, n);
    }
    default:
      return undefined;
  }
}

function asType(n: Node, checked: Node): Type {
  if (checked.type?.kind === TypeKind.TypeDesc) return skipTypeDesc(checked.type);
  return fail(n.pos, TypeErrors.TypeExpected(renderTree(n)));
}

/**
 * Whether checked code stands for a type. The `typedesc[T]` in a checked signature does not: it spells its own type.
 */
function isTypeAsValue(n: Node): boolean {
  if (n.type?.kind !== TypeKind.TypeDesc || n.kind === NodeKind.Sym) return false;
  const head = n.kind === NodeKind.BracketExpr ? n.receiver.type : undefined;
  return head?.kind !== TypeKind.TypeDesc || head.kids.length > 0;
}

export function checkType(c: Checker, n: Node): Type {
  if (n.flags & NodeFlag.Checked || isTypeAsValue(n)) return asType(n, n);
  if (n.kind === NodeKind.NilLit) return Types.nil;
  if (n.kind === NodeKind.Empty) fail(n.pos, TypeErrors.ValueAsType());
  const isWrapper = n.kind === NodeKind.Par || n.kind === NodeKind.StmtList || n.kind === NodeKind.StmtListExpr;
  if (isWrapper && n.kids.length === 1) return checkType(c, n.operand);
  if (n.kind === NodeKind.Par || n.kind === NodeKind.TupleConstr) {
    const isLabelled = n.kids[0]?.kind === NodeKind.ExprColonExpr;
    const kids = n.kids.map((kid) => checkType(c, isLabelled ? kid.last : kid));
    return tupleOf(kids, isLabelled ? n.kids.map((kid) => nameOf(kid.label)) : undefined);
  }
  if (n.kind === NodeKind.PragmaExpr) return checkType(c, n.annotated);
  const type =
    structuralType(c, n) ??
    (isCall(n) ? (operatorType(c, n) ?? calledType(c, n)) : n.kind === NodeKind.Range ? rangeType(c, n) : undefined);
  if (type) return type;
  if (mentionsOpen(c, n)) return dependentType(c, n);
  const named = isName(n) ? (meaningsOf(c, n).at(0) ?? failUndeclared(c, n.pos, nameOf(n), { as: "type" })) : n.sym;
  const constant = named && (c.run.rebound.get(named.key) ?? named);
  if (constant?.notes?.standsForType) return constant.type;
  return asType(n, checkExpr(inMode(c, Mode.TypeOnly), n));
}

/** A generic argument: a type, or a constant as a `static` type. If it `mayVary`, any other value gives its type. */
export function typeOrValue(c: Checker, n: Node, expected?: Type, mayVary = false): Type {
  if (n.flags & NodeFlag.Checked && n.type?.kind === TypeKind.TypeDesc) return skipTypeDesc(n.type);
  const structural = n.flags & NodeFlag.Checked ? undefined : structuralType(c, n);
  if (structural) return structural;
  const isTypeSyntax = (part: Node): boolean =>
    isCall(part)
      ? ["typeof", "type", "sink", "lent", "owned"].includes(spelling(part.callee) ?? "") ||
        (["|", "or", "and", "not"].includes(spelling(part.callee) ?? "") && isTypeSyntax(part.firstArg))
      : part.kind === NodeKind.Par || part.kind === NodeKind.TupleConstr
        ? part.kids.length > 0
          ? isTypeSyntax(part.receiver)
          : !expected
        : namesType(c, part) && !isStaticParam(structuralType(c, part) ?? Types.void);
  if (isTypeSyntax(n)) return checkType(c, n);
  if (mentionsOpen(c, n)) return (isCall(n) ? calledType(c, n) : undefined) ?? dependentType(c, n);
  const inner = n.kids.length === 0 ? c : inStaticCode(c);
  const checked = requireValue(checkExpr(inner, n, expected));
  if (checked.type!.kind === TypeKind.TypeDesc) return skipTypeDesc(checked.type!);
  const readsVariable = mayVary && someNode(checked, ({ sym }) => sym !== undefined && isVariable(sym));
  if (readsVariable && !tryConstant(inner, checked)) return checked.type!;
  return staticValue(checked.type!, evaluateChecked(inner, checked));
}

/** `distinct T` outside a type definition. Of a type class, it is that class, bound afresh at each use. */
export function anonymousDistinct(c: Checker, n: Node): Type {
  const base = checkType(c, n.operand);
  if (base.open) return base.kind === TypeKind.Anything ? base : compound(TypeKind.And, base);
  const decl = { key: nextKey(c, ":distinct"), name: "distinct", module: c.module, flags: TypeFlag.None };
  c.cx.publish(layouts, decl.key, { kind: "distinct", base });
  return Type.of({ kind: TypeKind.Distinct, decl });
}
