// `for` loops: an inline iterator's body is copied in with the loop's body at each `yield`, and a closure iterator is
// called until it has finished.
import { compound, isCompileTimeOnly, isOpenArray, skipModifiers, Types } from "../../ir/builtin-types.ts";
import { Check, type Definition } from "../../ir/definition.ts";
import { fail } from "../../ir/diagnostic.ts";
import { isCall, isLiteral, leaf, type Node, NodeKind, symNode } from "../../ir/node.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { definitions } from "../catalog.ts";
import { capturedPlace, isInlineIterator } from "./environments.ts";
import { declare, type Frame, newLabel, openEnvironment, temporary } from "./frames.ts";
import { block, breakTo, clone, declaration, dereference, hasValue, magicCall, make, sequence } from "./lowered.ts";
import { pathOf } from "./paths.ts";
import { lower } from "./simplify.ts";
import { bind, unpack } from "./unpack.ts";

const MAX_INLINING_DEPTH = 200;
const TRACING = Check.StackTrace | Check.LineTrace;

export function lowerFor(frame: Frame, loop: Node): Node {
  const call = loop.kids[loop.kids.length - 2];
  if (!isCall(call)) fail(call.pos, "iterator within for loop context expected");
  const breakLabel = newLabel(frame);
  const round = (value: Node): Node => {
    const inner: Frame = { ...frame, inLoop: true, breakLabel, continueLabel: newLabel(frame) };
    const variables = loop.kids.slice(0, -2);
    const code = !hasValue(value)
      ? []
      : variables.length === 1
        ? bind(inner, variables[0], value, true)
        : unpack(inner, variables, value, true);
    return block(sequence(loop.pos, [...code, lower(inner, loop.last)]), inner.continueLabel);
  };
  const callee = call.kids[0].sym;
  if (callee?.magic === "OmpParFor")
    return block(sequence(loop.pos, count(frame, call, breakLabel, round)), breakLabel);
  const code =
    callee && isInlineIterator(callee) ? inline(frame, call, callee, round) : resume(frame, call, breakLabel, round);
  return block(sequence(loop.pos, code), breakLabel);
}

/** `a || b` allows its rounds to run at the same time, and so also one after another. */
function count(frame: Frame, call: Node, breakLabel: number, round: (value: Node) => Node): Node[] {
  const { pos } = call;
  const type = call.kids[2].type!;
  const bounds = call.kids.slice(1, -1).map((arg) => make(NodeKind.Conv, pos, [lower(frame, arg)], type));
  const variables = ["next", "last", "step"].map((name) => temporary(frame, name, type, pos));
  const [next, last, step] = variables.map((variable) => (): Node => symNode(variable, pos));
  const isPast = magicCall("LtI", pos, Types.bool, last(), next());
  const advance = make(NodeKind.Asgn, pos, [next(), magicCall("AddI", pos, type, next(), step())]);
  const code = [make(NodeKind.IfStmt, pos, [isPast, block(breakTo(breakLabel, pos))]), round(next()), advance];
  return [
    ...variables.map((variable, i) => declaration(variable, pos, bounds[i] ?? leaf(NodeKind.IntLit, pos, 1n, type))),
    make(NodeKind.WhileStmt, pos, [block(sequence(pos, code))]),
  ];
}

function inline(caller: Frame, call: Node, iterator: Sym, round: (value: Node) => Node): Node[] {
  const definition: Definition =
    caller.lowering.cx.latest(definitions, iterator.key) ??
    fail(call.pos, `iterator '${iterator.name}' has no implementation`);
  let depth = 0;
  for (let at: Frame | undefined = caller; at; at = at.caller) depth++;
  if (depth > MAX_INLINING_DEPTH) fail(call.pos, `recursion is not supported in iterators: '${iterator.name}'`);
  const args = call.kids.slice(1).map((arg) => lower(caller, arg));
  const frame: Frame = {
    lowering: caller.lowering,
    caller,
    places: new Map(),
    labels: new Map(),
    environments: caller.environments,
    checks: caller.checks & (definition.checks | TRACING),
    allowed: caller.checks,
    inLoop: caller.inLoop,
    returnLabel: newLabel(caller),
    onYield: round,
  };
  const code = openEnvironment(frame, definition);
  for (const [index, parameter] of definition.sym.params!.entries())
    if (args[index]) code.push(...pass(frame, parameter, args[index]));
  if (definition.result)
    frame.places.set(definition.result.key, magicCall("Default", call.pos, definition.result.type));
  return [...code, block(lower(frame, definition.body), frame.returnLabel)];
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
      return isSubstitutable(arg.kids[0]);
    case NodeKind.Conv:
      return isOpenArray(skipModifiers(arg.type!)) && isSubstitutable(arg.kids[0]);
    default:
      return isLiteral(arg);
  }
}

function pass(frame: Frame, parameter: Sym, arg: Node): Node[] {
  const { pos } = arg;
  if (parameter.type.kind === TypeKind.Sink || capturedPlace(parameter, frame.environments, pos))
    return [declare(frame, parameter, pos, arg)];
  if (isSubstitutable(arg) || isCompileTimeOnly(parameter.type)) {
    frame.places.set(parameter.key, arg);
    return [];
  }
  if (arg.kind !== NodeKind.Conv && pathOf(arg) && frame.lowering.types.isManaged(arg.type)) {
    // An element is passed by its address, which is computed once.
    const view = temporary(frame, parameter.name, compound(TypeKind.Lent, arg.type!), pos);
    frame.places.set(parameter.key, dereference(symNode(view, pos), arg.type));
    return [declaration(view, pos, make(NodeKind.Addr, pos, [arg], view.type))];
  }
  if (arg.kind !== NodeKind.Conv || !isOpenArray(arg.type!) || arg.kids[0].kind !== NodeKind.Bracket)
    return [declare(frame, parameter.with({ type: arg.type!, flags: SymFlag.None }), pos, arg)];
  const elements = temporary(frame, parameter.name, arg.kids[0].type!, pos);
  frame.places.set(parameter.key, arg.copy([symNode(elements, pos)]));
  return [declaration(elements, pos, arg.kids[0])];
}

function resume(frame: Frame, call: Node, breakLabel: number, round: (value: Node) => Node): Node[] {
  const { pos } = call;
  const code: Node[] = [];
  const step = lower({ ...frame, inLoop: true }, call);
  if (!isSubstitutable(step.kids[0])) {
    const instance = temporary(frame, "iterator", step.kids[0].type!, pos);
    code.push(declaration(instance, pos, step.kids[0]));
    step.kids[0] = symNode(instance, pos);
  }
  const finished = magicCall("Finished", pos, Types.bool, clone(step.kids[0]));
  const test = make(NodeKind.IfStmt, pos, [finished, block(breakTo(breakLabel, pos))]);
  const yielded = step.kids[0].type!.kids[0];
  step.type = yielded.kind === TypeKind.Void ? undefined : yielded;
  const value = step.type && temporary(frame, "yielded", step.type, pos);
  const next = value ? declaration(value, pos, step) : step;
  const body = round(value ? symNode(value, pos) : sequence(pos, []));
  return [...code, make(NodeKind.WhileStmt, pos, [block(sequence(pos, [next, test, body]))])];
}
