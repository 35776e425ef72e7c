// `case`, in statements and in object variants.
import { isFloat, isVoid } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { identNode, isIntLiteral, isStringLiteral, Node, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { Intervals } from "../../types/intervals.ts";
import { intNode } from "../../types/literals.ts";
import { typeToString } from "../../types/render.ts";
import { enumLayout, isOrdinal, ordinalBounds, underlying } from "../../types/structure.ts";
import { missingBranchesAdvice } from "../advice/results.ts";
import { type Checker, inScope } from "../checker.ts";
import { checkValue, markChecked, type Use } from "../expr/check.ts";
import { checkCondition, coerce } from "../expr/coerce.ts";
import { checkConstant, evaluateChecked, inStaticCode } from "../expr/constants.ts";
import { isRangeSyntax } from "../expr/constructors.ts";
import { noteNeedlessElse } from "../notes/suspicious.ts";
import { Argument } from "../overload/argument.ts";
import { Overloads } from "../overload/candidates.ts";
import { resolveOverload } from "../overload/resolve.ts";
import { expectKids, failIllFormed } from "../report.ts";
import { expandCall } from "../templates/expand.ts";
import { Branches } from "./control.ts";
import { isDiscardable } from "./results.ts";

export type Ranges = (readonly [bigint, bigint])[];

/** A set may name a member twice. */
function withoutRepeats(members: readonly Node[]): Node[] {
  const bounds = members.map((member) => (member.kind === NodeKind.Range ? member.kids : [member, member]));
  if (!bounds.every(([low]) => isIntLiteral(low))) return [...members];
  const all = new Intervals();
  let repeats = false;
  for (const [low, high] of bounds.filter(([low, high]) => low.int <= high.int)) {
    repeats ||= all.overlaps(low.int, high.int);
    all.add(low.int, high.int);
  }
  if (!repeats) return [...members];
  const [[{ type, pos }]] = bounds;
  return all.ranges.map(
    (range) =>
      new Node(
        NodeKind.Range,
        pos,
        range.map((bound) => intNode(bound, type!, pos)),
      ),
  );
}

/** The labels seen so far, to find those that repeat and those that are missing. */
export class Coverage {
  private readonly covered = new Intervals();
  private readonly others = new Set<string | number>();

  constructor(
    private readonly c: Checker,
    private readonly type: Type,
  ) {}

  private element(value: Node): Node {
    if (value.kind === NodeKind.Range) return value.copy(value.kids.map((bound) => this.element(bound)));
    return evaluateChecked(this.c, coerce(this.c, value, this.type));
  }

  private constants(label: Node): Node[] {
    const { c, type } = this;
    if (isRangeSyntax(label))
      return [
        new Node(
          NodeKind.Range,
          label.pos,
          label.kids.slice(-2).map((bound) => checkConstant(c, bound, type)),
        ),
      ];
    if (label.kind === NodeKind.Bracket) return label.kids.flatMap((kid) => this.constants(kid));
    if (label.kind === NodeKind.Curly) return withoutRepeats(label.kids.flatMap((kid) => this.constants(kid)));
    const inner = label.kids.length === 0 ? c : inStaticCode(c);
    const value = checkValue(inner, label, type);
    const { kind } = value.type!;
    const isList = kind === TypeKind.Set || kind === TypeKind.Array || kind === TypeKind.Seq;
    if (isList) {
      const members = evaluateChecked(inner, value).kids.map((kid) => this.element(kid));
      return kind === TypeKind.Set ? withoutRepeats(members) : members;
    }
    return [evaluateChecked(inner, coerce(inner, value, type))];
  }

  private record(value: Node, own: Ranges, pos: Pos): void {
    const [low, high] = value.kind === NodeKind.Range ? value.kids : [value, value];
    if (!isIntLiteral(low)) {
      if (value.kind === NodeKind.Range)
        return isStringLiteral(low) ? fail(pos, StatementErrors.StringRange()) : undefined;
      if (this.others.has(low.value as string | number)) fail(pos, StatementErrors.DuplicateCaseLabel());
      this.others.add(low.value as string | number);
      return;
    }
    if (low.int > high.int) return;
    if (this.covered.overlaps(low.int, high.int)) fail(pos, StatementErrors.DuplicateCaseLabel());
    this.covered.add(low.int, high.int);
    own.push([low.int, high.int]);
  }

  /** The labels of an `of` branch as constants, and the ordinals that they cover. */
  addBranch(branch: Node): { labels: Node[]; ranges: Ranges } {
    const ranges: Ranges = [];
    const labels = branch.leading.flatMap((label) => {
      const values = this.constants(label);
      if (isRangeSyntax(label) && values[0].low.value! > values[0].high.value!)
        fail(label.pos, TypeErrors.EmptyRange());
      for (const value of values) this.record(value, ranges, label.pos);
      return values;
    });
    return { labels, ranges };
  }

  private *leftOut(): Generator<string> {
    const { cx } = this.c;
    const [low, high] = ordinalBounds(cx, this.type);
    for (const { ordinal, sym } of enumLayout(cx, underlying(cx, this.type)).values)
      if (low <= ordinal && ordinal <= high && !this.covered.has(ordinal)) yield sym.name;
  }

  private get isOfEnum(): boolean {
    return underlying(this.c.cx, this.type).kind === TypeKind.Enum;
  }

  get isComplete(): boolean {
    return (
      this.covered.covers(...ordinalBounds(this.c.cx, this.type)) ||
      (this.isOfEnum && this.leftOut().next().done === true)
    );
  }

  /** The values of an enum that the branches leave out, or none for another type; `undefined` if they cover everything. */
  missing(): string[] | undefined {
    if (this.isComplete) return undefined;
    return this.isOfEnum ? [...this.leftOut()] : [];
  }
}

export function failMissingCases({ pos }: Node, values: readonly string[], isExpression = false): never {
  const detail = values.length > 0 ? `; missing: {${values.join(", ")}}` : "";
  fail(pos, StatementErrors.MissingCases(detail), () => missingBranchesAdvice(pos, values, isExpression));
}

function expandCaseMacro(c: Checker, n: Node, selector: Node, expected: Type | undefined, use: Use): Node {
  const overloads = new Overloads(c, identNode("case", n.pos));
  const site = { args: [Argument.ready(selector)], pos: n.pos };
  const match = resolveOverload(c, overloads, (kind) => kind === SymKind.Macro || kind === SymKind.Template, site);
  if (!match) fail(n.selector.pos, StatementErrors.InvalidSelector(typeToString(selector.type!)));
  match.slots[0] = n.copy([markChecked(selector), ...n.branches]);
  return expandCall(c, match, n, expected, use);
}

export function checkCase(outer: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 2);
  const c = inScope(outer);
  const selector = checkValue(c, n.selector);
  const type = selector.type!;
  const base = underlying(c.cx, type);
  const isCounted = isOrdinal(c.cx, type);
  if (!isCounted && !isFloat(base) && base.kind !== TypeKind.String && base.kind !== TypeKind.CString) {
    return expandCaseMacro(outer, n, selector, expected, use);
  }
  const coverage = new Coverage(c, type);
  const branches = new Branches(c, expected, use);
  const kids = n.branches.map((branch, i) => {
    const inner = inScope(c);
    const earlier = n.kids[i].kind;
    if (earlier === NodeKind.Else || (earlier === NodeKind.ElifBranch && branch.kind === NodeKind.OfBranch)) {
      fail(branch.pos, StatementErrors.CaseBranchOrder());
    }
    if (branch.kind === NodeKind.OfBranch) return branches.check(inner, branch, coverage.addBranch(branch).labels);
    if (branch.kind === NodeKind.ElifBranch)
      return branches.check(inner, branch, [checkCondition(inner, branch.condition)]);
    return branch.kids.length === 1 ? branches.check(inner, branch, []) : failIllFormed(n);
  });
  const hasElse = n.last.kind === NodeKind.Else || n.last.kind === NodeKind.ElseExpr;
  if (hasElse && isCounted && c.run.usage) noteNeedlessElse(c, n.last, coverage);
  const missing = hasElse ? undefined : isCounted ? coverage.missing() : [];
  const hasElif = n.kids.some((branch) => branch.kind === NodeKind.ElifBranch);
  if (missing !== undefined && isCounted && !hasElif) {
    const isExpression = kids.some(({ last }) => !isVoid(last.type) && !isDiscardable(last));
    failMissingCases(n, missing, isExpression);
  }
  const result = new Node(NodeKind.CaseStmt, n.pos, [selector, ...kids], branches.unify(missing === undefined));
  return missing === undefined ? result.withFlag(NodeFlag.Exhaustive) : result;
}
