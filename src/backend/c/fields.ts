// Finds an object's fields in its C struct, through its ancestors and variant branches.
import { fail } from "../../ir/diagnostic.ts";
import type { Branch, Member, Variant } from "../../ir/layout.ts";
import type { Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { findMember, type Guard } from "../../ir/variants.ts";
import { integer } from "./constants.ts";
import { fieldName, viewAs } from "./names.ts";
import type { Output } from "./output.ts";
import { cType, isImported } from "./types.ts";

export interface FieldSite {
  /** The type that declares it. */
  readonly owner: Type;
  readonly member: Member;
  /** The branches that it lies in, outermost first. */
  readonly guards: readonly Guard[];
}

export function findField(out: Output, object: Type, field: Sym): FieldSite {
  const lineage = out.types.lineage(object).reverse();
  // A private field of an ancestor may share its name with a descendant's.
  const declaring = lineage.filter(({ decl }) => decl!.key === field.owner);
  for (const owner of [...declaring, ...lineage]) {
    const found = findMember(out.types.layout(owner).members, ({ name }) => name === field.name);
    if (found) return { owner, ...found };
  }
  return fail(field.pos, `type '${object.decl!.name}' has no field '${field.name}'`);
}

/** The member accesses that lead from an object to the part that is its `ancestor`. */
export function memberPath(out: Output, object: Type, ancestor: Type): string {
  if (isImported(object)) return "";
  return ".Sup".repeat(out.types.lineage(object).length - out.types.lineage(ancestor).length);
}

export const headerPath = (out: Output, object: Type): string =>
  `${".Sup".repeat(out.types.lineage(object).length - 1)}.m_type`;

/** `place` is an object of type `owner`, which declares `field`. */
export function ownField(out: Output, owner: Type, place: string, field: Sym): string {
  const member = `${place}.${fieldName(field, isImported(owner))}`;
  // Our arrays are wrapped in structs, and C's are not.
  return isImported(owner) && out.types.plain(field.type).kind === TypeKind.Array
    ? viewAs(cType(out, field.type), member)
    : member;
}

export const fieldPlace = (out: Output, object: Type, place: string, { owner, member }: FieldSite): string =>
  ownField(out, owner, place + memberPath(out, object, owner), member.field);

type Ranges = readonly (readonly [bigint, bigint])[];

/** One branch may list a value twice. */
function joined(ranges: Ranges): Ranges {
  const sorted = ranges.filter(([low, high]) => low <= high).sort(([a], [b]) => (a < b ? -1 : 1));
  const merged: [bigint, bigint][] = [];
  for (const [low, high] of sorted) {
    const last = merged.at(-1);
    if (last && last[1] + 1n >= low) last[1] = high > last[1] ? high : last[1];
    else merged.push([low, high]);
  }
  return merged;
}

export function inRanges(value: string, ranges: Ranges): string {
  const tests = joined(ranges).map(([low, high]) =>
    low === high ? `${value}==${integer(low)}` : `${value}>=${integer(low)}&&${value}<=${integer(high)}`,
  );
  return `(${tests.join("||") || "0"})`;
}

/** The condition under which a discriminator of this value selects the branch. */
export function selects({ variant, branch }: Guard, value: string): string {
  if (branch.ranges) return inRanges(value, branch.ranges);
  return `(!${inRanges(
    value,
    variant.branches.flatMap(({ ranges }) => ranges ?? []),
  )})`;
}

/** Like `selects`, but cheaper for the C compiler. `first` is evaluated once, and after that the value is `again`. */
export function selectsOnce(out: Output, guard: Guard, first: string, again: string): string {
  const { variant, branch } = guard;
  const ranges = branch.ranges && joined(branch.ranges);
  if (ranges?.length === 1) {
    const [[low, high]] = ranges;
    return low === high ? `(${first}==${integer(low)})` : `((NU)${first}-${integer(low)}<=${integer(high - low)})`;
  }
  const listed = branch.ranges ?? variant.branches.flatMap((other) => other.ranges ?? []);
  if (cType(out, variant.field.type) !== "NU8") return `(${first},${selects(guard, again)})`;
  const entries = joined(listed).map(([low, high]) => `[${low} ... ${high}]=1`);
  const table = out.literal(`table${entries.join()}`, (name) => `static const char ${name}[256]={${entries.join()}};`);
  return `(${branch.ranges ? "" : "!"}${table}[${first}])`;
}

export const caseLabels = (ranges: Ranges): string =>
  joined(ranges)
    .map(([low, high]) => (low === high ? `case ${integer(low)}:` : `case ${integer(low)} ... ${integer(high)}:`))
    .join("");

/** A `switch` that runs the code which `inBranch` gives for the active branch. */
export function switchOnVariant(variant: Variant, value: string, inBranch: (branch: Branch) => string): string {
  const bodies = variant.branches.map(inBranch);
  if (bodies.every((body) => body === "")) return "";
  const cases = variant.branches.map(({ ranges }, i) => {
    const labels = ranges ? caseLabels(ranges) : "default:";
    return `${labels}{${bodies[i]}}break;`;
  });
  return `switch((NI)${value}){${cases.join("")}}`;
}
