// What macros may ask about symbols: their declarations, owners, hashes and effects.
import { basename } from "node:path";
import type { Context } from "../../../engine/api.ts";
import { Types } from "../../../ir/builtin-types.ts";
import type { Definition, Effects } from "../../../ir/definition.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { digest, GENERATED_KEY, toBytes, UNPACKED_TUPLE, withoutGensym } from "../../../ir/names.ts";
import { emptyNode, leaf, Node, NodeKind, type Pos, rewrite, RoutinePart, symNode, treeKey } from "../../../ir/node.ts";
import { isLocal, isRoutineKind, isVariable, sourceKey, Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { definitions, inferredEffects, sources, routineDocs, typeSources, typeTrees } from "../../catalog.ts";
import { withDocs } from "../../syntax/doc-comments.ts";
import { enumLayout } from "../../types/structure.ts";
import type { Machine } from "../machine.ts";
import { fault } from "../runtime/faults.ts";
import { Str } from "../runtime/text.ts";
import { macroView } from "../view/macro-view.ts";
import type { Native, Natives, NativeSite } from "./native.ts";
import { type MaybeNode, newNode, orNil } from "./nodes.ts";
import { withSubscriptCalls } from "../view/subscript-calls.ts";
import { keyOfResult, withForms, writtenForms } from "../view/written-forms.ts";
import { transformedBody } from "./transformed.ts";
import { editableCopy, finishedCopy } from "./tree-copies.ts";
import { typeTree } from "./type-trees.ts";

export const symOf = (n: Node | null): Sym =>
  (n?.kind === NodeKind.Sym && n.sym) || fault(EvaluationErrors.NodeNotSymbol());
const nodeOf = (sym: Sym, pos: Pos): Node => editableCopy(symNode(sym, pos));

/** An enum's value has an implementation only if it was given a text. */
function enumText(cx: Context, { key, name, type, pos }: Sym): Node | undefined {
  const values = type.kind === TypeKind.Enum ? enumLayout(cx, type).values : [];
  const text = values.find(({ sym }) => sym.key === key)?.text ?? name;
  return text === name ? undefined : leaf(NodeKind.StrLit, pos, text, Types.string);
}

function treeOf(cx: Context, { sym, header, body, result }: Definition): Node {
  const forms = new Map(cx.latest(writtenForms, sym.key)?.map((form) => [keyOfResult(form.result), form]));
  const kids = header.kids.with(RoutinePart.Body, withForms(forms, body));
  return header.copy(result ? [...kids, symNode(result, result.pos)] : kids);
}

/** The unnamed object in `Name = ref object` has the definition of `Name`, without the `ref`. */
function targetDefinition(def: Node, named: Sym, target: Sym): Node {
  const body = def.typeBody;
  if (body.kind !== NodeKind.RefTy && body.kind !== NodeKind.PtrTy) return def;
  const sym = target.with({ pos: named.pos, flags: named.flags & SymFlag.Exported });
  const name = rewrite(def.name, (n) => (n.sym?.key === named.key ? symNode(sym, n.pos) : undefined));
  return def.copy([name, def.typeParams, body.last]);
}

function declarationOf(cx: Context, sym: Sym): Node | undefined {
  if (sym.kind === SymKind.Type) {
    if (sym.magic && sym.type.kind < TypeKind.Enum) return undefined;
    const decl = sym.type.alias?.decl ?? sym.type.decl;
    const source = cx.latest(typeSources, sym.key) ?? (decl && cx.latest(typeSources, decl.key));
    const isTarget = source && source.sym.key !== sym.key && sym.type.kind === TypeKind.Object && !sym.type.alias;
    const node = source && cx.latest(typeTrees, source.sym.key);
    return isTarget ? targetDefinition(node!, source.sym, sym) : node;
  }
  const definition = isRoutineKind(sym.kind) ? cx.latest(definitions, sym.key) : undefined;
  if (definition) return treeOf(cx, definition);
  if (sym.kind === SymKind.EnumField) return enumText(cx, sym);
  const source = cx.latest(sources, sourceKey(sym)) ?? (sym.origin && cx.latest(sources, sym.origin.key));
  const form = source && isVariable(sym) ? cx.latest(writtenForms, sym.key)?.[0] : undefined;
  // A macro may have declared the variable again, with another value.
  if (form && treeKey(form.result) === treeKey(source!)) return form.written;
  if (source || sym.kind !== SymKind.Const) return source;
  return new Node(NodeKind.ConstDef, sym.pos, [symNode(sym, sym.pos), emptyNode(sym.pos), sym.value!]);
}

function getImpl({ cx, host }: Machine, _: NativeSite, n: MaybeNode): Node {
  const sym = symOf(n?.kind === NodeKind.VarTy ? n.operand : n);
  const stored = declarationOf(cx, sym);
  const docs =
    stored && isRoutineKind(sym.kind) ? cx.latest(routineDocs, sym.origin?.key ?? sourceKey(sym)) : undefined;
  const declaration = docs ? withDocs(stored!, docs) : (stored ?? host.localSource(sym));
  return declaration ? macroView(cx, withSubscriptCalls(declaration)) : newNode(NodeKind.NilLit, n!.pos);
}

function getImplTransformed(machine: Machine, site: NativeSite, n: MaybeNode): Node {
  const { cx, host } = machine;
  const definition = cx.latest(definitions, symOf(n).key);
  if (!definition) return getImpl(machine, site, n);
  const body = transformedBody(cx, definition.body, () => host.freshKey());
  return macroView(cx, treeOf(cx, { ...definition, body }));
}

function genSym({ host }: Machine, { pos }: NativeSite, kind: SymKind, ident: Str): Node {
  const [key, name] = [GENERATED_KEY + host.freshKey(), withoutGensym(ident.toString()) || ":tmp"];
  const sym = new Sym({ key, name, kind, module: host.module, pos, type: Types.void, flags: SymFlag.Fresh });
  return nodeOf(sym, pos).withType(undefined);
}

const declaredUnder = (cx: Context, key: string): Sym | undefined =>
  (cx.latest(definitions, key) ?? cx.latest(typeSources, key))?.sym ?? cx.latest(sources, key)?.name.sym;

function ownerOf({ cx, host }: Machine, _: NativeSite, n: MaybeNode): Node {
  const { owner, module, pos, kind } = symOf(n);
  if (kind === SymKind.Module) return newNode(NodeKind.NilLit, pos);
  const enclosing = owner === undefined ? undefined : (host.localOwner(symOf(n)) ?? declaredUnder(cx, owner));
  const name = toBytes(basename(module).replace(/\.\w+$/, ""));
  return nodeOf(enclosing ?? new Sym({ key: module, name, kind: SymKind.Module, module, pos, type: Types.void }), pos);
}

/** Changes whenever the routine, or one that it reaches, does; but not with the names of locals. */
function bodyHash(cx: Context, root: Sym): string {
  const reached = new Map([[root.key, root]]);
  const locals = new Map<string, number>();
  const describe = (n: Node): string => {
    if (!n.sym) return n.kids.length > 0 ? `${n.kind}(${n.kids.map(describe).join()})` : treeKey(n);
    if (isLocal(n.sym))
      return `${locals.get(n.sym.key) ?? locals.set(n.sym.key, locals.size).size - 1}:${n.sym.type.id}`;
    if (isRoutineKind(n.sym.kind) && !reached.has(n.sym.key)) reached.set(n.sym.key, n.sym);
    return n.sym.key + (n.sym.value ? treeKey(n.sym.value) : "");
  };
  let hash = "";
  for (const { key } of reached.values()) {
    const body = cx.latest(definitions, key)?.body ?? cx.latest(sources, key);
    hash = digest(hash + (body ? describe(body) : key));
  }
  return hash;
}

function effectsOf({ cx }: Machine, n: MaybeNode): Partial<Effects> {
  const sym = symOf(n);
  const traits = sym.type.traits;
  const inferred = cx.latest(inferredEffects, sym.key);
  return {
    raises: traits?.raises ?? inferred?.raises,
    tags: traits?.tags ?? inferred?.tags,
    sideEffects: !traits?.noSideEffect && (inferred?.sideEffects ?? true),
    gcUnsafe: !traits?.gcSafe && !traits?.noSideEffect && (inferred?.gcUnsafe ?? true),
  };
}

/** A generic parameter counts as a type, unless it is written as one that stands for a value. */
function shownKind({ kind, name, type }: Sym): SymKind {
  if (kind === SymKind.Temp && name === UNPACKED_TUPLE) return SymKind.Let;
  const flags = type.decl?.flags ?? 0;
  return kind === SymKind.GenericParam && (!(flags & TypeFlag.StaticParam) || flags & TypeFlag.Implicit)
    ? SymKind.Type
    : kind;
}

const effectList =
  (select: (machine: Machine, n: MaybeNode) => readonly Type[] | undefined): Native =>
  (machine, { pos }, n: MaybeNode) => {
    const kids = (select(machine, n) ?? []).map((type) => typeTree(machine.cx, type, "instance", pos));
    return new Node(NodeKind.Bracket, pos, kids);
  };

const orderedEffects = (list: "raises" | "tags"): Native =>
  effectList((machine, n) => machine.host.inOrderOfCode(symOf(n), list, effectsOf(machine, n)[list] ?? []));

export const SYMBOL_NATIVES = {
  GetImpl: getImpl,
  GetImplTransf: getImplTransformed,
  NGenSym: genSym,
  NSymKind: (_m, _, n: MaybeNode) => shownKind(symOf(n)),
  SymOwner: ownerOf,
  SymIsInstantiationOf: (_m, _, instance: MaybeNode, generic: MaybeNode) =>
    symOf(instance).origin?.key === symOf(generic).key,
  NSigHash: (_m, _, n: MaybeNode) => new Str(digest(`${symOf(n).key} ${symOf(n).type.canon.id}`)),
  NBindSym: ({ host }, { pos }, name: Str | MaybeNode, rule: number) => {
    const tree = name instanceof Str ? newNode(NodeKind.StrLit, pos, name.toString()) : finishedCopy(name, pos);
    return editableCopy(host.bindSym(tree, rule));
  },
  "macros.symBodyHash": ({ cx }, _, n: MaybeNode) => new Str(bodyHash(cx, symOf(n))),
  "macros.isExported": (_m, _, n: MaybeNode) => symOf(n).has(SymFlag.Exported),
  "typetraits.hasClosureImpl": (_m, _, n: MaybeNode) => (n?.sym?.type ?? orNil(n).type)?.traits?.callConv === "closure",
  "effecttraits.getRaisesListImpl": orderedEffects("raises"),
  "effecttraits.getTagsListImpl": orderedEffects("tags"),
  "effecttraits.getForbidsListImpl": effectList((_, n) => symOf(n).type.traits?.forbids),
  "effecttraits.isGcSafeImpl": (machine, _, n: MaybeNode) => !effectsOf(machine, n).gcUnsafe,
  "effecttraits.hasNoSideEffectsImpl": (machine, _, n: MaybeNode) => !effectsOf(machine, n).sideEffects,
} satisfies Natives;
