// Matching the pattern of a term-rewriting template or macro against checked code.
import { skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import { isCall, isChoice, isLiteral, Node, NodeKind, treeKey } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { Binding, bindName } from "../binder.ts";
import type { Checker } from "../checker.ts";
import { isNamed, spelling } from "../lookup.ts";
import { meetsConstraint } from "../overload/constraints.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import { bindTemplateBody } from "./bind-body.ts";
import { expandUntyped } from "./expand.ts";

const OPERATORS = new Set(["|", "*", "**"]);

/** The pattern with its names bound, its abbreviations expanded, and its operators as `Pattern` nodes. */
export function compilePattern(c: Checker, rule: Sym, written: Node): Node {
  const compile = (n: Node): Node => {
    const abbreviation = n.kind === NodeKind.Ident ? bindName(c, n, Binding.Default)?.sym : n.sym;
    if (abbreviation?.kind === SymKind.Template && abbreviation.params!.length === 0)
      return compile(expandUntyped(c, abbreviation, [], n));
    const isList = n.kind === NodeKind.Par || n.kind === NodeKind.StmtList;
    if (isList && n.kids.length === 1) return compile(n.last);
    if (isChoice(n) || n.kids.length === 0) return n;
    const name = spelling(n.callee) ?? "";
    const isOperator = n.kind === NodeKind.Infix ? OPERATORS.has(name) : n.kind === NodeKind.Prefix && name === "~";
    if (!isOperator) return n.copy(n.kids.map(compile));
    return new Node(NodeKind.Pattern, n.pos, n.args.map(compile)).withValue(name);
  };
  return compile(bindTemplateBody(c, rule, written));
}

function withoutHidden(n: Node): Node {
  switch (n.kind) {
    case NodeKind.HiddenAddr:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
    case NodeKind.HiddenCallConv:
      return withoutHidden(n.kids[n.kind === NodeKind.HiddenAddr ? 0 : 1]);
    case NodeKind.HiddenDeref:
      return withoutHidden(n.last);
    default:
      return n;
  }
}

const listedArguments = (n: Node): readonly Node[] | undefined =>
  n.kind === NodeKind.HiddenStdConv && n.last.kind === NodeKind.Bracket ? n.last.kids : undefined;

/** The variable of which an expression is a part, if that can be told. */
function rootOf(n: Node): Sym | undefined {
  if (n.kind === NodeKind.DotExpr || n.kind === NodeKind.BracketExpr) return rootOf(n.receiver);
  return n.kind === NodeKind.HiddenDeref ? n.last.sym : n.sym;
}

function surelyAliases(a: Node, b: Node): boolean {
  const isPart = b.kind === NodeKind.DotExpr || b.kind === NodeKind.BracketExpr;
  return (rootOf(a) !== undefined && treeKey(a) === treeKey(b)) || (isPart && surelyAliases(a, b.receiver));
}

function mayAlias(a: Node, b: Node): boolean {
  if (isLiteral(a) || isLiteral(b)) return false;
  if (isCall(b)) return b.args.some((arg) => mayAlias(a, withoutHidden(arg)));
  const [first, second] = [rootOf(a), rootOf(b)];
  return !first || !second || first.key === second.key;
}

const mentions = (n: Node | undefined, word: string): boolean =>
  n !== undefined && (isNamed(n, word) || n.kids.some((kid) => mentions(kid, word)));

export class PatternMatch {
  /** What each parameter of the rule stands for. */
  readonly bound: (Node | undefined)[];
  private readonly types: Matcher;

  constructor(
    private readonly c: Checker,
    private readonly rule: Sym,
  ) {
    this.bound = rule.params!.map(() => undefined);
    this.types = new Matcher(c);
  }

  private parameter({ sym }: Node): Sym | undefined {
    return sym?.kind === SymKind.Param && sym.owner === this.rule.key ? this.rule.params![sym.position] : undefined;
  }

  private accepts({ type, notes }: Sym, n: Node): boolean {
    if (notes?.constraint && !meetsConstraint(this.c, notes.constraint, n)) return false;
    const formal = skipModifiers(type.kind === TypeKind.Varargs ? type.elem : type);
    if (formal.kind === TypeKind.Untyped || formal.kind === TypeKind.Typed) return true;
    return relate(this.types, formal, n.type ?? Types.void, n) !== Fit.None;
  }

  private bind(param: Sym, n: Node): boolean {
    const earlier = this.bound[param.position];
    if (earlier) return treeKey(earlier) === treeKey(n);
    if (n.kind !== NodeKind.ArgList && !this.accepts(param, n)) return false;
    this.bound[param.position] = n;
    return true;
  }

  /** `op * x` gathers the operands of nested calls of `op`; `op ** x` adds each operator after its operands. */
  private gather(pattern: Node, n: Node): boolean {
    const [operator, name] = pattern.kids;
    const param = this.parameter(name);
    const parts: Node[] = [];
    const isOperation = (part: Node): boolean => isCall(part) && this.matches(operator, part.callee);
    const add = (part: Node): boolean => {
      const operands = isOperation(part) ? part.args : listedArguments(part);
      if (operands ? !operands.every(add) : !this.accepts(param!, part)) return false;
      if (!operands) parts.push(part);
      else if (isCall(part) && pattern.text === "**") parts.push(part.callee);
      return true;
    };
    return !!param && isOperation(n) && add(n) && this.bind(param, new Node(NodeKind.ArgList, n.pos, parts));
  }

  private capture({ kids: [pattern, name] }: Node, n: Node): boolean {
    const param = this.parameter(name.kind === NodeKind.Prefix ? name.last : name);
    if (!param || !this.matches(pattern, n)) return false;
    if (name.kind !== NodeKind.Prefix) return this.bind(param, n);
    this.bound[param.position] = new Node(NodeKind.ArgList, n.pos, [...(this.bound[param.position]?.kids ?? []), n]);
    return true;
  }

  private names(pattern: Node, n: Node): boolean {
    const { sym } = n;
    if (!sym) return pattern.sym?.value !== undefined && isLiteral(n) && pattern.sym.value.value === n.value;
    if (pattern.kind !== NodeKind.Sym) return isNamed(pattern, normalize(sym.name));
    return pattern.sym!.key === sym.key || pattern.sym!.key === sym.origin?.key;
  }

  /** A final `varargs` parameter takes all the remaining children. */
  private matchesKids({ kids }: Node, n: Node): boolean {
    const rest = kids.length > 0 ? this.parameter(kids[kids.length - 1]) : undefined;
    const count = rest?.type.kind === TypeKind.Varargs ? kids.length - 1 : kids.length;
    if (count === kids.length ? n.kids.length !== count : n.kids.length < count) return false;
    if (!kids.slice(0, count).every((kid, i) => this.matches(kid, n.kids[i]))) return false;
    if (count === kids.length) return true;
    const others = n.kids.slice(count);
    return this.bind(
      rest!,
      new Node(NodeKind.ArgList, n.pos, (others.length === 1 && listedArguments(others[0])) || others),
    );
  }

  matches(pattern: Node, code: Node): boolean {
    const n = withoutHidden(code);
    const param = this.parameter(pattern);
    if (param) return this.bind(param, n);
    if (pattern.kind === NodeKind.CurlyExpr) return this.capture(pattern, n);
    if (pattern.kind === NodeKind.Pattern) {
      if (pattern.text === "~") return !this.matches(pattern.last, n);
      return pattern.text === "|" ? pattern.kids.some((option) => this.matches(option, n)) : this.gather(pattern, n);
    }
    if (spelling(pattern) !== undefined) return this.names(pattern, n);
    if (n.sym?.kind === SymKind.Const) return this.matches(pattern, n.sym.value!);
    if (isLiteral(pattern))
      return pattern.value === n.value && (pattern.kind === n.kind || typeof n.value === "string");
    return (pattern.kind === n.kind || (isCall(pattern) && isCall(n))) && this.matchesKids(pattern, n);
  }

  /** The arguments for the rule, if every parameter has one and the `alias` and `noalias` constraints hold. */
  arguments(): Node[] | undefined {
    if (this.bound.includes(undefined)) return undefined;
    const args = this.bound as Node[];
    const holds = this.rule.params!.every(({ notes }, i) => {
      const others = args.flatMap((arg, j) => (i === j ? [] : arg.kind === NodeKind.ArgList ? arg.kids : [arg]));
      if (mentions(notes?.constraint, "alias")) return others.some((other) => surelyAliases(args[i], other));
      return !mentions(notes?.constraint, "noalias") || !others.some((other) => mayAlias(args[i], other));
    });
    return holds ? args : undefined;
  }
}
