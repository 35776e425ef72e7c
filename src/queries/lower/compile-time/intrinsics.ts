// Routines that only the evaluator supplies. Code that is lowered for compile time calls them as it calls any other.
import { Types } from "../../../ir/builtin-types.ts";
import { extended } from "../../../ir/extended.ts";
import { type Node, NodeKind, type Pos, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeKind } from "../../../ir/type.ts";
import { make } from "../simplify/tree.ts";

/** Each is about a tree, its `subject`, which travels as the `value` of its symbol. */
export type Intrinsic =
  /** An editable copy of the subject. */
  | "tree"
  /** `(nodes...)` as the children of a node like the subject. */
  | "treeOfParts"
  /** `(value)` of the subject, as a tree. */
  | "quote"
  /** `(nodes...)` as the arguments of the template or macro that the subject calls: its expansion. */
  | "expand"
  /** `(node)`: the number of its children, as a literal. */
  | "countChildren"
  /** `(a, b)` change places without being copied. */
  | "exchange"
  /** The variable that the subject names is zero, and lasts beyond this evaluation, or until its end. */
  | "declareLasting"
  | "declarePassing"
  /** Whether that variable has a value from an earlier call or evaluation. */
  | "isDeclared";

const PREFIX = "intrinsic:";

export const intrinsicOf = ({ key, name }: Sym): Intrinsic | undefined =>
  key === PREFIX + name ? (name as Intrinsic) : undefined;

/** Its arguments are read where they lie, whatever their types. */
const SIGNATURE = { kind: TypeKind.Proc, traits: { callConv: "nimcall", noSideEffect: true } } as const;

export function intrinsic(
  name: Intrinsic,
  subject: Node,
  args: Node[] = [],
  result?: Type,
  pos: Pos = subject.pos,
): Node {
  const type = Type.of(extended(SIGNATURE, { kids: [Types.void, ...args.map(() => Types.pointer)] }));
  const sym = new Sym({ key: PREFIX + name, name, kind: SymKind.Proc, module: "", pos, type, value: subject });
  return make(NodeKind.Call, pos, [symNode(sym, pos), ...args], result);
}
