// Gives a lowered tree the shapes of source code, so that it can be rendered as Nim.
import { withoutGensym } from "../../ir/names.ts";
import { emptyNode, identNode, Node, NodeKind } from "../../ir/node.ts";
import { isLocal, type Sym } from "../../ir/symbol.ts";
import { typeToString } from "../../queries/types/render.ts";

export class SourceShaper {
  /** By name: the keys of the locals that have it. Inlining puts namesakes side by side. */
  private readonly namesakes = new Map<string, string[]>();

  private nameOf(sym: Sym): string {
    const name = withoutGensym(sym.name).replace(/^:/, "");
    if (!isLocal(sym)) return name;
    const keys = this.namesakes.get(name) ?? this.namesakes.set(name, []).get(name)!;
    if (!keys.includes(sym.key)) keys.push(sym.key);
    return keys[0] === sym.key ? name : `${name}_${keys.indexOf(sym.key)}`;
  }

  /** The statements of a block that needs no line of its own. */
  body(n: Node): Node {
    const inner = n.kind === NodeKind.BlockStmt && n.value === undefined ? n.kids[0] : n;
    const flattened = (part: Node): Node[] =>
      part.kind === NodeKind.StmtList ? part.kids.flatMap(flattened) : [this.shape(part)];
    const statements = flattened(inner).filter(({ kind }) => kind !== NodeKind.Empty);
    return new Node(
      NodeKind.StmtList,
      n.pos,
      statements.length > 0 ? statements : [new Node(NodeKind.DiscardStmt, n.pos, [emptyNode(n.pos)])],
    );
  }

  private shape(n: Node): Node {
    const { pos } = n;
    const make = (kind: NodeKind, ...kids: Node[]): Node => new Node(kind, pos, kids);
    const name = (text: string): Node => identNode(text, pos);
    const kids = (): Node[] => n.kids.map((kid) => this.shape(kid));
    const operand = (index = 0): Node => (n.kids[index] ? this.shape(n.kids[index]) : emptyNode(pos));
    const type = (): Node => name(typeToString(n.type!));
    const label = (): Node => (n.value === undefined ? emptyNode(pos) : name(`label${n.value}`));
    switch (n.kind) {
      case NodeKind.Sym:
        return name(this.nameOf(n.sym!));
      case NodeKind.IdentDefs:
        return make(NodeKind.VarSection, make(n.kind, operand(), name(typeToString(n.kids[0].type!)), operand(1)));
      case NodeKind.FastAsgn:
        return make(NodeKind.Asgn, ...kids());
      case NodeKind.StmtList:
        return make(NodeKind.StmtListExpr, ...this.body(n).kids);
      case NodeKind.BlockStmt:
        return make(n.kind, label(), this.body(n.kids[0]));
      case NodeKind.BreakStmt:
        return make(n.kind, label());
      case NodeKind.WhileStmt:
        return make(n.kind, name("true"), this.body(n.kids[0]));
      case NodeKind.IfStmt: {
        const then = make(NodeKind.ElifBranch, operand(), this.body(n.kids[1]));
        return make(n.kind, then, ...n.kids.slice(2).map((rest) => make(NodeKind.Else, this.body(rest))));
      }
      case NodeKind.OfBranch:
      case NodeKind.Else:
      case NodeKind.ExceptBranch:
      case NodeKind.Finally:
        return make(n.kind, ...n.kids.slice(0, -1).map((kid) => this.shape(kid)), this.body(n.last));
      case NodeKind.Conv:
      case NodeKind.ObjConstr:
        return make(NodeKind.Call, type(), ...kids());
      case NodeKind.Cast:
        return make(n.kind, type(), operand());
      case NodeKind.Closure:
        return make(NodeKind.Call, name("closure"), ...kids());
      case NodeKind.AsmStmt:
      case NodeKind.Pragma:
        return make(NodeKind.Call, name(n.kind === NodeKind.Pragma ? "emit" : "asm"), ...kids());
      case NodeKind.ReturnStmt:
      case NodeKind.RaiseStmt:
      case NodeKind.YieldStmt:
        return make(n.kind, operand());
      case NodeKind.Call: {
        const [callee, ...args] = kids();
        const isOperator = args.length === 2 && callee.kind === NodeKind.Ident && /^[^\w[{]/.test(callee.text);
        return make(isOperator ? NodeKind.Infix : n.kind, callee, ...args);
      }
      default:
        return n.copy(kids());
    }
  }
}
