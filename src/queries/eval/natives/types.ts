// What macros may ask about the type of a node.
import type { Context } from "../../../engine/api.ts";
import { skipTypeDesc } from "../../../ir/builtin-types.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { normalize } from "../../../ir/names.ts";
import { type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { sameType, type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { TYPE_ORDINALS } from "../../../ir/type-ordinals.ts";
import { definitions, sources, typeSources, typeTrees } from "../../catalog.ts";
import { offsetOfField, sizeAndAlign } from "../../types/size.ts";
import type { Machine } from "../machine.ts";
import { fault } from "../runtime/faults.ts";
import type { Value } from "../runtime/values.ts";
import type { Natives, NativeSite } from "./native.ts";
import type { MaybeNode } from "./nodes.ts";
import { symOf } from "./symbols.ts";
import { editableCopy } from "./tree-copies.ts";
import { isAlias, type Spelling, typeTree, withoutAlias, withParametersOf } from "./type-trees.ts";

const [NO_TYPE, ALIAS, GENERIC_INVOCATION, GENERIC_INSTANCE, CONCEPT, CONCEPT_INSTANCE] = [0, 4, 9, 11, 52, 53];

const typeOf = (n: MaybeNode): Type | undefined => n?.type ?? (n?.sym?.has(SymFlag.Fresh) ? undefined : n?.sym?.type);
const requiredType = (n: MaybeNode): Type => typeOf(n) ?? fault(EvaluationErrors.NodeWithoutType());

function typeKind(type: Type | undefined): number {
  if (!type) return NO_TYPE;
  const { alias, decl, kids, kind } = type;
  const isInstance = decl !== undefined && kind < TypeKind.Range && kids.length > 0;
  if (alias?.args.length || (isInstance && !(decl.flags & TypeFlag.Anonymous)))
    return type.open ? GENERIC_INVOCATION : GENERIC_INSTANCE;
  return isAlias(type) ? ALIAS : TYPE_ORDINALS[kind];
}

/** A parameter whose type is written as a concept of the `concept x` form keeps that kind in an instance. */
function conceptKind(cx: Context, sym: Sym | undefined): number | undefined {
  const written = sym?.notes?.namesClass ? sym.notes.typeClass : undefined;
  const source = written && cx.latest(typeSources, written.decl!.key);
  if (source?.body.kind !== NodeKind.TypeClassTy) return undefined;
  if (cx.latest(typeTrees, source.sym.key)!.typeBody.kids[0].kind === NodeKind.Empty) return undefined;
  return written!.kind === TypeKind.Concept && written!.kids.length === 0 ? CONCEPT : CONCEPT_INSTANCE;
}

/** The name of that concept, which stands for the type that matched it. */
function matchedConcept(cx: Context, { sym, pos }: Node, type: Type): Node | undefined {
  if (conceptKind(cx, sym) === undefined) return undefined;
  const { typeClass, namesClass } = sym!.notes!;
  const concept = cx.latest(typeSources, typeClass!.decl!.key)!.sym;
  return editableCopy(symNode(concept.with({ type, generics: undefined, notes: { typeClass, namesClass } }), pos));
}

const SPELLINGS: Readonly<Record<string, Spelling>> = {
  gettype: "outline",
  gettypeinst: "instance",
  gettypeimpl: "implementation",
};

/** The type of a routine with a body is spelt without its effects, written or inferred. */
function declaredType(cx: Context, n: MaybeNode): Type {
  const type = requiredType(n);
  if (!type.traits) return type;
  const { callConv, explicitConv, iterator, inferredRaises, inferredTags } = type.traits;
  const hasBody = inferredRaises || inferredTags || (n!.sym && cx.latest(definitions, n!.sym.key));
  return hasBody ? type.with({ traits: { callConv, explicitConv, iterator } }) : type;
}

/** The type of a routine without a body has all the routine's pragmas, before its calling convention. */
function withOwnPragmas(cx: Context, routine: Sym | undefined, tree: Node): Node {
  const isSupplied =
    tree.kind === NodeKind.ProcTy && routine?.params && !routine.generics && !cx.latest(definitions, routine.key);
  const written =
    isSupplied && (routine.magic ?? routine.external) ? cx.latest(sources, routine.key)?.pragmas : undefined;
  if (!written?.kids.length) return tree;
  return editableCopy(tree.copy([tree.signature, written.copy([...written.kids, ...tree.last.kids.slice(-1)])]));
}

function getType({ cx }: Machine, { callee }: NativeSite, n: MaybeNode): Value {
  const name = normalize(callee.name);
  if (name === "typekind") return conceptKind(cx, n?.sym) ?? typeKind(typeOf(n));
  const type = declaredType(cx, n);
  const concept = name === "gettypeinst" ? matchedConcept(cx, n!, type) : undefined;
  if (concept) return concept;
  return name === "gettypeinstskipalias"
    ? typeTree(cx, withoutAlias(type), "instance", n!.pos)
    : withOwnPragmas(cx, n!.sym, withParametersOf(n!.sym, typeTree(cx, type, SPELLINGS[name], n!.pos)));
}

/** What the library gives for a size that only the C compiler knows. */
const UNKNOWN_SIZE = -3;

function measure({ cx }: Machine, { callee }: NativeSite, n: MaybeNode): number {
  if (callee.name !== "getOffset") {
    const measured = sizeAndAlign(cx, skipTypeDesc(requiredType(n)));
    return Number(measured?.[callee.name === "getSize" ? "size" : "align"] ?? UNKNOWN_SIZE);
  }
  const field = symOf(n);
  if (field.kind !== SymKind.Field) fault(EvaluationErrors.SymbolNotField());
  const owner = field.owner === undefined ? undefined : cx.latest(typeSources, field.owner)?.sym.type;
  return Number(
    (owner && offsetOfField(cx, owner.kind === TypeKind.Object ? owner : owner.elem, field)) ?? UNKNOWN_SIZE,
  );
}

export const TYPE_NATIVES = {
  NGetType: getType,
  NSizeOf: measure,
  SameNodeType: (_m, _, a: MaybeNode, b: MaybeNode) => {
    const [first, second] = [typeOf(a), typeOf(b)];
    return first && second ? sameType(skipTypeDesc(first), skipTypeDesc(second)) : first === second;
  },
} satisfies Natives;
