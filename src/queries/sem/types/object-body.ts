// The parent and fields of an object type.
import { isPointerTo } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { type Branch, fieldsOf, type Member, type ObjectLayout, type Variant } from "../../../ir/layout.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { enumLayout, hasHoles, isOrdinal, ordinalBounds, ordinalCount, parentOf } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { declaredName } from "../declare.ts";
import { checkConstant } from "../expr/constants.ts";
import { findField } from "../expr/object-fields.ts";
import { checkDeclaredStyle } from "../notes/style.ts";
import { noteNeedlessElse, noteParentType } from "../notes/suspicious.ts";
import { readPragmas } from "../pragmas/pragmas.ts";
import { expectKids, failIllFormed } from "../report.ts";
import { Coverage, failMissingCases } from "../stmt/case.ts";
import { chosenBranch } from "../stmt/control.ts";
import { mergeSections, requireSameField, requireSharedFields, sharing } from "./shared-fields.ts";
import { checkType } from "./type-expr.ts";

const MAX_DISCRIMINATOR_VALUES = 32768n;

const isBareName = ({ kids, writtenType, initial }: Node): boolean =>
  kids.length === 3 && writtenType.kind === NodeKind.Empty && initial.kind === NodeKind.Empty;

const asConditional = (member: Member): Member => (member.kind === "field" ? { ...member, conditional: true } : member);

class FieldList {
  /** By normalized name. */
  private readonly seen = new Map<string, Sym>();
  /** The names that the branch being read already has, with those of all that encloses it. */
  private taken = new Set<string>();
  private repeats = 0;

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
    if (this.taken.has(normal) || (this.base && findField(c, this.base, normal)))
      fail(declared.pos, TypeErrors.DuplicateField(name));
    const position = this.seen.size;
    this.taken.add(normal);
    const pragmas = readPragmas(c, declared.pragmas, "field", declared);
    const { key: owner, module } = this.owner.decl!;
    flags |= pragmas.flags | (declared.exported || declared.prior?.has(SymFlag.Exported) ? SymFlag.Exported : 0);
    const field = new Sym(
      extended(pragmas.parts(), {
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
      }),
    );
    checkDeclaredStyle(c, field);
    const first = this.seen.get(normal);
    if (!first) return this.seen.set(normal, field).get(normal)!;
    requireSharedFields(this.owner, field.pos, TypeErrors.NeedsFeature.sharedField(name));
    requireSameField(first, field);
    this.repeats++;
    return first;
  }

  private fields(defs: Node, flags = SymFlag.None): Sym[] {
    expectKids(defs, 3);
    const { writtenType: written, initial } = defs;
    const declared = written.kind === NodeKind.Empty ? undefined : checkType(this.c, written);
    const value = initial.kind === NodeKind.Empty ? undefined : checkConstant(this.c, initial, declared);
    const type = declared ?? value?.type ?? fail(defs.pos, TypeErrors.FieldWithoutType());
    if (type.open) fail(written.pos, TypeErrors.NotConcrete(typeToString(type)));
    return defs.names.map((name) => this.field(name, type, value, flags));
  }

  private variant(n: Node): Variant {
    const { c } = this;
    const [field] = this.fields(n.selector, SymFlag.Discriminator);
    if (!isOrdinal(c.cx, field.type)) fail(n.selector.pos, TypeErrors.DiscriminatorNotOrdinal());
    if (ordinalBounds(c.cx, field.type)[0] !== 0n) fail(n.pos, TypeErrors.DiscriminatorNotFromZero(field.name));
    if (ordinalCount(c.cx, field.type) > MAX_DISCRIMINATOR_VALUES)
      fail(n.pos, TypeErrors.DiscriminatorTooLarge(field.name));
    const { repeats } = this;
    const variant = this.branched(n, field);
    return this.repeats > repeats ? this.sharing(variant) : variant;
  }

  private sharing(variant: Variant): Variant {
    const { cx } = this.c;
    const { type } = variant.field;
    const each = (): bigint[] => enumLayout(cx, type).values.map(({ ordinal }) => ordinal);
    return sharing(variant, hasHoles(cx, type) ? each().map((value) => [value, value]) : [ordinalBounds(cx, type)]);
  }

  private branched(n: Node, field: Sym): Variant {
    const coverage = new Coverage(this.c, field.type);
    const outer = this.taken;
    const inside: string[] = [];
    const branches = n.branches.map((branch): Branch => {
      const ranges = branch.kind === NodeKind.OfBranch ? coverage.addBranch(branch).ranges : undefined;
      this.taken = new Set(outer);
      const members = this.members(branch.last);
      for (const name of this.taken) if (!outer.has(name)) inside.push(name);
      return branch.last.kind === NodeKind.IdentDefs ? { ranges, inline: true, members } : { ranges, members };
    });
    this.taken = outer;
    for (const name of inside) outer.add(name);
    if (n.last.kind === NodeKind.Else) noteNeedlessElse(this.c, n.last, coverage);
    const missing = n.last.kind === NodeKind.Else ? undefined : coverage.missing();
    if (missing !== undefined) failMissingCases(n, missing);
    return { kind: "variant", field, branches };
  }

  /** `case kind` without a type branches again on a discriminator of the same list. */
  private branchAgain(n: Node, into: Member[]): void {
    const { name, pos } = declaredName(n.selector.name);
    const wanted = normalize(withoutGensym(name));
    const index = into.findIndex(({ kind, field }) => kind === "variant" && normalize(field.name) === wanted);
    if (index < 0) fail(pos, TypeErrors.DiscriminatorWithoutType(withoutGensym(name)));
    requireSharedFields(this.owner, pos, TypeErrors.NeedsFeature.secondCase(withoutGensym(name)));
    const [first, ...between] = into.splice(index) as [Variant, ...Member[]];
    const { taken } = this;
    // The second `case` may declare a field of the first again, for other values of the discriminator.
    for (const field of fieldsOf([first]).slice(1)) taken.delete(normalize(field.name));
    const merged = mergeSections(this.sharing(first), between, this.sharing(this.branched(n, first.field)));
    for (const { members } of merged.branches) {
      const twice = fieldsOf(members).find((field, i, all) => all.indexOf(field) < i);
      if (twice) fail(n.pos, TypeErrors.FieldInOverlappingCases(twice.name));
    }
    for (const field of fieldsOf([merged])) taken.add(normalize(field.name));
    into.push(merged);
  }

  members(n: Node, into: Member[] = []): Member[] {
    switch (n.kind) {
      case NodeKind.RecList:
      case NodeKind.StmtList:
        for (const kid of n.kids) this.members(kid, into);
        return into;
      case NodeKind.IdentDefs:
        for (const field of this.fields(n)) if (field.type.kind !== TypeKind.Void) into.push({ kind: "field", field });
        return into;
      case NodeKind.RecCase:
        expectKids(n, 2);
        if (isBareName(n.selector)) this.branchAgain(n, into);
        else into.push(this.variant(n));
        return into;
      case NodeKind.RecWhen: {
        const index = chosenBranch(this.c, n);
        const { length } = into;
        if (index >= 0) this.members(n.kids[index].last, into);
        if (this.owner.kids.length > 0 && into.length > length + 1)
          into.push(...into.splice(length).map(asConditional));
        return into;
      }
      case NodeKind.Empty:
      case NodeKind.NilLit:
      case NodeKind.CommentStmt:
      case NodeKind.DiscardStmt:
        return into;
      default:
        return failIllFormed(n);
    }
  }
}

function parentType(c: Checker, type: Type, written: Type, n: Node): Type {
  if (written.kind === TypeKind.Generic) fail(n.pos, GenericErrors.GenericArgumentsMissing(written.decl!.name));
  let base = written;
  while (isPointerTo(base)) base = base.elem;
  if (base.kind !== TypeKind.Object || !(base.decl!.flags & TypeFlag.Inheritable)) {
    fail(n.pos, TypeErrors.FinalParent(typeToString(base)));
  }
  noteParentType(c, base, n.pos);
  if (base.open) fail(n.pos, TypeErrors.OpenParent(typeToString(base)));
  for (let ancestor: Type | undefined = base; ancestor; ancestor = parentOf(c.cx, ancestor)) {
    if (ancestor.canon === type.canon) fail(n.pos, TypeErrors.IllegalRecursion(type.decl!.name));
  }
  return base;
}

export function checkObjectBody(c: Checker, type: Type, n: Node): ObjectLayout {
  expectKids(n, 3, 3);
  const parent = n.inheritance.kind === NodeKind.OfInherit ? n.inheritance.operand : undefined;
  const written = parent && checkType(c, parent);
  const base = written && parentType(c, type, written, parent);
  return {
    kind: "object",
    base,
    writtenBase: written === base ? undefined : written,
    members: new FieldList(c, type, base).members(n.fieldList),
  };
}
