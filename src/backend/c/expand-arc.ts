// `--expandArc`: shows a lowered routine as Nim, with the moves, copies and destructors that its C has.
import type { Context } from "../../engine/api.ts";
import { foldStyle, withoutGensym } from "../../ir/names.ts";
import { emptyNode, identNode, Node, NodeKind } from "../../ir/node.ts";
import type { Settings } from "../../ir/settings.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { ALL, diagnostics } from "../../queries/catalog.ts";
import { hasValue, isView, magicOf } from "../../queries/lower/lowered.ts";
import type { LoweredRoutine } from "../../queries/lower/routine.ts";
import { renderTree } from "../../queries/syntax/render.ts";
import type { Scope } from "./writer.ts";

export const isExpanded = ({ switches }: Settings, name: string): boolean =>
  switches.expandarc?.split(" ").includes(foldStyle(name)) ?? false;

const isOperator = (name: string): boolean => /^([^\w\x80-\xff]+|and|or|xor|div|mod|shl|shr)$/.test(name);

/** Is told by the emitter what it decides. */
export class Decisions {
  private readonly wrappers = new Map<Node, string>();
  /** By the value assigned. */
  private readonly hooks = new Map<Node, string>();
  private readonly temporaries = new Map<Node, string>();
  /** By block, in the order of declaration. */
  private readonly destroyed = new Map<Node, Set<string>>();
  private readonly labels = new Set<unknown>();

  constructor(private readonly routine: LoweredRoutine) {}

  wraps(value: Node, routine: "move" | "=dup"): void {
    this.wrappers.set(value, routine);
  }

  assigns(value: Node, hook: "=copy" | "=sink"): void {
    this.hooks.set(value, hook);
  }

  holds(scope: Scope, value: Node): void {
    const name = `:tmp${this.temporaries.size + 1}`;
    this.temporaries.set(value, name);
    this.destroys(scope, name);
  }

  private destroyedBy(scope: Scope | undefined): Set<string> {
    while (scope && !scope.block) scope = scope.parent;
    const block = scope?.block ?? this.routine.body;
    if (!this.destroyed.has(block)) this.destroyed.set(block, new Set());
    return this.destroyed.get(block)!;
  }

  destroys(scope: Scope, variable: Sym | string): void {
    this.destroyedBy(scope).add(typeof variable === "string" ? variable : withoutGensym(variable.name));
  }

  /** The variable has been moved on every way out of its scope. */
  spares(scope: Scope, variable: Sym): void {
    this.destroyedBy(scope).delete(withoutGensym(variable.name));
  }

  report(cx: Context, name: string): void {
    const { body, definition } = this.routine;
    const listing = renderTree(this.list(body, this.shown(body)), { docComments: false }).trim();
    const message = `--expandArc: ${name}\n\n${listing}\n-- end of expandArc ------------------------`;
    cx.publish(diagnostics, ALL, { severity: "output", code: "ExpandArc", message, pos: definition.sym.pos });
  }

  private list({ pos }: Node, ...parts: Node[]): Node {
    const code = parts.flatMap((part) => (part.kind === NodeKind.StmtList ? part.kids : [part]));
    return new Node(NodeKind.StmtList, pos, code);
  }

  private call(at: Node, name: string, ...args: Node[]): Node {
    const callee = identNode(name, at.pos);
    return new Node(NodeKind.Call, at.pos, [name[0] === "=" ? identNode(`\`${name}\``, at.pos) : callee, ...args]);
  }

  private shown(n: Node): Node {
    let shown = this.plain(n);
    const [wrapper, temporary] = [this.wrappers.get(n), this.temporaries.get(n)];
    if (wrapper) shown = this.call(n, wrapper, shown);
    if (!temporary) return shown;
    return new Node(NodeKind.Par, n.pos, [new Node(NodeKind.Asgn, n.pos, [identNode(temporary, n.pos), shown])]);
  }

  private block(n: Node): Node {
    const { pos } = n;
    let body = this.list(n, this.shown(n.kids[0]));
    const names = [...(this.destroyed.get(n) ?? [])].reverse();
    if (body.kids.length === 0) body = this.list(n, new Node(NodeKind.DiscardStmt, pos, [emptyNode(pos)]));
    if (names.length > 0) {
      const cleanup = this.list(n, ...names.map((name) => this.call(n, "=destroy", identNode(name, pos))));
      body = this.list(n, new Node(NodeKind.TryStmt, pos, [body, new Node(NodeKind.Finally, pos, [cleanup])]));
    }
    if (!this.labels.has(n.value)) return body;
    return new Node(NodeKind.BlockStmt, pos, [identNode(`:label${n.value}`, pos), body]);
  }

  /** The syntax that a lowered node stands for. */
  private plain(n: Node): Node {
    const { pos } = n;
    if (n.kind === NodeKind.BlockStmt) return this.block(n);
    const node = (kind: NodeKind, ...parts: Node[]): Node => new Node(kind, pos, parts);
    const empty = emptyNode(pos);
    const kids = n.kids.map((kid) => this.shown(kid));
    switch (n.kind) {
      case NodeKind.Sym:
        return identNode(withoutGensym(n.sym!.name), pos);
      case NodeKind.StmtList:
        return hasValue(n) && kids.length > 1 ? node(NodeKind.StmtListExpr, ...kids) : this.list(n, ...kids);
      case NodeKind.IdentDefs: {
        const { key, flags } = n.kids[0].sym!;
        const isCursor = this.routine.cursors.has(key) || flags & SymFlag.Cursor;
        const name = isCursor
          ? node(NodeKind.PragmaExpr, kids[0], node(NodeKind.Pragma, identNode("cursor", pos)))
          : kids[0];
        return node(NodeKind.VarSection, node(NodeKind.IdentDefs, name, empty, kids[1] ?? empty));
      }
      case NodeKind.Asgn:
      case NodeKind.FastAsgn: {
        const hook = this.hooks.get(n.kids[1]);
        return hook ? this.call(n, hook, ...kids) : node(NodeKind.Asgn, ...kids);
      }
      case NodeKind.Call: {
        if (magicOf(n) === "Not") return node(NodeKind.Prefix, identNode("not", pos), kids[1]);
        const name = n.kids[0].sym?.name ?? "";
        return node(!isOperator(name) ? NodeKind.Call : kids.length === 3 ? NodeKind.Infix : NodeKind.Prefix, ...kids);
      }
      case NodeKind.IfStmt: {
        const branches = [
          node(NodeKind.ElifBranch, kids[0], kids[1]),
          ...kids.slice(2).map((kid) => node(NodeKind.Else, kid)),
        ];
        return node(NodeKind.IfStmt, ...branches);
      }
      case NodeKind.WhileStmt:
        return node(n.kind, identNode("true", pos), kids[0]);
      case NodeKind.BreakStmt:
        this.labels.add(n.value);
        return node(n.kind, identNode(`:label${n.value}`, pos));
      case NodeKind.ReturnStmt:
      case NodeKind.RaiseStmt:
      case NodeKind.YieldStmt:
      case NodeKind.DiscardStmt:
        return node(n.kind, kids[0] ?? empty);
      case NodeKind.ObjConstr:
      case NodeKind.Cast:
        return node(n.kind, new Node(NodeKind.Type, pos, undefined, n.type), ...kids);
      case NodeKind.Conv:
      case NodeKind.DerefExpr:
        return kids[0];
      case NodeKind.Addr:
        return isView(n.type!) ? kids[0] : this.call(n, "addr", kids[0]);
      case NodeKind.Closure:
        return node(NodeKind.TupleConstr, ...kids);
      case NodeKind.Pragma:
      case NodeKind.AsmStmt:
        return node(
          NodeKind.Pragma,
          node(NodeKind.ExprColonExpr, identNode("emit", pos), node(NodeKind.Bracket, ...kids)),
        );
      default:
        return n.copy(kids);
    }
  }
}
