// Binds the outside names of generic code. Its own declarations stay plain identifiers.
import { asksAboutName, takesWrittenArguments } from "../../../ir/magics.ts";
import { normalize } from "../../../ir/names.ts";
import { identNode, isCall, isRoutineDef, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { Binder, Binding, bindName } from "../binder.ts";
import type { Checker } from "../checker.ts";
import { failUndeclared, isDeclared, isExpander, isName, nameOf, plainMeaning, spelling } from "../lookup.ts";
import { Overloads } from "../overload/candidates.ts";
import { isBuiltinPragma } from "../pragmas/pragmas.ts";
import { expandUntyped } from "../templates/expand.ts";
import { includedTree } from "../top-level/includes.ts";
import { boundClass, typeParamNamed } from "./parameters.ts";

/** A template or macro that can be expanded without knowing any type. */
function isAllUntyped(sym: Sym, argumentCount: number): boolean {
  const params = sym.type.params;
  return (
    isExpander(sym) &&
    !sym.generics &&
    params.length === argumentCount &&
    params.every((p) => p.kind === TypeKind.Untyped)
  );
}

const isUntyped = (type: Type): boolean =>
  (type.kind === TypeKind.Varargs ? type.elem : type).kind === TypeKind.Untyped;

/** The routine that a subscript, or an assignment to one, may call. */
function subscriptOperator(n: Node): string | undefined {
  const { kind } = n.kind === NodeKind.Asgn ? n.target : n;
  if (kind !== NodeKind.BracketExpr && kind !== NodeKind.CurlyExpr) return undefined;
  return (kind === NodeKind.BracketExpr ? "[]" : "{}") + (n.kind === NodeKind.Asgn ? "=" : "");
}

class GenericBinder extends Binder {
  /** How many `when`s and macro calls enclose this code. Inside one, an undeclared name is not an error yet. */
  private lenient = 0;
  /** In a concept, every routine's name is open. */
  private allOpen = false;
  /** The operators, such as `[]` and `{}=`, of the subscripts that enclose this code. */
  private readonly subscripts: string[] = [];
  /** The callees of the enclosing calls that may take their arguments as trees. */
  private readonly callees: Node[] = [];

  constructor(
    c: Checker,
    locals: readonly string[],
    private readonly inType: boolean,
  ) {
    super(c);
    for (const name of locals) this.scopes[0].set(normalize(name), undefined);
    if (inType) this.lenient++;
  }

  private leniently(walk: () => Node): Node {
    this.lenient++;
    const result = walk();
    this.lenient--;
    return result;
  }

  /** Whether an enclosing subscript may be a template or macro that gives a meaning to the names in it. */
  private isInLazySubscript({ pos }: Node): boolean {
    return this.subscripts.some((operator) =>
      this.expanders(identNode(operator, pos)).some(({ type }) => type.params.some(isUntyped)),
    );
  }

  private expanders(callee: Node): Sym[] {
    const isExpanderKind = (kind: SymKind): boolean => kind === SymKind.Template || kind === SymKind.Macro;
    return new Overloads(this.c, callee).fetch(isExpanderKind, "").map(({ sym }) => sym);
  }

  /** A macro sees a template's expansion as the statement list that the template's body is. */
  private asSeen(expansion: Node, { kind }: Sym): Node {
    if (kind !== SymKind.Template || expansion.kind === NodeKind.StmtList) return expansion;
    const isSeen = this.callees.some((callee) => this.expanders(callee).some((sym) => sym.kind === SymKind.Macro));
    return isSeen ? new Node(NodeKind.StmtList, expansion.pos, [expansion]) : expansion;
  }

  private lookUp(n: Node, isCallee: boolean): Node {
    if (!isName(n) || spelling(n) === undefined) return n;
    const name = normalize(nameOf(n));
    const local = this.find(name);
    // A local variable does not hide the routines of its name from a call.
    if (local) return isCallee ? (bindName(this.c, n, Binding.Open, true) ?? n) : n;
    const bound = bindName(this.c, n, this.bindingOf(name));
    const isDemanded = !bound && this.lenient === 0 && !(isCallee && this.allOpen) && n.kind !== NodeKind.Sym;
    if (isDemanded && !this.mixins.has(name) && name !== "_" && !this.isInLazySubscript(n))
      failUndeclared(this.c, n.pos, nameOf(n));
    const sym = bound?.sym;
    if (
      sym &&
      isCallee &&
      !isRoutineKind(sym.kind) &&
      sym.kind !== SymKind.Type &&
      sym.type.kind !== TypeKind.Proc &&
      !sym.type.open
    ) {
      return bindName(this.c, n, Binding.Open, true) ?? bound;
    }
    if (sym && this.allOpen && isRoutineKind(sym.kind) && !sym.magic) return bindName(this.c, n, Binding.Open)!;
    return bound ?? n;
  }

  protected use(n: Node): Node {
    const bound = this.lookUp(n, false);
    const isBare = bound.sym && bound !== n && isAllUntyped(bound.sym, 0) && this.lenient === 0;
    return isBare && bound.sym!.type.result.kind === TypeKind.Void
      ? this.walk(expandUntyped(this.c, bound.sym!, [], n))
      : bound;
  }

  protected define(n: Node): Node {
    const name = spelling(n);
    if (name !== undefined) this.scopes[this.scopes.length - 1].set(normalize(name), undefined);
    return n;
  }

  protected label(n: Node): Node {
    return n;
  }

  protected member(n: Node): Node {
    if (n.kind !== NodeKind.Ident && n.kind !== NodeKind.AccQuoted) return n;
    const name = normalize(nameOf(n));
    const param = this.inType && !this.find(name) ? typeParamNamed(this.c, n) : undefined;
    if (param) return symNode(param, n.pos);
    const binding = this.bound.has(name) ? Binding.Closed : Binding.Open;
    const type = this.find(name) ? undefined : plainMeaning(this.c, name, (kind) => kind === SymKind.Type);
    return bindName(this.c, n, binding, true) ?? (type ? symNode(type, n.pos) : n);
  }

  protected override dot(n: Node): Node {
    const bound = this.inType ? boundClass(this.c, n.receiver) : undefined;
    return bound ? n.copy([symNode(bound, n.pos), n.member]) : super.dot(n);
  }

  protected override call(n: Node): Node {
    const written = n.callee;
    const callee = isName(written)
      ? this.lookUp(written, true)
      : written.kind === NodeKind.Sym
        ? written
        : this.walk(written);
    const args = n.args;
    const { sym } = callee;
    if (sym?.magic === "RunnableExamples") return new Node(NodeKind.Empty, n.pos);
    // If `declared(x)` holds at the definition, `x` is bound now, so that it holds in every instance.
    if (sym?.magic === "Declared" && args[0]?.kind === NodeKind.Ident && isDeclared(this.c, args[0].text))
      return n.copy([callee, this.leniently(() => this.lookUp(args[0], false)), ...args.slice(1)]);
    if (asksAboutName(sym?.magic)) return n.copy([callee, ...args]);
    if (
      sym &&
      isAllUntyped(sym, args.length) &&
      !this.allOpen &&
      args.every((arg) => arg.kind !== NodeKind.ExprEqExpr)
    ) {
      const expansion = expandUntyped(this.c, sym, args, n);
      return this.asSeen(
        this.leniently(() => this.walk(expansion)),
        sym,
      );
    }
    const named =
      callee.kind === NodeKind.DotExpr
        ? callee.member
        : callee.kind === NodeKind.BracketExpr
          ? callee.receiver
          : callee;
    const bindArguments = (): Node => n.copy([callee, ...args.map((arg) => this.walk(arg))]);
    if (!this.mayTakeTrees(named)) return bindArguments();
    this.callees.push(named);
    const call = this.leniently(bindArguments);
    this.callees.pop();
    return call;
  }

  /** Whether the callee may be a template, macro or magic, whose arguments can use names that it supplies. */
  private mayTakeTrees(callee: Node): boolean {
    if (callee.sym?.magic === "Is" && this.allOpen) return false;
    if (callee.sym && !isName(callee)) return isExpander(callee.sym) || takesWrittenArguments(callee.sym.magic);
    if (spelling(callee) === undefined) return false;
    if (isName(callee) || this.find(normalize(nameOf(callee)))) return true;
    const overloads = new Overloads(this.c, callee);
    return overloads.hasExpanders || (overloads.special !== undefined && !(this.allOpen && overloads.name === "is"));
  }

  /** Names may be declared by code that is expanded later, so everything after such a call is lenient too. */
  override walk(n: Node): Node {
    const operator = subscriptOperator(n);
    if (operator) {
      this.subscripts.push(operator);
      const subscript = super.walk(n);
      this.subscripts.pop();
      return subscript;
    }
    // The labels of a branch may be patterns for a `case` macro, which declares the names in them.
    if (n.kind === NodeKind.OfBranch && n.leading.some(isCall)) return this.leniently(() => super.walk(n));
    if (n.kind !== NodeKind.StmtList && n.kind !== NodeKind.StmtListExpr) return super.walk(n);
    const { lenient } = this;
    const list = this.each(n, (statement) => {
      const bound = this.walk(statement);
      const callee = bound.kind === NodeKind.Call || bound.kind === NodeKind.Command ? bound.callee : bound;
      if (callee.sym && isExpander(callee.sym) && callee.sym.type.result.kind !== TypeKind.Void) this.lenient++;
      return bound;
    });
    this.lenient = lenient;
    return list;
  }

  protected override when(n: Node): Node {
    return this.leniently(() => super.when(n));
  }

  protected override pragma(n: Node): Node {
    return this.leniently(() => super.pragma(n));
  }

  protected override pragmaName(n: Node): Node {
    if (n.kind !== NodeKind.Ident || isBuiltinPragma(n.text)) return n;
    return bindName(this.c, n, Binding.Default, true) ?? n;
  }

  protected override routineBody(routine: Node): Node {
    const hasMacroPragma = routine.pragmas.kids.some((p) => p.kind === NodeKind.Ident && !isBuiltinPragma(p.text));
    const isLenient = hasMacroPragma || (isRoutineDef(routine) && routine.kind === NodeKind.TemplateDef);
    return isLenient ? this.leniently(() => super.routineBody(routine)) : super.routineBody(routine);
  }

  protected override concept(n: Node): Node {
    return this.scoped(() => {
      this.scopes[this.scopes.length - 1].set("Self", undefined);
      for (const param of n.kids[0].kids) this.define(spelling(param) === undefined ? param.last : param);
      const { allOpen } = this;
      this.allOpen = true;
      const body = n.kids[0].kind === NodeKind.Empty ? this.leniently(() => this.walk(n.last)) : this.walk(n.last);
      this.allOpen = allOpen;
      return n.copy([n.kids[0], n.kids[1], this.walk(n.kids[2]), body]);
    });
  }

  protected override include(n: Node): Node {
    return this.walk(includedTree(this.c, n));
  }
}

/** `locals` are the names, such as parameters, that the code's instances declare for themselves. */
export function bindGenericCode(c: Checker, n: Node, locals: readonly string[] = [], inType = false): Node {
  return new GenericBinder(c, locals, inType).walk(n);
}
