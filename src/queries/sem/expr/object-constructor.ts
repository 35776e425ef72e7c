// `T(field: value, ...)`.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ConstructorErrors } from "../../../ir/messages/constructors.ts";
import { NameErrors } from "../../../ir/messages/names.ts";
import { type Branch, branchFor, fieldsOf, type Member, type Variant } from "../../../ir/layout.ts";
import { Node, NodeFlag, NodeKind, type Pos, relocated, symNode, typeNode } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { holds } from "../../../ir/variants.ts";
import { constantValue, defaultValue } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import { objectLayout, parentOf } from "../../types/structure.ts";
import { memberNames } from "../advice/names.ts";
import { respellings } from "../advice/spelling.ts";
import type { Checker } from "../checker.ts";
import { labelOf, nameOf } from "../lookup.ts";
import { Fit, fitOf } from "../overload/relation.ts";
import { expectKids, noteUse } from "../report.ts";
import { checkType } from "../types/type-expr.ts";
import { typeTree } from "../types/type-tree.ts";
import { checkExpr } from "./check.ts";
import { initializer } from "./coerce.ts";
import { failInaccessible } from "./fields.ts";
import { findField, isFieldVisible } from "./object-fields.ts";
import { namedEntries } from "./positional.ts";

class Construction {
  /** By field key. */
  readonly given = new Map<string, Node>();
  readonly entries: Node[] = [];

  constructor(
    private readonly c: Checker,
    private readonly pos: Pos,
  ) {}

  set(field: Sym, value: Node, pos: Pos, flags = NodeFlag.None): void {
    const entry = new Node(NodeKind.ExprColonExpr, pos, [symNode(field, pos), value]).withFlags(flags);
    this.given.set(field.key, value);
    this.entries.push(entry);
  }

  private activeBranch(variant: Variant): Branch | undefined {
    const selector = this.given.get(variant.field.key);
    const constant = selector && constantValue(this.c.cx, selector);
    if (!selector || constant) return branchFor(variant, constant?.int ?? 0n);
    const written = fieldsOf([variant]).filter((field, i) => i > 0 && this.given.has(field.key));
    if (written.length === 0 && !variant.shares) return undefined;
    // Of several branches that the value may select, only what they all hold is sure to exist.
    const [first, ...others] = variant.branches.filter((branch) => written.every((field) => holds(branch, field)));
    return first && { members: first.members.filter(({ field }) => others.every((branch) => holds(branch, field))) };
  }

  /** Spells out the default of each field that exists and was not given. */
  fillDefaults(members: readonly Member[]): void {
    for (const member of members) {
      const { field } = member;
      const value = this.given.has(field.key)
        ? undefined
        : (field.value ?? defaultValue(this.c.cx, field.type, this.pos));
      if (value)
        this.set(field, relocated(value, this.pos).withFlag(NodeFlag.DefaultValue), this.pos, NodeFlag.DefaultValue);
      if (member.kind === "variant") this.fillDefaults(this.activeBranch(member)?.members ?? []);
    }
  }
}

export function constructObject(c: Checker, n: Node, written: Type, expected?: Type): Node {
  const isInferred = written.open && expected && !expected.open && fitOf(c, written, expected) !== Fit.None;
  const type = skipModifiers(isInferred ? expected : written);
  const object = type.kind === TypeKind.Ref ? type.elem : type;
  if (type.open) fail(n.typeExpr.pos, ConstructorErrors.UninferredObjectArguments(typeToString(type)));
  if (object.kind !== TypeKind.Object) fail(n.pos, ConstructorErrors.ObjectTypeExpected());
  const construction = new Construction(c, n.pos);
  const isNamed = n.kids.every((entry, i) => i === 0 || entry.kind === NodeKind.ExprColonExpr);
  for (const entry of isNamed ? n.fieldEntries : namedEntries(c, n, object)) {
    if (entry.flags & NodeFlag.DefaultValue) continue;
    const { label } = entry;
    const field = findField(c, object, labelOf(label));
    if (!field)
      fail(label.pos, NameErrors.UndeclaredField(nameOf(label), typeToString(type)), () => ({
        fixes: respellings(nameOf(label), label.pos, memberNames(c, object)),
      }));
    if (label.sym?.key !== field.key && !isFieldVisible(c, field)) failInaccessible(c, field, label.pos);
    if (construction.given.has(field.key)) fail(label.pos, ConstructorErrors.FieldInitializedTwice(field.name));
    // `--styleCheck` leaves a constructor's labels alone.
    noteUse(c, field, label.pos, true);
    construction.set(
      field,
      initializer(c, checkExpr(c, entry.labelledValue, skipModifiers(field.type)), field.type),
      entry.pos,
    );
  }
  for (let level: Type | undefined = object; level?.kind === TypeKind.Object; level = parentOf(c.cx, level)) {
    construction.fillDefaults(objectLayout(c.cx, level).members);
  }
  const head = n.typeExpr.kind === NodeKind.Empty ? typeNode(type, n.pos) : n.typeExpr.withType(type);
  return new Node(NodeKind.ObjConstr, n.pos, [head, ...construction.entries], type);
}

export function checkObjectConstructor(c: Checker, n: Node, expected?: Type): Node {
  expectKids(n, 1);
  const isRechecked = n.type !== undefined && n.type.kind !== TypeKind.Void;
  if (isRechecked && n.type!.kind === TypeKind.Distinct) return n;
  const type = isRechecked ? n.type! : checkType(c, n.typeExpr);
  return constructObject(c, n.copy([typeTree(c, n.typeExpr, type), ...n.fieldEntries]), type, expected);
}
