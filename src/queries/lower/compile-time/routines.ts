// Lowers a routine, or an expression that is about to run, for the target "compile time".
import type { Context } from "../../../engine/api.ts";
import { isVoid, Types } from "../../../ir/builtin-types.ts";
import type { Definition } from "../../../ir/definition.ts";
import type { LoweredRoutine } from "../../../ir/lowered/routine.ts";
import { emptyNode, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { IMMEDIATE } from "../simplify/compile-time.ts";
import { closureCaptures } from "../simplify/environments.ts";
import { make, sequence, visit, withoutStatic } from "../simplify/tree.ts";
import { lowerDefinition, madeDefinition } from "../translate/routines.ts";
import { CompileTimeFacts } from "./facts.ts";
import { COMPILE_TIME_MAGICS } from "./magics.ts";

const lowered = (cx: Context, definition: Definition, environment?: Type): LoweredRoutine =>
  lowerDefinition(new CompileTimeFacts(cx), definition, environment, COMPILE_TIME_MAGICS);

/** Every parameter is passed, also one that is `static`, a type, or a macro's generic parameter. */
export function lowerRoutine(cx: Context, definition: Definition, environment: Type | undefined): LoweredRoutine {
  const { sym, body } = definition;
  const params = sym.params?.map((each) => each.with({ kind: SymKind.Param, type: withoutStatic(each.type) }));
  const result = definition.result?.with({ type: withoutStatic(definition.result.type) });
  const type = sym.type.with({ kids: [result?.type ?? Types.void, ...sym.type.params] });
  const code = [body];
  if (result && sym.kind === SymKind.Macro) {
    const empty = new Node(NodeKind.NimNodeLit, sym.pos, [emptyNode(sym.pos)], result.type);
    code.unshift(make(NodeKind.Asgn, sym.pos, [symNode(result, sym.pos), empty]));
  }
  const whole = { ...definition, sym: sym.with({ params, type }), result, body: sequence(body.pos, code) };
  return lowered(cx, whole, environment);
}

/** A routine without parameters that runs a statement, or gives the value of an expression. */
export function lowerImmediate(cx: Context, tree: Node, module: string): LoweredRoutine {
  const { pos } = tree;
  const type = isVoid(tree.type) ? Types.void : withoutStatic(tree.type!);
  const made = madeDefinition({ name: IMMEDIATE, module, pos }, tree, [type]);
  const body = made.result ? make(NodeKind.Asgn, pos, [symNode(made.result, pos), tree]) : tree;
  return lowered(cx, { ...made, body, captures: capturedFromOutside(cx, tree) });
}

/** The locals of the surrounding routine that routines named in `tree` capture. They do not exist yet. */
function capturedFromOutside(cx: Context, tree: Node): Sym[] {
  const captured = closureCaptures(cx, tree, true).flat();
  if (captured.length === 0) return [];
  const declared = new Set<string>();
  const declare = (name: Node): void => visit(name, ({ sym }) => sym && declared.add(sym.key));
  visit(tree, (n) => {
    if (n.kind === NodeKind.IdentDefs || n.kind === NodeKind.VarTuple) n.names.forEach(declare);
    else if (n.kind === NodeKind.ForStmt) n.loopVariables.forEach(declare);
    else if (n.kind === NodeKind.ExceptBranch) n.leading.forEach(declare);
  });
  return captured.filter(({ key }) => !declared.has(key));
}
