// Which branches of an object variant hold a field, and where a field that several of them hold is stored.
import { type Branch, fieldsOf, type Member, type Variant } from "./layout.ts";
import type { Sym } from "./symbol.ts";

/** A condition for a field to exist: the variant's discriminator selects `branch`. */
export interface Guard {
  readonly variant: Variant;
  readonly branch: Branch;
  /** It counts only where all of these hold. */
  readonly when?: readonly Guard[];
}

export interface Guarded {
  readonly member: Member;
  /** Outermost first. */
  readonly guards: readonly Guard[];
}

/** Every branch of a variant that shares fields lists its values, so branches can be joined. */
const joined = (branches: readonly Branch[]): Branch => ({
  ranges: branches.flatMap(({ ranges }) => ranges!),
  members: [],
});

function findInBranches(variant: Variant, isWanted: (field: Sym) => boolean): Guarded | undefined {
  const holders = variant.branches.flatMap((branch) => {
    const inner = findMember(branch.members, isWanted);
    return inner ? [{ branch, inner }] : [];
  });
  if (holders.length === 0) return undefined;
  const { member, guards } = holders[0].inner;
  if (holders.length === 1) return { member, guards: [{ variant, branch: holders[0].branch }, ...guards] };
  const deeper = holders.flatMap(({ branch, inner }) =>
    inner.guards.map((guard) => ({ ...guard, when: [{ variant, branch }, ...(guard.when ?? [])] })),
  );
  if (holders.length === variant.branches.length) return { member, guards: deeper };
  return { member, guards: [{ variant, branch: joined(holders.map(({ branch }) => branch)) }, ...deeper] };
}

export function findMember(members: readonly Member[], isWanted: (field: Sym) => boolean): Guarded | undefined {
  for (const member of members) {
    if (isWanted(member.field)) return { member, guards: [] };
    const found = member.kind === "variant" ? findInBranches(member, isWanted) : undefined;
    if (found) return found;
  }
  return undefined;
}

export const holds = (branch: Branch, field: Sym): boolean =>
  fieldsOf(branch.members).some(({ key }) => key === field.key);

function without(members: readonly Member[], keys: ReadonlySet<string>): Member[] {
  return members.flatMap((member): Member[] => {
    if (member.kind === "field") return keys.has(member.field.key) ? [] : [member];
    const branches = member.branches.map((branch) => ({ ...branch, members: without(branch.members, keys) }));
    if (!keys.has(member.field.key)) return [{ ...member, branches }];
    return fieldsOf(branches.flatMap(({ members }) => members))
      .filter((field, i, all) => all.findIndex(({ key }) => key === field.key) === i)
      .map((field) => ({ kind: "field", field }));
  });
}

/** The members as they lie in memory: a field of several branches stands before its variant, outside the union. */
export function storedMembers(members: readonly Member[]): readonly Member[] {
  if (!members.some((member) => member.kind === "variant" && member.shares)) return members;
  return members.flatMap((member): Member[] => {
    if (member.kind === "field" || !member.shares) return [member];
    const shared = fieldsOf([member]).filter((field) => member.branches.filter((b) => holds(b, field)).length > 1);
    const own = without([{ ...member, shares: undefined }], new Set(shared.map(({ key }) => key)));
    return [...shared.map((field): Member => ({ kind: "field", field })), ...own];
  });
}

/** The variant without the fields that all its branches hold, which outlast a change of branch. */
export function withoutCommonFields(variant: Variant): Variant {
  if (!variant.shares || variant.branches.length < 2) return variant;
  const isCommon = ({ field }: Member): boolean =>
    variant.branches.every(({ members }) => members.some((other) => other.field.key === field.key));
  const branches = variant.branches.map((branch) => ({
    ...branch,
    members: branch.members.filter((m) => !isCommon(m)),
  }));
  return { ...variant, branches };
}
