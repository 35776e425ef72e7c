// The one pass that every body gets. It gathers effects, and applies the rules that concern a single node.
import { opensScope } from "../../ir/branching.ts";
import { isMutableView, skipModifiers, Types } from "../../ir/builtin-types.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
import { CallErrors } from "../../ir/messages/calls.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { Hints } from "../../ir/messages/hints.ts";
import { foldStyle } from "../../ir/names.ts";
import { isCall, type Node, NodeKind } from "../../ir/node.ts";
import { isVariable, type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { ALL, settings } from "../catalog.ts";
import { holdsManagedMemory } from "../types/parts.ts";
import { expressionText, typeToString } from "../types/render.ts";
import { isNotNil } from "../types/validity.ts";
import type { Holding } from "./managed-types.ts";
import { checkConstructor, checkDeclaration, checkOutArgument } from "./construction.ts";
import { type CaseContext, checkDiscriminators } from "./discriminators.ts";
import { checkCapture, checkPersistentValue, checkReturnedView, checkScopedView } from "./escapes.ts";
import { checkGuardedField, checkGuardedGlobal } from "./guards.ts";
import { Ledger, record } from "./ledger.ts";
import { MAGIC_CHECKS } from "./magics.ts";
import { coreOf, declaredBy, isInert, isInlineIterator, isView, placeOf, routineOf } from "./places.ts";
import {
  effectType,
  isCoveredBy,
  isDefect,
  type Promises,
  promisesOf,
  promisesOfCall,
  systemType,
} from "./signature.ts";
import type { Subject } from "./subject.ts";
import { checkFirstClass, warnAboutConversion } from "./values.ts";

/** The types or expressions after a pragma's colon. */
function listAfter(pragma: Node): readonly Node[] {
  const value = pragma.labelledValue;
  return !value ? [] : value.kind === NodeKind.Bracket || value.kind === NodeKind.Curly ? value.kids : [value];
}

function pragmaName(pragma: Node): string {
  const name = pragma.kids[0] ?? pragma;
  return foldStyle(name.sym?.name ?? (typeof name.value === "string" ? name.value : ""));
}

export class Inference {
  readonly ledger = new Ledger();
  /** Some variable must be assigned before it is read. */
  needsInitCheck = false;
  /** Some value flows into a `not nil` location. */
  needsNilCheck = false;
  /** By `TypeDecl.key`: where the body first holds a value of an object or distinct type whose hooks may follow. */
  readonly managed = new Map<string, Holding>();
  private locks: readonly Node[] = [];
  private trustedPure = false;
  private trustedBranches = false;
  private readonly cases: CaseContext[] = [];
  private readonly strictFuncs: boolean;
  private readonly callees = new Map<string, Promises>();

  constructor(private readonly subject: Subject) {
    this.strictFuncs = subject.enables("strictFuncs");
  }

  visit(n: Node): void {
    if (n.kids.length === 0) {
      if (n.kind === NodeKind.Sym) this.use(n, n.sym!);
      return;
    }
    if (n.kind === NodeKind.Pragma) return this.listIfAsked(n);
    if (isInert(n)) return;
    if (isCall(n)) return this.call(n);
    const { subject } = this;
    if (isView(n.type) && opensScope(n)) checkScopedView(subject, n);
    switch (n.kind) {
      case NodeKind.VarSection:
      case NodeKind.LetSection:
        for (const definition of n.kids) if (definition.kids.length > 2) this.declare(definition);
        return;
      case NodeKind.CaseStmt:
        this.visit(n.selector);
        for (const branch of n.branches) {
          this.cases.push({ statement: n, branch });
          this.visit(branch);
          this.cases.pop();
        }
        return;
      case NodeKind.TupleConstr:
        for (const part of n.kids) {
          const value = part.kind === NodeKind.ExprColonExpr ? part.last : part;
          this.flows(value, undefined);
          this.manages(value.type, value);
        }
        break;
      case NodeKind.TryStmt:
        return this.tryStatement(n);
      case NodeKind.PragmaBlock:
        return this.underPragmas(n.blockPragmas.kids, n.last);
      case NodeKind.RaiseStmt: {
        const { type } = n.operand;
        this.mayRaise(type && n.operand.kind !== NodeKind.Empty ? [type] : undefined, n);
        break;
      }
      case NodeKind.Asgn:
      case NodeKind.FastAsgn:
        this.visit(n.source);
        this.visit(n.target);
        this.flows(n.source, n.target.type);
        this.manages(n.target.type, n);
        if (n.target.sym?.kind === SymKind.Result) checkReturnedView(subject, n.source);
        if (this.strictFuncs) this.mutates(n.target, EffectErrors.MutationInStrictFunc);
        return;
      case NodeKind.YieldStmt:
        checkReturnedView(subject, n.operand);
        break;
      case NodeKind.DotExpr:
        if (n.member.sym?.notes?.guard) checkGuardedField(subject, n, this.locks);
        return this.visit(n.receiver);
      case NodeKind.ObjConstr:
        checkConstructor(subject, n);
        this.manages(n.type, n);
        if (!this.trustedBranches) checkDiscriminators(subject, n, this.cases);
        for (const { label, labelledValue } of n.fieldEntries) {
          this.visit(labelledValue);
          this.flows(labelledValue, label.sym?.type);
        }
        return;
      case NodeKind.Conv:
      case NodeKind.HiddenStdConv:
      case NodeKind.HiddenSubConv:
        warnAboutConversion(subject, n);
        return this.visit(n.last);
      case NodeKind.Cast:
        return this.visit(n.last);
    }
    for (const kid of n.kids) this.visit(kid);
  }

  private use(n: Node, sym: Sym): void {
    if (!isVariable(sym)) return;
    if (!sym.has(SymFlag.Global)) {
      if (this.subject.captures(sym)) checkCapture(this.subject, n, sym);
      return;
    }
    if (sym.kind === SymKind.ForVar || sym.magic !== undefined) return;
    if (sym.has(SymFlag.CompileTime) && sym.owner !== undefined) return;
    if (sym.notes?.guard) checkGuardedGlobal(this.subject, n, sym.notes.guard, this.locks);
    if (this.subject.definition.topLevel) return;
    const cause = { at: n, culprit: sym };
    this.ledger.sideEffect ??= cause;
    if (!sym.has(SymFlag.ThreadVar) && holdsManagedMemory(this.subject.cx, sym.type)) this.ledger.gcUnsafety = cause;
  }

  private declare(definition: Node): void {
    const names = declaredBy(definition);
    if (names[0]?.sym!.has(SymFlag.CompileTime) && names[0].sym!.has(SymFlag.Persistent)) return;
    for (const { sym } of names) this.manages(sym!.type, definition);
    const value = definition.last;
    if (names[0]?.sym!.has(SymFlag.Persistent)) checkPersistentValue(this.subject, value);
    if (checkDeclaration(this.subject, names, value)) this.needsInitCheck = true;
    else this.visit(value);
    if (value.kind !== NodeKind.Empty) for (const name of names) this.flows(value, name.sym!.type);
  }

  manages(type: Type | undefined, { pos }: Pick<Node, "pos">): void {
    const { decl, kind, kids } = (type?.kind === TypeKind.Ref ? type.elem : type) ?? Types.void;
    const { module, origin } = this.subject.definition.sym;
    if (!decl || kind === TypeKind.Enum || this.managed.has(decl.key)) return;
    if (origin ? kids.length === 0 : decl.module === module) this.managed.set(decl.key, { pos, module: decl.module });
  }

  /** A value is stored in a location, or passed to a parameter, of type `target`. */
  private flows(value: Node, target: Type | undefined): void {
    if (value.type?.traits) checkFirstClass(this.subject, value);
    if (target && isNotNil(target)) this.needsNilCheck = true;
  }

  /** Under `strictFuncs`, a store through a pointer or into another routine's variable is a side effect. */
  private mutates(target: Node, complaint: (location: string) => Message<"error">): void {
    const { subject } = this;
    const { root, indirect } = placeOf(target);
    if (this.trustedPure || !(indirect || (root && !subject.owns(root)))) return;
    if (subject.definition.sym.type.traits?.noSideEffect) {
      subject.error(target.pos, complaint(expressionText(target)));
    } else this.ledger.sideEffect ??= { at: target, culprit: root };
  }

  private call(n: Node): void {
    const { subject } = this;
    const callee = n.callee;
    const routine = routineOf(callee);
    this.manages(routine?.magic === "NewSeq" ? skipModifiers(n.firstArg.type!).base : n.type, n);
    if (routine) {
      if (routine.key !== subject.definition.sym.key) this.incur(this.promisesOfCallee(routine), n, routine);
      else if (isInlineIterator(routine)) subject.error(n.pos, CallErrors.RecursiveIterator(routine.name));
      if (routine.magic !== undefined) MAGIC_CHECKS[routine.magic]?.(subject, n);
    } else {
      this.visit(callee);
      this.invoke(callee, n);
    }
    const formals = (routine?.type ?? callee.type)?.kids;
    for (let i = 1; i < n.kids.length; i++) {
      const arg = n.kids[i];
      const formal = formals?.[i];
      const isInvoked = routine?.params?.[i - 1]?.has(SymFlag.EffectsOf);
      if (arg.type?.traits && (isInvoked || (routine?.magic === undefined && this.isLax()))) this.invoke(arg, arg);
      this.flows(arg, formal);
      if (formal?.kind === TypeKind.Out) checkOutArgument(subject, arg, formal.elem);
      if (this.strictFuncs && formal && isMutableView(formal)) {
        this.mutates(arg, EffectErrors.VarArgumentInStrictFunc);
      }
      this.visit(arg);
    }
  }

  /** `--legacy:laxEffects` treats every proc parameter as if `effectsOf` named it. */
  private isLax(): boolean {
    return this.subject.cx.latest(settings, ALL)?.legacy.includes("laxeffects") ?? false;
  }

  private promisesOfCallee(routine: Sym): Promises {
    let promises = this.callees.get(routine.key);
    if (!promises) {
      promises = promisesOfCall(this.subject.cx, routine);
      const isUnfinished = promises === routine.type.traits && !routine.has(SymFlag.Forward);
      if (isUnfinished && !promises.raises && this.isLax()) promises = { raises: [], tags: [], noSideEffect: true };
      this.callees.set(routine.key, promises);
    }
    return promises;
  }

  /** The proc value `callee` is called, here or by a routine that has its effects. */
  private invoke(callee: Node, at: Node): void {
    const { subject } = this;
    let value = coreOf(callee);
    if (value.kind === NodeKind.Cast && at === callee && value.last.type?.traits) value = coreOf(value.last);
    const routine = routineOf(value);
    if (routine?.key === subject.definition.sym.key || value.kind === NodeKind.NilLit) return;
    if (routine) return this.incur(promisesOf(subject.cx, routine), at, routine);
    const traits = value.type?.traits ?? callee.type?.traits;
    // Nim sees no effects in a call through an instance of a generic proc type, and libraries rely on it.
    if (!traits || (at !== callee && callee.type?.alias?.args.length)) return;
    const param = value.sym && subject.definition.sym.params?.[subject.parameterIndex(value.sym)];
    if (param && (param.has(SymFlag.EffectsOf) || this.isLax())) {
      this.incur({ raises: traits.raises ?? [], tags: traits.tags ?? [], noSideEffect: true }, at, param);
    } else this.incur(traits, at, value.sym);
  }

  private incur({ raises, tags, noSideEffect, gcSafe }: Promises, at: Node, culprit: Sym | undefined): void {
    const { ledger } = this;
    if (raises?.length !== 0) this.mayRaise(raises, at);
    if (tags?.length !== 0) this.mayTag(tags, at);
    if (!noSideEffect) ledger.sideEffect ??= { at, culprit };
    // An open base method is unsafe however pure its own body is.
    if (!gcSafe && (!noSideEffect || (gcSafe === false && culprit?.has(SymFlag.Base))))
      ledger.gcUnsafety = { at, culprit };
  }

  private mayRaise(types: readonly Type[] | undefined, at: Node): void {
    const { cx } = this.subject;
    for (const type of types ?? [systemType(cx, "Exception")]) {
      const raised = type && effectType(type);
      if (raised && !this.ledger.raises.has(raised) && !isDefect(cx, raised)) this.ledger.raises.set(raised, at);
    }
  }

  private mayTag(types: readonly Type[] | undefined, at: Node): void {
    for (const type of types ?? [systemType(this.subject.cx, "RootEffect")]) {
      if (type) record(this.ledger.tags, effectType(type), at);
    }
  }

  private tryStatement({ kids: [body, ...handlers] }: Node): void {
    const { ledger, subject } = this;
    const outer = ledger.raises;
    const inner = (ledger.raises = new Map<Type, Node>());
    this.visit(body);
    ledger.raises = outer;
    const excepts = handlers.filter(({ kind }) => kind === NodeKind.ExceptBranch);
    const caught = excepts.flatMap(({ leading }) => leading.map((t) => (isCall(t) ? t.firstArg : t).type));
    if (!excepts.some(({ kids }) => kids.length === 1)) {
      for (const [type, at] of inner) {
        if (!caught.some((listed) => listed && isCoveredBy(subject.cx, type, listed))) record(outer, type, at);
      }
    }
    for (const handler of handlers) this.visit(handler.last);
  }

  /** Visits `body` inside each of a block's pragmas in turn. */
  private underPragmas(pragmas: readonly Node[], body: Node): void {
    if (pragmas.length === 0) return this.visit(body);
    const { ledger, locks, trustedPure, trustedBranches } = this;
    const { raises, tags, sideEffect, gcUnsafety } = ledger;
    const pragma = pragmas[0].kind === NodeKind.Cast ? pragmas[0].last : pragmas[0];
    const name = pragmaName(pragma);
    if (name === "locks") this.locks = [...locks, ...listAfter(pragma)];
    else if (name === "nosideeffect") this.trustedPure = true;
    else if (name === "uncheckedassign") this.trustedBranches = true;
    else if (name === "raises") ledger.raises = new Map();
    else if (name === "tags") ledger.tags = new Map();
    this.underPragmas(pragmas.slice(1), body);
    Object.assign(this, { locks, trustedPure, trustedBranches });
    Object.assign(ledger, { raises, tags });
    if (name === "gcsafe") ledger.gcUnsafety = gcUnsafety;
    else if (name === "nosideeffect") ledger.sideEffect = sideEffect;
    for (const listed of listAfter(pragma)) {
      if (listed.type && name === "raises") this.mayRaise([listed.type], listed);
      else if (listed.type && name === "tags") this.mayTag([listed.type], listed);
    }
  }

  /** `{.effects.}` lists what has been found so far. */
  private listIfAsked(statement: Node): void {
    if (!statement.kids.some((pragma) => pragmaName(pragma) === "effects")) return;
    const { raises, tags } = this.ledger;
    for (const [type, at] of [...raises, ...tags]) this.subject.hint(at.pos, Hints.User(typeToString(type)));
  }
}
