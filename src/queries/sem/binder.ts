// The first pass over a template's or generic's body. It binds the names that mean something at the definition, and
// leaves the rest to be looked up where the code is used. The subclasses differ in what a declaration does.
import { normalize } from "../../ir/names.ts";
import { isCall, isRoutineDef, Node, NodeFlag, NodeKind, RoutinePart, symNode, treeKey } from "../../ir/node.ts";
import { isRoutineKind, type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { summaryOf } from "../modules/scope.ts";
import { type Checker, isEnabled, scopeHere } from "./checker.ts";
import {
  failUndeclared,
  isExpander,
  isOverloadable,
  localsNamed,
  moduleMembers,
  moduleNamed,
  nameOf,
  spelling,
  strongest,
  unqualified,
} from "./lookup.ts";

export enum Binding {
  /** An overloaded name stays open to further overloads; any other is bound to its one symbol. */
  Default,
  Open,
  Closed,
}

/** The symbol or choice for a name at this place, or `undefined` if it means nothing yet. */
export function bindName(c: Checker, n: Node, binding: Binding, onlyRoutines = false): Node | undefined {
  const bound = meaningHere(c, n, binding, onlyRoutines);
  const { usage } = c.run;
  if (!bound || !usage) return bound;
  for (const { sym } of bound.sym ? [bound] : bound.kids) usage.use(sym!);
  if (bound.scope) usage.overloaded.add(normalize(bound.text));
  return bound;
}

function meaningHere(c: Checker, n: Node, binding: Binding, onlyRoutines: boolean): Node | undefined {
  const spelt = nameOf(n);
  const name = normalize(spelt);
  const locals = localsNamed(c, name).map((hit) => hit.sym);
  if (!onlyRoutines && locals.length > 0 && !isOverloadable(locals[0])) return symNode(locals[0], n.pos);
  const summary = summaryOf(c.cx, c.top, name);
  const listed = locals.filter((sym) => (onlyRoutines ? isRoutineKind(sym.kind) : isOverloadable(sym)));
  const plain = onlyRoutines ? [] : strongest(c, summary.plain, summary.routines);
  const isHidden = listed.length > 0 || summary.ownRoutines;
  const first = plain.at(0);
  if (first && !isHidden && first.kind !== SymKind.EnumField && (first.module === c.top.module || !summary.routines)) {
    if (plain.length === 1 && (binding !== Binding.Open || first.kind === SymKind.Module))
      return symNode(first.sym.get(), n.pos);
  }
  for (const d of plain) if (!isHidden || d.kind === SymKind.EnumField) listed.push(d.sym.get());
  if (summary.single) listed.push(summary.single.sym.get());
  const isMany = summary.routines && !summary.single;
  if (!isMany && listed.length === 0) return undefined;
  if (!isMany && listed.length === 1 && binding !== Binding.Open) return symNode(listed[0], n.pos);
  const kind = binding === Binding.Closed ? NodeKind.ClosedSymChoice : NodeKind.OpenSymChoice;
  const choice = new Node(
    kind,
    n.pos,
    listed.map((sym) => symNode(sym, n.pos)),
  ).withValue(spelt);
  return isMany ? choice.withScope(scopeHere(c)) : choice;
}

const FIXED_KINDS = new Set([SymKind.Module, SymKind.Param, SymKind.GenericParam, SymKind.Type]);

/** Under `openSym`: the local of the current routine that replaces a name bound at the definition, if there is one. */
export function injectedMeaning(c: Checker, bound: Node): Sym | undefined {
  if (!(bound.flags & NodeFlag.Yielding) && !isEnabled(c, "genericsopensym")) return undefined;
  const sym = localsNamed(c, normalize(nameOf(bound))).at(0)?.sym;
  if (!sym || (sym.owner !== c.frame.routine?.key && sym.kind !== SymKind.Param)) return undefined;
  return bound.sym || !isOverloadable(sym) || isExpander(sym) ? sym : undefined;
}

export abstract class Binder {
  /** The names declared by the code being bound, innermost scope last. */
  protected readonly scopes: Map<string, Sym | undefined>[] = [new Map<string, Sym | undefined>()];
  protected readonly mixins = new Set<string>();
  /** The parameters of nested templates, which are replaced even after a dot. */
  protected readonly templateParams = new Set<Sym>();
  protected readonly bound = new Set<string>();

  /** Each `module.name` that a `bind` lists. A template parameter called `name` is not substituted in it. */
  private readonly qualified = new Set<string>();
  private readonly openness: NodeFlag;

  constructor(protected readonly c: Checker) {
    this.openness = isEnabled(c, "opensym")
      ? NodeFlag.Yielding
      : NodeFlag.MayYield | (isEnabled(c, "genericsopensym") ? NodeFlag.Yielding : NodeFlag.None);
  }

  /** A use of a name. */
  protected abstract use(n: Node): Node;
  /** The name in a declaration, without its pragmas or export marker. */
  protected abstract define(n: Node, kind: SymKind, pragmas: readonly Node[]): Node;
  /** A name that is not looked up in scope: a field, or the label of an argument. */
  protected abstract label(n: Node): Node;
  /** The name after a dot. */
  protected abstract member(n: Node): Node;

  protected find(name: string): { readonly sym: Sym | undefined } | undefined {
    const scope = this.scopes.findLast((names) => names.has(name));
    return scope && { sym: scope.get(name) };
  }

  protected bindingOf(name: string): Binding {
    return this.mixins.has(name) ? Binding.Open : this.bound.has(name) ? Binding.Closed : Binding.Default;
  }

  /** Under `openSym`, a value that is not named in `bind` gives way to one that is injected where the code is used. */
  private opened(written: Node, bound: Node): Node {
    const { sym } = bound;
    const isValue = sym ? !sym.has(SymFlag.Fresh) && !FIXED_KINDS.has(sym.kind) : bound.kind === NodeKind.OpenSymChoice;
    if (!isValue || written === bound || written.kind !== NodeKind.Ident) return bound;
    const isOpen = this.bound.size === 0 || !this.bound.has(normalize(written.text));
    return isOpen ? bound.withFlag(this.openness) : bound;
  }

  protected scoped<T>(walk: () => T): T {
    this.scopes.push(new Map());
    const result = walk();
    this.scopes.pop();
    return result;
  }

  protected each(n: Node, walk: (kid: Node, index: number) => Node = (kid) => this.walk(kid)): Node {
    if (n.kids.length === 0) return n;
    return n.copy(n.kids.map(walk)).withoutFlag(NodeFlag.BlockArgument);
  }

  protected call(n: Node): Node {
    return this.each(n);
  }

  protected when(n: Node): Node {
    return this.each(n, (branch) => this.each(branch));
  }

  protected pragma(n: Node): Node {
    return this.each(n, (entry) => {
      const hasArguments = entry.kind === NodeKind.ExprColonExpr || isCall(entry);
      if (entry.kind === NodeKind.Cast) return this.each(entry, (kid) => this.pragma(n.copy([kid])).kids[0]);
      if (!hasArguments) return this.pragmaName(entry);
      return this.each(entry, (kid, i) => (i === 0 ? this.pragmaName(kid) : this.walk(kid)));
    });
  }

  protected pragmaName(n: Node): Node {
    return this.label(n);
  }

  protected declaration(n: Node, kind: SymKind, pragmas: readonly Node[] = []): Node {
    switch (n.kind) {
      case NodeKind.PragmaExpr:
        return n.copy([this.declaration(n.annotated, kind, n.annotation.kids), this.walk(n.annotation)]);
      case NodeKind.Postfix:
        return n.copy([n.callee, this.declaration(n.firstArg, kind, pragmas)]);
      case NodeKind.VarTuple:
        return this.each(n, (kid) => this.declaration(kid, kind));
      case NodeKind.Empty:
        return n;
      default:
        return kind === SymKind.Field ? this.label(n) : this.define(n, kind, pragmas);
    }
  }

  /** `names: type = value`: the names are declared last, so that the value sees the outer ones. */
  protected definitions(n: Node, kind: SymKind): Node {
    const isDefinition = n.kind === NodeKind.IdentDefs || n.kind === NodeKind.VarTuple || n.kind === NodeKind.ConstDef;
    if (!isDefinition || n.kids.length < 3) return this.walk(n);
    const tail = n.kids.slice(-2).map((kid) => this.walk(kid));
    return n.copy([...n.names.map((name) => this.declaration(name, kind)), ...tail]);
  }

  private params(n: Node): Node {
    if (n.kind !== NodeKind.FormalParams) return this.walk(n);
    const params = n.paramGroups.map((defs) => this.definitions(defs, SymKind.Param));
    return n.copy([this.walk(n.resultType), ...params]);
  }

  private generics(n: Node): Node {
    if (n.kind !== NodeKind.GenericParams) return this.walk(n);
    return this.each(n, (defs) =>
      defs.kind === NodeKind.IdentDefs ? this.definitions(defs, SymKind.GenericParam) : defs,
    );
  }

  protected routine(n: Node): Node {
    const kids = [...n.kids];
    const kind = n.kind === NodeKind.TemplateDef ? SymKind.Template : SymKind.Proc;
    if (isRoutineDef(n)) kids[RoutinePart.Name] = this.declaration(n.name, kind, n.pragmas.kids);
    return this.scoped(() => {
      kids[RoutinePart.Generics] = this.generics(n.generics);
      kids[RoutinePart.Params] = this.params(n.formals);
      if (kind === SymKind.Template)
        for (const sym of this.scopes[this.scopes.length - 1].values()) if (sym) this.templateParams.add(sym);
      kids[RoutinePart.Pattern] = this.each(n.pattern, (kid) => this.label(kid));
      kids[RoutinePart.Pragmas] = this.walk(n.pragmas);
      if (kind !== SymKind.Template) this.scopes[this.scopes.length - 1].set("result", undefined);
      kids[RoutinePart.Body] = this.scoped(() => this.routineBody(n));
      return n.copy(kids);
    });
  }

  protected routineBody(routine: Node): Node {
    return this.walk(routine.routineBody);
  }

  private typeSection(n: Node): Node {
    const names = n.kids.map((def) => (def.kind === NodeKind.TypeDef ? this.declaration(def.name, SymKind.Type) : def));
    return this.each(n, (def, i) => {
      if (def.kind !== NodeKind.TypeDef) return this.walk(def);
      if (def.typeBody.kind === NodeKind.EnumTy) return def.copy([names[i], def.typeParams, this.walk(def.typeBody)]);
      return this.scoped(() => def.copy([names[i], this.generics(def.typeParams), this.walk(def.typeBody)]));
    });
  }

  private enumField(n: Node): Node {
    if (n.kind !== NodeKind.EnumFieldDef) return this.declaration(n, SymKind.EnumField);
    return n.copy([this.declaration(n.name, SymKind.EnumField), this.walk(n.initial)]);
  }

  private forLoop(n: Node): Node {
    const source = this.walk(n.iterated);
    return this.scoped(() => {
      const names = n.loopVariables.map((name) => this.declaration(name, SymKind.ForVar));
      return n.copy([...names, source, this.scoped(() => this.walk(n.last))]);
    });
  }

  private handled(n: Node): Node {
    if (n.kind !== NodeKind.Infix || spelling(n.callee) !== "as") return this.walk(n);
    return n.copy([n.callee, this.walk(n.firstArg), this.declaration(n.secondArg, SymKind.Let)]);
  }

  private listNames(n: Node): Node {
    return this.each(n, (kid) => {
      const qualified = unqualified(this.c, kid);
      if (qualified !== kid) this.qualified.add(treeKey(kid));
      if (n.kind === NodeKind.MixinStmt && kid.kind === NodeKind.OpenSymChoice) this.mixins.add(normalize(nameOf(kid)));
      if (qualified.kind !== NodeKind.Ident && qualified.kind !== NodeKind.AccQuoted) return qualified;
      const name = normalize(nameOf(kid));
      if (n.kind === NodeKind.MixinStmt) {
        this.mixins.add(name);
        return (this.label(kid) === kid && meaningHere(this.c, kid, Binding.Open, true)) || kid;
      }
      this.bound.add(name);
      const isOwn = this.find(name) !== undefined || this.label(kid) !== kid;
      return bindName(this.c, kid, Binding.Closed) ?? (isOwn ? kid : failUndeclared(this.c, kid.pos, name));
    });
  }

  protected dot(n: Node): Node {
    if (this.qualified.size > 0 && this.qualified.has(treeKey(n))) return unqualified(this.c, n);
    const walked = this.walk(n.receiver);
    const module = this.isOutside(n.receiver, walked) ? moduleNamed(this.c, n.receiver) : undefined;
    const left =
      module && spelling(n.member) !== undefined && this.isMember(module, n.member)
        ? symNode(module, walked.pos)
        : walked;
    const isQualified = left.sym?.kind === SymKind.Module;
    const member = isQualified ? this.label(n.member) : this.member(n.member);
    const isComplete =
      isQualified &&
      member.kind !== NodeKind.Sym &&
      (member.kind === NodeKind.Ident || member.kids.every((kid) => !kid.sym));
    const dot = n.copy([left, member]);
    return isComplete && this.isMember(left.sym!, member) ? unqualified(this.c, dot) : dot;
  }

  /** Whether a name, which `walk` has turned into `walked`, means something outside the code being bound. */
  protected isOutside(written: Node, walked: Node): boolean {
    return walked !== written && walked.sym?.owner === undefined;
  }

  private isMember(module: Sym, member: Node): boolean {
    return moduleMembers(this.c, module, nameOf(member)).length > 0;
  }

  /** Subscripts and setters also mean the overloads that are visible here. */
  private withScope(n: Node): Node {
    const place = n.kind === NodeKind.Asgn ? n.target : n;
    const member = place.kind === NodeKind.DotExpr ? spelling(place.last) : undefined;
    const name = place.kind === NodeKind.BracketExpr ? "[]" : place.kind === NodeKind.CurlyExpr ? "{}" : member;
    if (name) this.c.run.usage?.overloaded.add(normalize(place === n ? name : `${name}=`));
    return n.withScope(n.scope ?? scopeHere(this.c));
  }

  walk(n: Node): Node {
    if (n.flags & NodeFlag.Checked) return n;
    if (isCall(n)) return this.call(n);
    switch (n.kind) {
      case NodeKind.Ident:
      case NodeKind.Sym:
      case NodeKind.AccQuoted:
        return this.opened(n, this.use(n));
      case NodeKind.OpenSymChoice:
      case NodeKind.ClosedSymChoice:
      case NodeKind.OpenSym:
        return n;
      case NodeKind.Error:
        this.c.run.reports.afterSyntaxError ||= n.value !== undefined;
        return n;
      case NodeKind.DotExpr:
        return this.dot(n);
      case NodeKind.BracketExpr:
      case NodeKind.CurlyExpr:
      case NodeKind.Asgn:
        return this.withScope(this.each(n));
      case NodeKind.ExprEqExpr:
      case NodeKind.ExprColonExpr:
        return this.each(n, (kid, i) => (i === 0 ? this.label(kid) : this.walk(kid)));
      case NodeKind.TableConstr:
      case NodeKind.Bracket:
        return this.each(n, (entry) => (entry.kind === NodeKind.ExprColonExpr ? this.each(entry) : this.walk(entry)));
      case NodeKind.BindStmt:
      case NodeKind.MixinStmt:
        return this.listNames(n);
      case NodeKind.WhenStmt:
      case NodeKind.RecWhen:
        return this.when(n);
      case NodeKind.Pragma:
        return this.pragma(n);
      case NodeKind.ElifBranch:
      case NodeKind.ElifExpr:
      case NodeKind.Else:
      case NodeKind.ElseExpr:
      case NodeKind.OfBranch:
      case NodeKind.WhileStmt:
      case NodeKind.Finally:
      case NodeKind.Defer:
      case NodeKind.CaseStmt:
        return this.scoped(() => this.each(n));
      case NodeKind.TryStmt:
        return this.each(n, (kid) => this.scoped(() => this.walk(kid)));
      case NodeKind.ExceptBranch:
        return this.scoped(() => this.each(n, (kid) => (kid === n.last ? this.walk(kid) : this.handled(kid))));
      case NodeKind.BlockStmt:
      case NodeKind.BlockExpr:
      case NodeKind.BlockType:
        return this.scoped(() => n.copy([this.declaration(n.label, SymKind.Label), this.walk(n.body)]));
      case NodeKind.ForStmt:
        return this.forLoop(n);
      case NodeKind.VarSection:
        return this.each(n, (defs) => this.definitions(defs, SymKind.Var));
      case NodeKind.LetSection:
        return this.each(n, (defs) => this.definitions(defs, SymKind.Let));
      case NodeKind.ConstSection:
        return this.each(n, (defs) => this.definitions(defs, SymKind.Const));
      case NodeKind.TypeSection:
        return this.typeSection(n);
      case NodeKind.IdentDefs:
        return this.definitions(n, SymKind.Field);
      case NodeKind.EnumTy:
        return this.each(n, (kid, i) => (i === 0 ? this.walk(kid) : this.enumField(kid)));
      case NodeKind.FormalParams:
        return this.scoped(() => this.params(n));
      case NodeKind.TypeClassTy:
        return this.concept(n);
      case NodeKind.ImportStmt:
      case NodeKind.ImportExceptStmt:
      case NodeKind.FromStmt:
        return this.modulePath(n);
      case NodeKind.IncludeStmt:
        return this.include(n);
      case NodeKind.Lambda:
      case NodeKind.Do:
        return this.routine(n);
      default:
        return isRoutineDef(n) ? this.routine(n) : this.each(n);
    }
  }

  protected concept(n: Node): Node {
    return this.each(n);
  }

  protected include(n: Node): Node {
    return this.modulePath(n);
  }

  private modulePath(n: Node): Node {
    return n.kind === NodeKind.Ident ? this.label(n) : this.each(n, (kid) => this.modulePath(kid));
  }
}
