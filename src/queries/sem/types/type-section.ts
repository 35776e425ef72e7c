// `type` sections. Their types may mention each other in any order, so each is named when first needed, and the
// fields are checked afterwards.
import { Types } from "../../../ir/builtin-types.ts";
import { CompileError, fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { fieldsOf, type Layout } from "../../../ir/layout.ts";
import { GENSYM_MARK, normalize, withoutGensym } from "../../../ir/names.ts";
import { emptyNode, isCall, Node, NodeKind, type Pos, someNode } from "../../../ir/node.ts";
import { isVariable, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { Type, type TypeDecl, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { compilerProcs, layouts, typeSources, typeTrees } from "../../catalog.ts";
import { withoutComments } from "../../syntax/doc-comments.ts";
import { isSystemSymbol } from "../../types/library.ts";
import { findPart, inlineParts } from "../../types/parts.ts";
import { hasIllegalRecursion, isMadeOfItself } from "../../types/validity.ts";
import { type Checker, derive, inMode, inScope, isEnabled, Mode, type Scope, scopeHere } from "../checker.ts";
import { declare, type DeclaredName, declaredName, nameNode, newSym } from "../declare.ts";
import { checkExpr, markChecked, Use } from "../expr/check.ts";
import { typeBodies, typeRecipes } from "../facts.ts";
import { bindGenericCode } from "../generics/bind-body.ts";
import { spelling } from "../lookup.ts";
import { Overloads } from "../overload/candidates.ts";
import { verifyTypePragmas } from "../pragmas/consistency.ts";
import { expandTypePragma } from "../pragmas/macro-pragmas.ts";
import { readPragmas } from "../pragmas/pragmas.ts";
import type { Pragmas } from "../pragmas/record.ts";
import { expectKids, failIllFormed, recovering } from "../report.ts";
import { declareGenericParams } from "../routines/generic-params.ts";
import { checkEnumBody } from "./enum-body.ts";

import { hasOpenFields, requireFieldTypes, typeFeatures } from "./generic-body.ts";
import { magicType } from "./magic-types.ts";
import { checkObjectBody } from "./object-body.ts";
import { completedObject, incompleteObject, isIncompleteObject } from "./package-objects.ts";
import { firstUseOfCycle } from "./self-containing.ts";
import { checkType } from "./type-expr.ts";
import { aliasTree } from "./type-tree.ts";
import { typedDefinition } from "./typed-definition.ts";
import { requireFieldType } from "./validity.ts";

const NOMINAL_KINDS: Partial<Record<NodeKind, TypeKind>> = {
  [NodeKind.ObjectTy]: TypeKind.Object,
  [NodeKind.EnumTy]: TypeKind.Enum,
  [NodeKind.DistinctTy]: TypeKind.Distinct,
  [NodeKind.TypeClassTy]: TypeKind.Concept,
};

const nominalKind = (n: Node): TypeKind | undefined => (n.kids.length > 0 ? NOMINAL_KINDS[n.kind] : undefined);

/** What a call of a macro or template expands to, if that may declare an object or enum. */
function expandedBody(c: Checker, n: Node): Node | undefined {
  const head = isCall(n) ? n.callee : undefined;
  const dotted = [n, head].find((part) => part?.kind === NodeKind.DotExpr);
  const callee = dotted?.last ?? head;
  // In `E = F.E`, looking for a routine `E` would meet the type that is being defined.
  if (dotted && c.scope.pending?.has(normalize(spelling(dotted.last) ?? ""))) return undefined;
  if (!callee || spelling(callee) === undefined || n.kind === NodeKind.Infix || !new Overloads(c, callee).hasExpanders)
    return undefined;
  const checked = checkExpr(inMode(c, Mode.TypeOnly), n, undefined, Use.Expansion);
  if (checked.kind !== NodeKind.ComesFrom) return markChecked(checked);
  const { expansion } = checked;
  const only = expansion.kind === NodeKind.StmtList && expansion.kids.length === 1 ? expansion.kids[0] : expansion;
  return expandedBody(c, only) ?? only;
}

function localsFor(c: Checker, body: Node): Sym[] | undefined {
  if (c.scope.topLevel || !someNode(body, (n) => n.sym?.kind === SymKind.Macro)) return undefined;
  const locals: Sym[] = [];
  for (let scope: Scope | undefined = c.scope; scope; scope = scope.parent)
    locals.unshift(...[...(scope.names?.values() ?? [])].flat().filter((sym) => !isVariable(sym)));
  return locals;
}

class TypeDefinition {
  readonly name: DeclaredName;
  private state: "waiting" | "naming" | "named" = "waiting";
  private sym!: Sym;
  /** The scope of the generic parameters. */
  private inner!: Checker;
  /** The object, distinct type or concept that is left to fill in, and its syntax. */
  private nominal: { readonly type: Type; readonly node: Node } | undefined;
  private layout: Layout | undefined;
  /** The right side, if a macro or template wrote it. */
  private expanded: Node | undefined;
  private aliased: Type | undefined;
  /** What a bound call, such as `typeof(x)` in generic code, gave. Macros see the right side with that type. */
  private computed: Type | undefined;
  private writtenPragmas: Node | undefined;
  /** The definition's right side refers to the type being defined. */
  private isCircular = false;

  constructor(
    private readonly c: Checker,
    private readonly def: Node,
    private readonly section: readonly TypeDefinition[],
  ) {
    expectKids(def, 3, 3);
    this.name = declaredName(isIncompleteObject(def) ? def.name.member : def.name);
  }

  private get body(): Node {
    let body = this.expanded ?? this.def.typeBody;
    while ((body.kind === NodeKind.Par || body.kind === NodeKind.StmtList) && body.kids.length === 1)
      body = body.operand;
    return body;
  }

  private nominalType(kind: TypeKind, node: Node, decl: TypeDecl, pragmas: Pragmas, params: readonly Type[]): Type {
    const inherits = kind === TypeKind.Object && node.inheritance.kind === NodeKind.OfInherit && !pragmas.final;
    const flags =
      (decl.flags & ~(pragmas.final ? TypeFlag.Inheritable : 0)) |
      (inherits ? TypeFlag.Inheritable : 0) |
      (kind === TypeKind.Object && params.length > 0 && hasOpenFields(this.c, node) ? TypeFlag.OpenFields : 0) |
      (isSystemSymbol(this.c.cx, decl, "NimNodeObj") ? TypeFlag.SyntaxNode : 0);
    const own = { ...decl, flags };
    if (isIncompleteObject(this.def)) return Type.of({ kind, decl: incompleteObject(this.c, own, this.name.pos) });
    const identity = flags & TypeFlag.Package ? completedObject(this.c, own, this.name.pos) : own;
    const type = Type.of({ kind, decl: identity, kids: params });
    this.nominal = { type, node };
    return type;
  }

  private shape(decl: TypeDecl, pragmas: Pragmas, params: readonly Type[]): Type {
    const { body } = this;
    const kind = nominalKind(body);
    // An enum's values cannot depend on its parameters, so all its instances share them.
    if (kind === TypeKind.Enum && params.length > 0)
      return this.nominalType(kind, body, decl, pragmas, []).with({ alias: { decl, args: params } });
    // Nothing can name the base of `distinct object`, so the object itself serves.
    if (kind === TypeKind.Distinct && nominalKind(body.last) === TypeKind.Object)
      return this.nominalType(TypeKind.Object, body.last, decl, pragmas, params);
    if (kind !== undefined) return this.nominalType(kind, body, decl, pragmas, params);
    const isPointer = body.kind === NodeKind.RefTy || body.kind === NodeKind.PtrTy;
    if (isPointer && body.kids.length > 0 && nominalKind(body.last) === TypeKind.Object) {
      const hidden = { ...decl, key: `${decl.key}:object`, flags: decl.flags | TypeFlag.Anonymous };
      const object = this.nominalType(TypeKind.Object, body.last, hidden, pragmas, params);
      const alias = { decl: { ...decl, external: undefined }, args: params };
      return Type.of({ kind: body.kind === NodeKind.RefTy ? TypeKind.Ref : TypeKind.Ptr, kids: [object], alias });
    }
    if (decl.flags & TypeFlag.BorrowsFields) fail(this.name.pos, PragmaErrors.InvalidPragma.borrowedFields());
    if (body.kind === NodeKind.Empty) fail(this.def.pos, RoutineErrors.ImplementationExpected(this.name.name));
    const target = checkType(this.inner, body);
    if (target.alias?.args.length || target.kind === TypeKind.Param) this.aliased = target;
    if (isCall(body) && body.callee.kind !== NodeKind.Ident) this.computed = target;
    // Unlike `typeof(x)`, `type(x)` does not rename its type.
    const keepsName = this.name.name.includes(GENSYM_MARK) || (isCall(body) && spelling(body.callee) === "type");
    const isHidden = params.length === 0 && !decl.external && keepsName;
    if (isHidden) decl = { ...decl, flags: decl.flags | TypeFlag.Hidden };
    // An alias of a generic's instance or of a C type must keep the arguments or the C name that the old alias holds.
    const keepsAlias =
      params.length === 0 && !decl.external && (target.alias?.args.length || target.alias?.decl.external);
    if (keepsAlias) return target.with({ alias: { ...target.alias, renamed: decl } });
    const isBuiltinClass = target.kind >= TypeKind.Untyped && target.kind <= TypeKind.Anything;
    if (params.length === 0 && (target.kind === TypeKind.Generic || isBuiltinClass)) return target;
    // Without the old name, the type would be shown by its structure.
    if (isHidden && (target.alias || target.decl)) return target;
    const flags = decl.flags | ((target.alias?.decl.flags ?? 0) & TypeFlag.NotNil);
    return target.with({ alias: { decl: { ...decl, flags }, args: params } });
  }

  /** A generic type that contains itself is an error only where it is applied. */
  private genericShape(decl: TypeDecl, pragmas: Pragmas, generics: readonly Sym[]): Type {
    try {
      return this.shape(
        decl,
        pragmas,
        generics.map((param) => param.type),
      );
    } catch (thrown) {
      if (this.isCircular && thrown instanceof CompileError) return Types.error;
      throw thrown;
    }
  }

  private makeSymbol(): void {
    if (this.def.typeParams.kind === NodeKind.Empty) this.expanded = expandedBody(this.c, this.body);
    const { c, name, def, body } = this;
    const legacy = body.kind === NodeKind.ObjectTy && body.kids[0]?.kind === NodeKind.Pragma ? body.kids[0].kids : [];
    const pragmas = readPragmas(c, [...name.pragmas, ...legacy], "type", name);
    this.writtenPragmas = name.pragmas.length > 0 ? pragmas.node : pragmas.notes?.pragmas;
    const blank = newSym(c, name, SymKind.Type, Types.error, pragmas.parts());
    const builtin = pragmas.magic === undefined ? undefined : magicType(pragmas.magic, name.name);
    this.inner = c;
    if (builtin) {
      this.sym = blank.with({ type: builtin });
      return;
    }
    verifyTypePragmas(pragmas, def, body);
    const { external, size, align } = pragmas;
    const flags = pragmas.typeFlags | (isEnabled(c, "sharedfields") ? TypeFlag.SharesFields : 0);
    const decl = { key: blank.key, name: withoutGensym(name.name), module: c.module, flags, external, size, align };
    if (def.typeParams.kind !== NodeKind.GenericParams || def.typeParams.kids.length === 0) {
      const isAny = isSystemSymbol(c.cx, blank, "any");
      this.sym = blank.with({ type: isAny ? Types.anything : this.shape(decl, pragmas, []) });
      return;
    }
    this.inner = inScope(c, Mode.Generic);
    const generics = declareGenericParams(this.inner, def.typeParams, blank.key, external?.imported);
    const shape = this.genericShape(decl, pragmas, generics);
    c.cx.publish(typeRecipes, decl.key, { generics, shape, aliased: this.aliased });
    this.sym = blank.with({ type: Type.of({ kind: TypeKind.Generic, decl }), generics });
  }

  private useOfCycle(): Pos | undefined {
    const bodies = this.section.map(({ name, body }) => [normalize(name.name), body] as const);
    return firstUseOfCycle(bodies, normalize(this.name.name));
  }

  /** Declares the type's name. An enum's values come with it. */
  declareName(): void {
    const { c, name } = this;
    if (this.state === "named") return;
    if (this.state === "naming") {
      this.isCircular = true;
      fail(this.useOfCycle() ?? name.pos, TypeErrors.IllegalRecursion(name.name));
    }
    this.state = "naming";
    try {
      this.makeSymbol();
    } catch (thrown) {
      this.nominal = undefined;
      if (thrown instanceof CompileError) declare(c, (this.sym = newSym(c, name, SymKind.Type, Types.error)), true);
      throw thrown;
    } finally {
      this.state = "named";
    }
    const { sym, body } = this;
    declare(c, sym, name.prior !== undefined);
    if (sym.has(SymFlag.CompilerProc) || sym.magic || isSystemSymbol(c.cx, sym, "Defect"))
      c.cx.publish(compilerProcs, sym.name, sym);
    if (body.kind !== NodeKind.EnumTy || body.kids.length === 0) return;
    this.layout = checkEnumBody(c, sym, this.nominal?.type ?? sym.type, body, name.prior !== undefined);
    if (this.nominal) c.cx.publish(layouts, this.nominal.type.decl!.key, this.layout);
  }

  checkBody(): void {
    const { c, nominal } = this;
    if (!nominal || nominal.type.kind === TypeKind.Enum) return;
    const { type, node } = nominal;
    const generics = this.sym.generics ?? [];
    if (generics.length > 0 || type.kind === TypeKind.Concept) {
      const bound = bindGenericCode(this.inner, node);
      c.cx.publish(typeBodies, type.decl!.key, {
        generics,
        node: withoutComments(bound),
        scope: scopeHere(c),
        locals: localsFor(c, bound),
      });
      c.cx.publish(typeFeatures, type.decl!.key, c.frame.options.experimental);
      if (type.kind === TypeKind.Object) c.run.generics.postponed!.push(() => requireFieldTypes(bound.fieldList));
      return;
    }
    this.layout =
      type.kind === TypeKind.Object
        ? checkObjectBody(c, type, node)
        : { kind: "distinct", base: checkType(c, node.operand) };
    c.cx.publish(layouts, type.decl!.key, this.layout);
  }

  /** Publishes the definition for macros, which also says that instances can now be laid out. */
  finish(): Node {
    const { c, sym, def, nominal } = this;
    const rhs =
      nominal || sym.generics || sym.magic
        ? typedDefinition(this.inner, this.body, this.layout, nominal?.type)
        : aliasTree(c, def.typeBody, this.computed ?? sym.type);
    const named = this.writtenPragmas
      ? new Node(NodeKind.PragmaExpr, sym.pos, [nameNode(sym), this.writtenPragmas])
      : nameNode(sym);
    const params = sym.generics ? def.typeParams.copy(sym.generics.map(nameNode)) : def.typeParams;
    const node = def.copy([named, params, rhs]);
    c.cx.publish(typeTrees, sym.key, node);
    const source = {
      sym,
      body: { kind: rhs.kind, pos: rhs.pos },
      shape: sym.generics && c.cx.latest(typeRecipes, sym.key)?.shape,
    };
    c.cx.publish(typeSources, sym.key, source);
    if (nominal && nominal.type.decl!.key !== sym.key) c.cx.publish(typeSources, nominal.type.decl!.key, source);
    return node;
  }

  /** Whether this defines a tuple or other structure that contains `type`, and that `type` contains. */
  private closesCycleOf(type: Type): boolean {
    const { cx } = this.c;
    const partsOf = (_: unknown, part: Type): readonly Type[] =>
      part.canon === type.canon ? inlineParts(cx, part) : part.decl ? [] : part.kids;
    const reaches = (from: Type, to: Type): boolean =>
      partsOf(cx, from).some((part) => findPart(cx, part, ({ canon }) => canon === to.canon, partsOf));
    return !this.nominal && reaches(this.sym.type, type) && reaches(type, this.sym.type);
  }

  /** The first definition of the section that is on a cycle takes the blame for it. */
  verify(): void {
    const { c, nominal, layout, section } = this;
    if (!nominal || !layout || layout.kind === "enum") return;
    if (hasIllegalRecursion(c.cx, nominal.type) || isMadeOfItself(c.cx, nominal.type)) {
      const blamed = section.find((other) => other === this || other.closesCycleOf(nominal.type))!;
      c.cx.publish(
        layouts,
        nominal.type.decl!.key,
        layout.kind === "object" ? { kind: "object", members: [] } : { kind: "distinct", base: Types.error },
      );
      fail(this.useOfCycle() ?? blamed.body.pos, TypeErrors.IllegalRecursion(blamed.name.name));
    }
    if (layout.kind !== "object") return;
    for (const field of fieldsOf(layout.members)) requireFieldType(c, field.type, nameNode(field));
  }
}

function checkDefinitions(c: Checker, defs: readonly Node[]): Node[] {
  const definitions: TypeDefinition[] = [];
  for (const def of defs)
    definitions.push(def.kind === NodeKind.TypeDef ? new TypeDefinition(c, def, definitions) : failIllFormed(def));
  const outer = { pending: c.scope.pending, postponed: c.run.generics.postponed };
  const postponed: (() => void)[] = [];
  c.scope.pending = new Map(definitions.toReversed().map((def) => [normalize(def.name.name), () => def.declareName()]));
  c.run.generics.postponed = postponed;
  let nodes: Node[];
  try {
    nodes = definitions.map((def) => {
      const node = recovering(c, () => {
        def.declareName();
        def.checkBody();
        return def.finish();
      });
      return node ?? emptyNode(def.name.pos);
    });
  } finally {
    c.scope.pending = outer.pending;
    c.run.generics.postponed = outer.postponed;
  }
  for (const def of definitions) recovering(c, () => def.verify());
  for (const check of postponed) recovering(c, check);
  return nodes;
}

export function checkTypeSection(outer: Checker, n: Node): Node {
  const c = derive(outer, { mode: outer.mode & ~Mode.Generic });
  const defs = n.kids.filter((def) => def.kind !== NodeKind.CommentStmt).flatMap((def) => expandTypePragma(c, def));
  return n.copy(checkDefinitions(c, defs));
}
