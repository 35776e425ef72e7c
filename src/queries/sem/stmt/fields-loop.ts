// Loops over `fields` and `fieldPairs`, whose body is checked once per field.
import { skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import type { Branch, Member, Variant } from "../../../ir/layout.ts";
import { normalize } from "../../../ir/names.ts";
import { emptyNode, Node, NodeKind } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { intNode } from "../../types/fold.ts";
import { objectLayout, parentOf } from "../../types/structure.ts";
import { type Checker, inScope, Mode, outOfMode } from "../checker.ts";
import { declaredName } from "../declare.ts";
import { markChecked } from "../expr/check.ts";
import { tupleField } from "../expr/constructors.ts";
import { heldPlace } from "../expr/evaluated-once.ts";
import { fieldNode } from "../expr/object-fields.ts";
import { stringNode } from "../expr/literals.ts";
import { readThrough } from "../expr/places.ts";
import { spelling } from "../lookup.ts";
import { failMismatch } from "../report.ts";
import { checkStatement } from "./statements.ts";

function replaceNames(n: Node, values: ReadonlyMap<string, Node>): Node {
  const isName = n.kind === NodeKind.Ident || n.kind === NodeKind.Sym;
  const value = isName ? values.get(normalize(spelling(n)!)) : undefined;
  if (value || n.kids.length === 0) return value ?? n;
  return n.copy(n.kids.map((kid) => replaceNames(kid, values)));
}

class Unroller {
  private readonly names: string[];

  constructor(
    private readonly c: Checker,
    private readonly loop: Node,
    private readonly operands: readonly Node[],
    private readonly withNames: boolean,
  ) {
    this.names = loop.loopVariables.map((name) => normalize(declaredName(name).name));
    if (this.names.length !== operands.length + (withNames ? 1 : 0))
      fail(loop.pos, StatementErrors.LoopVariableCount());
  }

  private body(name: string, parts: readonly Node[]): Node {
    const values = this.withNames ? [stringNode(name, this.loop.pos), ...parts] : parts;
    const body = replaceNames(
      this.loop.last,
      new Map(this.names.map((variable, i) => [variable, markChecked(values[i])])),
    );
    return checkStatement(outOfMode(inScope(this.c, Mode.InBlock | Mode.Unrolled), Mode.BlockInnermost), body);
  }

  private field(field: Sym): Node {
    return this.body(
      field.name,
      this.operands.map((operand) => fieldNode(operand, field, operand)),
    );
  }

  tuple(type: Type): Node[] {
    const { pos } = this.loop;
    return type.kids.map((elem, i) => {
      const part = (operand: Node): Node =>
        readThrough(new Node(NodeKind.BracketExpr, pos, [operand, intNode(BigInt(i), Types.int, pos)], elem));
      return this.body(tupleField(this.c, type, i, this.loop).name, this.operands.map(part));
    });
  }

  private branch(variant: Variant, { ranges, members }: Branch): Node {
    const { pos } = this.loop;
    const body = new Node(NodeKind.StmtList, pos, this.members(members));
    if (!ranges) return new Node(NodeKind.Else, pos, [body]);
    const literal = (ordinal: bigint): Node => intNode(ordinal, variant.field.type, pos);
    const labels = ranges.map(([low, high]) =>
      low === high ? literal(low) : new Node(NodeKind.Range, pos, [literal(low), literal(high)]),
    );
    return new Node(NodeKind.OfBranch, pos, [...labels, body]);
  }

  members(members: readonly Member[]): Node[] {
    return members.flatMap((member) => {
      if (member.kind === "field") return member.field.type.kind === TypeKind.Void ? [] : [this.field(member.field)];
      if (this.operands.length > 1) fail(this.loop.pos, StatementErrors.ParallelFieldsOfVariant());
      const selector = fieldNode(this.operands[0], member.field, this.operands[0]);
      const own = this.field(member.field);
      const branches = member.branches.map((branch) => this.branch(member, branch));
      return [own, new Node(NodeKind.CaseStmt, this.loop.pos, [selector, ...branches])];
    });
  }
}

export function unrollFields(c: Checker, loop: Node, call: Node, withNames: boolean): Node {
  const before: Node[] = [];
  const operands = call.args.map((operand) => heldPlace(c, operand, before));
  const type = skipModifiers(operands[0].type!);
  for (const operand of operands)
    if (skipModifiers(operand.type!).kids.length !== type.kids.length) failMismatch(operand, type);
  const unroller = new Unroller(c, loop, operands, withNames);
  const bodies = type.kind === TypeKind.Tuple ? unroller.tuple(type) : [];
  for (let level: Type | undefined = type; level?.kind === TypeKind.Object; level = parentOf(c.cx, level)) {
    bodies.push(...unroller.members(objectLayout(c.cx, level).members));
  }
  return new Node(NodeKind.BlockStmt, loop.pos, [
    emptyNode(loop.pos),
    new Node(NodeKind.StmtList, loop.pos, [...before, ...bodies]),
  ]);
}
