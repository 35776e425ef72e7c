// Rewrites typed statements and expressions into the simplified tree.
import { isCompileTimeOnly, isVoid, skipTypeDesc, Types } from "../../../ir/builtin-types.ts";
import { Check, checksUnder, overridesOfNumber } from "../../../ir/definition.ts";
import { fail, notImplemented } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import {
  isCall,
  isLiteral,
  isRoutineDef,
  isStringLiteral,
  type Node,
  NodeFlag,
  NodeKind,
  type Pos,
  symNode,
  typeNode,
} from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { isRoutineKind, isVariable, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { emitsIn, mentions } from "../emit-pragmas.ts";
import { signatures } from "../../catalog.ts";
import { pathConstant, placedText } from "../../types/source-line.ts";
import { passingEverything, simplifyAtCompileTime } from "./compile-time.ts";
import { requireConstantFits, withoutIndexCheck } from "./constant-faults.ts";
import { capturesOf, environmentFor } from "./environments.ts";
import { simplifyFor } from "./for-loops.ts";
import { declare, type Frame, newLabel, placeOf } from "./frames.ts";
import { declaredState, isGotoState, simplifyJump, simplifyRegion, simplifyStates } from "./goto-states.ts";
import { profilerTurn } from "./profiling.ts";
import { isSection } from "./repeated-declarations.ts";
import {
  block,
  breakTo,
  dereference,
  hasValue,
  magicCall,
  make,
  owningConstructor,
  sequence,
  tuplePart,
  UNCHECKED_ASSIGN,
  withChecks,
} from "./tree.ts";
import { simplifyVariables } from "./variables.ts";

const NO_CODE: ReadonlySet<NodeKind> = new Set([
  NodeKind.Empty,
  NodeKind.TypeSection,
  NodeKind.ConstSection,
  NodeKind.CommentStmt,
  NodeKind.ImportStmt,
  NodeKind.ImportExceptStmt,
  NodeKind.ExportStmt,
  NodeKind.ExportExceptStmt,
  NodeKind.FromStmt,
  NodeKind.IncludeStmt,
  NodeKind.BindStmt,
  NodeKind.MixinStmt,
  NodeKind.UsingStmt,
  NodeKind.StaticStmt,
]);

export const present = (n: Node | undefined): n is Node => n !== undefined && n.kind !== NodeKind.Empty;
const valueType = (n: Node): Type | undefined => (isVoid(n.type) ? undefined : n.type);
const withoutName = (n: Node): Node => (n.kind === NodeKind.ExprColonExpr ? n.labelledValue : n);

export function simplify(frame: Frame, n: Node): Node {
  const { checks } = frame;
  const simplified = (frame.whole.isCompileTime && simplifyAtCompileTime(frame, n)) || simplifyNode(frame, n);
  return withChecks(simplified, checks);
}

function simplifyNode(frame: Frame, n: Node): Node {
  const { pos, kids, type } = n;
  const each = (nodes: readonly Node[]): Node[] => nodes.map((kid) => simplify(frame, kid));
  if (n.kind === NodeKind.Type || type?.kind === TypeKind.TypeDesc) return typeNode(skipTypeDesc(type!), pos);
  if (isLiteral(n)) return n.copy();
  if (isCall(n)) return simplifyCall(frame, n);
  if (NO_CODE.has(n.kind) || isRoutineDef(n)) return sequence(pos, []);
  switch (n.kind) {
    case NodeKind.Sym:
      return simplifyName(frame, n);
    case NodeKind.Lambda:
    case NodeKind.Do:
      return simplifyName(frame, symNode(n.name.sym!, pos, type));
    case NodeKind.Bracket:
    case NodeKind.Curly:
    case NodeKind.Range:
      return make(n.kind, pos, each(kids.map(withoutName)), type);
    case NodeKind.Par:
    case NodeKind.TupleConstr:
      if (n.kind === NodeKind.Par && kids.length === 1 && n.operand.type === type) return simplify(frame, n.operand);
      return make(NodeKind.TupleConstr, pos, each(kids.map(withoutName)), type);
    case NodeKind.ObjConstr: {
      const fields = n.fieldEntries.map((field) =>
        field.copy([field.label.copy(), simplify(frame, field.labelledValue)]),
      );
      const { types } = frame.whole;
      const owns = types.plain(type!).kind === TypeKind.Ref || types.hooks(type!)["=destroy"] !== undefined;
      return owns ? owningConstructor(pos, fields, type!) : make(n.kind, pos, fields, type);
    }
    case NodeKind.CheckedFieldExpr:
      return simplify(frame, n.operand);
    case NodeKind.DotExpr: {
      const object = simplify(frame, n.receiver);
      if (frame.whole.types.plain(object.type!).kind === TypeKind.Tuple)
        return tuplePart(object, n.member.sym!.position, type!);
      return make(n.kind, pos, [object, n.member.copy()], type);
    }
    case NodeKind.BracketExpr:
      if (!frame.whole.isCompileTime) requireConstantFits(frame.whole.types, n, frame.checks);
      return make(n.kind, pos, each([n.receiver, withoutIndexCheck(n.index)]), type);
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
      return dereference(simplify(frame, n.operand), type);
    case NodeKind.Addr:
    case NodeKind.HiddenAddr:
      return addressOf(simplify(frame, n.operand), type!);
    case NodeKind.Conv:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
    case NodeKind.ObjUpConv:
    case NodeKind.ObjDownConv:
    case NodeKind.StringToCString:
      requireConstantFits(frame.whole.types, n, frame.checks);
      return convert(frame, simplify(frame, n.last), type!, pos);
    case NodeKind.Cast:
      return make(n.kind, pos, [simplify(frame, n.last)], type);
    default:
      return simplifyStatement(frame, n);
  }
}

function simplifyStatement(frame: Frame, n: Node): Node {
  const { pos, kids } = n;
  const operand = (): Node[] => (present(n.operand) ? [simplify(frame, n.operand)] : []);
  switch (n.kind) {
    case NodeKind.StmtList:
    case NodeKind.StmtListExpr:
      frame.whole.declaresInExpression ||= n.kind === NodeKind.StmtListExpr && kids.some(isSection);
      return simplifyList(frame, n, flatten(kids));
    case NodeKind.Defer:
      return simplifyList(frame, n, [n]);
    case NodeKind.VarSection:
    case NodeKind.LetSection:
      return sequence(
        pos,
        kids.flatMap((variables) => simplifyVariables(frame, variables)),
      );
    case NodeKind.Asgn:
    case NodeKind.FastAsgn:
    case NodeKind.SinkAsgn:
      if (isGotoState(n.target)) return simplifyJump(frame, n.target, n.source);
      return make(NodeKind.Asgn, pos, [simplify(frame, n.target), simplify(frame, n.source)]);
    case NodeKind.DiscardStmt:
    case NodeKind.RaiseStmt:
      return make(n.kind, pos, operand());
    case NodeKind.YieldStmt:
      return frame.onYield?.(operand()[0] ?? sequence(pos, [])) ?? make(n.kind, pos, operand());
    case NodeKind.ReturnStmt:
      return sequence(pos, [...operand(), frame.returnLabel ? breakTo(frame.returnLabel, pos) : make(n.kind, pos)]);
    case NodeKind.BreakStmt:
      return jump(n.label?.sym ? frame.labels.get(n.label.sym.key) : frame.breakLabel, pos);
    case NodeKind.ContinueStmt:
      return jump(frame.continueLabel, pos);
    case NodeKind.BlockStmt:
    case NodeKind.BlockExpr: {
      const label = newLabel(frame);
      if (n.label.sym) frame.labels.set(n.label.sym.key, label);
      return block(simplify(extended(frame, { breakLabel: label }), n.body), label).withType(valueType(n));
    }
    case NodeKind.WhileStmt: {
      const inner = extended(frame, { inLoop: true, breakLabel: newLabel(frame), continueLabel: newLabel(frame) });
      const done = magicCall("Not", pos, Types.bool, simplify(inner, n.condition));
      const test = make(NodeKind.IfStmt, pos, [done, block(breakTo(inner.breakLabel, pos))]);
      const round = sequence(pos, [
        withChecks(test, frame.checks),
        block(simplify(inner, n.body), inner.continueLabel),
        ...profilerTurn(frame, pos),
      ]);
      return block(make(n.kind, pos, [block(round)]), inner.breakLabel);
    }
    case NodeKind.ForStmt:
    case NodeKind.ParForStmt:
      return simplifyFor(frame, n);
    case NodeKind.IfStmt:
    case NodeKind.IfExpr:
      return simplifyBranches(frame, kids, valueType(n));
    case NodeKind.WhenStmt:
      return kids.length > 1 ? simplify(frame, kids[1].last) : sequence(pos, []);
    case NodeKind.CaseStmt:
      return isGotoState(n.selector) ? simplifyStates(frame, n) : simplifyCase(frame, n);
    case NodeKind.TryStmt:
    case NodeKind.HiddenTryStmt: {
      const body = block(simplify(frame, n.tryBody));
      return make(
        NodeKind.TryStmt,
        pos,
        [body, ...kids.slice(1).map((kid) => simplifyHandler(frame, kid))],
        valueType(n),
      );
    }
    case NodeKind.PragmaBlock: {
      const unchecked = mentions(n.blockPragmas, "uncheckedassign");
      return simplify(
        unchecked ? { ...frame, checks: (frame.checks | UNCHECKED_ASSIGN) & ~Check.Field } : frame,
        n.body,
      );
    }
    case NodeKind.Pragma:
      if (n.flags & NodeFlag.SetsChecks)
        frame.checks = checksUnder(overridesOfNumber(Number(n.int)), frame.whole.givenChecks) & frame.allowed;
      return sequence(
        pos,
        emitsIn(n).map((parts) => make(n.kind, pos, simplifyParts(frame, parts))),
      );
    case NodeKind.AsmStmt:
      return make(n.kind, pos, simplifyParts(frame, kids.slice(1)));
    case NodeKind.NimNodeLit:
      return fail(pos, LoweringErrors.OnlyAtCompileTime.tree());
    default:
      return notImplemented(pos, `code generation for ${NodeKind[n.kind]}`);
  }
}

/** Only compile-time code can lie in a block or loop that is not lowered with it. */
const jump = (label: number | undefined, pos: Pos): Node =>
  breakTo(label ?? fail(pos, EvaluationErrors.CannotEvaluate.construct("break")), pos);

function simplifyParts(frame: Frame, parts: readonly Node[]): Node[] {
  return parts.map((part) => {
    const { sym } = part;
    if (sym?.kind === SymKind.Const && isStringLiteral(sym.value!)) return sym.value!.copy();
    return sym?.kind === SymKind.Field ? part.copy() : simplify(frame, part);
  });
}

/** A longer string constant is stored once for the program, and not in each routine that uses it. */
const LONGEST_REPEATED = 1024;

const isLongText = ({ value, type }: Sym, wanted: Type | undefined): boolean =>
  isStringLiteral(value!) && value!.text.length > LONGEST_REPEATED && type.kind === TypeKind.String && wanted === type;

function simplifyName(frame: Frame, n: Node): Node {
  const sym = n.sym!;
  if (isVariable(sym)) {
    if (sym.has(SymFlag.CompileTime) && !sym.has(SymFlag.Global))
      fail(n.pos, LoweringErrors.OnlyAtCompileTime.variable(sym.name));
    const place = placeOf(frame, sym, n.pos);
    return place.type!.kind === TypeKind.Sink ? place.withType(place.type!.elem) : place;
  }
  if (sym.kind === SymKind.EnumField) return sym.value!.withType(n.type);
  if (sym.kind === SymKind.Type) return typeNode(sym.type, n.pos);
  if (sym.kind === SymKind.Const && isLiteral(sym.value!) && !isLongText(sym, n.type))
    return sym.value!.withType(n.type);
  if (!isRoutineKind(sym.kind)) return n.copy();
  if (withInferredSinks(frame, n) !== n)
    notImplemented(n.pos, `'${sym.name}' as a value before its 'sink' parameters are inferred`);
  return routineValue(frame, n, sym);
}

/** Code that names a routine before its body has been checked does not know of the `sink`s that are inferred there. */
function withInferredSinks({ whole }: Frame, name: Node): Node {
  const { sym, type } = name;
  if (whole.isCompileTime || !sym?.params?.length || inLibrary(whole.types.settings, sym.module)) return name;
  const settled = whole.cx.latest(signatures, sym.key);
  const isNew = (own: Type, index: number): boolean =>
    own.kind === TypeKind.Sink && type?.param(index)?.kind !== TypeKind.Sink;
  return settled?.type.params.some(isNew) ? symNode(settled, name.pos) : name;
}

function routineValue(frame: Frame, n: Node, routine: Sym): Node {
  const captures = capturesOf(frame.whole.cx, routine, frame.whole.ownerless);
  if (captures.length === 0 && routine.kind !== SymKind.Iterator) return n.copy();
  const signature = n.type ?? routine.type;
  const type = signature.with({ traits: { ...signature.traits!, callConv: "closure" } });
  if (captures.length === 0) return make(NodeKind.Closure, n.pos, [n.copy()], type);
  const environment = environmentFor(captures, frame.environments);
  // The evaluator reports a variable that does not exist yet, should the routine come to use it.
  if (!environment && frame.whole.isCompileTime) return n.copy();
  if (!environment) fail(n.pos, LoweringErrors.UnreachableVariable.capture(captures[0].name, routine.name));
  return make(NodeKind.Closure, n.pos, [n.copy(), environment], type);
}

function simplifyCall(frame: Frame, n: Node): Node {
  const { callee, args } = n;
  const magic = callee.sym?.magic;
  if (magic === "RunnableExamples") return sequence(n.pos, []);
  const text = magic === "ConStrStr" || magic === "SourceFile" ? placedText(n) : undefined;
  if (text) return symNode(pathConstant(text), n.pos);
  if (magic === "Addr") return addressOf(simplify(frame, args[0]), n.type!);
  const target = magic ? callee.copy() : simplify(frame, withInferredSinks(frame, callee));
  const declared = frame.whole.types.plain(target.type ?? callee.sym!.type);
  const signature = frame.whole.isCompileTime ? passingEverything(declared) : declared;
  const simplified = args.map((arg, index) => {
    const parameter = magic ? undefined : signature.param(index);
    return parameter && isCompileTimeOnly(parameter) ? typeNode(parameter, arg.pos) : simplify(frame, arg);
  });
  return make(NodeKind.Call, n.pos, [target.withType(signature), ...simplified], valueType(n)).withFlags(n.flags);
}

/** Applies `change` to each expression that may give `n` its value. */
function mapResults(n: Node, type: Type, change: (result: Node) => Node): Node {
  const into = (kid: Node): Node => (hasValue(kid) ? mapResults(kid, type, change) : kid);
  const intoLast = (kid: Node): Node => kid.copy([...kid.leading, into(kid.last)]);
  switch (n.kind) {
    case NodeKind.StmtList:
    case NodeKind.BlockStmt:
      return intoLast(n).withType(type);
    case NodeKind.IfStmt:
      return n.copy([n.kids[0], ...n.kids.slice(1).map(into)]).withType(type);
    case NodeKind.CaseStmt:
      return n.copy([n.selector, ...n.branches.map(intoLast)]).withType(type);
    default:
      return change(n);
  }
}

const addressOf = (place: Node, type: Type): Node =>
  mapResults(place, type, (result) => make(NodeKind.Addr, result.pos, [result], type));

/** A constructor is built as the wanted type at once: `{}`, `[]` and `nil` have no representation of their own. */
function convert(frame: Frame, value: Node, type: Type, pos = value.pos): Node {
  const to = frame.whole.types.plain(type);
  if (!hasValue(value)) return value;
  const parts = (partType: (index: number) => Type): Node =>
    value.copy(value.kids.map((kid, index) => convert(frame, kid, partType(index)))).withType(type);
  if (value.type === type) return value;
  if (value.kind === NodeKind.NilLit || (value.kind === NodeKind.Curly && to.kind === TypeKind.Set))
    return value.withType(type);
  if (value.kind === NodeKind.TupleConstr && to.kind === TypeKind.Tuple) return parts((index) => to.kids[index]);
  if (value.kind === NodeKind.Bracket && to.kind === TypeKind.Array) return parts(() => to.elem);
  return withChecks(make(NodeKind.Conv, pos, [value], type), frame.checks);
}

/** A `defer` that a template left in a nested list guards the rest of the outer one. */
function flatten(kids: readonly Node[]): readonly Node[] {
  const nested = (kid: Node, index: number): boolean =>
    kid.kind === NodeKind.StmtList || (kid.kind === NodeKind.StmtListExpr && index === kids.length - 1);
  return kids.some(nested) ? kids.flatMap((kid, index) => (nested(kid, index) ? flatten(kid.kids) : [kid])) : kids;
}

function simplifyList(frame: Frame, list: Node, kids: readonly Node[]): Node {
  const type = valueType(list);
  const code: Node[] = [];
  for (const [index, kid] of kids.entries()) {
    if (kid.kind !== NodeKind.Defer) {
      code.push(simplify(frame, kid));
      const state = declaredState(kid);
      if (!state) continue;
      code.push(...simplifyRegion(frame, state, () => simplifyList(frame, list, kids.slice(index + 1))));
      break;
    }
    const cleanup = make(NodeKind.Finally, kid.pos, [block(simplify(frame, kid.operand))]);
    code.push(
      make(NodeKind.TryStmt, kid.pos, [block(simplifyList(frame, list, kids.slice(index + 1))), cleanup], type),
    );
    break;
  }
  if (code.length === 1 && (type || !hasValue(code[0]))) return code[0];
  return sequence(list.pos, code, code.length > 0 && hasValue(code[code.length - 1]) ? type : undefined);
}

export const declaredName = (n: Node): Sym => n.sym ?? declaredName(n.kind === NodeKind.Postfix ? n.last : n.kids[0]);

function simplifyBranches(frame: Frame, branches: readonly Node[], type: Type | undefined): Node {
  const [{ kids, pos }, ...rest] = branches;
  if (kids.length === 1) return block(simplify(frame, kids[0])).withType(type);
  const parts = [simplify(frame, kids[0]), block(simplify(frame, kids[1]))];
  // What an `elif` condition leaves behind lives as long as what the first condition does.
  if (rest.length > 0) parts.push(simplifyBranches(frame, rest, type));
  return withChecks(make(NodeKind.IfStmt, pos, parts, type), frame.checks);
}

function simplifyCase(frame: Frame, n: Node): Node {
  const parts = [simplify(frame, n.selector)];
  for (const [index, branch] of n.kids.entries()) {
    if (index === 0) continue;
    if (branch.kind !== NodeKind.OfBranch) {
      parts.push(make(NodeKind.Else, branch.pos, [block(simplifyBranches(frame, n.kids.slice(index), valueType(n)))]));
      break;
    }
    const labels = branch.leading.map((label) => simplify(frame, label));
    parts.push(make(branch.kind, branch.pos, [...labels, block(simplify(frame, branch.last))]));
  }
  return make(n.kind, n.pos, parts, valueType(n));
}

function simplifyHandler(frame: Frame, n: Node): Node {
  const caught: Node[] = [];
  const code: Node[] = [];
  for (const pattern of n.leading) {
    const named = pattern.kind === NodeKind.Infix;
    const type = skipTypeDesc((named ? pattern.firstArg : pattern).type!);
    const object = type.kind === TypeKind.Ref ? type.elem : type;
    caught.push(typeNode(object, pattern.pos));
    if (!named) continue;
    const exception = magicCall("CurrentException", pattern.pos, pattern.last.sym!.type);
    code.push(declare(frame, pattern.last.sym!, pattern.pos, exception));
  }
  const body = simplify(frame, n.last);
  return make(n.kind, n.pos, [...caught, block(sequence(n.pos, [...code, body], valueType(body)))]);
}
