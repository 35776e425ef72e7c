// After `of`: the values of the enum that no branch has yet.
import { NodeKind } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { Coverage } from "../../sem/stmt/case.ts";
import { enumLayout, underlying } from "../../types/structure.ts";
import { checkedAlone } from "../names/guesses.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import { bareName } from "../syntax/roles.ts";
import type { Hole } from "./hole.ts";

export interface BranchValues {
  readonly missing: readonly Sym[];
  readonly covered: readonly Sym[];
}

/** `undefined` unless the hole is a label of a `case` over an enum. */
export function branchValues({ c, path, pass: { recording }, receiver }: Hole): BranchValues | undefined {
  const [label, branch, selection] = path.slice(receiver ? 1 : 0);
  if (branch?.kind !== NodeKind.OfBranch || branch.last === label || !selection) return undefined;
  const { selector } = selection;
  const isVariant = selection.kind === NodeKind.RecCase;
  if (!isVariant && selection.kind !== NodeKind.CaseStmt) return undefined;
  const checked = checkedAlone(recording, c, isVariant ? bareName(selector.writtenType) : selector)?.type;
  const type = checked?.kind === TypeKind.TypeDesc ? checked.base : checked;
  const base = type && underlying(c.cx, type);
  if (base?.kind !== TypeKind.Enum) return undefined;
  const coverage = new Coverage(c, type!);
  for (const other of selection.branches.filter(({ kind }) => kind === NodeKind.OfBranch)) {
    for (const each of other.leading)
      if (each !== label) asFarAsItGoes(() => coverage.addBranch(other.copy([each, other.last])));
  }
  const missing = coverage.missing() ?? [];
  const values = enumLayout(c.cx, base).values.map(({ sym }) => sym);
  return {
    missing: values.filter(({ name }) => missing.includes(name)),
    covered: values.filter(({ name }) => !missing.includes(name)),
  };
}
