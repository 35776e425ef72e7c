// Which object types inherit from which, and what implements a method or a forward declaration.
import { isPointerTo } from "../../../ir/builtin-types.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, type TypeDecl, TypeKind } from "../../../ir/type.ts";
import { layouts, methodBase, methods, typeSources } from "../../catalog.ts";
import { typeBodies, typeRecipes } from "../../sem/facts.ts";
import { declarationText, definitionOf, nameText, spanOf } from "../explain/describe.ts";
import type { Program } from "../program.ts";
import type { Caller, Place, Span } from "../results.ts";
import { requireMeaning } from "./lookup.ts";

/** The object that a type is, or points to. */
function objectOf({ reader }: Program, written: Type): TypeDecl | undefined {
  const shape =
    written.kind === TypeKind.Generic ? (reader.latest(typeRecipes, written.decl!.key)?.shape ?? written) : written;
  const type = isPointerTo(shape) && shape.kids.length > 0 ? shape.elem : shape;
  return type.kind === TypeKind.Object ? type.decl : undefined;
}

const leftmost = (n: Node): Sym | undefined => n.sym ?? (n.kids.length > 0 ? leftmost(n.kids[0]) : undefined);

/** A generic object has no layout, so its parent is read from its definition. */
function parentOf(program: Program, key: string): TypeDecl | undefined {
  const layout = program.reader.latest(layouts, key);
  if (layout) return layout.kind === "object" ? layout.base?.decl : undefined;
  const body = program.reader.latest(typeBodies, key)?.node;
  const parent = body?.kind === NodeKind.ObjectTy ? leftmost(body.inheritance) : undefined;
  return parent && objectOf(program, parent.type);
}

/** The keys of the objects that inherit directly, by the key of their parent. */
function childrenByParent(program: Program): Map<string, string[]> {
  const children = new Map<string, string[]>();
  for (const key of program.inspector.keysOf(typeSources)) {
    const parent = parentOf(program, key)?.key;
    if (parent !== undefined) children.set(parent, [...(children.get(parent) ?? []), key]);
  }
  return children;
}

function described(program: Program, keys: readonly string[]): Caller[] {
  const found = keys.flatMap((key): Caller[] => {
    const sym = program.reader.latest(typeSources, key)?.sym;
    const span = sym && spanOf(program, sym);
    return span ? [{ name: nameText(sym), kind: "type", text: declarationText(sym), span, whole: span }] : [];
  });
  return found.sort(({ span: a }, { span: b }) => a.file.localeCompare(b.file, "en") || a.line - b.line);
}

/** That of the type which the name at a place means, or which its value has. */
const objectKeysAt = (program: Program, place: Place): string[] =>
  requireMeaning(program, place).syms.flatMap(({ type }) => objectOf(program, type)?.key ?? []);

export const typesAt = (program: Program, place: Place): Caller[] => described(program, objectKeysAt(program, place));

export const supertypes = (program: Program, place: Place): Caller[] =>
  described(
    program,
    objectKeysAt(program, place).flatMap((key) => parentOf(program, key)?.key ?? []),
  );

export function subtypes(program: Program, place: Place): Caller[] {
  const children = childrenByParent(program);
  return described(
    program,
    objectKeysAt(program, place).flatMap((key) => children.get(key) ?? []),
  );
}

/** A method and its overrides, the body of another routine, or all that inherits from an object type. */
export function implementations(program: Program, place: Place): Span[] {
  const { reader } = program;
  return requireMeaning(program, place).syms.flatMap((sym) => {
    if (isRoutineKind(sym.kind)) {
      const base = sym.kind === SymKind.Method ? reader.latest(methodBase, (sym.origin ?? sym).key) : undefined;
      const family = base === undefined ? [sym] : reader.facts(methods, base);
      return family.flatMap((each) => spanOf(program, definitionOf(program, each)) ?? []);
    }
    const children = childrenByParent(program);
    const descendants = new Set(children.get(objectOf(program, sym.type)?.key ?? ""));
    for (const key of descendants) for (const child of children.get(key) ?? []) descendants.add(child);
    return described(program, [...descendants]).map(({ span }) => span);
  });
}
