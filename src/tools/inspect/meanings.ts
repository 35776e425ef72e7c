// The views `symbol` and `type`: what the names and expressions of a line mean.
import { basename } from "node:path";
import type { Context } from "../../engine/api.ts";
import { isVoid, skipModifiers, skipTypeDesc, typeDescOf } from "../../ir/builtin-types.ts";
import { fieldsOf } from "../../ir/layout.ts";
import { fromBytes, toBytes, withoutGensym } from "../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../ir/node.ts";
import { isRoutineKind, type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { promisesOf } from "../../queries/effects/signature.ts";
import { lowerFirst } from "../../queries/ide/explain/describe.ts";
import { quoted } from "../../queries/sem/advice/conversions.ts";
import { signatureText } from "../../queries/sem/overload/explain.ts";
import { expressionText, typeToString } from "../../queries/types/render.ts";
import { offsetOfField, sizeAndAlign } from "../../queries/types/size.ts";
import { knownLayout } from "../../queries/types/structure.ts";
import { linesOf } from "../driver/session.ts";
import { type Entry, placeData } from "./entries.ts";
import type { Findings } from "./items.ts";
import type { Target } from "./request.ts";

const isTopLevel = ({ owner, kind }: Sym): boolean => owner === undefined && kind !== SymKind.GenericParam;
const typeText = (type: Type): string => fromBytes(typeToString(type));

/** Those on the target's line, from left to right; with a column, those that start last before it. */
function selected<T extends { pos: Pos }>(cx: Context, all: readonly T[], { file, line, column }: Target): T[] {
  const lineOf = linesOf(cx);
  const found = all
    .filter(({ pos }) => fileOfAnchor(pos.anchor) === file && (line === undefined || lineOf(pos) === line))
    .sort((a, b) => lineOf(a.pos) - lineOf(b.pos) || a.pos.col - b.pos.col);
  const nearest = column === undefined ? undefined : found.findLast(({ pos }) => pos.col < column);
  return column === undefined ? found : found.filter(({ pos }) => pos.col === nearest?.pos.col);
}

function flagsOf(sym: Sym): string[] {
  const names = Object.keys(SymFlag).filter((name) => Number.isNaN(Number(name))) as (keyof typeof SymFlag)[];
  return names.filter((name) => sym.has(SymFlag[name])).map(lowerFirst);
}

function effectsData(cx: Context, sym: Sym): object | undefined {
  if (!isRoutineKind(sym.kind) || sym.kind >= SymKind.Macro || sym.generics) return undefined;
  const { raises, tags, noSideEffect = false, gcSafe = false } = promisesOf(cx, sym);
  return { raises: raises?.map(typeText), tags: tags?.map(typeText), noSideEffect, gcSafe };
}

function symbolEntry(cx: Context, sym: Sym): Entry {
  const [name, kind] = [withoutGensym(sym.name), lowerFirst(SymKind[sym.kind])];
  const value = sym.value && expressionText(sym.value, { cx });
  const plain = `${kind} ${name}${sym.kind === SymKind.Module || sym.kind === SymKind.Type ? "" : `: ${typeToString(sym.type)}`}`;
  const declaration = isRoutineKind(sym.kind) ? signatureText(sym) : `${plain}${value ? ` = ${value}` : ""}`;
  const place = `${basename(fileOfAnchor(sym.pos.anchor))}(${linesOf(cx)(sym.pos)}, ${sym.pos.col + 1})`;
  return {
    text: `${declaration}  # ${toBytes(place)}`,
    data: () => ({
      ...{ name: fromBytes(name), kind, type: typeText(sym.type), value: value && fromBytes(value) },
      ...{ flags: flagsOf(sym), magic: sym.magic, effects: effectsData(cx, sym) },
      ...placeData(sym.pos, linesOf(cx)),
    }),
  };
}

export function symbolView(cx: Context, findings: readonly Findings[], target: Target): Entry[] {
  const names = selected(
    cx,
    findings.flatMap(({ names }) => names),
    target,
  );
  const isOwnDeclaration = ({ sym, pos }: (typeof names)[number]): boolean => pos === sym.pos && isTopLevel(sym);
  const shown = names.filter(
    (name) => !name.sym.name.includes(":") && (target.line !== undefined || isOwnDeclaration(name)),
  );
  return [...new Map(shown.map(({ sym }) => [sym.key, sym])).values()].map((sym) => symbolEntry(cx, sym));
}

interface Part {
  readonly name: string;
  readonly type?: string;
  readonly offset?: number;
  readonly ordinal?: number;
}

function partsOf(cx: Context, written: Type): Part[] {
  const type =
    written.kind === TypeKind.Ref && (written.elem.decl?.flags ?? 0) & TypeFlag.Anonymous ? written.elem : written;
  const layout = type.decl && !type.open ? knownLayout(cx, type) : undefined;
  if (layout?.kind === "enum")
    return layout.values.map(({ sym, ordinal }) => ({ name: sym.name, ordinal: Number(ordinal) }));
  if (layout?.kind !== "object") return [];
  const own = fieldsOf(layout.members).map((field) => ({
    name: field.name,
    type: typeToString(field.type),
    offset: offsetOfField(cx, type, field),
  }));
  return [...(layout.base ? partsOf(cx, layout.base) : []), ...own];
}

function typeEntry(cx: Context, subject: string, pos: Pos, type: Type): Entry {
  const plain = skipModifiers(skipTypeDesc(type));
  const extent =
    plain.open || plain.kind >= TypeKind.TypeDesc || plain.kind <= TypeKind.Nil ? undefined : sizeAndAlign(cx, plain);
  const parts = type.kind === TypeKind.TypeDesc ? partsOf(cx, plain) : [];
  const partText = ({ name, type, offset, ordinal }: Part): string =>
    type ? `\n  ${name}: ${type}${offset === undefined ? "" : `  # offset ${offset}`}` : `\n  ${name} = ${ordinal}`;
  return {
    text: `${subject}: ${typeToString(type)}${extent ? `  # size ${extent.size}, align ${extent.align}` : ""}${parts.map(partText).join("")}`,
    data: () => ({
      ...{ expression: fromBytes(subject), type: typeText(type), kind: lowerFirst(TypeKind[plain.kind]) },
      ...{ size: extent?.size, align: extent?.align, ...placeData(pos, linesOf(cx)) },
      parts:
        parts.length > 0
          ? parts.map((part) => ({ ...part, name: fromBytes(part.name), type: part.type && fromBytes(part.type) }))
          : undefined,
    }),
  };
}

export function typeView(cx: Context, findings: readonly Findings[], target: Target): Entry[] {
  const declared = findings
    .flatMap(({ names }) => names)
    .filter(({ sym, pos }) => pos === sym.pos && sym.kind !== SymKind.Module && !sym.name.includes(":"))
    .filter(({ sym }) => target.line !== undefined || isTopLevel(sym))
    .map(({ sym, pos }) => ({
      subject: withoutGensym(sym.name),
      pos,
      type: sym.kind === SymKind.Type ? typeDescOf(sym.type) : sym.type,
    }));
  const computed = (target.line === undefined ? [] : findings.flatMap(({ expressions }) => expressions))
    .filter(({ checked }) => !isVoid(checked.type))
    .map(({ written, checked }) => ({ subject: quoted(written).slice(1, -1), pos: written.pos, type: checked.type! }));
  const found = selected(cx, [...declared, ...computed], target);
  const unique = new Map(found.map((entry) => [`${entry.pos.anchor} ${entry.pos.line} ${entry.subject}`, entry]));
  return [...unique.values()].map(({ subject, pos, type }) => typeEntry(cx, subject, pos, type));
}
