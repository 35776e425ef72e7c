// `T(a, b)` for an object type marked `{.positional.}`: which field each argument is for.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ConstructorErrors } from "../../../ir/messages/constructors.ts";
import { branchFor, type Member } from "../../../ir/layout.ts";
import { normalize } from "../../../ir/names.ts";
import { Node, NodeKind, symNode } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { constantValue } from "../../types/fold.ts";
import { objectLayout } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { labelOf, nameOf } from "../lookup.ts";
import { markChecked } from "./check.ts";
import { checkAs } from "./coerce.ts";
import { isFieldVisible } from "./object-fields.ts";

/** The object type that `T(...)` would construct, if any. */
export function constructedObject(written: Type): Type | undefined {
  const type = skipModifiers(written);
  const object = type.kind === TypeKind.Ref ? type.base : type;
  return object?.kind === TypeKind.Object ? object : undefined;
}

export const isPositional = (written: Type): boolean =>
  ((constructedObject(written)?.decl!.flags ?? 0) & TypeFlag.Positional) !== 0;

class Positions {
  readonly entries: Node[] = [];

  constructor(
    private readonly c: Checker,
    private readonly call: Node,
    private readonly typeName: string,
  ) {}

  /** The argument for `field`, unless it takes its default. */
  private next(field: Sym): Node | undefined {
    if (!isFieldVisible(this.c, field)) return undefined;
    const argument = this.call.kids.at(this.entries.length + 1);
    if (!argument && !field.value) {
      fail(this.call.pos, ConstructorErrors.PositionalConstruction.missingValue(this.typeName, field.name));
    }
    if (argument?.kind === NodeKind.ExprEqExpr) fail(argument.pos, ConstructorErrors.EqualsInConstruction());
    if (argument?.kind !== NodeKind.ExprColonExpr) return argument;
    const { label, labelledValue: value } = argument;
    if (labelOf(label) === normalize(field.name)) return value;
    return fail(label.pos, ConstructorErrors.PositionalConstruction.wrongLabel(field.name, nameOf(label)));
  }

  private add(field: Sym, value: Node): void {
    this.entries.push(new Node(NodeKind.ExprColonExpr, value.pos, [symNode(field, value.pos), value]));
  }

  private discriminator(field: Sym, argument: Node): Node {
    const value = checkAs(this.c, argument, field.type);
    this.add(field, markChecked(value));
    return (
      constantValue(this.c.cx, value) ??
      fail(argument.pos, ConstructorErrors.PositionalConstruction.variableDiscriminator(field.name))
    );
  }

  members(members: readonly Member[]): void {
    for (const member of members) {
      const { field } = member;
      const argument = this.next(field);
      if (member.kind === "variant") {
        const selector = argument
          ? this.discriminator(field, argument)
          : field.value && constantValue(this.c.cx, field.value);
        this.members(branchFor(member, selector?.int ?? 0n)?.members ?? []);
      } else if (argument) this.add(field, argument);
    }
  }

  object(type: Type): void {
    const { base, members } = objectLayout(this.c.cx, type);
    if (base) this.object(base);
    this.members(members);
  }
}

/** The arguments of a construction as `field: value`. */
export function namedEntries(c: Checker, call: Node, object: Type): Node[] {
  const { name } = object.decl!;
  if (!isPositional(object)) {
    fail(call.pos, ConstructorErrors.PositionalConstruction.notPositional(name));
  }
  const positions = new Positions(c, call, name);
  positions.object(object);
  const { entries } = positions;
  const extra = call.kids.at(entries.length + 1);
  if (extra) fail(extra.pos, ConstructorErrors.PositionalConstruction.tooManyValues(name, entries.length));
  return entries;
}
