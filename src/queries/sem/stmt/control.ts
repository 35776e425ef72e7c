// `if`, `when`, `try`, `block` and `while`.
import { compound, isVoid, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { type DraftNode, emptyNode, Node, NodeKind, symNode, typeNode } from "../../../ir/node.ts";
import { isVariable, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { inheritanceDistance } from "../../types/structure.ts";
import { type Checker, derive, inScope, isInTypeOf, Mode, outOfMode, Scope } from "../checker.ts";
import { declare, declaredName, nameNode, newSym } from "../declare.ts";
import { checkExpr, Use } from "../expr/check.ts";
import { checkCondition, coerce, commonType } from "../expr/coerce.ts";
import { constantBool } from "../expr/constants.ts";
import { isName, isNamed, nameOf, plainMeaning, systemSymbol } from "../lookup.ts";
import { noteHandler } from "../notes/suspicious.ts";
import { Fit, fitOf } from "../overload/relation.ts";
import { expectKids, failIllFormed, recovering } from "../report.ts";
import { isCppException } from "../routines/cpp.ts";
import { checkType } from "../types/type-expr.ts";
import { isUnsettled } from "../types/validity.ts";
import { verifyComputedGoto } from "./computed-goto.ts";
import { endsInJump, isDiscardable } from "./results.ts";
import { asStatement, checkStatement, voidAfterResult } from "./statements.ts";
import { storageFlags } from "./variables.ts";

/** Checks the bodies of a branching construct, each guided by the type of those before it. */
export class Branches {
  private readonly holders: DraftNode[] = [];
  private hint: Type | undefined;

  constructor(
    private readonly c: Checker,
    private readonly expected: Type | undefined,
    private readonly use: Use,
    private readonly isIf = false,
  ) {
    this.hint = expected;
  }

  /** A copy of `branch` with these leading parts and its body checked. */
  check(c: Checker, branch: Node, head: readonly Node[], use = Use.Value): Node {
    const checked = checkExpr(c, branch.last, this.hint, (this.use & Use.Place) | Use.Joined | use);
    const body = this.isIf ? checked : voidAfterResult(c, checked);
    if (!this.hint && !isVoid(body.type) && !isUnsettled(body.type!)) this.hint = body.type;
    const holder = branch.draft([...head, body]);
    this.holders.push(holder);
    return holder;
  }

  /** Gives the bodies one type, and returns it: `void` unless every way through has a value. */
  unify(isComplete: boolean): Type {
    const { c, expected } = this;
    const values = this.holders.map((holder) => holder.last).filter((body) => !(isVoid(body.type) && endsInJump(body)));
    let type = Types.void;
    if (isComplete && values.length > 0 && values.every((value) => !isVoid(value.type))) {
      const fitsExpected =
        expected &&
        !expected.open &&
        expected.kind < TypeKind.Static &&
        expected.kind !== TypeKind.OpenArray &&
        values.every((value) => fitOf(c, expected, value.type!, value) !== Fit.None);
      type = fitsExpected
        ? expected
        : values.reduce((common, value) => commonType(c, common, value.type!), values[0].type!);
      const isMixed = values.some((value) => fitOf(c, type, value.type!, value) === Fit.None);
      if (isMixed && values.every(isDiscardable)) type = Types.void;
    }
    for (const { kids } of this.holders) {
      const body = kids[kids.length - 1];
      kids[kids.length - 1] = isVoid(type) ? asStatement(c, body) : coerce(c, body, type);
    }
    return type;
  }
}

export function checkIf(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 1);
  const branches = new Branches(c, expected, use, true);
  const kids = n.kids.map((branch) => {
    expectKids(branch, 1, 2);
    const inner = inScope(c);
    const head = branch.kids.length === 2 ? [checkCondition(inner, branch.condition)] : [];
    return branches.check(inner, branch, head, use & Use.Divisible);
  });
  const type = branches.unify(n.last.kids.length === 1 || isInTypeOf(c));
  return new Node(isVoid(type) ? NodeKind.IfStmt : NodeKind.IfExpr, n.pos, kids, type);
}

export function isWhenNimvm(c: Checker, n: Node): boolean {
  const hasNoElif = n.kids.length === 1 || (n.kids.length === 2 && n.last.kids.length === 1);
  const condition = hasNoElif && n.kids[0].kids.length === 2 ? n.kids[0].condition : undefined;
  if (!condition || !isNamed(condition, "nimvm")) return false;
  return (isName(condition) ? plainMeaning(c, nameOf(condition)) : condition.sym)?.magic === "Nimvm";
}

/** The index of the branch of a `when` that applies, or -1. */
export function chosenBranch(c: Checker, n: Node): number {
  return n.kids.findIndex((branch) => {
    expectKids(branch, 1, 2);
    return branch.kids.length === 1 || constantBool(c, branch.condition);
  });
}

export function checkWhen(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  if (!isWhenNimvm(c, n)) {
    const index = c.run.observer?.guessesBranches ? recovering(c, () => chosenBranch(c, n)) : chosenBranch(c, n);
    const branch = n.kids[index ?? 0] as Node | undefined;
    return branch ? checkExpr(c, branch.last, expected, use & ~Use.Expansion) : emptyNode(n.pos);
  }
  const branches = new Branches(c, expected, use, true);
  const [first, second = new Node(NodeKind.Else, n.pos, [new Node(NodeKind.StmtList, n.pos, [])])] = n.kids;
  const { condition } = first;
  const nimvm = symNode(isName(condition) ? plainMeaning(c, nameOf(condition))! : condition.sym!, condition.pos);
  const inner = derive(c, { scope: new Scope(c.scope, true) });
  const atCompileTime = branches.check(inner, first, [nimvm]);
  // What the branch declares stays visible, except its variables, which run-time code does not have.
  for (const sym of [...(inner.scope.names?.values() ?? [])].flat()) if (!isVariable(sym)) declare(c, sym, true);
  const kids = [atCompileTime, branches.check(c, second, [])];
  return new Node(NodeKind.WhenStmt, n.pos, kids, branches.unify(true));
}

function exceptionType(c: Checker, n: Node): Type {
  const written = checkType(c, n);
  if (isCppException(c, written)) return written;
  const type = written.kind === TypeKind.Ref ? written.elem : written;
  if (inheritanceDistance(c.cx, type, systemSymbol(c, "Exception", n.pos).type) < 0) {
    fail(n.pos, StatementErrors.NotCatchable());
  }
  return type;
}

/** What C++ has thrown is seen where it lies, since a copy would lose what a descendant adds. */
function caughtType(c: Checker, type: Type): Type {
  if (!isCppException(c, type)) return compound(TypeKind.Ref, type);
  return type.kind === TypeKind.Ptr || type.kind === TypeKind.Ref ? type : compound(TypeKind.Lent, type);
}

function handledTypes(c: Checker, branch: Node): Node[] {
  const written = branch.leading.flatMap((kid) => (kid.kind === NodeKind.Bracket ? kid.kids : [kid]));
  return written.map((kid) => {
    if (kid.kind !== NodeKind.Infix || !isNamed(kid.callee, "as")) return typeNode(exceptionType(c, kid), kid.pos);
    if (written.length > 1) fail(kid.pos, StatementErrors.ExceptAsSeveralTypes());
    const type = exceptionType(c, kid.firstArg);
    const sym = newSym(c, declaredName(kid.secondArg), SymKind.Let, caughtType(c, type), {
      flags: storageFlags(c),
    });
    declare(c, sym, kid.secondArg.kind === NodeKind.Sym);
    return kid.copy([kid.callee, typeNode(type, kid.firstArg.pos), nameNode(sym)]);
  });
}

export function checkTry(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 2);
  const branches = new Branches(c, expected, use & ~Use.Place);
  const body = branches.check(inScope(c), new Node(NodeKind.Else, n.pos, [n.tryBody]), [], use & Use.Divisible);
  const seen = new Set<Type>();
  const rest = n.branches.map((branch, i) => {
    const inner = inScope(c);
    if (n.kids[i].kind === NodeKind.Finally) fail(n.kids[i].pos, StatementErrors.MisplacedFinally());
    if (branch.kind === NodeKind.Finally) return branch.copy([checkStatement(inner, branch.last)]);
    if (branch.kind !== NodeKind.ExceptBranch) failIllFormed(n);
    if (n.kids[i].kind === NodeKind.ExceptBranch && n.kids[i].kids.length === 1)
      fail(branch.pos, StatementErrors.MisplacedGeneralExcept());
    const handled = handledTypes(inner, branch);
    noteHandler(c, branch, handled);
    for (const kid of handled) {
      const { type } = kid.kind === NodeKind.Infix ? kid.firstArg : kid;
      if (seen.has(type!.canon)) fail(kid.pos, StatementErrors.ExceptionAlreadyHandled());
      seen.add(type!.canon);
    }
    return branches.check(inner, branch, handled);
  });
  const type = branches.unify(true);
  return new Node(NodeKind.TryStmt, n.pos, [body.last, ...rest], type);
}

export function checkBlock(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 2, 2);
  const inner = inScope(c, Mode.InBlock | Mode.BlockInnermost);
  let label = n.label;
  if (label.kind !== NodeKind.Empty) {
    const name = declaredName(label);
    const sym = newSym(inner, name, SymKind.Label, Types.void);
    declare(inner, sym, name.prior !== undefined);
    label = nameNode(sym);
  }
  const body = checkExpr(inScope(inner), n.body, expected, use & (Use.Place | Use.Divisible));
  return new Node(
    isVoid(body.type) ? NodeKind.BlockStmt : NodeKind.BlockExpr,
    n.pos,
    [label, body],
    body.type ?? Types.void,
  );
}

export function checkWhile(c: Checker, n: Node): Node {
  expectKids(n, 2, 2);
  const inner = inScope(c);
  const condition = checkCondition(inner, n.condition);
  const body = isInTypeOf(c) ? checkExpr(inLoop(inner), n.last) : checkStatement(inLoop(inner), n.last);
  const loop = new Node(n.kind, n.pos, [condition, body], isInTypeOf(c) ? body.type : undefined);
  verifyComputedGoto(c, loop);
  return loop;
}

export const inLoop = (c: Checker): Checker => outOfMode(inScope(c, Mode.InLoop), Mode.Unrolled | Mode.BlockInnermost);
