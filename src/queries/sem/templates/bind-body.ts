// Binds a template's body: its parameters, the outside names that it uses, and the locals that hygiene hides.
import { Types } from "../../../ir/builtin-types.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { isRoutineKind, Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { Binder, Binding, bindName } from "../binder.ts";
import type { Checker } from "../checker.ts";
import { isDiscardName } from "../declare.ts";
import { isFresh, isNamed, nameOf, spelling } from "../lookup.ts";
import { isBuiltinPragma } from "../pragmas/pragmas.ts";

const HIDDEN_BY_DEFAULT = new Set([
  SymKind.Var,
  SymKind.Let,
  SymKind.Const,
  SymKind.Type,
  SymKind.ForVar,
  SymKind.Label,
  SymKind.Param,
]);

class TemplateBinder extends Binder {
  private readonly parameters = new Map<string, Sym>();
  private readonly dirty: boolean;

  constructor(
    c: Checker,
    private readonly template: Sym,
  ) {
    super(c);
    this.dirty = template.has(SymFlag.Dirty);
    const all = [...(template.generics ?? []), ...template.params!];
    // An expansion finds its arguments by position: parameters first, then generic parameters.
    for (const param of all) {
      if (isDiscardName(param.name)) continue;
      const position = param.kind === SymKind.Param ? param.position : template.params!.length + all.indexOf(param);
      const { name, module, pos } = param;
      const key = `${template.key}.${position}`;
      this.parameters.set(
        normalize(name),
        new Sym({ key, name, module, pos, kind: SymKind.Param, owner: template.key, type: Types.untyped, position }),
      );
    }
  }

  private parameter(n: Node): Node | undefined {
    if (n.kind === NodeKind.AccQuoted) {
      const joined = this.each(n, (part) => this.parameter(part) ?? part);
      if (joined.kids.every((part, i) => part === n.kids[i])) return undefined;
      return joined.kids.length === 1 ? joined.kids[0] : joined;
    }
    const isWritten = n.kind === NodeKind.Ident || isFresh(n) || n.sym?.kind === SymKind.Param;
    const param = isWritten ? this.parameters.get(normalize(nameOf(n))) : undefined;
    return param && (n.kind === NodeKind.Ident || isFresh(n) || this.isOwn(n.sym!)) ? symNode(param, n.pos) : undefined;
  }

  private isOwn(sym: Sym): boolean {
    return this.template.params!.some((param) => param.key === sym.key);
  }

  protected use(n: Node): Node {
    const param = this.parameter(n);
    if (param || n.kind === NodeKind.Sym) return param ?? n;
    const joined = n.kind === NodeKind.AccQuoted && n.kids.length > 1 ? this.each(n, (part) => this.label(part)) : n;
    if (joined.kids.some((part) => part.sym)) return joined;
    const name = normalize(nameOf(n));
    if (this.dirty) return (this.bound.has(name) ? bindName(this.c, n, Binding.Closed) : undefined) ?? n;
    const local = this.find(name);
    if (local?.sym) return symNode(local.sym, n.pos);
    if (local) return n;
    const bound = bindName(this.c, n, this.bindingOf(name));
    // A module is bound only where it qualifies one of its members.
    if (bound?.sym?.kind === SymKind.Module && !this.bound.has(name)) return n;
    // A parameter of an enclosing routine is looked up where the template is used.
    return !bound || (bound.sym?.kind === SymKind.Param && !this.bound.has(name)) ? n : bound;
  }

  protected define(n: Node, kind: SymKind, pragmas: readonly Node[]): Node {
    const param = this.parameter(n);
    const spelt = spelling(n);
    const joined = !param && n.kind === NodeKind.AccQuoted ? this.each(n, (part) => this.label(part)) : n;
    if (!param && joined.kids.some((part) => part.sym)) return joined;
    if (param || this.dirty || n.kind === NodeKind.Sym || spelt === undefined) return param ?? n;
    const marked = (word: string): boolean => pragmas.some((pragma) => isNamed(pragma, word));
    const isHidden = spelt !== "_" && (HIDDEN_BY_DEFAULT.has(kind) ? !marked("inject") : marked("gensym"));
    const name = normalize(spelt);
    const scope = this.scopes[this.scopes.length - 1];
    if (!isHidden) {
      // Unless it says `inject`, a routine takes over a name that the template has hidden.
      const hidden = isRoutineKind(kind) && !marked("inject") ? this.find(name)?.sym : undefined;
      if (hidden?.has(SymFlag.Fresh)) return symNode(hidden, n.pos);
      // An injected routine does not exist until the template is used, so its name keeps any meaning that it has here.
      const keepsMeaning = isRoutineKind(kind) && (scope.get(name) ?? bindName(this.c, n, Binding.Default));
      if (!keepsMeaning) scope.set(name, undefined);
      return n;
    }
    const { key, module } = this.template;
    const sym = new Sym({
      key: `${key}.${name}`,
      name: spelt,
      kind,
      module,
      owner: key,
      pos: n.pos,
      type: Types.void,
      flags: SymFlag.Fresh,
    });
    scope.set(name, sym);
    return symNode(sym, n.pos);
  }

  protected label(n: Node): Node {
    const local = n.kind === NodeKind.Ident ? this.find(normalize(n.text))?.sym : undefined;
    if (local && this.templateParams.has(local)) return symNode(local, n.pos);
    return this.parameter(n) ?? (n.kind === NodeKind.Ident || n.kind === NodeKind.AccQuoted ? n : this.walk(n));
  }

  protected member(n: Node): Node {
    const param = this.parameter(n);
    if (param || (n.kind !== NodeKind.Ident && n.kind !== NodeKind.AccQuoted)) return param ?? n;
    const name = normalize(nameOf(n));
    if (this.dirty) return this.use(n);
    const local = this.find(name);
    if (local?.sym && this.templateParams.has(local.sym)) return symNode(local.sym, n.pos);
    const routines = bindName(this.c, n, this.bound.has(name) ? Binding.Closed : Binding.Open, true);
    const other = routines || local ? undefined : bindName(this.c, n, Binding.Default);
    return routines ?? (other?.sym?.kind === SymKind.Type ? other : n);
  }

  protected override isOutside(written: Node, walked: Node): boolean {
    const isUnbound = walked === written && written.kind === NodeKind.Ident && !this.dirty;
    return isUnbound ? !this.find(normalize(written.text)) : super.isOutside(written, walked);
  }

  protected override pragmaName(n: Node): Node {
    if (n.kind !== NodeKind.Ident) return n.kind === NodeKind.BracketExpr ? n : this.walk(n);
    const param = this.parameter(n);
    if (param || this.dirty || isBuiltinPragma(withoutGensym(n.text))) return param ?? n;
    return bindName(this.c, n, Binding.Default, true) ?? n;
  }

  protected override call(n: Node): Node {
    const callee = this.walk(n.callee);
    const { sym } = callee;
    if (sym?.magic === "RunnableExamples") return n.copy([callee]);
    // A variable that cannot be called does not hide the routines of its name.
    const isVariable = sym && n.callee.kind === NodeKind.Ident && !isRoutineKind(sym.kind) && sym.kind !== SymKind.Type;
    const routines =
      isVariable &&
      sym.owner !== this.template.key &&
      !sym.type.traits &&
      !sym.type.open &&
      sym.type.kind !== TypeKind.TypeDesc
        ? bindName(this.c, n.callee, Binding.Open, true)
        : undefined;
    return n.copy([routines ?? callee, ...n.args.map((arg) => this.walk(arg))]);
  }
}

export const bindTemplateBody = (c: Checker, template: Sym, body: Node): Node =>
  new TemplateBinder(c, template).walk(body);
