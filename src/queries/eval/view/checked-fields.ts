// The access to a variant's field as macros see it: with the tests of its discriminators, innermost first.
import type { Context } from "../../../engine/api.ts";
import { compound, Types } from "../../../ir/builtin-types.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { Node, type Pos, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeKind } from "../../../ir/type.ts";
import { findMember, type Guard } from "../../../ir/variants.ts";
import { intNode } from "../../types/literals.ts";
import { knownLayout, parentOf } from "../../types/structure.ts";
import { editableCopy } from "../natives/tree-copies.ts";

function testOf({ variant, branch }: Guard, pos: Pos): Node {
  const { field } = variant;
  const call = (name: string, ...args: Node[]): Node => {
    const kids = [Types.bool, ...args.map((arg) => arg.type!)];
    const type = Type.of({ kind: TypeKind.Proc, kids, traits: { callConv: "nimcall" } });
    const callee = new Sym({
      key: `field test ${name}`,
      name,
      kind: name === "not" ? SymKind.Proc : SymKind.Func,
      module: "",
      pos,
      type,
    });
    return new Node(NodeKind.Call, pos, [symNode(callee, pos), ...args], Types.bool);
  };
  const members = (branch.ranges ?? variant.branches.flatMap(({ ranges }) => ranges ?? [])).map(([low, high]) => {
    const bounds = [low, high].map((ordinal) => intNode(ordinal, field.type, pos));
    return low === high ? bounds[0] : new Node(NodeKind.Range, pos, bounds);
  });
  const test = call(
    "contains",
    new Node(NodeKind.Curly, pos, members, compound(TypeKind.Set, field.type)),
    symNode(field, field.pos),
  );
  return branch.ranges ? test : call("not", test);
}

export function withFieldChecks(cx: Context, access: Node): Node {
  const field = access.member?.sym;
  let type = field?.kind === SymKind.Field ? access.receiver.type : undefined;
  while (type?.kind === TypeKind.Object && type.decl!.key !== field!.owner) type = parentOf(cx, type);
  const layout = type?.kind === TypeKind.Object ? knownLayout(cx, type) : undefined;
  const guards =
    layout?.kind === "object" ? findMember(layout.members, ({ key }) => key === field!.key)?.guards : undefined;
  if (!guards?.length) return access;
  const tests = guards.toReversed().map((guard) => editableCopy(testOf(guard, access.pos)));
  return new Node(NodeKind.CheckedFieldExpr, access.pos, [access, ...tests], access.type);
}
