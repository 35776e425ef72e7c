// Applies the templates and macros that have a pattern to code that is already checked.
import { isVoid } from "../../../ir/builtin-types.ts";
import {
  isCall,
  isLiteral,
  isRoutineDef,
  Node,
  NodeKind,
  rewrite,
  samePos,
  someNode,
  symNode,
} from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymFlag } from "../../../ir/symbol.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { rewritersIn } from "../../modules/scope.ts";
import { type Checker, inScope } from "../checker.ts";
import { checkExpr, markChecked } from "../expr/check.ts";
import { coerce } from "../expr/coerce.ts";
import { splitPragma } from "../pragmas/record.ts";
import { noteUse } from "../report.ts";
import { asStatement } from "../stmt/statements.ts";
import { expandUntyped, insideExpansion } from "./expand.ts";
import { PatternMatch } from "./patterns.ts";

/** A rule may match its own result, so one body is rewritten only this many times. */
const MOST_REWRITES = 300;

const HOLDS_NO_CODE = new Set([NodeKind.Lambda, NodeKind.TypeSection, NodeKind.ConstSection, NodeKind.NimNodeLit]);

function isExempt(n: Node): boolean {
  if (n.kind === NodeKind.PragmaBlock)
    return n.blockPragmas.kids.some((entry) => splitPragma(entry).word === "norewrite");
  if (n.kind === NodeKind.IdentDefs) return n.name.sym?.has(SymFlag.Persistent) ?? false;
  return isRoutineDef(n) || HOLDS_NO_CODE.has(n.kind);
}

/** A routine is left unchecked, so that the rule can call it with other arguments. */
function asArgument(n: Node): Node {
  if (n.kind === NodeKind.ArgList) return n.copy(n.kids.map(asArgument));
  return n.sym && isRoutineKind(n.sym.kind) ? n : markChecked(n);
}

class Rewriter {
  private remaining = MOST_REWRITES;

  constructor(
    private readonly c: Checker,
    private readonly rules: readonly Sym[],
  ) {}

  private expand(rule: Sym, args: readonly Node[], n: Node): Node {
    const c = insideExpansion(inScope(this.c), rule, n.pos);
    this.remaining--;
    noteUse(c, rule, n.pos);
    const call = new Node(NodeKind.Call, n.pos, [symNode(rule, n.pos), ...args]);
    const expansion = expandUntyped(c, rule, args.map(asArgument), call);
    const checked = this.rewriteFolded(checkExpr(c, expansion), expansion);
    return isVoid(n.type) ? asStatement(c, checked) : coerce(c, checked, n.type!);
  }

  /** `noRewrite` covers the code that a rule wrote, but not a constant that one of its calls folds to. */
  private rewriteFolded(checked: Node, expansion: Node): Node {
    const wasWritten = (n: Node, as: (n: Node) => boolean): boolean =>
      someNode(expansion, (written) => as(written) && samePos(written.pos, n.pos));
    const isFolded = (n: Node): boolean => isLiteral(n) && wasWritten(n, isCall) && !wasWritten(n, isLiteral);
    const inBlock = (n: Node): Node | undefined => (isFolded(n) ? this.rewrite(n) : undefined);
    return rewrite(checked, (n) => (n.kind === NodeKind.PragmaBlock && isExempt(n) ? rewrite(n, inBlock) : undefined));
  }

  /** A pattern of several statements matches a run of them anywhere in a list. */
  private rewriteRun(rule: Sym, { kids: wanted }: Node, list: Node): Node | undefined {
    for (let start = 0; start + wanted.length <= list.kids.length; start++) {
      const match = new PatternMatch(this.c, rule);
      const args = wanted.every((kid, i) => match.matches(kid, list.kids[start + i])) && match.arguments();
      if (args) return list.copy(list.kids.toSpliced(start, wanted.length, this.expand(rule, args, list.kids[start])));
    }
    return undefined;
  }

  private apply(rule: Sym, n: Node): Node | undefined {
    const pattern = rule.notes!.pattern!;
    if (pattern.kind === NodeKind.StmtList)
      return n.kind === NodeKind.StmtList ? this.rewriteRun(rule, pattern, n) : undefined;
    const match = new PatternMatch(this.c, rule);
    const args = match.matches(pattern, n) && match.arguments();
    return args ? this.expand(rule, args, n) : undefined;
  }

  rewrite(n: Node): Node {
    if (this.remaining <= 0 || isExempt(n)) return n;
    const isHidden = n.kind === NodeKind.HiddenAddr || n.kind === NodeKind.HiddenCallConv;
    const result = isHidden ? n : this.rules.reduceRight((code, rule) => this.apply(rule, code) ?? code, n);
    if (result !== n) return this.rewrite(result);
    const kids = n.kids.map((kid) => this.rewrite(kid));
    return kids.every((kid, i) => kid === n.kids[i]) ? n : n.copy(kids);
  }
}

/** The latest rule is tried first. */
export function rewriteTerms(c: Checker, code: Node): Node {
  const rules = rewritersIn(c.cx, c.top.module);
  if (rules.length === 0 || c.frame.failed) return code;
  if (!(c.frame.options.rewrites ?? switchValue(c.cx, "trmacros") !== "off")) return code;
  return new Rewriter(
    c,
    rules.map(({ sym }) => sym.get()),
  ).rewrite(code);
}
