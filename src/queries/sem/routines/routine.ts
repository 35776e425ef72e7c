// Declarations of procs, funcs, methods, iterators, converters, templates and macros.
import { isCompileTimeOnly, isVoid } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { digest, GENSYM_MARK, normalize, withoutGensym } from "../../../ir/names.ts";
import { emptyNode, identNode, isCall, Node, NodeKind, RoutinePart, treeKey } from "../../../ir/node.ts";
import { isVariable, sourceKey, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type CallConv, type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, compilerProcs, exportedToC, routineDocs, sources } from "../../catalog.ts";
import { splitOffDocs } from "../../syntax/doc-comments.ts";
import { isSystemSymbol } from "../../types/library.ts";
import { ownDeclaration } from "../../modules/scope.ts";
import { typeToString } from "../../types/render.ts";
import { usesCompileTimeType } from "../../types/syntax-types.ts";
import { type Checker, derive, inMode, inScope, Mode, nextKey, outOfMode, Scope } from "../checker.ts";
import { declare, type DeclaredName, declaredName, failRedefinition, headOf, nameNode, newSym } from "../declare.ts";
import type { Use } from "../expr/check.ts";
import { forwardDeclarations, genericOptions } from "../facts.ts";
import { bindGenericCode } from "../generics/bind-body.ts";
import { instantiateEarlyRequests } from "../generics/instance.ts";
import { writtenName } from "../generics/parameters.ts";
import { isExpander, isFresh, plainMeaning } from "../lookup.ts";
import { verifyMagic } from "../magics/forms.ts";
import { meetsConstraint } from "../overload/constraints.ts";
import { verifyRoutinePragmas } from "../pragmas/consistency.ts";
import { expandRoutinePragma } from "../pragmas/macro-pragmas.ts";
import type { Target } from "../pragmas/placement.ts";
import { readPragmas } from "../pragmas/pragmas.ts";
import type { Pragmas } from "../pragmas/record.ts";
import { expectKids, warn } from "../report.ts";
import { bindTemplateBody } from "../templates/bind-body.ts";
import { compilePattern } from "../templates/patterns.ts";
import { requireValidType } from "../types/validity.ts";
import { checkRoutineBody } from "./body.ts";
import { borrowedBody } from "./borrow.ts";
import { registerHook } from "./hooks.ts";
import { registerGenericMethod, registerMethod } from "./methods.ts";
import {
  checkSignature,
  failTreeParam,
  procTypeOf,
  repeatsGeneric,
  type Signature,
  signatureKey,
  withParamFlag,
} from "./signature.ts";
import { declareGenericParams } from "./generic-params.ts";
import { definitionTree, withForwardPragmas } from "./trees.ts";

const KINDS: Partial<Record<NodeKind, SymKind>> = {
  [NodeKind.FuncDef]: SymKind.Func,
  [NodeKind.MethodDef]: SymKind.Method,
  [NodeKind.IteratorDef]: SymKind.Iterator,
  [NodeKind.ConverterDef]: SymKind.Converter,
  [NodeKind.MacroDef]: SymKind.Macro,
  [NodeKind.TemplateDef]: SymKind.Template,
};

const TARGETS: Partial<Record<NodeKind, Target>> = {
  [NodeKind.Lambda]: "lambda",
  [NodeKind.Do]: "lambda",
  [NodeKind.MethodDef]: "method",
  [NodeKind.IteratorDef]: "iterator",
  [NodeKind.MacroDef]: "macro",
  [NodeKind.TemplateDef]: "template",
};

/** A routine whose signature and pragmas are checked. */
export interface Header {
  /** The scope of its parameters. */
  readonly inner: Checker;
  readonly sym: Sym;
  readonly pragmas: Pragmas;
  /** Its definition, typed but for the body. */
  readonly node: Node;
}

/** Trying a predicate fails if there is none of that name. */
function validateConstraint(c: Checker, n: Node): void {
  if (n.kind !== NodeKind.Par && !isCall(n)) meetsConstraint(c, n, emptyNode(n.pos));
  else for (const part of isCall(n) ? n.args : n.kids) validateConstraint(c, part);
}

function validateSignature(c: Checker, sym: Sym, n: Node): void {
  for (const { notes } of sym.params!) if (notes?.constraint) validateConstraint(c, notes.constraint);
  if (sym.magic || sym.generics || sym.kind === SymKind.Template || sym.kind === SymKind.Macro) return;
  for (const param of sym.params!) requireValidType(c, param.type, "param", nameNode(param));
  const { result } = sym.type;
  if (result.kind === TypeKind.Static) fail(n.pos, RoutineErrors.InvalidResultType(typeToString(result)));
  const isOwnBusiness =
    isVoid(result) || result.open || (sym.kind === SymKind.Iterator && result.kind !== TypeKind.Untyped);
  if (!isOwnBusiness) requireValidType(c, result, "result", n);
}

function routineType(signature: Signature, kind: SymKind, pragmas: Pragmas, isAnonymous: boolean): Type {
  const fallback: CallConv = kind === SymKind.Iterator ? (isAnonymous ? "closure" : "inline") : "nimcall";
  const traits = pragmas.traits(fallback);
  const noSideEffect = traits.noSideEffect ?? (kind === SymKind.Func || undefined);
  return procTypeOf(signature, extended(traits, { noSideEffect, iterator: kind === SymKind.Iterator || undefined }));
}

export function checkHeader(c: Checker, n: Node, name: DeclaredName, isAnonymous = false): Header {
  const kind = KINDS[n.kind] ?? SymKind.Proc;
  const [writtenGenerics, formals] = [n.generics, n.formals];
  const owner =
    c.scope.topLevel && !isAnonymous
      ? digest(`${c.module} ${name.name} ${kind} ${treeKey(formals)}`)
      : nextKey(c, `${name.name}:params`);
  const inner = inScope(outOfMode(c, Mode.Recover | Mode.TypeOnly));
  const explicit = declareGenericParams(inMode(inner, Mode.Generic), writtenGenerics, owner);
  const signature = checkSignature(inner, formals, explicit, owner, kind);
  // An empty list of generic parameters, `[]`, also makes a routine generic, so its body is checked only when called.
  const isGeneric =
    signature.generics.length > 0 ||
    (writtenGenerics.kind === NodeKind.GenericParams &&
      !isAnonymous &&
      kind !== SymKind.Template &&
      kind !== SymKind.Macro);
  const pragmas = readPragmas(
    isGeneric ? inMode(inner, Mode.Generic) : inner,
    n.pragmas.kids,
    // A routine without a name that a macro hands back has become a lambda, and keeps its pragmas.
    (n.name.sym && isAnonymous && kind !== SymKind.Iterator ? undefined : TARGETS[n.kind]) ?? "proc",
    name,
  );
  const takesTrees =
    kind === SymKind.Template ||
    kind === SymKind.Macro ||
    pragmas.magic !== undefined ||
    pragmas.notes?.error !== undefined;
  const treeType = signature.result.kind === TypeKind.Untyped || signature.result.kind === TypeKind.Typed;
  if (!takesTrees && (signature.treeParam ?? (treeType && kind !== SymKind.Iterator))) {
    failTreeParam(signature.treeParam?.pos ?? n.pos);
  }
  const type = routineType(signature, kind, pragmas, isAnonymous);
  const hasSyntaxTypes =
    !isGeneric &&
    !pragmas.magic &&
    kind !== SymKind.Template &&
    type.kids.some((kid) => !isCompileTimeOnly(kid) && usesCompileTimeType(c.cx, kid));
  verifyRoutinePragmas(c, pragmas, signature, n, isAnonymous);
  const flags = pragmas.flags | (hasSyntaxTypes && kind !== SymKind.Macro ? SymFlag.CompileTime : 0);
  const params = withParamFlag(signature.params, pragmas.effectsOf, SymFlag.EffectsOf);
  const sym = newSym(
    c,
    name,
    kind,
    type,
    extended(pragmas.parts(), { key: owner, flags, params, generics: isGeneric ? signature.generics : undefined }),
  );
  validateSignature(c, sym, n);
  const generics = isGeneric
    ? new Node(NodeKind.GenericParams, n.pos, signature.generics.map(nameNode))
    : emptyNode(n.pos);
  const kept =
    writtenGenerics.kind === NodeKind.Empty
      ? writtenGenerics
      : new Node(NodeKind.Bracket, n.pos, [emptyNode(n.pos), writtenGenerics]);
  const shownPragmas = pragmas.node ?? n.pragmas;
  const node = n.copy([n.name, n.pattern, generics, signature.node, shownPragmas, kept, n.routineBody]);
  return { inner, sym, pragmas, node };
}

function identityOf({ kind, type, generics, params }: Sym): string {
  const constraints = params!.map(({ notes }) => (notes?.constraint ? treeKey(notes.constraint) : "")).join("");
  const keywords = type
    .names!.slice(type.traits!.keywordOnlyFrom ?? Infinity)
    .map(normalize)
    .join();
  const family = kind === SymKind.Iterator || kind === SymKind.Template || kind === SymKind.Macro ? SymKind[kind] : "";
  return `${family} ${signatureKey(type, generics ?? [])}${constraints}${keywords}`;
}

/** A routine's key, and the earlier declaration in the same scope that it repeats, if any. */
type Identity = { readonly key: string; readonly earlier: Sym | undefined };

function identify(c: Checker, sym: Sym, name: DeclaredName): Identity {
  const normal = normalize(sym.name);
  const identity = identityOf(sym);
  if (name.prior?.kind === sym.kind && identityOf(name.prior) === identity)
    return { key: name.prior.key, earlier: undefined };
  const twinIn = (scope: Scope): Sym | undefined =>
    scope.names?.get(normal)?.find((other) => other.params && identityOf(other) === identity) ??
    (scope.shadow && sym.kind === SymKind.Template ? twinIn(scope.parent!) : undefined);
  const inScope = twinIn(c.scope);
  if (!c.scope.topLevel) return { key: inScope?.key ?? nextKey(c, normal), earlier: inScope };
  const key = digest(`${c.module} ${normal} ${identity}`);
  return { key, earlier: inScope ?? ownDeclaration(c.cx, c.module, normal, key, headOf(sym))?.sym.get() };
}

/** A definition takes over what its forward declaration said. */
function completing(forward: Sym, sym: Sym): Sym {
  if (sym.has(SymFlag.Exported) && !forward.has(SymFlag.Exported)) {
    fail(sym.pos, RoutineErrors.PrivateForward(sym.name));
  }
  const [declared, own] = [forward.type.traits!, sym.type.traits!];
  if (own.explicitConv && own.callConv !== declared.callConv && !forward.magic)
    fail(sym.pos, RoutineErrors.ConventionDiffersFromForward(sym.name, own.callConv));
  const given = Object.entries(sym.type.traits!).filter(
    ([name, value]) => value !== undefined && (name !== "callConv" || sym.type.traits!.explicitConv),
  );
  // The declared effects stand, whatever is pushed where the definition is.
  const effects = { raises: declared.raises ?? own.raises, tags: declared.tags ?? own.tags };
  const traits = extended(declared, { ...Object.fromEntries(given), ...effects });
  const params = sym.params!.map((param, i) => {
    const { value, flags } = forward.params![i];
    return param.with({ value: param.value ?? value, flags: param.flags | flags });
  });
  const flags = (sym.flags | forward.flags) & ~SymFlag.Forward;
  const { external = forward.external, notes = forward.notes, magic = forward.magic } = sym;
  return sym.with({ flags, external, notes, magic, params, type: sym.type.with({ traits }) });
}

function reconcile(c: Checker, header: Header, name: DeclaredName, { key, earlier }: Identity): Sym {
  const hasBody = header.node.routineBody.kind !== NodeKind.Empty;
  const sym = header.sym.with({ key });
  const following = (redefinitions: number): Sym => sym.with({ notes: { ...sym.notes, redefinitions } });
  if (!earlier) return name.prior?.notes?.redefinitions ? following(name.prior.notes.redefinitions) : sym;
  const [result, earlierResult] = [sym.type.result, earlier.type.result];
  const differsInResult = !result.open && !earlierResult.open && result.canon !== earlierResult.canon;
  if ((earlier.has(SymFlag.Forward) || earlier.magic) && !differsInResult && (hasBody || sym.external?.imported))
    return completing(earlier, sym);
  if (sym.kind === SymKind.Template && earlier.kind === SymKind.Template) {
    const isGenerated = isFresh(header.node.name);
    const isMeant = header.pragmas.redefine || c.scope.shadow || name.prior || isGenerated;
    if (!isMeant) warn(c, sym.pos, Warnings.ImplicitTemplateRedefinition(withoutGensym(sym.name)));
    return following((earlier.notes?.redefinitions ?? 0) + 1);
  }
  if (differsInResult && (sym.kind === SymKind.Converter || earlier.kind === SymKind.Converter))
    return sym.with({ key: digest(key + result.canon.id) });
  const names = (routine: Sym): string => routine.params!.map((param) => normalize(withoutGensym(param.name))).join();
  if (differsInResult && names(sym) === names(earlier) && !isVoid(result) && !isVoid(earlierResult))
    fail(sym.pos, RoutineErrors.AmbiguousOverload(withoutGensym(sym.name)));
  if (earlier.has(SymFlag.Forward) && !hasBody) return sym;
  // A macro may define one generated symbol twice, and the last body counts for every caller.
  if (hasBody && !differsInResult && sym.name.includes(GENSYM_MARK)) return sym;
  // Signatures that differ only in their parameters' names are overloads, told apart by named arguments.
  const purity = ({ type }: Sym): string =>
    type.params
      .map(({ traits }) => (traits?.gcSafe || traits?.noSideEffect ? `${traits.gcSafe} ${traits.noSideEffect}` : ""))
      .join();
  // Proc types that promise different things are different types.
  if (purity(sym) !== purity(earlier)) return sym.with({ key: digest(key + purity(sym)) });
  if (names(sym) !== names(earlier) || differsInResult || (sym.generics && !repeatsGeneric(sym, earlier)))
    return sym.with({ key: digest(key + names(sym) + result.id) });
  return failRedefinition(sym, () => earlier);
}

function publishSource({ cx }: Checker, sym: Sym, source: Node): void {
  const [bare, docs] = splitOffDocs(source);
  cx.publish(sources, sourceKey(sym), bare);
  // A definition may follow a forward declaration that has comments.
  if (docs ?? cx.latest(routineDocs, sourceKey(sym)))
    cx.publish(routineDocs, sourceKey(sym), docs ?? { trailing: undefined, leading: [] });
}

/** Binds a generic's body and stores it for its instances. */
export function storeGeneric(c: Checker, { inner, node }: Header, sym: Sym): Node {
  const locals = [...sym.params!, ...sym.generics!].map(writtenName);
  // An anonymous one has its instances made where it stands, and Nim binds none of its names ahead.
  const isAnonymous = sym.name === ":anonymous";
  const body = isAnonymous ? node.routineBody : bindGenericCode(inner, node.routineBody, [...locals, "result"]);
  const stored = node.copy(node.kids.with(RoutinePart.Body, body).with(RoutinePart.Name, nameNode(sym)));
  // Its instances see the locals that precede it, and none that follow.
  if (!c.scope.topLevel)
    c.run.generics.local.set(sym.key, { checker: derive(c, { scope: c.scope.snapshot() }), node: stored });
  publishSource(c, sym, stored);
  // Pushed pragmas have reached the generic itself. They do not reach what its instances declare.
  c.cx.publish(genericOptions, sym.key, { ...c.frame.options, pushed: [] });
  return stored;
}

function storeTemplate(c: Checker, { node }: Header, sym: Sym): Node {
  const body = bindTemplateBody(c, sym, node.routineBody);
  const stored = node.copy(node.kids.with(RoutinePart.Body, body).with(RoutinePart.Name, nameNode(sym)));
  publishSource(c, sym, stored);
  return stored;
}

function announce(c: Checker, sym: Sym): void {
  if (sym.has(SymFlag.CompilerProc) || sym.magic === "ExpandToAst" || isSystemSymbol(c.cx, sym, "GC_runOrc"))
    c.cx.publish(compilerProcs, sym.name, sym);
  else if (
    sym.external?.exported &&
    !sym.generics &&
    !isExpander(sym) &&
    !sym.has(SymFlag.Forward | SymFlag.CompileTime)
  )
    c.cx.publish(exportedToC, ALL, sym);
}

const withBody = (header: Header, body: Node): Header => ({
  ...header,
  node: header.node.copy(header.node.kids.with(RoutinePart.Body, body)),
});

/** A template that `genSym` named can also be used by its plain name, until the next of that name replaces it. */
function underPlainName(n: Node, name: string): Node {
  const marks = ["redefine", "used"].map((word) => identNode(word, n.pos));
  const pragmas = new Node(NodeKind.Pragma, n.pos, [...n.pragmas.kids, ...marks]);
  return n.copy(n.kids.with(RoutinePart.Name, identNode(name, n.pos)).with(RoutinePart.Pragmas, pragmas));
}

function declareRoutine(c: Checker, n: Node): Node {
  const name = declaredName(n.name);
  let header = checkHeader(c, n, name);
  const { kind } = header.sym;
  if ((kind === SymKind.Method || kind === SymKind.Converter) && !c.scope.topLevel) {
    fail(n.pos, RoutineErrors.RoutineNeedsTopLevel(SymKind[kind].toLowerCase()));
  }
  if (kind === SymKind.Converter && (header.sym.params!.length !== 1 || isVoid(header.sym.type.result)))
    fail(n.pos, RoutineErrors.ConverterSignature());
  if (header.pragmas.borrow) {
    const sym = header.sym.with({ notes: { ...header.sym.notes, isBorrowed: true } });
    header = withBody({ ...header, sym }, borrowedBody(header.inner, sym));
  }
  const isDescribedOnly =
    header.sym.notes?.error !== undefined ||
    ((header.sym.magic ?? header.sym.external?.imported) && isDocumentationOnly(n.routineBody));
  if (isDescribedOnly) header = withBody(header, emptyNode(n.pos));
  const hasBody = header.node.routineBody.kind !== NodeKind.Empty;
  verifyMagic(c, header.sym);
  const identity = identify(c, header.sym, name);
  let sym = reconcile(c, header, name, identity);
  if (hasBody && identity.earlier?.has(SymFlag.Forward) && identity.earlier.key === sym.key)
    header = { ...header, node: withForwardPragmas(c.cx, header.node, identity.earlier) };
  if (hasBody && sym.external?.dynlib && sym.external.imported)
    return declareRoutine(c, n.copy(n.kids.with(RoutinePart.Body, emptyNode(n.pos))));
  const isSupplied =
    sym.magic !== undefined ||
    sym.external?.imported === true ||
    sym.notes?.error !== undefined ||
    sym.notes?.isPragma === true;
  if (!hasBody && !isSupplied) {
    if (kind === SymKind.Template || kind === SymKind.Macro)
      fail(n.pos, RoutineErrors.ImplementationExpected(sym.name));
    if (sym.type.result.kind === TypeKind.Anything) fail(n.pos, RoutineErrors.AutoInForward());
    sym = sym.with({ flags: sym.flags | SymFlag.Forward });
    if (c.scope.topLevel) c.cx.publish(forwardDeclarations, c.module, sym);
    else c.frame.forwards.push(sym);
  }
  const pattern = n.pattern;
  if (pattern.kind !== NodeKind.Empty && isExpander(sym))
    sym = sym.with({ notes: { ...sym.notes, pattern: compilePattern(c, sym, pattern) } });
  // A template's body is bound before the template is declared, so its own name in the body is looked up where it is
  // used.
  let tree = kind === SymKind.Template ? storeTemplate(c, header, sym) : header.node;
  // A converter does not apply by itself in its own body.
  const convertsLater = kind === SymKind.Converter && hasBody && !sym.generics;
  declare(c, sym, name.prior !== undefined, !convertsLater);

  registerHook(c, sym);
  const declaredType = sym.type;
  if (kind === SymKind.Method) sym = registerMethod(c, sym);
  announce(c, sym);
  if (kind === SymKind.Template) {
    const isGenerated = isFresh(n.name) || name.prior?.name.includes(GENSYM_MARK);
    const rival = isGenerated ? plainMeaning(c, withoutGensym(sym.name)) : undefined;
    if (isGenerated && !(rival && isVariable(rival))) declareRoutine(c, underPlainName(n, withoutGensym(sym.name)));
  } else if (sym.generics && kind !== SymKind.Macro) {
    tree = storeGeneric(c, header, sym);
    if (hasBody) instantiateEarlyRequests(c, sym);
    if (hasBody && kind === SymKind.Method) registerGenericMethod(c, sym);
  } else if (hasBody) {
    const definition = checkRoutineBody(c, sym, header.node);
    if (convertsLater || (kind !== SymKind.Macro && definition.sym.type !== declaredType))
      declare(c, (sym = definition.sym), true);
    tree = definitionTree(definition);
  } else c.cx.publish(sources, sym.key, tree.copy(tree.kids.with(RoutinePart.Name, nameNode(sym))));
  return tree.copy(tree.kids.with(RoutinePart.Name, nameNode(sym)));
}

const isDocumentationOnly = (body: Node): boolean =>
  (body.kind === NodeKind.StmtList || body.kind === NodeKind.Empty) &&
  body.kids.every(
    (kid) =>
      kid.kind === NodeKind.CommentStmt ||
      (kid.kind === NodeKind.DiscardStmt && kid.operand.kids.length === 0) ||
      kid.callee?.value === "runnableExamples",
  );

/** A checked routine that a macro returns has symbols as its generic parameters, and the written ones in `Reserved`. */
export function asWritten(n: Node): Node {
  expectKids(n, RoutinePart.Body + 1);
  const kept = n.kids[RoutinePart.Reserved];
  const generics = n.generics;
  if (kept.kind === NodeKind.Bracket && kept.kids.length > 1)
    return n.copy(n.kids.with(RoutinePart.Generics, kept.kids[1]));
  const isImplied = generics.kids.length > 0 && generics.kids.every((kid) => kid.sym?.name.includes(":"));
  return isImplied ? n.copy(n.kids.with(RoutinePart.Generics, emptyNode(n.pos))) : n;
}

export function checkRoutine(c: Checker, written: Node, expected: Type | undefined, use: Use): Node {
  const n = asWritten(written);
  return expandRoutinePragma(c, n, expected, use) ?? declareRoutine(c, n);
}
