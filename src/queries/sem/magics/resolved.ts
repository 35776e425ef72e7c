// Magics that the checker replaces once their overload is chosen.
import { resultsOf } from "../../../ir/branching.ts";
import {
  isOpenArray,
  isPointerTo,
  skipModifiers,
  skipRange,
  skipTypeDesc,
  typeDescOf,
  Types,
} from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { type MagicTable, passOver } from "../../../ir/magics.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { MagicErrors } from "../../../ir/messages/magics.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { emptyNode, Node, NodeKind, symNode, typeNode } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { defaultValue, floatNode, intNode } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import { offsetOfField, sizeAndAlign } from "../../types/size.ts";
import { inheritanceDistance, isOrdinal, ordinalBounds, ordinalCount } from "../../types/structure.ts";
import { typeTrait } from "../../types/traits.ts";
import type { Checker } from "../checker.ts";
import { markChecked, requireValue } from "../expr/check.ts";
import { commonAncestor } from "../expr/coerce.ts";
import { constantString, tryConstant } from "../expr/constants.ts";
import { boolNode, fixed } from "../expr/literals.ts";
import { builtinSubscript } from "../expr/subscripts.ts";
import { openedTypes, typeRecipes } from "../facts.ts";
import { Argument } from "../overload/argument.ts";
import type { Match } from "../overload/match.ts";
import { bindFinalizer } from "../routines/hooks.ts";
import { assignTo } from "../stmt/assignment.ts";
import { standingFor } from "../templates/written-forms.ts";
import { combineTypes } from "../types/type-calls.ts";
import { compileOption, instantiationInfo, localsTuple } from "./environment.ts";
import { checkBindSym } from "./macro-support.ts";
import { overlapOf } from "./part-of.ts";

interface MagicCall {
  readonly c: Checker;
  readonly m: Match;
  readonly n: Node;
  /** One per parameter; absent where the default applies. */
  readonly args: readonly Node[];
}

const subjectOf = (n: Node): Type => skipModifiers(skipTypeDesc(n.type!));

function bound({ c, m, n, args }: MagicCall, isHigh: boolean): Node | undefined {
  const type = subjectOf(args[0]);
  const isDynamic =
    type.kind === TypeKind.Seq || type.kind === TypeKind.String || type.kind === TypeKind.CString || isOpenArray(type);
  if (isDynamic) return isHigh ? undefined : intNode(0n, Types.int, n.pos);
  const domain = type.kind === TypeKind.Array ? type.indexType : type;
  if (domain.kind === TypeKind.Range && typeof domain.low === "number")
    return floatNode((isHigh ? domain.high : domain.low) as number, domain, n.pos);
  if (!isOrdinal(c.cx, domain)) fail(n.pos, MagicErrors.NoBounds(isHigh ? "high" : "low"));

  const result = type.kind === TypeKind.Array && ordinalCount(c.cx, domain) === 0n ? skipRange(domain) : domain;
  const call = new Node(NodeKind.Call, n.pos, [symNode(m.sym, n.callee.pos), args[0]], result);
  return standingFor(c, intNode(ordinalBounds(c.cx, domain)[isHigh ? 1 : 0], result, n.pos), call);
}

function measure({ c, m, n, args }: MagicCall, what: "size" | "align"): Node {
  const subject = subjectOf(requireValue(args[0]));
  // A generic type may have a size that no argument changes.
  const shape =
    subject.kind === TypeKind.Generic ? c.cx.latest(typeRecipes, subject.decl!.key)?.shape.canon : undefined;
  const type = shape && !shape.open ? shape : subject;
  if (type.open) fail(n.pos, MagicErrors.MeasureOfOpenType(m.sym.name, typeToString(type)));
  const known = sizeAndAlign(c.cx, type);
  if (known) return fixed(intNode(BigInt(known[what]), Types.int, n.pos));
  return new Node(NodeKind.Call, n.pos, [symNode(m.sym, n.pos), typeNode(typeDescOf(type), n.pos)], Types.int);
}

function offsetOf({ c, m, n, args }: MagicCall): Node {
  const [access] = args;
  if (access.kind !== NodeKind.DotExpr) fail(n.pos, MagicErrors.InvalidOffsetOf());
  const offset = offsetOfField(c.cx, skipModifiers(access.receiver.type!), access.member.sym!);
  return offset === undefined
    ? new Node(NodeKind.Call, n.pos, [symNode(m.sym, n.pos), access], Types.int)
    : fixed(intNode(BigInt(offset), Types.int, n.pos));
}

function trait({ c, m, n, args }: MagicCall): Node | undefined {
  const { name } = m.sym;
  if (name === "or" || name === "and" || name === "not")
    return typeNode(
      typeDescOf(
        combineTypes(
          name,
          args.map((arg) => skipTypeDesc(arg.type!)),
        ),
      ),
      n.pos,
    );
  const given = m.sym.params!.map((param, i) => args.at(i) ?? param.value!);
  return typeTrait(c.cx, name, given, n.pos) ?? fail(n.pos, MagicErrors.UnknownTrait(name));
}

function element({ c, n, args }: MagicCall): Node {
  return (
    builtinSubscript(c, args[0], [Argument.ready(args[1])], n) ??
    fail(n.pos, ExpressionErrors.NotIndexable(typeToString(args[0].type!), typeToString(args[1].type!)))
  );
}

function isOf({ c, n, args }: MagicCall): Node | undefined {
  const objectOf = (type: Type): Type => (isPointerTo(type) ? skipModifiers(type.elem) : type);
  const [actual, wanted] = args.map((arg) => objectOf(subjectOf(arg)));
  if (actual.kind !== TypeKind.Object || wanted.kind !== TypeKind.Object) fail(n.pos, MagicErrors.OfNeedsObjects());
  if (inheritanceDistance(c.cx, actual, wanted) >= 0) return boolNode(true, n.pos);
  if (inheritanceDistance(c.cx, wanted, actual) >= 0) return undefined;
  const areKin = commonAncestor(c, actual, wanted) !== undefined;
  return areKin ? boolNode(false, n.pos) : fail(n.pos, MagicErrors.ImpossibleSubtype(typeToString(args[0].type!)));
}

/** `new(x)` gives the target its field defaults. */
function allocate({ c, n, args }: MagicCall): Node | undefined {
  const type = skipModifiers(args[0].type!);
  const value =
    args.length === 1 && type.elem.kind === TypeKind.Object ? defaultValue(c.cx, type.elem, n.pos) : undefined;
  return value && new Node(NodeKind.Asgn, n.pos, [args[0], value.withType(type)]);
}

function privateAccess({ c, n, args }: MagicCall): Node {
  let type = subjectOf(args[0]);
  if (type.kind === TypeKind.Generic) type = c.cx.latest(typeRecipes, type.decl!.key)?.shape ?? type;
  while (isPointerTo(type)) type = type.elem;
  if (type.decl && c.scope.topLevel) c.cx.publish(openedTypes, c.module, type.decl.key);
  else if (type.decl) (c.scope.opened ??= []).push(type.decl.key);
  return emptyNode(n.pos);
}

/** An array's length is a fact of its type, also where it is seen as an open array, so the array is not evaluated. */
function arrayLength({ c, n, args: [arg] }: MagicCall): Node | undefined {
  const type = subjectOf(arg.kind === NodeKind.Conv && isOpenArray(arg.type!) ? arg.last : arg);
  return type.kind === TypeKind.Array ? intNode(ordinalCount(c.cx, type), Types.int, n.pos) : undefined;
}

const HANDLERS: MagicTable<(call: MagicCall) => Node | undefined> = {
  ...passOver("types", "constants", "special", "arithmetic", "comparisons", "strings", "sequences", "sets"),
  ...passOver("memory", "loops", "runtime", "compileTime", "proofs", "internal"),
  Low: (call) => bound(call, false),
  High: (call) => bound(call, true),
  LengthArray: arrayLength,
  LengthOpenArray: arrayLength,
  SizeOf: (call) => measure(call, "size"),
  AlignOf: (call) => measure(call, "align"),
  OffsetOf: offsetOf,
  TypeTrait: trait,
  ArrGet: element,
  ArrPut: (call) => assignTo(call.c, element(call), markChecked(call.args[2]), call.n),
  Of: isOf,
  New: allocate,
  NewFinalize: (call) => {
    bindFinalizer(call.c, skipModifiers(call.args[0].type!), call.args[1]);
    return allocate({ ...call, args: [call.args[0]] });
  },
  Default: ({ c, n, args }) => {
    const type = subjectOf(args[0]);
    return type.open ? fail(n.pos, TypeErrors.NotConcrete(typeToString(type))) : defaultValue(c.cx, type, n.pos);
  },
  IsPartOf: ({ c, m, n, args }) =>
    args.length === 2 && isOrdinal(c.cx, m.sym.type.result)
      ? intNode(BigInt(overlapOf(c, args[0], args[1])), m.sym.type.result, n.pos)
      : fail(n.pos, PragmaErrors.InvalidPragma.magicSignature("IsPartOf")),
  Unown: ({ args }) => args[0],
  EnsureMove: ({ n, args: [value] }) =>
    resultsOf(value) ? fail(n.pos, MagicErrors.NestedMove(renderTree(value))) : undefined,
  PrivateAccess: privateAccess,
  InstantiationInfo: ({ c, m, n, args }) => {
    const [index, fullPaths] = m.sym.params!.map(
      (param, i) => tryConstant(c, args.at(i) ?? param.value!) ?? fail(n.pos, MagicErrors.VariableInstantiationInfo()),
    );
    return instantiationInfo(c, Number(index.int), fullPaths.int !== 0n, m.sym, n.pos);
  },
  CompileOption: ({ c, n, args }) => compileOption(c, constantString(c, markChecked(args[0])), undefined, n.pos),
  CompileOptionArg: ({ c, n, args }) =>
    compileOption(c, constantString(c, markChecked(args[0])), constantString(c, markChecked(args[1])), n.pos),
  NBindSym: ({ c, m, n, args }) => checkBindSym(c, args, m.sym.type.result, n.pos),
  Plugin: ({ c, m, n }) => (m.sym.name === "locals" ? localsTuple(c, n.pos) : undefined),
};

/** What stands for the call, or `undefined` if it stays a call. */
export function resolveMagic(c: Checker, m: Match, n: Node): Node | undefined {
  const handler = HANDLERS[m.sym.magic!];
  return handler?.({ c, m, n, args: m.slots as Node[] });
}
