// Questions about run-time types that lowering and the printers share, and that need no layout.
import { isCompileTimeOnly, isOpenArray } from "../builtin-types.ts";
import { type Sym, SymFlag } from "../symbol.ts";
import { type Type, TypeKind } from "../type.ts";

export const isReference = (type: Type): boolean =>
  type.kind === TypeKind.Var || type.kind === TypeKind.Out || type.kind === TypeKind.Lent;
export const isView = (type: Type): boolean => isReference(type) || isOpenArray(type);
export const isClosure = (type: Type): boolean => type.kind === TypeKind.Proc && type.traits!.callConv === "closure";
export const isImported = (type: Type): boolean => type.decl?.external?.imported === true;
export const hasStorage = (type: Type): boolean => type.kind !== TypeKind.Void && !isCompileTimeOnly(type);

/** An object, tuple or array. */
export const hasParts = ({ kind }: Type): boolean =>
  kind === TypeKind.Object || kind === TypeKind.Tuple || kind === TypeKind.Array;

/** A variable with static storage, the program's own or a foreign one. */
export const isStatic = (sym: Sym): boolean => sym.has(SymFlag.Global) || sym.external?.imported === true;
