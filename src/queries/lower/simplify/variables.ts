// The declarations of a `var` or `let` section.
import type { Reader } from "../../../engine/api.ts";
import { NO_OVERRIDES } from "../../../ir/definition.ts";
import type { Initializer } from "../../../ir/lowered/routine.ts";
import { emptyNode, isLiteral, leaf, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { sources } from "../../catalog.ts";
import { unlessDeclared } from "./compile-time.ts";
import { declare, type Frame } from "./frames.ts";
import { declaredName, present, simplify } from "./simplify.ts";
import { unpack } from "./unpack.ts";

export function simplifyVariables(frame: Frame, n: Node): Node[] {
  if (n.kind !== NodeKind.IdentDefs && n.kind !== NodeKind.VarTuple) return [];
  const first = declaredName(n.names[0]);
  if (frame.whole.isCompileTime) return unlessDeclared(frame, first, n.pos, declareAll(frame, n));
  if (first.has(SymFlag.CompileTime)) return [];
  const inOrder = frame.whole.definition.topLevel && !frame.inLoop;
  if (first.has(SymFlag.ThreadVar) && !present(n.last)) return [];
  if (first.has(SymFlag.Persistent) && !inOrder) {
    const { persistent, definition } = frame.whole;
    // A literal depends on nothing and affects nothing, so it can be in place from the start.
    const onDemand = present(n.last) && !isLiteral(n.last);
    persistent.push({ kind: "initializer", variables: n, module: first.module, checks: definition.checks, onDemand });
    return onDemand ? [leaf(NodeKind.VarSection, n.pos, persistent.length - 1)] : [];
  }
  return declareAll(frame, n);
}

function declareAll(frame: Frame, n: Node): Node[] {
  const { names } = n;
  if (n.kind === NodeKind.VarTuple) return unpack(frame, names, simplify(frame, n.last), frame.inLoop);
  return names.map((name) =>
    declare(frame, declaredName(name), name.pos, present(n.last) ? simplify(frame, n.last) : undefined),
  );
}

/** At run time, a compile-time variable is another variable, which starts from the declared value. */
export function runTimeInitializer(cx: Reader, sym: Sym): Initializer | undefined {
  const value = cx.latest(sources, sym.key)?.last;
  if (!value?.type || value.kind === NodeKind.Empty) return undefined;
  const name = symNode(sym.with({ flags: sym.flags & ~SymFlag.CompileTime }), sym.pos);
  const variables = new Node(NodeKind.IdentDefs, sym.pos, [name, emptyNode(sym.pos), value]);
  return { kind: "initializer", variables, module: sym.module, checks: NO_OVERRIDES, onDemand: false };
}
