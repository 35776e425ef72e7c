// Array, set, tuple and table constructors.
import {
  compound,
  isInteger,
  isOpenArray,
  rangeOf,
  skipModifiers,
  skipRange,
  skipTypeDesc,
  tupleOf,
  typeDescOf,
  Types,
} from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ConstructorErrors } from "../../../ir/messages/constructors.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { isCall, isIntLiteral, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { constantValue } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import { isOrdinal, ordinalBounds, ordinalCount } from "../../types/structure.ts";
import { type Checker, isEnabled, Mode } from "../checker.ts";
import { isNamed, nameOf } from "../lookup.ts";
import { Matcher } from "../overload/matcher.ts";
import { adaptableLiteral, Fit, fitOf } from "../overload/relation.ts";
import { warn } from "../report.ts";
import { isUnsettled } from "../types/validity.ts";
import { checkValue, Use } from "./check.ts";
import { coerce, commonType } from "./coerce.ts";
import { checkConstant } from "./constants.ts";
import { applyConverter } from "./converters.ts";

export const MAX_SET_ELEMENTS = 65536n;

function expectedElement(expected: Type | undefined, accepts: (type: Type) => boolean): Type | undefined {
  const type = expected && skipModifiers(expected);
  return type && accepts(type) && !type.elem.open && type.elem.kind < TypeKind.Untyped ? type.elem : undefined;
}

/** The type of a list's elements: the one expected if all of them fit it, or else what they have in common. */
function elementType(c: Checker, values: readonly Node[], wanted: Type | undefined): Type {
  // A list of top-level routines keeps their calling convention, though each one alone would convert to a closure.
  const keepsConvention = ({ sym, type }: Node): boolean =>
    sym?.params !== undefined && !sym.owner && type!.traits?.callConv !== wanted?.traits?.callConv;
  const isKept = wanted?.traits && values.length > 0 && values.every(keepsConvention);
  if (wanted && !isKept && values.every((value) => fitOf(c, wanted, value.type!, value) !== Fit.None)) return wanted;
  return values.reduce((type, value) => commonType(c, type, value.type!), Types.empty);
}

function indexOfArray(c: Checker, n: Node, expected: Type | undefined): Type {
  const count = BigInt(n.kids.length);
  if (n.kids[0]?.kind !== NodeKind.ExprColonExpr) return rangeOf(Types.int, 0n, count - 1n);
  const wanted = expected?.kind === TypeKind.Array ? skipRange(expected.indexType) : undefined;
  const first = checkConstant(c, n.kids[0].label, undefined, wanted?.kind === TypeKind.Enum ? wanted : undefined);
  if (!isIntLiteral(first)) fail(first.pos, ConstructorErrors.ArrayIndexNotOrdinal());
  n.kids.forEach((entry, i) => {
    if (
      entry.kind === NodeKind.ExprColonExpr &&
      checkConstant(c, entry.label, first.type).int !== first.int + BigInt(i)
    ) {
      fail(entry.pos, ConstructorErrors.ArrayIndexOrder());
    }
  });
  const [low, high] = ordinalBounds(c.cx, first.type!);
  if (first.int + count - 1n > high) fail(n.pos, ConstructorErrors.ArrayExceedsIndex(typeToString(first.type!)));
  const isWhole = first.type!.kind === TypeKind.Enum && first.int === low && first.int + count - 1n === high;
  return isWhole ? first.type! : rangeOf(skipRange(first.type!), first.int, first.int + count - 1n);
}

export function checkArray(c: Checker, n: Node, expected?: Type): Node {
  const known = n.type?.kind === TypeKind.Array || n.type?.kind === TypeKind.Seq ? n.type : undefined;
  const wanted = expectedElement(
    known ?? expected,
    (type) => type.kind === TypeKind.Array || type.kind === TypeKind.Seq || isOpenArray(type),
  );
  let hint = wanted;
  const values = n.kids.map((entry) => {
    const value = checkValue(c, entry.kind === NodeKind.ExprColonExpr ? entry.labelledValue : entry, hint, Use.Joined);
    const guides =
      value.type!.kind === TypeKind.Tuple || (!isUnsettled(value.type!) && value.type!.kind !== TypeKind.TypeDesc);
    if (guides && (!hint || (hint !== wanted && isUnsettled(hint))))
      hint = commonType(c, hint ?? Types.empty, value.type!);
    return value;
  });
  const elem = elementType(c, values, wanted);
  const elements = elem.kind === TypeKind.TypeDesc ? values : values.map((value) => coerce(c, value, elem));
  if (known?.kind === TypeKind.Seq) return new Node(NodeKind.Bracket, n.pos, elements, known);
  const keepsIndex = known && ordinalCount(c.cx, known) === BigInt(values.length);
  const type = compound(TypeKind.Array, keepsIndex ? known.indexType : indexOfArray(c, n, expected), elem);
  return new Node(NodeKind.Bracket, n.pos, elements, type);
}

export const isRangeSyntax = (n: Node): boolean =>
  n.kind === NodeKind.Range || (isCall(n) && n.kids.length === 3 && isNamed(n.callee, ".."));

export function checkSet(c: Checker, n: Node, expected?: Type): Node {
  const wanted = expectedElement(n.type ?? expected, (type) => type.kind === TypeKind.Set);
  let hint = wanted;
  const check = (value: Node): Node => {
    const checked = checkValue(c, value, hint);
    hint ??= checked.type!.kind === TypeKind.Enum ? checked.type : undefined;
    return checked;
  };
  const entries = n.kids.map((entry) => (isRangeSyntax(entry) ? entry.kids.slice(-2).map(check) : [check(entry)]));
  const values = entries.flat();
  const allFit = wanted && values.every((value) => fitOf(c, wanted, value.type!, value) !== Fit.None);
  let elem = allFit ? wanted : (values.at(0)?.type ?? Types.empty);
  if (values.length > 0) {
    if (!isOrdinal(c.cx, elem)) fail(n.pos, TypeErrors.OrdinalExpected(typeToString(elem)));
    if (!allFit && elem === Types.int && adaptableLiteral(values[0])) elem = rangeOf(elem, 0n, 255n);
    else if (ordinalCount(c.cx, elem) > MAX_SET_ELEMENTS) {
      warn(c, n.pos, Warnings.AboveMaxSizeSet(typeToString(elem)));
      elem = rangeOf(isInteger(skipRange(elem)) ? skipRange(elem) : Types.int, 0n, MAX_SET_ELEMENTS - 1n);
    }
  }
  const kids = entries.map((parts) => {
    const fitted = parts.map((part) => coerce(c, part, elem));
    // Here a constant that does not fit is an error at once.
    for (const part of fitted) if (part.kind === NodeKind.HiddenStdConv) constantValue(c.cx, part);
    return parts.length === 1 ? fitted[0] : new Node(NodeKind.Range, parts[0].pos, fitted);
  });
  return new Node(NodeKind.Curly, n.pos, kids, compound(TypeKind.Set, elem));
}

/** The symbol that stands for one part of a tuple. */
export function tupleField(c: Checker, tuple: Type, position: number, at: Node): Sym {
  const name = tuple.names?.[position] ?? `Field${position}`;
  const [type, pos] = [tuple.kids[position], at.pos];
  return new Sym({
    key: `tuple.${position}.${name}`,
    name,
    kind: SymKind.Field,
    module: c.module,
    pos,
    type,
    position,
  });
}

function tupleLabels(n: Node): string[] | undefined {
  const isLabelled = n.kids[0]?.kind === NodeKind.ExprColonExpr;
  const seen = new Set<string>();
  const names = n.kids.map((entry) => {
    if ((entry.kind === NodeKind.ExprColonExpr) !== isLabelled) fail(entry.pos, ConstructorErrors.FieldNameExpected());
    const name = isLabelled ? withoutGensym(nameOf(entry.label)) : "";
    if (isLabelled && seen.has(normalize(name))) fail(entry.pos, ConstructorErrors.FieldInitializedTwice(name));
    seen.add(normalize(name));
    return name;
  });
  return isLabelled ? names : undefined;
}

export function checkTuple(c: Checker, n: Node, expected?: Type): Node {
  const names = tupleLabels(n);
  const known = n.type?.kind === TypeKind.Tuple && n.type.kids.length === n.kids.length ? n.type : undefined;
  const wanted = known ?? (expected && skipModifiers(expected));
  const hints = wanted?.kind === TypeKind.Tuple && wanted.kids.length === n.kids.length ? wanted.kids : [];
  const values = n.kids.map((entry, i) => {
    const hint = hints[i]?.open === false && !isUnsettled(hints[i]) ? skipModifiers(hints[i]) : undefined;
    const value = checkValue(c, names ? entry.labelledValue : entry, hint);
    if (!hint || isOpenArray(hint)) return value;
    const fits = fitOf(c, hint, value.type!, value) !== Fit.None;
    return fits ? coerce(c, value, hint) : (applyConverter(new Matcher(c), hint, value) ?? value);
  });
  const types = values.map((value) => value.type!);
  const typeCount = types.filter((type) => type.kind === TypeKind.TypeDesc).length;
  if (typeCount > 0) {
    if (typeCount < types.length) fail(n.pos, ConstructorErrors.TupleMixesTypes());
    if (names) fail(n.pos, ConstructorErrors.TypeInTuple());
    return new Node(NodeKind.TupleConstr, n.pos, values, typeDescOf(tupleOf(types.map(skipTypeDesc))));
  }
  const type = tupleOf(types, names ?? known?.names);
  const view = c.mode & (Mode.TypeOnly | Mode.Static) || isEnabled(c, "views") ? undefined : types.find(isOpenArray);
  if (view) fail(n.pos, ConstructorErrors.ViewInConstructor(typeToString(view), typeToString(type)));
  const labelled = (value: Node, i: number): Node =>
    new Node(NodeKind.ExprColonExpr, n.kids[i].pos, [symNode(tupleField(c, type, i, n.kids[i]), n.kids[i].pos), value]);
  return new Node(NodeKind.TupleConstr, n.pos, names ? values.map(labelled) : values, type);
}

/** `{a: 1, b, c: 2}` is `[(a, 1), (b, 2), (c, 2)]`. */
export function checkTable(c: Checker, n: Node, expected?: Type): Node {
  const pairs: Node[] = [];
  let keys: Node[] = [];
  for (const entry of n.kids) {
    keys.push(entry.kind === NodeKind.ExprColonExpr ? entry.label : entry);
    if (entry.kind !== NodeKind.ExprColonExpr) continue;
    for (const key of keys) pairs.push(new Node(NodeKind.TupleConstr, entry.pos, [key, entry.labelledValue]));
    keys = [];
  }
  if (keys.length > 0) fail(keys[0].pos, ConstructorErrors.KeyWithoutValue());
  return checkArray(c, new Node(NodeKind.Bracket, n.pos, pairs), expected);
}
