// `spawn` and `parallel` of std/threadpool.
import { isMutableView, isOpenArray, isVoid, typeDescOf, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { MagicErrors } from "../../../ir/messages/magics.ts";
import { identNode, isCall, Node, NodeKind, symNode, typeNode } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { inferredEffects } from "../../catalog.ts";
import { librarySymbol } from "../../types/library.ts";
import { holdsManagedMemory } from "../../types/parts.ts";
import { type Checker, inMode, Mode } from "../checker.ts";
import { checkExpr, checkValue, markChecked } from "../expr/check.ts";
import type { Argument } from "../overload/argument.ts";
import { checkStatement } from "../stmt/statements.ts";

function magicCall(sym: Sym, n: Node, args: readonly Node[], type: Type): Node {
  const kids = [type, ...args.map((arg) => arg.type ?? Types.void)];
  const signature = sym.type.with({ kids, names: args.map((_, i) => `a${i}`) });
  const params = args.map((_, i) => sym.params![0].with({ type: kids[i + 1], position: i }));
  return new Node(NodeKind.Call, n.pos, [symNode(sym.with({ type: signature, params }), n.pos), ...args], type);
}

function requireSpawnable(c: Checker, call: Node): void {
  const { sym, type } = call.callee;
  if (sym?.magic || sym?.kind === SymKind.Iterator) fail(call.pos, MagicErrors.SpawnOfSpecialRoutine());
  if (type!.traits!.callConv === "closure" && !(sym && isRoutineKind(sym.kind) && sym.owner === undefined))
    fail(call.pos, MagicErrors.SpawnOfClosure());
  const isSafe = type!.traits!.gcSafe || (sym && c.cx.latest(inferredEffects, sym.key)?.gcUnsafe !== true);
  if (!isSafe && !type!.traits!.noSideEffect) fail(call.pos, MagicErrors.SpawnNotGcSafe());
  for (const parameter of type!.params) {
    if (isMutableView(parameter) && !(c.mode & Mode.Parallel && isOpenArray(parameter.elem)))
      fail(call.pos, MagicErrors.SpawnWithVarParameter());
    if (parameter.kind === TypeKind.Untyped || parameter.kind === TypeKind.Typed)
      fail(call.pos, MagicErrors.SpawnWithTreeParameter());
  }
}

/** A task may outlive what an open array points into, so it gets a sequence of its own. */
function withOwnElements(c: Checker, arg: Node): Node {
  if (!arg.type || !isOpenArray(arg.type)) return arg;
  const copy = checkExpr(c, new Node(NodeKind.Call, arg.pos, [identNode("@", arg.pos), markChecked(arg)]));
  return new Node(NodeKind.HiddenStdConv, arg.pos, [new Node(NodeKind.Empty, arg.pos), copy], arg.type);
}

/**
 * Gives `spawn(call, flowVar, worker)`, where an absent operand is `nil`. In a `parallel` section a result without
 * managed memory needs no `FlowVar`: the task writes it to the place that it is assigned to.
 */
export function checkSpawn(c: Checker, sym: Sym, n: Node, args: readonly Argument[]): Node {
  const written = args.at(-1)!;
  let call = written.checked ?? checkExpr(c, written.raw);
  while ((call.kind === NodeKind.StmtList || call.kind === NodeKind.StmtListExpr) && call.kids.length === 1)
    call = call.last;
  if (!isCall(call)) fail(n.pos, MagicErrors.SpawnWithoutCall());
  requireSpawnable(c, call);
  const inSection = (c.mode & Mode.Parallel) !== 0;
  if (!inSection) call = call.copy(call.kids.map((arg, i) => (i === 0 ? arg : withOwnElements(c, arg))));
  const absent = new Node(NodeKind.NilLit, n.pos, undefined, Types.pointer);
  const result = call.type ?? Types.void;
  let flowVar = absent;
  if (!isVoid(result) && (!inSection || holdsManagedMemory(c.cx, result))) {
    const create = symNode(librarySymbol(c.cx, "nimCreateFlowVar")!, n.pos);
    const instance = new Node(NodeKind.BracketExpr, n.pos, [create, typeNode(typeDescOf(result), n.pos)]);
    flowVar = checkExpr(c, new Node(NodeKind.Call, n.pos, [instance]));
  }
  const worker = args.length > 1 ? checkValue(c, args[0].raw, sym.type.param(0)) : absent;
  return magicCall(sym, n, [call, flowVar, worker], flowVar === absent ? result : flowVar.type!);
}

export const checkParallel = (c: Checker, sym: Sym, n: Node, body: Node): Node =>
  magicCall(sym, n, [checkStatement(inMode(c, Mode.Parallel), body)], Types.void);
