// Checking a routine's body, and publishing its definition and effects.
import { isOpenArray, isVoid, Types } from "../../../ir/builtin-types.ts";
import type { Definition } from "../../../ir/definition.ts";
import { diagnosticAt, fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { emptyNode, Node, NodeKind, type Pos, RoutinePart } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeKind } from "../../../ir/type.ts";
import { ALL, definitions, inferredEffects, moduleRoutines, settings, signatures } from "../../catalog.ts";
import { analyze } from "../../effects/index.ts";
import { noteRoutineValues } from "../../lower/analysis/routine-values.ts";
import { type Checker, derive, Frame, Mode, nextKey, Scope } from "../checker.ts";
import { declare, nameNode } from "../declare.ts";
import { typeRecipes } from "../facts.ts";
import { isStaticParam } from "../generics/parameters.ts";
import { systemSymbol } from "../lookup.ts";
import { signatureText } from "../overload/explain.ts";
import { optionsInRoutine } from "../pragmas/options.ts";
import { failQuietly, raise, recovering, report } from "../report.ts";
import { assignBodyValue, checkReturned } from "../stmt/jumps.ts";
import { endsInJump, mapResults } from "../stmt/results.ts";
import { checkStatement, voidAfterResult } from "../stmt/statements.ts";
import { rewriteTerms } from "../templates/term-rewriting.ts";
import { publishWrittenForms } from "../templates/written-forms.ts";
import { liftLocals } from "../types/partial-objects.ts";
import { isUnsettled, requireValidType } from "../types/validity.ts";
import { rejectIllegalCaptures, settleCaptures, withCaptures } from "./captures.ts";
import { withInferredSinks } from "./sink-inference.ts";

/** What a call of `callee` gives. An `auto` routine that calls itself must have settled that by then. */
export function inferredResult(c: Checker, callee: Sym, pos: Pos): Type {
  const declared = callee.type.result;
  if (!declared.open || declared.kind === TypeKind.TypeDesc || c.inferring || callee.magic) return declared;
  let frame: Frame | undefined = c.frame;
  while (frame && !(frame.routine?.key === callee.key && frame.returns)) frame = frame.parent;
  if (frame && !frame.returns!.open) return frame.returns!;
  return frame || callee.kind !== SymKind.Iterator ? fail(pos, RoutineErrors.UninferredResult(callee.name)) : declared;
}

/** In a macro's body every parameter is a tree, except the static ones. */
function macroView(c: Checker, macro: Sym): Sym {
  const tree = systemSymbol(c, "NimNode", macro.pos).type;
  /** The parameter of a generic type that `param` is passed for, as `N` is in `x: Matrix[N]`. */
  const passedFor = (param: Type): Type | undefined => {
    for (const { type } of macro.params!) {
      const { decl, args } = type.alias?.args.length ? type.alias : { decl: type.decl, args: type.kids };
      if (decl && args.includes(param)) return c.cx.latest(typeRecipes, decl.key)?.generics[args.indexOf(param)].type;
    }
    return undefined;
  };
  const valueType = (own: Type): Type => {
    const type = own.kind === TypeKind.Param && own.kids.length === 0 ? (passedFor(own) ?? own) : own;
    const base = isStaticParam(type) ? type.elem.base : undefined;
    return base && !base.open ? base : tree;
  };
  const all = [...macro.params!, ...(macro.generics ?? [])];
  const params = all.map((param, position) =>
    param.with({ kind: SymKind.Param, type: valueType(param.type), value: undefined, position }),
  );
  const type = macro.type.with({
    kids: [tree, ...params.map((param) => param.type)],
    names: params.map((param) => param.name),
  });
  return macro.with({ params, type, generics: undefined });
}

function checkCode(c: Checker, body: Node): Node {
  const { frame } = c;
  if (!frame.result) return checkStatement(c, body);
  const checked = voidAfterResult(c, checkReturned(c, body));
  if (isVoid(checked.type)) return checked;
  // A `nil` that ends a body is an old way to write `discard`.
  if (checked.kind === NodeKind.NilLit && !frame.returns!.open) return emptyNode(checked.pos);
  if (checked.kind === NodeKind.StmtListExpr && checked.type!.kind === TypeKind.Nil && !frame.returns!.open)
    return mapResults(checked, Types.void, (last) => new Node(NodeKind.DiscardStmt, last.pos, [last]))!;
  return checked.sym?.key === frame.result.key ? emptyNode(checked.pos) : assignBodyValue(c, checked);
}

function settledResult(c: Checker, sym: Sym, body: Node): Type {
  const { frame } = c;
  const returns = frame.returns!;
  // No routine gives a type when it runs. Only an instance keeps a result of `typedesc[T]`, for `typeof`.
  if (returns.kind === TypeKind.TypeDesc && (!sym.origin || sym.type.result.open)) return Types.void;
  const isInferredView = isOpenArray(returns) && sym.type.result.open && sym.kind !== SymKind.Iterator;
  if (isInferredView) requireValidType(c, returns, "result", nameNode(sym));
  if (!returns.open) return isUnsettled(returns) ? fail(sym.pos, RoutineErrors.UninferredResult(sym.name)) : returns;
  if (frame.failed) return Types.error;
  return (returns.kind === TypeKind.Anything && sym.kind !== SymKind.Iterator) || endsInJump(body)
    ? Types.void
    : fail(sym.pos, RoutineErrors.UninferredResult(sym.name));
}

export function requireImplemented(c: Checker, forward: Sym, isDefined: boolean): void {
  if (!isDefined) raise(c, diagnosticAt(forward.pos, RoutineErrors.ImplementationExpected(signatureText(forward))));
}

/** Infers a definition's effects and makes it available to the evaluator and the back end. */
export function publishDefinition(c: Checker, definition: Definition): void {
  const { effects, diagnostics, illegalCaptures } = analyze(c.cx, definition, c.frame.options);
  rejectIllegalCaptures(c, definition, illegalCaptures);
  for (const diagnostic of diagnostics) {
    if (diagnostic.severity === "error") raise(c, diagnostic);
    else report(c, diagnostic);
  }
  c.cx.publish(definitions, definition.sym.key, definition);
  noteRoutineValues(c.cx, definition.body);
  if (definition.topLevel) return;
  if (!inLibrary(c.cx.latest(settings, ALL)!, definition.sym.module))
    c.cx.publish(moduleRoutines, definition.sym.module, definition.sym.key);
  c.cx.publish(signatures, definition.sym.key, definition.sym);
  c.cx.publish(inferredEffects, definition.sym.key, effects);
}

/** Checked code that stands in no routine, as a routine without parameters. */
export function asDefinition(c: Checker, name: string, body: Node): Definition {
  const { pos } = body;
  const type = Type.of({ kind: TypeKind.Proc, kids: [Types.void], names: [], traits: { callConv: "nimcall" } });
  const sym = new Sym({ key: c.frame.key, name, kind: SymKind.Proc, module: c.module, pos, type, params: [] });
  return { sym, body, header: emptyNode(pos), captures: [], checks: c.frame.options.checks, topLevel: true };
}

/** Whether the operand of `compiles` also passes the checks that follow typing. */
export function isSound(c: Checker, code: Node): boolean {
  if (code.kids.length === 0) return true;
  const { diagnostics } = analyze(c.cx, asDefinition(c, "compiles", code), c.frame.options);
  for (const note of diagnostics) if (note.severity !== "error") report(c, note);
  return diagnostics.every(({ severity }) => severity !== "error");
}

function resultOf({ module }: Checker, { key, pos, type, flags }: Sym): Sym {
  const parts = { key: `${key}.result`, owner: key, type: type.result, flags: flags & SymFlag.NoInit };
  return new Sym(extended(parts, { name: "result", kind: SymKind.Result, module, pos }));
}

/**
 * A macro may hand back a checked routine, whose locals keep their keys. What each further check declares must get
 * other keys, so only a module's own scope, which no argument is checked in, numbers them from the routine's key alone.
 */
const frameKey = (outer: Checker, { key, origin }: Sym): string =>
  origin || !outer.scope.parent ? key : nextKey(outer, key);

/** `header` is the routine's tree, with its body still unchecked. */
export function checkRoutineBody(outer: Checker, declared: Sym, header: Node): Definition {
  const sym = declared.kind === SymKind.Macro ? macroView(outer, declared) : declared;
  const frame = new Frame(frameKey(outer, sym), outer.frame, optionsInRoutine(outer, header), sym);
  const isStatic = sym.kind === SymKind.Macro || sym.has(SymFlag.CompileTime);
  const mode = (outer.mode & (Mode.Recover | Mode.Static)) | (isStatic ? Mode.Static : Mode.None);
  const c = derive(outer, { frame, scope: new Scope(outer.scope), mode });
  const { checks } = frame.options;
  for (const param of sym.params!) {
    declare(c, param, true);
    const written = header.formals.kids[param.position + 1]?.name.sym;
    if (written && sym.origin && written.name === param.name) c.run.rebound.set(written.key, param);
  }
  frame.source = header;
  frame.returns = sym.type.result;
  if (!isVoid(frame.returns) && (sym.kind !== SymKind.Iterator || sym.type.traits!.callConv === "closure")) {
    frame.result = resultOf(c, sym);
    declare(c, frame.result);
  }
  const inner = derive(c, { scope: new Scope(c.scope) });
  const code = header.routineBody;
  const body =
    recovering(c, () => {
      const checked = sym.kind === SymKind.Iterator ? checkStatement(inner, code) : checkCode(inner, code);
      return rewriteTerms(inner, sym.notes?.liftsInto ? liftLocals(c, checked, sym.notes.liftsInto) : checked);
    }) ?? emptyNode(code.pos);
  for (const forward of frame.forwards)
    requireImplemented(c, forward, c.run.nested.definitions.has(forward.key) || forward.generics !== undefined);
  const returns = settledResult(c, sym, body);
  const returning =
    returns === sym.type.result ? sym : sym.with({ type: sym.type.with({ kids: sym.type.kids.with(0, returns) }) });
  const typed = withInferredSinks(c, returning, header, body);
  const result = isVoid(returns) ? undefined : frame.result;
  const shown = header.draft(header.kids.slice(0, RoutinePart.Body + 1).with(RoutinePart.Body, emptyNode(code.pos)));
  let definition = withCaptures(outer, { sym: typed, result, body, header: shown, captures: [], checks });
  // An iterator that captures a variable has just become a closure, which yields through its result.
  if (!result && !isVoid(returns) && definition.sym !== typed)
    definition = { ...definition, result: resultOf(c, typed) };
  shown.kids[RoutinePart.Name] = nameNode(declared.kind === SymKind.Macro ? declared : definition.sym);
  if (sym.origin) shown.kids[RoutinePart.Params] = instanceParams(shown.formals, definition.sym);
  if (sym.origin) shown.kids[RoutinePart.Generics] = emptyNode(shown.pos);
  if (frame.failed) {
    if (!(outer.mode & Mode.Recover)) failQuietly(sym.pos);
    // Unknown effects count as the worst, which would make errors of the places that call the routine or pass it on.
    c.cx.publish(inferredEffects, sym.key, { raises: [], tags: [], sideEffects: false, gcUnsafe: false });
    return definition;
  }
  if (!outer.scope.topLevel) c.run.nested.definitions.set(sym.key, definition);
  if (!outer.frame.routine) settleCaptures(c);
  publishDefinition(c, definition);
  publishWrittenForms(c, sym);
  return definition;
}

/** An instance shows its own parameters, with their types as the generic spells them. */
function instanceParams(written: Node, { params }: Sym): Node {
  const groups = written.paramGroups.map((defs) => {
    const own = params!.find(({ name }) => name === defs.name.sym?.name);
    return own ? defs.copy(defs.kids.with(0, nameNode(own))) : defs;
  });
  return written.copy([written.resultType, ...groups]);
}
