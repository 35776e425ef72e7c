// Rewrites typed statements and expressions into the lowered tree.
import { compound, isCompileTimeOnly, isVoid, skipTypeDesc, Types } from "../../ir/builtin-types.ts";
import { Check } from "../../ir/definition.ts";
import { fail, notImplemented } from "../../ir/diagnostic.ts";
import { normalize } from "../../ir/names.ts";
import { isCall, isLiteral, isRoutineDef, type Node, NodeFlag, NodeKind, symNode, typeNode } from "../../ir/node.ts";
import { isRoutineKind, isVariable, type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { capturesOf, environmentFor } from "./environments.ts";
import { lowerFor } from "./for-loops.ts";
import { declare, type Frame, newLabel, placeOf } from "./frames.ts";
import { isGotoState, lowerJump, lowerStates, requireDispatchAfter } from "./goto-states.ts";
import { block, breakTo, dereference, hasValue, magicCall, make, sequence } from "./lowered.ts";
import { owningConstructor, tuplePart, UNCHECKED_ASSIGN, withChecks } from "./lowered.ts";
import { unpack } from "./unpack.ts";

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

const present = (n: Node | undefined): n is Node => n !== undefined && n.kind !== NodeKind.Empty;
const valueType = (n: Node): Type | undefined => (isVoid(n.type) ? undefined : n.type);
const withoutName = (n: Node): Node => (n.kind === NodeKind.ExprColonExpr ? n.kids[1] : n);

/** An index outside an array is an `IndexDefect`, not a failed conversion. */
const withoutIndexCheck = (n: Node): Node =>
  n.kind === NodeKind.HiddenStdConv || n.kind === NodeKind.HiddenSubConv ? n.last : n;

export function lower(frame: Frame, n: Node): Node {
  const { checks } = frame;
  const lowered = lowerNode(frame, n);
  return withChecks(lowered, checks);
}

function lowerNode(frame: Frame, n: Node): Node {
  const { pos, kids, type } = n;
  const each = (nodes: readonly Node[]): Node[] => nodes.map((kid) => lower(frame, kid));
  if (n.kind === NodeKind.Type || type?.kind === TypeKind.TypeDesc) return typeNode(skipTypeDesc(type!), pos);
  if (isLiteral(n)) return n.copy();
  if (isCall(n)) return lowerCall(frame, n);
  if (NO_CODE.has(n.kind) || isRoutineDef(n)) return sequence(pos, []);
  switch (n.kind) {
    case NodeKind.Sym:
      return lowerName(frame, n);
    case NodeKind.Lambda:
    case NodeKind.Do:
      return lowerName(frame, symNode(kids[0].sym!, pos, type));
    case NodeKind.Bracket:
    case NodeKind.Curly:
    case NodeKind.Range:
      return make(n.kind, pos, each(kids.map(withoutName)), type);
    case NodeKind.Par:
    case NodeKind.TupleConstr:
      if (n.kind === NodeKind.Par && kids.length === 1 && kids[0].type === type) return lower(frame, kids[0]);
      return make(NodeKind.TupleConstr, pos, each(kids.map(withoutName)), type);
    case NodeKind.ObjConstr: {
      const fields = kids.slice(1).map((field) => field.copy([field.kids[0].copy(), lower(frame, field.kids[1])]));
      const { types } = frame.lowering;
      const owns = types.plain(type!).kind === TypeKind.Ref || types.hooks(type!)["=destroy"] !== undefined;
      return owns ? owningConstructor(pos, fields, type!) : make(n.kind, pos, fields, type);
    }
    case NodeKind.CheckedFieldExpr:
      return lower(frame, kids[0]);
    case NodeKind.DotExpr: {
      const object = lower(frame, kids[0]);
      if (frame.lowering.types.plain(object.type!).kind === TypeKind.Tuple)
        return tuplePart(object, kids[1].sym!.position, type!);
      return make(n.kind, pos, [object, kids[1].copy()], type);
    }
    case NodeKind.BracketExpr:
      return make(n.kind, pos, each([kids[0], withoutIndexCheck(kids[1])]), type);
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
      return dereference(lower(frame, kids[0]), type);
    case NodeKind.Addr:
    case NodeKind.HiddenAddr:
      return addressOf(lower(frame, kids[0]), type!);
    case NodeKind.Conv:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
    case NodeKind.ObjUpConv:
    case NodeKind.ObjDownConv:
    case NodeKind.StringToCString:
      return convert(frame, lower(frame, n.last), type!);
    case NodeKind.Cast:
      return make(n.kind, pos, [lower(frame, n.last)], type);
    default:
      return lowerStatement(frame, n);
  }
}

function lowerStatement(frame: Frame, n: Node): Node {
  const { pos, kids } = n;
  const operand = (): Node[] => (present(kids[0]) ? [lower(frame, kids[0])] : []);
  switch (n.kind) {
    case NodeKind.StmtList:
    case NodeKind.StmtListExpr:
      return lowerList(frame, n, flatten(kids));
    case NodeKind.Defer:
      return lowerList(frame, n, [n]);
    case NodeKind.VarSection:
    case NodeKind.LetSection:
      return sequence(
        pos,
        kids.flatMap((variables) => lowerVariables(frame, variables)),
      );
    case NodeKind.Asgn:
    case NodeKind.FastAsgn:
    case NodeKind.SinkAsgn:
      if (isGotoState(kids[0])) return lowerJump(frame, kids[0], kids[1]);
      return make(NodeKind.Asgn, pos, [lower(frame, kids[0]), lower(frame, kids[1])]);
    case NodeKind.DiscardStmt:
    case NodeKind.RaiseStmt:
      return make(n.kind, pos, operand());
    case NodeKind.YieldStmt:
      return frame.onYield?.(operand()[0] ?? sequence(pos, [])) ?? make(n.kind, pos, operand());
    case NodeKind.ReturnStmt:
      return sequence(pos, [...operand(), frame.returnLabel ? breakTo(frame.returnLabel, pos) : make(n.kind, pos)]);
    case NodeKind.BreakStmt:
      return breakTo(kids[0]?.sym ? frame.labels.get(kids[0].sym.key)! : frame.breakLabel!, pos);
    case NodeKind.ContinueStmt:
      return breakTo(frame.continueLabel!, pos);
    case NodeKind.BlockStmt:
    case NodeKind.BlockExpr: {
      const label = newLabel(frame);
      if (kids[0].sym) frame.labels.set(kids[0].sym.key, label);
      return block(lower({ ...frame, breakLabel: label }, kids[1]), label).withType(valueType(n));
    }
    case NodeKind.WhileStmt: {
      const inner = { ...frame, inLoop: true, breakLabel: newLabel(frame), continueLabel: newLabel(frame) };
      const done = magicCall("Not", pos, Types.bool, lower(inner, kids[0]));
      const test = make(NodeKind.IfStmt, pos, [done, block(breakTo(inner.breakLabel, pos))]);
      const round = sequence(pos, [withChecks(test, frame.checks), block(lower(inner, kids[1]), inner.continueLabel)]);
      return block(make(n.kind, pos, [block(round)]), inner.breakLabel);
    }
    case NodeKind.ForStmt:
      return lowerFor(frame, n);
    case NodeKind.IfStmt:
    case NodeKind.IfExpr:
      return lowerBranches(frame, kids, valueType(n));
    case NodeKind.WhenStmt:
      return kids.length > 1 ? lower(frame, kids[1].last) : sequence(pos, []);
    case NodeKind.CaseStmt:
      return isGotoState(kids[0]) ? lowerStates(frame, n) : lowerCase(frame, n);
    case NodeKind.TryStmt:
    case NodeKind.HiddenTryStmt: {
      const body = block(lower(frame, kids[0]));
      return make(NodeKind.TryStmt, pos, [body, ...kids.slice(1).map((kid) => lowerHandler(frame, kid))], valueType(n));
    }
    case NodeKind.PragmaBlock: {
      const unchecked = mentions(kids[0], "uncheckedassign");
      return lower(unchecked ? { ...frame, checks: (frame.checks | UNCHECKED_ASSIGN) & ~Check.Field } : frame, kids[1]);
    }
    case NodeKind.Pragma:
      if (n.flags & NodeFlag.SetsChecks) frame.checks = Number(n.int) & frame.allowed;
      return sequence(
        pos,
        emitsIn(n).map((parts) => make(n.kind, pos, lowerParts(frame, parts))),
      );
    case NodeKind.AsmStmt:
      return make(n.kind, pos, lowerParts(frame, kids.slice(1)));
    case NodeKind.NimNodeLit:
      return fail(pos, "a NimNode exists only at compile time");
    default:
      return notImplemented(pos, `code generation for ${NodeKind[n.kind]}`);
  }
}

const mentions = (n: Node, word: string): boolean =>
  n.kind === NodeKind.Ident ? normalize(n.text) === word : n.kids.some((kid) => mentions(kid, word));

/** The parts of each `emit` in a pragma statement. */
export function emitsIn(pragma: Node): Node[][] {
  const emits = (pragma.kind === NodeKind.Pragma ? pragma.kids : [pragma]).filter(
    (kid) => kid.kids.length === 2 && mentions(kid.kids[0], "emit"),
  );
  return emits.map(({ last }) => (last.kind === NodeKind.Bracket ? last.kids : [last]));
}

function lowerParts(frame: Frame, parts: readonly Node[]): Node[] {
  return parts.map((part) => (part.sym?.kind === SymKind.Field ? part.copy() : lower(frame, part)));
}

function lowerName(frame: Frame, n: Node): Node {
  const sym = n.sym!;
  if (isVariable(sym)) {
    if (sym.has(SymFlag.CompileTime) && !sym.has(SymFlag.Global))
      fail(n.pos, `cannot evaluate at run time: ${sym.name}`);
    const place = placeOf(frame, sym, n.pos);
    if (place.type!.kind === TypeKind.Sink) place.type = place.type!.elem;
    return place;
  }
  if (sym.kind === SymKind.EnumField) return sym.value!.withType(n.type);
  if (sym.kind === SymKind.Type) return typeNode(sym.type, n.pos);
  if (sym.kind === SymKind.Const && isLiteral(sym.value!)) return sym.value!.withType(n.type);
  return isRoutineKind(sym.kind) ? routineValue(frame, n, sym) : n.copy();
}

function routineValue(frame: Frame, n: Node, routine: Sym): Node {
  const captures = capturesOf(frame.lowering.cx, routine);
  if (captures.length === 0 && routine.kind !== SymKind.Iterator) return n.copy();
  const signature = n.type ?? routine.type;
  const type = signature.with({ traits: { ...signature.traits!, callConv: "closure" } });
  if (captures.length === 0) return make(NodeKind.Closure, n.pos, [n.copy()], type);
  const environment =
    environmentFor(captures, frame.environments) ??
    fail(n.pos, `illegal capture '${captures[0].name}' of '${routine.name}'`);
  return make(NodeKind.Closure, n.pos, [n.copy(), environment], type);
}

function lowerCall(frame: Frame, n: Node): Node {
  const [callee, ...args] = n.kids;
  const magic = callee.sym?.magic;
  if (magic === "RunnableExamples") return sequence(n.pos, []);
  if (magic === "Addr") return addressOf(lower(frame, args[0]), n.type!);
  const target = magic ? callee.copy() : lower(frame, callee);
  const signature = frame.lowering.types.plain(target.type!);
  target.type = signature;
  const lowered = args.map((arg, index) => {
    const parameter = magic ? undefined : signature.kids[index + 1];
    return parameter && isCompileTimeOnly(parameter) ? typeNode(parameter, arg.pos) : lower(frame, arg);
  });
  const call = make(NodeKind.Call, n.pos, [target, ...lowered], valueType(n));
  call.flags = n.flags;
  return call;
}

/** Applies `change` to each expression that may give `n` its value. */
function mapResults(n: Node, type: Type, change: (result: Node) => Node): Node {
  const into = (kid: Node): Node => (hasValue(kid) ? mapResults(kid, type, change) : kid);
  const intoLast = (kid: Node): Node => kid.copy([...kid.kids.slice(0, -1), into(kid.last)]);
  switch (n.kind) {
    case NodeKind.StmtList:
    case NodeKind.BlockStmt:
      return intoLast(n).withType(type);
    case NodeKind.IfStmt:
      return n.copy([n.kids[0], ...n.kids.slice(1).map(into)]).withType(type);
    case NodeKind.CaseStmt:
      return n.copy([n.kids[0], ...n.kids.slice(1).map(intoLast)]).withType(type);
    default:
      return change(n);
  }
}

const addressOf = (place: Node, type: Type): Node =>
  mapResults(place, type, (result) => make(NodeKind.Addr, result.pos, [result], type));

/** A constructor is built as the wanted type at once: `{}`, `[]` and `nil` have no representation of their own. */
function convert(frame: Frame, value: Node, type: Type): Node {
  const to = frame.lowering.types.plain(type);
  if (!hasValue(value)) return value;
  const parts = (partType: (index: number) => Type): Node =>
    value.copy(value.kids.map((kid, index) => convert(frame, kid, partType(index)))).withType(type);
  if (value.type === type) return value;
  if (value.kind === NodeKind.NilLit || (value.kind === NodeKind.Curly && to.kind === TypeKind.Set))
    return value.withType(type);
  if (value.kind === NodeKind.TupleConstr && to.kind === TypeKind.Tuple) return parts((index) => to.kids[index]);
  if (value.kind === NodeKind.Bracket && to.kind === TypeKind.Array) return parts(() => to.elem);
  return withChecks(make(NodeKind.Conv, value.pos, [value], type), frame.checks);
}

/** A `defer` that a template left in a nested list guards the rest of the outer one. */
function flatten(kids: readonly Node[]): readonly Node[] {
  const nested = (kid: Node, index: number): boolean =>
    kid.kind === NodeKind.StmtList || (kid.kind === NodeKind.StmtListExpr && index === kids.length - 1);
  return kids.some(nested) ? kids.flatMap((kid, index) => (nested(kid, index) ? flatten(kid.kids) : [kid])) : kids;
}

function lowerList(frame: Frame, list: Node, kids: readonly Node[]): Node {
  const type = valueType(list);
  const code: Node[] = [];
  for (const [index, kid] of kids.entries()) {
    if (kid.kind !== NodeKind.Defer) {
      requireDispatchAfter(kid, kids.at(index + 1));
      code.push(lower(frame, kid));
      continue;
    }
    const cleanup = make(NodeKind.Finally, kid.pos, [block(lower(frame, kid.kids[0]))]);
    code.push(make(NodeKind.TryStmt, kid.pos, [block(lowerList(frame, list, kids.slice(index + 1))), cleanup], type));
    break;
  }
  if (code.length === 1 && (type || !hasValue(code[0]))) return code[0];
  return sequence(list.pos, code, code.length > 0 && hasValue(code[code.length - 1]) ? type : undefined);
}

export const declaredName = (n: Node): Sym => n.sym ?? declaredName(n.kind === NodeKind.Postfix ? n.last : n.kids[0]);

function lowerVariables(frame: Frame, n: Node): Node[] {
  if (n.kind !== NodeKind.IdentDefs && n.kind !== NodeKind.VarTuple) return [];
  const names = n.kids.slice(0, -2);
  const first = declaredName(names[0]);
  if (first.has(SymFlag.CompileTime)) return [];
  const inOrder = frame.lowering.definition.topLevel && !frame.inLoop;
  if (first.has(SymFlag.ThreadVar) && !present(n.last)) return [];
  if (first.has(SymFlag.Persistent) && !inOrder) {
    frame.lowering.persistent.push(n);
    return [];
  }
  if (n.kind === NodeKind.VarTuple) return unpack(frame, names, lower(frame, n.last), frame.inLoop);
  return names.map((name) =>
    declare(frame, declaredName(name), name.pos, present(n.last) ? lower(frame, n.last) : undefined),
  );
}

function lowerBranches(frame: Frame, branches: readonly Node[], type: Type | undefined): Node {
  const [{ kids, pos }, ...rest] = branches;
  if (kids.length === 1) return block(lower(frame, kids[0])).withType(type);
  const parts = [lower(frame, kids[0]), block(lower(frame, kids[1]))];
  // What an `elif` condition leaves behind lives as long as what the first condition does.
  if (rest.length > 0) parts.push(lowerBranches(frame, rest, type));
  return withChecks(make(NodeKind.IfStmt, pos, parts, type), frame.checks);
}

function lowerCase(frame: Frame, n: Node): Node {
  const parts = [lower(frame, n.kids[0])];
  for (const [index, branch] of n.kids.entries()) {
    if (index === 0) continue;
    if (branch.kind !== NodeKind.OfBranch) {
      parts.push(make(NodeKind.Else, branch.pos, [block(lowerBranches(frame, n.kids.slice(index), valueType(n)))]));
      break;
    }
    const labels = branch.kids.slice(0, -1).map((label) => lower(frame, label));
    parts.push(make(branch.kind, branch.pos, [...labels, block(lower(frame, branch.last))]));
  }
  return make(n.kind, n.pos, parts, valueType(n));
}

function lowerHandler(frame: Frame, n: Node): Node {
  const caught: Node[] = [];
  const code: Node[] = [];
  for (const pattern of n.kids.slice(0, -1)) {
    const named = pattern.kind === NodeKind.Infix;
    const type = skipTypeDesc((named ? pattern.kids[1] : pattern).type!);
    const object = type.kind === TypeKind.Ref ? type.elem : type;
    caught.push(typeNode(object, pattern.pos));
    if (!named) continue;
    const exception = magicCall("CurrentException", pattern.pos, compound(TypeKind.Ref, object));
    code.push(declare(frame, pattern.last.sym!, pattern.pos, exception));
  }
  const body = lower(frame, n.last);
  return make(n.kind, n.pos, [...caught, block(sequence(n.pos, [...code, body], valueType(body)))]);
}
