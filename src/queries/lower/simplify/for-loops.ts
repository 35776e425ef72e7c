// `for` loops: an inline iterator's body is copied in with the loop's body at each `yield`, and a closure iterator is
// called until it has finished.
import { compound, isCompileTimeOnly, isOpenArray, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { Check, checksUnder, TRACING } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { CallErrors } from "../../../ir/messages/calls.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { isCall, isLiteral, type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { definitions } from "../../catalog.ts";
import { atItsTurn, type Hold } from "../analysis/iterator-arguments.ts";
import { pathOf } from "../analysis/paths.ts";
import { capturedPlace, isInlineIterator } from "./environments.ts";
import { declare, type Frame, newLabel, openEnvironment, temporary } from "./frames.ts";
import { parallelLoop } from "./parallel-loops.ts";
import { withWiderScopes } from "./repeated-declarations.ts";
import { simplify } from "./simplify.ts";
import { block, breakTo, clone, declaration, dereference, hasValue, magicCall, make, sequence } from "./tree.ts";
import { bind, unpack } from "./unpack.ts";

const MAX_INLINING_DEPTH = 200;

export function simplifyFor(frame: Frame, loop: Node): Node {
  const call = loop.iterated;
  if (!isCall(call)) fail(call.pos, LoweringErrors.NoCodeToRun.loop());
  const breakLabel = newLabel(frame);
  const round = (value: Node): Node => {
    const inner: Frame = extended(frame, { inLoop: true, breakLabel, continueLabel: newLabel(frame) });
    const variables = loop.loopVariables;
    const code = !hasValue(value)
      ? []
      : variables.length === 1
        ? bind(inner, variables[0], value, true)
        : unpack(inner, variables, value, true);
    return block(sequence(loop.pos, [...code, simplify(inner, loop.last)]), inner.continueLabel);
  };
  const callee = call.callee.sym;
  if (callee?.magic === "OmpParFor")
    return block(sequence(loop.pos, parallelLoop(frame, call, breakLabel, round)), breakLabel);
  const isInline = callee && isInlineIterator(callee);
  if (!isInline && frame.whole.isCompileTime) fail(call.pos, EvaluationErrors.ClosureIterator());
  const code = isInline ? inline(frame, call, callee, round) : resume(frame, call, breakLabel, round);
  return block(sequence(loop.pos, code), breakLabel);
}

function inline(caller: Frame, call: Node, iterator: Sym, round: (value: Node) => Node): Node[] {
  const { cx, isCompileTime } = caller.whole;
  const definition = cx.latest(definitions, iterator.key);
  // The evaluator reports the call of a routine without code, should it get that far.
  if (!definition && isCompileTime) return [make(NodeKind.Call, call.pos, [call.callee.copy()])];
  if (!definition) fail(call.pos, LoweringErrors.NoCodeToRun.iterator(iterator.name));
  let depth = 0;
  for (let at: Frame | undefined = caller; at; at = at.caller) depth++;
  if (depth > MAX_INLINING_DEPTH) fail(call.pos, CallErrors.RecursiveIterator(iterator.name));
  const args = call.args.map((arg) => simplify(caller, arg));
  const frame: Frame = {
    whole: caller.whole,
    caller,
    places: new Map(),
    labels: new Map(),
    environments: caller.environments,
    checks: isCompileTime
      ? caller.checks
      : caller.checks & (checksUnder(definition.checks, caller.whole.givenChecks) | TRACING | Check.Profiler),
    allowed: caller.checks,
    inLoop: caller.inLoop,
    returnLabel: newLabel(caller),
    onYield: round,
  };
  const code = openEnvironment(frame, definition);
  const hold: Hold = (value, isBits) => {
    const held = temporary(frame, "argument", value.type!, value.pos, isBits ? SymFlag.Cursor : SymFlag.None);
    code.push(declaration(held, value.pos, value));
    return symNode(held, value.pos);
  };
  for (const [index, parameter] of definition.sym.params!.entries()) {
    if (!args[index]) continue;
    const later = parameter.type.kind === TypeKind.Sink ? [] : args.slice(index + 1);
    const arg = atItsTurn(caller.whole.types, args[index], later, hold);
    code.push(...pass(frame, parameter, arg));
  }
  if (definition.result)
    frame.places.set(definition.result.key, magicCall("Default", call.pos, definition.result.type));
  return [...code, block(simplify(frame, withWiderScopes(definition.body, frame.whole.escaped)), frame.returnLabel)];
}

/** Whether an argument may be evaluated again at each use, as the language does for names and their fields. */
function isSubstitutable(arg: Node): boolean {
  switch (arg.kind) {
    case NodeKind.Sym:
    case NodeKind.Type:
      return true;
    case NodeKind.DotExpr:
    case NodeKind.DerefExpr:
    case NodeKind.Addr:
      return isSubstitutable(arg.operand);
    case NodeKind.Conv:
      return isOpenArray(skipModifiers(arg.type!)) && isSubstitutable(arg.operand);
    default:
      return isLiteral(arg);
  }
}

function pass(frame: Frame, parameter: Sym, arg: Node): Node[] {
  const { pos } = arg;
  const { types } = frame.whole;
  if (parameter.type.kind === TypeKind.Sink || capturedPlace(parameter, frame.environments, pos))
    return [declare(frame, parameter, pos, arg)];
  if (isSubstitutable(arg) || isCompileTimeOnly(parameter.type)) {
    frame.places.set(parameter.key, arg);
    return [];
  }
  if (arg.kind !== NodeKind.Conv && pathOf(arg) && types.isManaged(arg.type)) {
    // An element is passed by its address, which is computed once.
    const view = temporary(frame, parameter.name, compound(TypeKind.Lent, arg.type!), pos);
    frame.places.set(parameter.key, dereference(symNode(view, pos), arg.type));
    return [declaration(view, pos, make(NodeKind.Addr, pos, [arg], view.type))];
  }
  if (arg.kind !== NodeKind.Conv || !isOpenArray(arg.type!) || arg.operand.kind !== NodeKind.Bracket)
    return [declare(frame, parameter.with({ type: arg.type!, flags: SymFlag.None }), pos, arg)];
  const elements = temporary(frame, parameter.name, arg.operand.type!, pos);
  frame.places.set(parameter.key, arg.copy([symNode(elements, pos)]));
  return [declaration(elements, pos, arg.operand)];
}

function resume(frame: Frame, call: Node, breakLabel: number, round: (value: Node) => Node): Node[] {
  const { pos } = call;
  const code: Node[] = [];
  const written = simplify({ ...frame, inLoop: true }, call);
  let { callee } = written;
  if (!isSubstitutable(callee)) {
    const instance = temporary(frame, "iterator", callee.type!, pos);
    code.push(declaration(instance, pos, callee));
    callee = symNode(instance, pos);
  }
  const finished = magicCall("Finished", pos, Types.bool, clone(callee));
  const test = make(NodeKind.IfStmt, pos, [finished, block(breakTo(breakLabel, pos))]);
  const yielded = callee.type!.result;
  const step = written.copy([callee, ...written.args]).withType(yielded.kind === TypeKind.Void ? undefined : yielded);
  const value = step.type && temporary(frame, "yielded", step.type, pos);
  const next = value ? declaration(value, pos, step) : step;
  const body = round(value ? symNode(value, pos) : sequence(pos, []));
  return [...code, make(NodeKind.WhileStmt, pos, [block(sequence(pos, [next, test, body]))])];
}
