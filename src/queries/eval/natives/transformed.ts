// A routine's tree as `getImplTransformed` shows it: `defer` is a `try`, and inline iterators stand in their loops.
import type { Context } from "../../../engine/api.ts";
import { isVoid, Types } from "../../../ir/builtin-types.ts";
import { emptyNode, isRoutineDef, Node, NodeKind, type Pos, rewrite, symNode } from "../../../ir/node.ts";
import { isLocal, Sym, SymKind } from "../../../ir/symbol.ts";
import { definitions } from "../../catalog.ts";

const isNested = (n: Node): boolean => isRoutineDef(n) || n.kind === NodeKind.Lambda;
const statements = (pos: Pos, ...kids: Node[]): Node => new Node(NodeKind.StmtList, pos, kids, Types.void);
const block = (label: Node, body: Node): Node => new Node(NodeKind.BlockStmt, body.pos, [label, body], Types.void);

const section = (kind: NodeKind, name: Node, value: Node): Node =>
  new Node(kind, name.pos, [new Node(NodeKind.IdentDefs, name.pos, [name, emptyNode(name.pos), value])]);

/** Sends the `break`s and `continue`s that mean the loop around `body` to labels. `exit` is absent in a `block`. */
function withJumps(body: Node, exit: Node | undefined, next: Node): Node {
  return rewrite(body, (n) => {
    if (isNested(n) || n.kind === NodeKind.WhileStmt || n.kind === NodeKind.ForStmt) return n;
    if (n.kind === NodeKind.ContinueStmt) return new Node(NodeKind.BreakStmt, n.pos, [next]);
    if (n.kind === NodeKind.BreakStmt) return exit && n.label.kind === NodeKind.Empty ? n.copy([exit]) : n;
    const isBlock = n.kind === NodeKind.BlockStmt || n.kind === NodeKind.BlockExpr;
    return isBlock ? n.copy([n.label, withJumps(n.body, undefined, next)]) : undefined;
  });
}

class Transformer {
  constructor(
    private readonly cx: Context,
    private readonly freshKey: () => string,
  ) {}

  private label(module: string, pos: Pos): Node {
    const key = this.freshKey();
    return symNode(new Sym({ key, name: ":tmp", kind: SymKind.Label, module, pos, type: Types.void }), pos);
  }

  /** Each use of an iterator has locals of its own. */
  private withOwnLocals(code: Node): Node {
    const suffix = this.freshKey();
    return rewrite(code, (n) => {
      if (isNested(n)) return n;
      if (!n.sym || !isLocal(n.sym)) return undefined;
      const kind = n.sym.kind === SymKind.Param ? SymKind.Temp : n.sym.kind;
      return n.withSym(n.sym.with({ key: n.sym.key + suffix, kind }));
    });
  }

  private loop(n: Node): Node | undefined {
    const { pos, iterated: call, loopVariables: variables } = n;
    const iterator = call.callee.sym && this.cx.latest(definitions, call.callee.sym.key);
    if (!iterator || iterator.sym.type.traits!.callConv === "closure") return undefined;
    const { module, params } = iterator.sym;
    const [exit, next] = [this.label(module, pos), this.label(module, pos)];
    const round = block(next, withJumps(this.transform(n.last), exit, next));
    const names = params!.map((param) => symNode(param, pos));
    const own = this.withOwnLocals(statements(pos, ...names, this.transform(iterator.body)));
    const passed = own.leading.map((name, i) => section(NodeKind.LetSection, name, call.args[i]));
    const target =
      variables.length > 1 ? new Node(NodeKind.VarTuple, pos, [...variables, emptyNode(pos)]) : variables[0];
    const receiving = (value: Node): Node =>
      target.kind === NodeKind.VarTuple
        ? new Node(NodeKind.VarSection, pos, [target.copy([...target.kids, value])])
        : section(NodeKind.VarSection, target, value);
    const code = rewrite(own.last, (part) => {
      if (isNested(part)) return part;
      if (part.kind === NodeKind.ReturnStmt) return new Node(NodeKind.BreakStmt, part.pos, [exit]);
      return part.kind === NodeKind.YieldStmt ? statements(part.pos, receiving(part.operand), round) : undefined;
    });
    return block(exit, statements(pos, ...passed, code));
  }

  private list(n: Node): Node | undefined {
    const index = n.kids.findIndex(({ kind }) => kind === NodeKind.Defer);
    if (index < 0) return undefined;
    const { pos, operand: cleanup } = n.kids[index];
    const parts = [n.copy(n.kids.slice(index + 1)), new Node(NodeKind.Finally, pos, [cleanup])];
    const guarded = new Node(NodeKind.TryStmt, pos, parts, isVoid(n.type) ? Types.void : n.type);
    return this.transform(n.copy([...n.kids.slice(0, index), guarded]));
  }

  transform(code: Node): Node {
    return rewrite(code, (n) => {
      if (isNested(n)) return n;
      if (n.kind === NodeKind.ForStmt) return this.loop(n);
      return n.kind === NodeKind.StmtList || n.kind === NodeKind.StmtListExpr ? this.list(n) : undefined;
    });
  }
}

export const transformedBody = (cx: Context, body: Node, freshKey: () => string): Node =>
  new Transformer(cx, freshKey).transform(body);
