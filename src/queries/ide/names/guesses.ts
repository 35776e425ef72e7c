// Meanings for the names that the checker did not report: those in imports, labels and qualifiers, and those in code
// that it never reached, after an error or in a branch that is not taken.
import { Types } from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import { isCall, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, Sym, SymKind } from "../../../ir/symbol.ts";
import { membersOf } from "../../modules/scope.ts";
import { type Checker, inMode, Mode } from "../../sem/checker.ts";
import { checkExpr, Use } from "../../sem/expr/expr.ts";
import { isName, meanings, moduleMembers, moduleNamed, nameOf } from "../../sem/lookup.ts";
import { attempt } from "../../sem/report.ts";
import { importedModule } from "../../sem/top-level/imports.ts";
import { ungrouped } from "../../sem/top-level/includes.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import { isImport, type Pass } from "../recheck/passes.ts";
import { plainName, type Recording } from "../recheck/recording.ts";
import type { Name } from "../source-file.ts";

/** The child of a call that names its callee. */
export function calleeName(call: Node): Node {
  let callee = call.kids[0];
  while (callee.kind === NodeKind.BracketExpr || callee.kind === NodeKind.DotExpr)
    callee = callee.kids[callee.kind === NodeKind.DotExpr ? 1 : 0];
  return callee;
}

/** Whether the child at `index` is the name, or holds the names, that its parent declares. */
export function isDeclaredBy(parent: Node, index: number): boolean {
  switch (parent.kind) {
    case NodeKind.IdentDefs:
    case NodeKind.ConstDef:
    case NodeKind.ForStmt:
    case NodeKind.VarTuple:
      return index < parent.kids.length - 2;
    case NodeKind.TypeDef:
    case NodeKind.EnumFieldDef:
    case NodeKind.BlockStmt:
      return index === 0;
    case NodeKind.EnumTy:
      return parent.kids[index].kind !== NodeKind.EnumFieldDef;
    default:
      return index === 0 && isRoutineDef(parent);
  }
}

/** A node that the checker may have failed at, tried on its own. */
export function checkedAlone(recording: Recording, c: Checker, n: Node): Node | undefined {
  const check = (trial: Checker): Node => checkExpr(inMode(trial, Mode.TypeOnly), n, undefined, Use.Operand);
  return recording.resultOf(n) ?? asFarAsItGoes(() => attempt(c, check));
}

export class Guesses {
  /** By the offset of the name: everything that it could mean. */
  readonly candidates = new Map<number, readonly Sym[]>();
  private readonly recording: Recording;

  /** `isKnown` tells the names that an earlier pass has settled. */
  constructor(
    private readonly pass: Pass,
    private readonly isKnown: (offset: number) => boolean,
  ) {
    this.recording = pass.recording;
    this.walk(pass.recording.placed.item.node, pass.kind === "own" ? pass.top : undefined);
  }

  private nameOf(n: Node): Name | undefined {
    const { file } = this.recording;
    return isName(n) ? file.names.get(file.offsetOf(n.pos)) : undefined;
  }

  private openName(n: Node): Name | undefined {
    const name = this.nameOf(n);
    return name && !this.recording.occurrences.has(name.start) && !this.isKnown(name.start) ? name : undefined;
  }

  private settle(n: Node, sym: Sym | undefined): void {
    const name = this.openName(n);
    if (name && sym) this.recording.add({ name, sym, declares: false });
  }

  private guess(n: Node, c: Checker, find: (here: Checker) => readonly Sym[]): void {
    const name = this.openName(n);
    const found = name && asFarAsItGoes(() => find(this.recording.rewound(c, name.start)));
    if (found && found.length > 0) this.candidates.set(name.start, found);
  }

  private importStatement(n: Node, c: Checker): void {
    const isList = n.kind === NodeKind.ImportStmt || n.kind === NodeKind.IncludeStmt;
    for (const path of isList ? n.kids.flatMap(ungrouped) : [n.kids[0]]) {
      const found = asFarAsItGoes(() => importedModule(c, path));
      if (!found) continue;
      const { file: module, name, pos, all } = found;
      const sym = new Sym({ key: module, name, kind: SymKind.Module, module, pos, type: Types.void });
      const isRenamed = path.kind === NodeKind.Infix && path.kids[0].value === "as";
      for (let part of isRenamed ? path.kids.slice(1) : [path]) {
        while (part.kids.length > 0) part = part.kind === NodeKind.PragmaExpr ? part.kids[0] : part.last;
        this.settle(part, sym);
      }
      for (const member of isList ? [] : n.kids.slice(1))
        this.guess(member, c, () => membersOf(c.cx, module, normalize(nameOf(member)), all).map((d) => d.sym.get()));
    }
  }

  private dot(n: Node, c: Checker): void {
    const [left, label] = n.kids;
    const module = this.openName(left) && asFarAsItGoes(() => moduleNamed(c, left));
    this.settle(left, module);
    this.walk(left, c);
    const name = this.openName(label);
    if (!name) return;
    if (module) return this.guess(label, c, (here) => moduleMembers(here, module, name.text));
    checkedAlone(this.recording, this.recording.rewound(c, name.start), n);
    this.guess(label, c, (here) => meanings(here, name.text).filter(({ kind }) => isRoutineKind(kind)));
  }

  private call(n: Node, c: Checker): void {
    for (const kid of n.kids) this.walk(kid.kind === NodeKind.ExprEqExpr ? kid.last : kid, c);
    const callee = this.nameOf(calleeName(n));
    const params = callee && this.recording.occurrences.get(callee.start)?.at(-1)?.sym.params;
    for (const { kind, kids } of n.kids) {
      const label = kind === NodeKind.ExprEqExpr ? this.nameOf(kids[0]) : undefined;
      const param = label && params?.find((sym) => normalize(plainName(sym)) === label.text);
      if (param) this.settle(kids[0], param);
    }
  }

  /** `outer` is absent outside the code that this pass has checked. */
  private walk(n: Node, outer: Checker | undefined): void {
    const c = this.recording.checkerOf(n) ?? outer;
    if (!c) return n.kids.forEach((kid) => this.walk(kid, c));
    if (isName(n)) return this.guess(n, c, (here) => meanings(here, nameOf(n)));
    if (isImport(n)) return this.importStatement(n, c);
    if (n.kind === NodeKind.DotExpr) return this.dot(n, c);
    if (isCall(n)) return this.call(n, c);
    const hasLabels = n.kind !== NodeKind.Bracket && n.kind !== NodeKind.TableConstr;
    n.kids.forEach((kid, index) => {
      if (isDeclaredBy(n, index) || (n.kind === NodeKind.Pragma && isName(kid)) || this.recording.isOpenBody(kid))
        return;
      this.walk(hasLabels && kid.kind === NodeKind.ExprColonExpr ? kid.last : kid, c);
    });
  }
}
