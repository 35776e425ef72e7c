// Walks the fields of an object through its active branches, and changes the active branch of a variant.
import { Types } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import type { Branch, Member, Variant } from "../../../ir/layout.ts";
import { hasParts, hasStorage } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import type { Node } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { withoutCommonFields } from "../../../ir/variants.ts";
import { defines } from "../../catalog.ts";
import { UNCHECKED_ASSIGN, wants } from "../simplify/tree.ts";
import { Trait } from "../type-facts.ts";
import type { Builder } from "./builder.ts";
import { read } from "./expressions.ts";
import { clearing, destroy } from "./hook-uses.ts";
import { placeThen } from "./order.ts";
import { checkField } from "./places.ts";
import { anyOf, fieldOf, inRanges, integerValue, test, textValue } from "./values.ts";

/** `at` finds the field in an object of the type. */
export type FieldAction = (member: Member, at: (object: Value) => Value) => void;

function switchOnVariant(fn: Builder, variant: Variant, subject: Value, inBranch: (branch: Branch) => void): void {
  const all = variant.branches.map((branch) => ({ ranges: branch.ranges, body: fn.branch(() => inBranch(branch)) }));
  if (all.every(({ body }) => body.length === 0)) return;
  const otherwise = all.find(({ ranges }) => !ranges)?.body ?? [];
  const branches = all.flatMap(({ ranges, body }) =>
    ranges && body.length + otherwise.length > 0 ? [{ ranges, body }] : [],
  );
  fn.emit({ kind: "switch", subject, branches, otherwise });
  fn.join();
}

/** Whether what other fields rest on, a discriminator or an ancestor, comes `first`. Fields are destroyed `backwards`. */
export type FieldOrder = "first" | "last" | "backwards";

/** Runs `action` on each field that `owner` declares and `selector` has now. */
export function eachField(
  fn: Builder,
  owner: Type,
  members: readonly Member[],
  selector: Value,
  action: FieldAction,
  order: FieldOrder = "first",
): void {
  for (const member of order === "backwards" ? members.toReversed() : members) {
    const { field } = member;
    if (!hasStorage(field.type) || fn.types.plain(field.type).kind === TypeKind.UncheckedArray) continue;
    const at = (object: Value): Value => fieldOf(object, owner, field);
    if (member.kind === "field" || order === "first") action(member, at);
    if (member.kind === "field") continue;
    switchOnVariant(fn, member, at(selector), (branch) =>
      eachField(fn, owner, branch.members, selector, action, order),
    );
    if (order !== "first") action(member, at);
  }
}

/** Runs `action` on each field that a change of the variant's branch would end. */
function eachActive(
  fn: Builder,
  object: Value,
  owner: Type,
  variant: Variant,
  action: (field: Value, sym: Sym) => void,
): void {
  const onField: FieldAction = ({ field }, at) => {
    if (field !== variant.field) action(at(object), field);
  };
  eachField(fn, owner, [withoutCommonFields(variant)], object, onField, "backwards");
}

/** Sets a discriminator whose present branch holds nothing. An empty branch is all zeroes but for its objects' tags. */
export function enterBranch(fn: Builder, object: Value, owner: Type, variant: Variant, value: Value): void {
  const withTags = (action: (field: Value) => void): void => {
    if (!fn.types.has(owner, Trait.Header) || fn.types.forJavaScript) return;
    eachActive(fn, object, owner, variant, (field) => {
      if (fn.types.has(field.type, Trait.Header)) action(field);
    });
  };
  withTags((field) => fn.perform("wipe", field));
  fn.assign(fieldOf(object, owner, variant.field), value);
  withTags((field) => fn.emit(clearing(field)));
}

function changesBranch({ branches }: Variant, current: Value, next: Value): Value {
  const listed = branches.flatMap(({ ranges }) => (ranges ? [ranges] : []));
  return anyOf(listed.map((ranges) => test("notEqual", inRanges(current, ranges), inRanges(next, ranges))));
}

/** A discriminator may change only within its branch, unless the code says that it knows better. */
export function assignDiscriminator(fn: Builder, n: Node): boolean {
  const { types } = fn;
  const { target, source: value } = n;
  const site = types.findField(types.plain(target.receiver.type!), target.member.sym!);
  const { owner, member: variant } = site;
  if (variant.kind !== "variant") return false;
  const [object, next] = placeThen(fn, target.receiver, () => fn.stable(read(fn, value)));
  checkField(fn, target, object, site);
  const current = fieldOf(object, owner, variant.field);
  const changes = fn.temp(Types.bool, changesBranch(variant, current, next));
  // In JavaScript the branches share no storage, and its run-time library has no such defect.
  if (wants(n, Check.Field) && !wants(n, UNCHECKED_ASSIGN) && !types.forJavaScript) {
    const message = "assignment to discriminant changes object branch";
    const wasSet = test("notEqual", current, integerValue(0n, current.type));
    fn.raiseIf(test("and", changes, wasSet), "branchChange", textValue(message));
    const advice = `${message}; compile with -d:nimOldCaseObjects for a transition period`;
    if (!types.cx.latest(defines, "nimoldcaseobjects")) fn.raiseIf(changes, "branchChange", textValue(advice));
  }
  const drop = (field: Value, sym: Sym): void => {
    if (!sym.has(SymFlag.Cursor)) destroy(fn, field);
    if (hasParts(types.plain(field.type))) fn.perform("wipe", field);
    else fn.emit(clearing(field));
  };
  const change = (): void => {
    if (fn.manages(owner)) eachActive(fn, object, owner, variant, drop);
    enterBranch(fn, object, owner, variant, next);
    // A lifted hook copies only the active branch, and leaves the others shared with its source.
    if (types.forJavaScript && types.has(owner, Trait.UserHook))
      eachActive(fn, object, owner, variant, (field) => fn.emit(clearing(field)));
  };
  fn.when(changes, change, () => fn.assign(current, next));
  fn.wrote(object);
  return true;
}
