// What an editor draws over the text: each name's kind, and the types and parameter names that the text leaves out.
import { fileOfAnchor, isLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { Token } from "../../syntax/lexer/token.ts";
import { kindOf, nameText, typeText } from "./describe.ts";
import { bareName, calleeName } from "../syntax/roles.ts";
import { openFile } from "../names/lookup.ts";
import { type Meaning, meaningsIn } from "../names/meanings.ts";
import { isInLibrary, type Program } from "../program.ts";
import type { InlayHint, SemanticToken } from "../results.ts";
import type { PlacedItem, SourceFile } from "../source-file.ts";

/** Both ends are included. */
export interface Lines {
  readonly file: string;
  readonly line: number;
  readonly endLine: number;
}

type Meanings = ReadonlyMap<number, Meaning>;

function annotate<V extends { line: number; column: number }>(
  program: Program,
  { file: path, line, endLine }: Lines,
  find: (file: SourceFile, meanings: Meanings, placed: PlacedItem) => V[],
): V[] {
  const file = openFile(program, path);
  return file
    .itemsWithin({ start: file.map.offsetOf(line, 0), end: file.map.offsetOf(endLine + 1, 0) })
    .flatMap((placed) => find(file, meaningsIn(program, file, placed, { isHasty: true }), placed))
    .filter((found) => found.line >= line && found.line <= endLine)
    .sort((a, b) => a.line - b.line || a.column - b.column);
}

export const semanticTokens = (program: Program, lines: Lines): SemanticToken[] =>
  annotate(program, lines, (file, meanings) =>
    [...meanings.values()]
      .filter(({ name }) => name.token === Token.Name || name.token === Token.Backtick)
      .map(({ name, syms: [sym], declares }) => ({
        ...file.spanOf(name),
        kind: kindOf(sym),
        isDeclaration: declares,
        isDeprecated: sym.notes?.deprecated !== undefined,
        isOfLibrary: isInLibrary(program, sym.kind === SymKind.Module ? sym.module : fileOfAnchor(sym.pos.anchor)),
      })),
  );

const SECTIONS = [NodeKind.VarSection, NodeKind.LetSection, NodeKind.ConstSection];

/** The names that a statement declares without a type. That of a constructor's value is plain to see. */
function untypedNames(n: Node): Node[] {
  if (n.kind === NodeKind.ForStmt) return n.loopVariables;
  const isUntyped = ({ kids }: Node): boolean =>
    kids.at(-2)?.kind === NodeKind.Empty && kids.at(-1)!.kind !== NodeKind.ObjConstr;
  return SECTIONS.includes(n.kind) ? n.kids.filter(isUntyped).flatMap((group) => group.names) : [];
}

class Hints {
  readonly found: InlayHint[] = [];

  constructor(
    private readonly file: SourceFile,
    private readonly meanings: Meanings,
  ) {}

  private symbolOf(n: Node): Sym | undefined {
    const meaning = this.meanings.get(this.file.offsetOf(n.pos));
    return meaning && !meaning.isGuess ? meaning.syms[0] : undefined;
  }

  private addType(written: Node): void {
    if (written.kind === NodeKind.VarTuple) return written.kids.forEach((kid) => this.addType(kid));
    const sym = written.kind === NodeKind.Empty ? undefined : this.symbolOf(bareName(written));
    if (!sym || sym.type.kind === TypeKind.Error || sym.name === "_") return;
    this.found.push({
      ...this.file.placeAt(this.file.extentOf(written).end),
      kind: "type",
      text: `: ${typeText(sym.type)}`,
    });
  }

  /** A literal says nothing of its purpose, unless it is the only argument. */
  private addParameters(call: Node): void {
    const callee = this.symbolOf(calleeName(call));
    if (!callee?.params || callee.params.length < 2 || !isRoutineKind(callee.kind)) return;
    const { callee: head, args } = call;
    const hasReceiver = head.kind === NodeKind.DotExpr && this.symbolOf(head.receiver)?.kind !== SymKind.Module;
    if ((args.length < 2 && hasReceiver) || args.at(-1)?.kind === NodeKind.StmtList) return;
    for (const [index, argument] of args.entries()) {
      const param = callee.params.at(index + Number(hasReceiver));
      if (!param || param.type.kind === TypeKind.Varargs || argument.kind === NodeKind.ExprEqExpr) return;
      if (!isLiteral(argument) && argument.value !== "true" && argument.value !== "false") continue;
      this.found.push({
        ...this.file.placeAt(this.file.extentOf(argument).start),
        kind: "parameter",
        text: `${nameText(param)} =`,
      });
    }
  }

  walk(n: Node): this {
    for (const name of untypedNames(n)) this.addType(name);
    if (n.kind === NodeKind.Call || n.kind === NodeKind.Command) this.addParameters(n);
    for (const kid of n.kids) this.walk(kid);
    return this;
  }
}

export const inlayHints = (program: Program, lines: Lines): InlayHint[] =>
  annotate(program, lines, (file, meanings, { item }) => new Hints(file, meanings).walk(item.node).found);
