// The constructs that mean something else at compile time, or only then: types and trees as values, and variables
// that outlive their routine.
import { isOpenArray, isUnion, isVoid, skipTypeDesc, typeDescOf, Types } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { isCall, isLiteral, leaf, type Node, NodeKind, type Pos, symNode, typeNode } from "../../../ir/node.ts";
import { isRoutineKind, isVariable, Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { intrinsic } from "../compile-time/intrinsics.ts";
import { missingMessage } from "../compile-time/missing.ts";
import { type Frame, placeOf } from "./frames.ts";
import { simplify } from "./simplify.ts";
import { block, magicCall, make, sequence, UNCHECKED_ASSIGN, withoutStatic } from "./tree.ts";

/** The name and key of the routine that stands for an expression which is about to run. */
export const IMMEDIATE = ":immediate";

/** No option or pragma turns these off. A discriminator may select another branch. */
export function compileTimeChecks(): Check {
  return Check.Bounds | Check.Overflow | Check.Range | Check.Field | Check.Object | UNCHECKED_ASSIGN;
}

/** An expression is about to run, whereas a routine may never get as far as something that it cannot do. */
export const isImmediate = ({ whole }: Frame): boolean => whole.definition.sym.key === IMMEDIATE;

/** `undefined` if `n` means what it does at run time. */
export function simplifyAtCompileTime(frame: Frame, n: Node): Node | undefined {
  const { type } = n;
  if (n.kind === NodeKind.Type || type?.kind === TypeKind.TypeDesc) return typeValue(n, type!);
  if (type && withoutStatic(type) !== type) return simplify(frame, n.withType(withoutStatic(type)));
  switch (n.kind) {
    case NodeKind.Sym:
      return name(frame, n, n.sym!);
    case NodeKind.NimNodeLit:
      return intrinsic("tree", n.last, [], type ?? Types.pointer, n.pos);
    case NodeKind.ExprColonExpr:
    case NodeKind.ExprEqExpr:
    case NodeKind.StaticExpr:
      return simplify(frame, n.last);
    case NodeKind.WhenStmt:
      return simplify(frame, n.kids[0].last);
    case NodeKind.Pragma:
      return sequence(n.pos, []);
    case NodeKind.AsmStmt:
      return make(n.kind, n.pos);
    case NodeKind.ObjConstr:
      return refuseUnion(frame, type!, n.pos);
    case NodeKind.VarSection:
      for (const defs of n.kids)
        if (defs.last?.kind === NodeKind.Empty) refuseUnion(frame, defs.name.sym!.type, defs.pos);
      return undefined;
    default:
      return isCall(n) ? magic(frame, n) : undefined;
  }
}

/** The evaluator keeps an object's fields apart. */
function refuseUnion({ whole }: Frame, type: Type, pos: Pos): undefined {
  if (isUnion(whole.types.plain(type))) fail(pos, EvaluationErrors.CannotEvaluate.union());
}

function constant(value: Node, type: Type, pos: Pos, key = ""): Node {
  return symNode(new Sym({ key, name: "", kind: SymKind.Const, module: "", pos, type, value }), pos);
}

/** To `getType` and its kin, a type's bare name stands for that type, and any other type expression for a `typedesc`. */
function typeValue(n: Node, type: Type): Node {
  if (type.kind !== TypeKind.TypeDesc) return constant(n, typeDescOf(type), n.pos);
  if (n.kind !== NodeKind.Sym) return constant(typeNode(type, n.pos), type, n.pos);
  const named = skipTypeDesc(type);
  return constant(n.sym!.kind === SymKind.Type ? n.withType(named) : typeNode(named, n.pos), type, n.pos);
}

function name(frame: Frame, n: Node, sym: Sym): Node | undefined {
  if (isRoutineKind(sym.kind)) return undefined;
  const value = isVariable(sym)
    ? undefined
    : (sym.value ?? (sym.type.kind === TypeKind.Static ? sym.type.node : undefined));
  if (!value) {
    const place = placeOf(frame, sym, n.pos);
    return place.type!.kind === TypeKind.Sink ? place.withType(place.type!.elem) : place;
  }
  return isLiteral(value)
    ? value.withType(n.type).withPos(n.pos)
    : constant(value, withoutStatic(sym.type), n.pos, sym.key);
}

/** Types and `static` values are passed as other arguments are. */
export function passingEverything(signature: Type): Type {
  const passed = (type: Type): Type =>
    type.kind === TypeKind.TypeDesc || type.kind === TypeKind.Static ? Types.pointer : type;
  return signature.kids.some((kid) => passed(kid) !== kid)
    ? signature.with({ kids: signature.kids.map(passed) })
    : signature;
}

function magic(frame: Frame, n: Node): Node | undefined {
  const { sym } = n.callee;
  if (sym?.kind === SymKind.Method) fail(n.pos, EvaluationErrors.CannotEvaluate.method(sym.name));
  switch (sym?.magic) {
    case "ExpandToAst": {
      const { callee, args } = n.firstArg;
      return intrinsic(
        "expand",
        n.firstArg.copy([callee]),
        args.map((arg) => quoted(frame, arg)),
        n.type,
      );
    }
    case "LengthOpenArray":
      return sym.name === "len" ? undefined : intrinsic("countChildren", n, [simplify(frame, n.firstArg)], n.type);
    case "InSet":
      return typeKindTest(frame, n);
    case "PrivateAccess":
      return sequence(n.pos, []);
    default:
      return undefined;
  }
}

/** Nim counts the `typeKind` of an untyped node as a member of any set literal, and std/unittest relies on that. */
function typeKindTest(frame: Frame, { firstArg: set, secondArg: element, pos }: Node): Node | undefined {
  const isTypeKind = isCall(element) && element.callee.sym?.magic === "NGetType";
  if (!isTypeKind || set.kind !== NodeKind.Curly || set.kids.length === 0) return undefined;
  const members = set.copy([...set.kids, leaf(NodeKind.IntLit, pos, 0n, element.type)]);
  return magicCall("InSet", pos, Types.bool, simplify(frame, members), simplify(frame, element));
}

/** An argument of a template or macro under `getAst`, as a tree. */
function quoted(frame: Frame, arg: Node): Node {
  const { kind, kids, type } = arg;
  if (kind === NodeKind.ArgList || (kind === NodeKind.Bracket && (!type || isOpenArray(type))))
    return intrinsic(
      "treeOfParts",
      arg.copy([]),
      kids.map((kid) => quoted(frame, kid)),
      Types.pointer,
    );
  if (isVoid(type)) return intrinsic("tree", arg, [], Types.pointer);
  return intrinsic("quote", arg, [simplify(frame, arg)], Types.pointer);
}

/** A variable outside the routine, which the evaluator looks up once the code gets there. */
export function outsideVariable(frame: Frame, variable: Sym, pos: Pos): Node {
  if (isImmediate(frame) && !variable.has(SymFlag.CompileTime) && !frame.whole.declared.has(variable.key))
    fail(pos, missingMessage(variable));
  const flags = variable.flags | SymFlag.Global;
  return symNode(variable.with({ kind: SymKind.Var, pos, flags, type: withoutStatic(variable.type) }), pos);
}

/** It keeps its value from one evaluation to the next. */
const isLasting = (variable: Sym): boolean =>
  variable.has(SymFlag.Global) && variable.has(SymFlag.CompileTime | SymFlag.Persistent | SymFlag.ThreadVar);

/** `undefined` for a variable that no other routine can see, which is therefore a local. */
export function declareOutside(frame: Frame, variable: Sym, pos: Pos, value: Node | undefined): Node | undefined {
  const { whole } = frame;
  if (!isLasting(variable) && (!variable.has(SymFlag.Global) || whole.selfContained)) return undefined;
  whole.declared.add(variable.key);
  const place = outsideVariable(frame, variable, pos);
  const declaration = intrinsic(isLasting(variable) ? "declareLasting" : "declarePassing", place);
  return sequence(pos, value ? [declaration, make(NodeKind.Asgn, pos, [place, value])] : [declaration]);
}

/** A routine gives its lasting variables their first values only once. */
export function unlessDeclared(frame: Frame, first: Sym, pos: Pos, code: Node[]): Node[] {
  if (!isLasting(first) || isImmediate(frame)) return code;
  const isNew = magicCall("Not", pos, Types.bool, intrinsic("isDeclared", symNode(first, pos), [], Types.bool));
  return [make(NodeKind.IfStmt, pos, [isNew, block(sequence(pos, code))])];
}
