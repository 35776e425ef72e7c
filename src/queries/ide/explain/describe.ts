// Symbols and types as a reader wants them: their declaration as text, and the place of their name.
import type { TypeAnswer } from "../../../ir/answers.ts";
import { isVoid } from "../../../ir/builtin-types.ts";
import type { Effects } from "../../../ir/definition.ts";
import { fromBytes, normalize } from "../../../ir/names.ts";
import { fileOfAnchor, type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { itemLine } from "../../catalog.ts";
import { declarationsOf } from "../../modules/declarations.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import type { Program } from "../program.ts";
import { plainName } from "../recheck/recording.ts";
import type { Span, SymbolInfo, SymbolKind } from "../results.ts";

const LONGEST_VALUE = 120;

export const lowerFirst = (word: string): string => word[0].toLowerCase() + word.slice(1);

export const kindOf = ({ kind }: Pick<Sym, "kind">): SymbolKind =>
  kind === SymKind.Temp ? "let" : (lowerFirst(SymKind[kind]) as SymbolKind);

export const typeText = (type: Type): string => fromBytes(typeToString(type, { asWritten: true }));

export function describeType(type: Type): TypeAnswer {
  const parts = type.alias?.args.length ? type.alias.args : type.kids;
  const kind = type.kind <= TypeKind.Pointer ? TypeKind[type.kind].toLowerCase() : lowerFirst(TypeKind[type.kind]);
  const declaration = (type.alias?.decl ?? type.decl)?.key;
  return { text: typeText(type), kind, declaration, arguments: parts.map(describeType) };
}

function valueText(value: Node): string {
  const text = fromBytes(renderTree(value.kind === NodeKind.HiddenStdConv ? value.last : value)).replace(/\n\s*/g, " ");
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text;
}

export const nameText = (sym: Sym): string => fromBytes(plainName(sym));
const quotedName = (sym: Sym): string =>
  /^[\w\x80-\xff]+$/.test(plainName(sym)) ? nameText(sym) : `\`${nameText(sym)}\``;

export const typedName = (sym: Sym): string =>
  `${quotedName(sym)}: ${typeText(sym.type)}${sym.value && sym.kind !== SymKind.EnumField ? ` = ${valueText(sym.value)}` : ""}`;

export const isWritten = (generic: Sym): boolean => !((generic.type.decl?.flags ?? 0) & TypeFlag.Implicit);

function genericText(generic: Sym): string {
  const constraint = generic.type.constraint;
  return nameText(generic) + (constraint ? `: ${typeText(constraint)}` : "");
}

function genericsText({ generics = [] }: Sym): string {
  const written = generics.filter(isWritten).map(genericText);
  return written.length > 0 ? `[${written.join(", ")}]` : "";
}

export interface SignatureParts {
  readonly head: string;
  readonly parameters: readonly string[];
  readonly tail: string;
}

/** Of a routine, or of a value that can be called. */
export function signatureParts(sym: Sym): SignatureParts {
  const { result, params: types } = sym.type;
  const unnamed = (type: Type, i: number): string => `${fromBytes(sym.type.names?.[i] ?? "_")}: ${typeText(type)}`;
  return {
    head: `${sym.params ? kindOf(sym) : "proc"} ${quotedName(sym)}${genericsText(sym)}(`,
    parameters: sym.params?.map(typedName) ?? types.map(unnamed),
    tail: isVoid(result) ? ")" : `): ${typeText(result)}`,
  };
}

export function declarationText(sym: Sym): string {
  if (isRoutineKind(sym.kind)) {
    const { head, parameters, tail } = signatureParts(sym);
    return head + parameters.join(", ") + tail;
  }
  switch (sym.kind) {
    case SymKind.Module:
      return `module ${nameText(sym)}`;
    case SymKind.Label:
      return `block ${quotedName(sym)}`;
    case SymKind.Type:
      return `type ${quotedName(sym)}${genericsText(sym)}`;
    case SymKind.GenericParam:
      return genericText(sym);
    case SymKind.EnumField:
      return `${typeText(sym.type)}.${quotedName(sym)} = ${sym.position}`;
    case SymKind.Const:
    case SymKind.Let:
    case SymKind.Var:
      return `${kindOf(sym)} ${sym.type.kind === TypeKind.Error ? quotedName(sym) : typedName(sym)}`;
    default:
      return typedName(sym);
  }
}

export function effectsText({ raises, tags, sideEffects, gcUnsafe }: Effects): string {
  const list = (types: readonly Type[]): string => `[${types.map(typeText).join(", ")}]`;
  const marks = [sideEffects ? "" : ", noSideEffect", gcUnsafe ? "" : ", gcsafe"];
  return `{.raises: ${list(raises)}, tags: ${list(tags)}${marks.join("")}.}`;
}

/** The generic of an instance, and the definition of a routine that was known only by its forward declaration. */
export function definitionOf({ reader }: Program, sym: Sym): Sym {
  if (!isRoutineKind(sym.kind)) return sym;
  const { key } = sym.origin ?? sym;
  const found = declarationsOf(reader, normalize(sym.name)).findLast((d) => d.key === key && !d.forwarded);
  return found?.sym.get() ?? sym;
}

export function spanOf(program: Program, sym: Sym): Span | undefined {
  if (sym.kind === SymKind.Module) return { file: sym.module, line: 1, column: 1, endLine: 1, endColumn: 1 };
  return sym.kind === SymKind.Field && !sym.owner ? undefined : spanOfName(program, sym.pos);
}

export function spanOfName(program: Program, pos: Pos): Span | undefined {
  const { anchor, col } = pos;
  const file = fileOfAnchor(anchor);
  if (file === "") return undefined;
  const line = program.reader.probe(itemLine, anchor) + pos.line;
  const written = program.fileAt(file)?.map.lineText(line)?.slice(col) ?? "";
  const length = /^(`[^`]*`|[\w\x80-\xff]*)/.exec(written)![0].length;
  return { file, line, column: col + 1, endLine: line, endColumn: col + 1 + length };
}

export const symbolInfo = (program: Program, sym: Sym): SymbolInfo => ({
  name: nameText(sym),
  kind: kindOf(sym),
  text: declarationText(sym),
  span: spanOf(program, sym),
});
