// The rules of `sharedFields`: a field that recurs in several branches, and a discriminator that is branched on again.
import { fail } from "../../../ir/diagnostic.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import type { Branch, Member, Variant } from "../../../ir/layout.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import { type Pos, treeKey } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { sameType, type Type, TypeFlag } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";

type Ranges = NonNullable<Branch["ranges"]>;

export function requireSharedFields(owner: Type, pos: Pos, otherwise: Message<"error">): void {
  if (owner.decl!.flags & TypeFlag.SharesFields) return;
  fail(pos, otherwise);
}

/** A field's later declarations say what its first does. They may leave out the default. */
export function requireSameField(first: Sym, again: Sym): void {
  const differs = (message: Message<"error">): never =>
    fail(again.pos, message, () => ({
      notes: [{ pos: first.pos, message: `'${first.name}' is first declared here` }],
    }));
  if (!sameType(first.type, again.type)) {
    differs(TypeErrors.SharedFieldDiffers.type(again.name, typeToString(again.type), typeToString(first.type)));
  }
  if (first.has(SymFlag.Exported) !== again.has(SymFlag.Exported))
    differs(TypeErrors.SharedFieldDiffers.visibility(again.name));
  if (first.has(SymFlag.Discriminator) !== again.has(SymFlag.Discriminator)) {
    differs(TypeErrors.SharedFieldDiffers.role(again.name));
  }
  if (again.value && (!first.value || treeKey(first.value) !== treeKey(again.value))) {
    differs(TypeErrors.SharedFieldDiffers.defaultValue(again.name));
  }
}

function intersection(a: Ranges, b: Ranges): Ranges {
  return a.flatMap(([aLow, aHigh]) =>
    b.flatMap(([bLow, bHigh]) => {
      const [low, high] = [aLow > bLow ? aLow : bLow, aHigh < bHigh ? aHigh : bHigh];
      return low <= high ? [[low, high] as const] : [];
    }),
  );
}

/** The variant with the values of its `else` branch listed. `values` are all that the discriminator can have. */
export function sharing(variant: Variant, values: Ranges): Variant {
  const [lowest, highest] = [values[0][0], values[values.length - 1][1]];
  const outside = ([low, high]: Ranges[number]): Ranges => [
    [lowest, low - 1n],
    [high + 1n, highest],
  ];
  const listed = variant.branches.flatMap(({ ranges }) => ranges ?? []);
  const rest = (): Ranges => listed.reduce((left: Ranges, range) => intersection(left, outside(range)), values);
  const branches = variant.branches.map(({ ranges, members }) => ({ ranges: ranges ?? rest(), members }));
  return { ...variant, branches: branches.filter(({ ranges }) => ranges.length > 0), shares: true };
}

/**
 * Two `case` sections on one discriminator as one variant, with a branch for each pair of theirs that some value
 * selects. The members `between` the sections stand in every branch, which keeps the order of declaration.
 */
export function mergeSections(first: Variant, between: readonly Member[], second: Variant): Variant {
  const branches = first.branches.flatMap((a) =>
    second.branches.map((b) => ({
      ranges: intersection(a.ranges!, b.ranges!),
      members: [...a.members, ...between, ...b.members],
    })),
  );
  return { ...first, branches: branches.filter(({ ranges }) => ranges.length > 0) };
}
