// Meanings for the names that the checker did not report: those in imports, labels and qualifiers, and those in code
// that it never reached. Such code is checked on its own where that is possible, and else its names are looked up.
import { Types } from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import { isCall, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { isRoutineKind, Sym, SymKind } from "../../../ir/symbol.ts";
import { membersOf } from "../../modules/scope.ts";
import { type Checker, inMode, inScope, Mode } from "../../sem/checker.ts";
import { checkExpr, Use } from "../../sem/expr/check.ts";
import { isName, meanings, moduleMembers, moduleNamed, nameOf } from "../../sem/lookup.ts";
import { attempt } from "../../sem/report.ts";
import { importedModule } from "../../sem/top-level/imports.ts";
import { ungrouped } from "../../sem/top-level/includes.ts";
import { fieldsOfObject } from "./fields.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import type { Pass } from "../recheck/passes.ts";
import { plainName, type Recording } from "../recheck/recording.ts";
import { isInLibraryOf } from "../program.ts";
import type { Name } from "../source-file.ts";
import type { Embedded } from "../syntax/embedded.ts";
import { calleeName, isDeclaredBy, isExample, isImport, modulePaths, wordOf } from "../syntax/roles.ts";

/** A node that the checker may have failed at, tried on its own. */
export function checkedAlone(recording: Recording, c: Checker, n: Node): Node | undefined {
  const check = (trial: Checker): Node => checkExpr(inMode(trial, Mode.TypeOnly), n, undefined, Use.Operand);
  return recording.resultOf(n) ?? asFarAsItGoes(() => attempt(c, check));
}

export interface Guess {
  /** Everything in scope that has the name. */
  readonly syms: readonly Sym[];
  /** It may mean none of them: a field of an unknown type, or a word that a macro gives its own meaning. */
  readonly isLoose: boolean;
}

export class Guesses {
  /** By the offset of the name. */
  readonly candidates = new Map<number, Guess>();
  private readonly recording: Recording;
  /** How many macros' calls lie around the node that is being walked. */
  private macros = 0;

  /** `isKnown` tells the names that an earlier pass has settled. */
  constructor(
    { kind, recording, root, top }: Pass,
    private readonly isKnown: (offset: number) => boolean,
  ) {
    this.recording = recording;
    this.walk(root, kind === "sketch" ? undefined : top);
  }

  private nameOf(n: Node): Name | undefined {
    const { file } = this.recording;
    return isName(n) ? file.names.get(file.offsetOf(n.pos)) : undefined;
  }

  private openName(n: Node): Name | undefined {
    const name = this.nameOf(n);
    return name && !this.recording.occurrences.has(name.start) && !this.isKnown(name.start) ? name : undefined;
  }

  private symbolAt(n: Node): Sym | undefined {
    const name = this.nameOf(n);
    return name && this.recording.occurrences.get(name.start)?.at(-1)?.sym;
  }

  private possibleSymbolsAt(n: Node): readonly Sym[] {
    const known = this.symbolAt(n);
    return known ? [known] : (this.candidates.get(this.nameOf(n)?.start ?? -1)?.syms ?? []);
  }

  private recordMeaning(n: Node, sym: Sym | undefined): void {
    const name = this.openName(n);
    if (name && sym) this.recording.add({ name, sym, declares: false });
  }

  private guess(n: Node, c: Checker, find: (here: Checker) => readonly Sym[], isLoose = this.macros > 0): void {
    const name = this.openName(n);
    const syms = name && asFarAsItGoes(() => find(this.recording.rewound(c, name.start)));
    if (syms && syms.length > 0) this.candidates.set(name.start, { syms, isLoose });
  }

  /** Checks code that the pass left out, in the scope of the place `at`. What it declares stays its own. */
  private checkUnreached(n: Node, c: Checker, at = n): void {
    const { recording } = this;
    if (someNode(n, (part) => recording.checkerOf(part) !== undefined)) return;
    const here = inScope(recording.rewound(c, recording.file.offsetOf(at.pos)), Mode.Recover);
    asFarAsItGoes(() => checkExpr(here, n, undefined, Use.Operand));
  }

  private importStatement(n: Node, c: Checker): void {
    const paths = modulePaths(n);
    for (const path of paths.flatMap(ungrouped)) {
      const found = asFarAsItGoes(() => importedModule(c, path));
      if (!found) continue;
      const { file: module, name, pos, all } = found;
      const sym = new Sym({ key: module, name, kind: SymKind.Module, module, pos, type: Types.void });
      const isRenamed = path.kind === NodeKind.Infix && path.callee.value === "as";
      for (let part of isRenamed ? path.args : [path]) {
        while (part.kids.length > 0) part = part.kind === NodeKind.PragmaExpr ? part.annotated : part.last;
        this.recordMeaning(part, sym);
      }
      for (const member of n.kids.slice(paths.length))
        this.guess(member, c, () => membersOf(c.cx, module, normalize(nameOf(member)), all).map((d) => d.sym.get()));
    }
  }

  private dot(n: Node, c: Checker, isCalled = false): void {
    const { receiver: left, member: label } = n;
    const module = this.openName(left) && asFarAsItGoes(() => moduleNamed(c, left));
    this.recordMeaning(left, module);
    this.walk(left, c);
    const name = this.openName(label);
    if (!name) return;
    if (module) return this.guess(label, c, (here) => moduleMembers(here, module, name.text));
    checkedAlone(this.recording, this.recording.rewound(c, name.start), n);
    this.guess(
      label,
      c,
      (here) => meanings(here, name.text).filter(({ kind }) => isRoutineKind(kind)),
      !isCalled || this.macros > 0,
    );
  }

  /** `among` are the parameters or fields that a label could name. */
  private label(n: Node, among: readonly Sym[], c: Checker): void {
    const named = among.filter((sym) => normalize(plainName(sym)) === wordOf(n));
    if (named.length === 1) this.recordMeaning(n, named[0]);
    else this.guess(n, c, () => named);
  }

  /** Checking a constructor ends at the first value that does not fit, as one of a stand-in's type may not. */
  private constructorLabels(n: Node, c: Checker): void {
    const types = this.possibleSymbolsAt(calleeName(n)).filter(({ kind }) => kind === SymKind.Type);
    const fields = asFarAsItGoes(() => types.flatMap(({ type }) => fieldsOfObject(c, type))) ?? [];
    for (const { kind, label } of n.kids) if (kind === NodeKind.ExprColonExpr) this.label(label, fields, c);
  }

  private call(n: Node, c: Checker): void {
    const { callee: head, args } = n;
    if (head.kind === NodeKind.DotExpr && !this.recording.file.embedded.has(head)) this.dot(head, c, true);
    else this.walk(head, c);
    const callee = this.symbolAt(calleeName(n));
    const callees = this.possibleSymbolsAt(calleeName(n));
    if (wordOf(head) === "defined") return;
    const isOfMacro = Number(callee?.kind === SymKind.Macro);
    this.macros += isOfMacro;
    for (const argument of args) {
      const isLabelled = argument.kind === NodeKind.ExprEqExpr;
      const value = isLabelled ? argument.last : argument;
      // A template may drop an argument under these options, and use it under others.
      if (callee?.kind === SymKind.Template && !isName(value)) this.checkUnreached(value, c);
      this.walk(value, c);
      if (isLabelled)
        this.label(
          argument.label,
          callees.flatMap(({ params = [] }) => params),
          c,
        );
    }
    this.macros -= isOfMacro;
  }

  private pragmaName(n: Node, c: Checker): void {
    this.guess(n, c, (here) => meanings(here, nameOf(n)).filter(({ notes }) => notes?.isPragma));
  }

  /** A routine of the user's own that is called `fmt` may do anything with its string. */
  private embedded(host: Node, { reader, code }: Embedded, c: Checker): void {
    const callee = reader && this.symbolAt(reader);
    if (callee && !isInLibraryOf(c.cx, callee.module)) return;
    for (const n of code) {
      if (!isName(n)) this.checkUnreached(n, c, host);
      const outerMacros = this.macros;
      this.macros = 0;
      this.walk(n, c);
      this.macros = outerMacros;
    }
  }

  /** `outer` is absent outside the code that this pass has checked. */
  private walk(n: Node, outer: Checker | undefined): void {
    if (isExample(n)) return this.walk(n.callee, outer);
    const c = this.recording.checkerOf(n) ?? outer;
    if (!c) return n.kids.forEach((kid) => this.walk(kid, c));
    if (isName(n)) return this.guess(n, c, (here) => meanings(here, nameOf(n)));
    if (isImport(n)) return this.importStatement(n, c);
    const embedded = this.recording.file.embedded.get(n);
    if (embedded) this.embedded(n, embedded, c);
    if (n.kind === NodeKind.DotExpr) return this.dot(n, c);
    if (isCall(n)) return this.call(n, c);
    if (n.kind === NodeKind.WhenStmt)
      for (const part of n.kids.flatMap((branch) => branch.kids)) this.checkUnreached(part, c);
    const hasLabels = n.kind !== NodeKind.Bracket && n.kind !== NodeKind.TableConstr;
    n.kids.forEach((kid, index) => {
      if (n.kind === NodeKind.Pragma) this.pragmaName(kid.kind === NodeKind.ExprColonExpr ? kid.label : kid, c);
      if ((n.kind === NodeKind.Pragma && isName(kid)) || this.recording.isOpenBody(kid)) return;
      if (isDeclaredBy(n, index)) return kid.kind === NodeKind.PragmaExpr ? this.walk(kid.last, c) : undefined;
      const isLabelled = hasLabels && kid.kind === NodeKind.ExprColonExpr && !this.recording.file.embedded.has(kid);
      this.walk(isLabelled ? kid.last : kid, c);
    });
    if (n.kind === NodeKind.ObjConstr) this.constructorLabels(n, c);
  }
}
