// The parent and fields of an object type.
import { isPointerTo } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { Branch, Member, ObjectLayout, Variant } from "../../../ir/layout.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { isOrdinal, ordinalBounds, ordinalCount, parentOf } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { declaredName } from "../declare.ts";
import { checkConstant } from "../expr/constants.ts";
import { findField } from "../expr/fields.ts";
import { readPragmas } from "../pragmas/pragmas.ts";
import { expectKids, failIllFormed } from "../report.ts";
import { Coverage } from "../stmt/case.ts";
import { chosenBranch } from "../stmt/control.ts";
import { checkType } from "./type-expr.ts";

const MAX_DISCRIMINATOR_VALUES = 32768n;

class FieldList {
  private readonly seen = new Set<string>();

  constructor(
    private readonly c: Checker,
    private readonly owner: Type,
    private readonly base: Type | undefined,
  ) {}

  private field(written: Node, type: Type, value: Node | undefined, flags: SymFlag): Sym {
    const { c } = this;
    const declared = declaredName(written);
    const name = withoutGensym(declared.name);
    const normal = normalize(name);
    if (this.seen.has(normal) || (this.base && findField(c, this.base, normal)))
      fail(declared.pos, `attempt to redefine: '${name}'`);
    const position = this.seen.size;
    this.seen.add(normal);
    const pragmas = readPragmas(c, declared.pragmas, "field", declared);
    const { key: owner, module } = this.owner.decl!;
    flags |= pragmas.flags | (declared.exported || declared.prior?.has(SymFlag.Exported) ? SymFlag.Exported : 0);
    return new Sym({
      ...pragmas.parts(),
      key: `${owner}.${normal}`,
      name,
      kind: SymKind.Field,
      module,
      owner,
      pos: declared.pos,
      type,
      value,
      position,
      flags,
    });
  }

  private fields(defs: Node, flags = SymFlag.None): Sym[] {
    expectKids(defs, 3);
    const [written, initial] = defs.kids.slice(-2);
    const declared = written.kind === NodeKind.Empty ? undefined : checkType(this.c, written);
    const value = initial.kind === NodeKind.Empty ? undefined : checkConstant(this.c, initial, declared);
    const type = declared ?? value?.type ?? fail(defs.pos, "a field needs a type");
    if (type.open) fail(written.pos, `'${typeToString(type)}' is not a concrete type`);
    return defs.kids.slice(0, -2).map((name) => this.field(name, type, value, flags));
  }

  private variant(n: Node): Variant {
    const { c } = this;
    const [field] = this.fields(n.kids[0], SymFlag.Discriminator);
    if (!isOrdinal(c.cx, field.type)) fail(n.kids[0].pos, "selector must be of an ordinal type");
    if (ordinalBounds(c.cx, field.type)[0] !== 0n) fail(n.pos, `low(${field.name}) must be 0 for discriminant`);
    if (ordinalCount(c.cx, field.type) > MAX_DISCRIMINATOR_VALUES)
      fail(n.pos, `len(${field.name}) must be less than 32768`);
    const coverage = new Coverage(c, field.type);
    const branches = n.kids.slice(1).map((branch): Branch => {
      const ranges = branch.kind === NodeKind.OfBranch ? coverage.addBranch(branch).ranges : undefined;
      return { ranges, members: this.members(branch.last) };
    });
    const missing = n.last.kind === NodeKind.Else ? undefined : coverage.missing();
    if (missing !== undefined) fail(n.pos, `not all cases are covered${missing}`, "MissingCases");
    return { kind: "variant", field, branches };
  }

  members(n: Node): Member[] {
    switch (n.kind) {
      case NodeKind.RecList:
      case NodeKind.StmtList:
        return n.kids.flatMap((kid) => this.members(kid));
      case NodeKind.IdentDefs:
        return this.fields(n).flatMap((field) =>
          field.type.kind === TypeKind.Void ? [] : [{ kind: "field" as const, field }],
        );
      case NodeKind.RecCase:
        return [this.variant(n)];
      case NodeKind.RecWhen: {
        const index = chosenBranch(this.c, n);
        return index < 0 ? [] : this.members(n.kids[index].last);
      }
      case NodeKind.Empty:
      case NodeKind.NilLit:
      case NodeKind.CommentStmt:
      case NodeKind.DiscardStmt:
        return [];
      default:
        return failIllFormed(n);
    }
  }
}

function parentType(c: Checker, type: Type, n: Node): Type {
  let base = checkType(c, n);
  while (isPointerTo(base)) base = base.elem;
  if (base.kind !== TypeKind.Object || !(base.decl!.flags & TypeFlag.Inheritable)) {
    fail(
      n.pos,
      `inheritance only works with non-final objects; for ${typeToString(base)} to be inheritable it must be 'object of RootObj' instead of 'object'`,
    );
  }
  if (base.open) fail(n.pos, `cannot inherit from a type that is not concrete: '${typeToString(base)}'`);
  for (let ancestor: Type | undefined = base; ancestor; ancestor = parentOf(c.cx, ancestor)) {
    if (ancestor.canon === type.canon) fail(n.pos, `illegal recursion in type '${type.decl!.name}'`);
  }
  return base;
}

export function checkObjectBody(c: Checker, type: Type, n: Node): ObjectLayout {
  expectKids(n, 3, 3);
  const base = n.kids[1].kind === NodeKind.OfInherit ? parentType(c, type, n.kids[1].kids[0]) : undefined;
  return { kind: "object", base, members: new FieldList(c, type, base).members(n.kids[2]) };
}
