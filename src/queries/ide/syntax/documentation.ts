// A declaration's doc comment and text, read from its file when someone asks.
import { fromBytes } from "../../../ir/names.ts";
import { fileOfAnchor, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { Token } from "../../syntax/lexer/token.ts";
import type { Program } from "../program.ts";
import type { SourceFile } from "../source-file.ts";

const LONGEST_DEFINITION = 30;

/** What lies between a declared name and its declaration. */
const WRAPPERS = [NodeKind.Postfix, NodeKind.PragmaExpr];

/** The name at `offset`, and then what wraps it, up to the declaration. */
function declarationPath(file: SourceFile, offset: number): Node[] {
  const path = file.pathTo(offset);
  return path.slice(0, path.findIndex((n, index) => index > 0 && !WRAPPERS.includes(n.kind)) + 1);
}

function leadingComment(body: Node): string | undefined {
  const first = body.kids.at(0);
  return first?.kind === NodeKind.CommentStmt ? first.text : undefined;
}

function typeComment(n: Node): string | undefined {
  const isBody = n.kind === NodeKind.ObjectTy || n.kind === NodeKind.RefTy || n.kind === NodeKind.PtrTy;
  return n.comment ?? (isBody && n.kids.length > 0 ? typeComment(n.last) : undefined);
}

export function documentationAt(file: SourceFile, offset: number): string {
  const path = declarationPath(file, offset);
  const declaration = path.at(-1);
  if (!declaration) return "";
  const own = path.find((n) => n.comment !== undefined && n.kind !== NodeKind.EnumTy)?.comment;
  const inner = isRoutineDef(declaration)
    ? leadingComment(declaration.last)
    : declaration.kind === NodeKind.TypeDef
      ? typeComment(declaration.last)
      : undefined;
  return fromBytes(own ?? inner ?? "");
}

export function moduleDocumentation({ map: { words, text } }: SourceFile): string {
  const [first] = words;
  if (first?.token !== Token.Comment) return "";
  return fromBytes(text.slice(first.start, first.end).replace(/^[ \t]*##\[? ?|\]##$/gm, "")).trim();
}

export function documentationOf(program: Program, sym: Sym): string {
  const file = program.fileAt(sym.kind === SymKind.Module ? sym.module : fileOfAnchor(sym.pos.anchor));
  if (!file || sym.kind === SymKind.Result) return "";
  return sym.kind === SymKind.Module ? moduleDocumentation(file) : documentationAt(file, file.offsetOf(sym.pos));
}

/** A type's definition as it is written. */
export function writtenDefinition(program: Program, sym: Sym): string | undefined {
  const file = program.fileAt(fileOfAnchor(sym.pos.anchor));
  const definition = file && declarationPath(file, file.offsetOf(sym.pos)).at(-1);
  if (definition?.kind !== NodeKind.TypeDef) return undefined;
  const { start, end } = file!.extentOf(definition);
  const indent = file!.map.lineText(file!.placeAt(start).line)!.search(/\S/);
  const lines = fromBytes(file!.text.slice(start, end)).split(/\r?\n/);
  const shown = lines.slice(0, LONGEST_DEFINITION).map((line, i) => (i === 0 ? line : line.slice(indent)));
  return `type ${[...shown, ...(lines.length > shown.length ? ["  ..."] : [])].join("\n")}`;
}
