// `var`, `let`, `const` and `using` sections.
import { isMutableView, isVoid, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { CompileError, fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { VariableErrors } from "../../../ir/messages/variables.ts";
import { GENSYM_MARK, normalize, UNPACKED_TUPLE } from "../../../ir/names.ts";
import { emptyNode, Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { ALL, compilerProcs, exportedToC, sources } from "../../catalog.ts";
import { initCompileTimeVariable } from "../../eval/index.ts";
import { writtenForms } from "../../eval/view/written-forms.ts";
import { defaultValue, intNode } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import { type Checker, inMode, Mode } from "../checker.ts";
import { declare, type DeclaredName, declaredName, nameNode, newSym, newTemp } from "../declare.ts";
import { checkExpr, requireValue, Use } from "../expr/check.ts";
import { coerce, initializer } from "../expr/coerce.ts";
import { checkConstant, checkRelativeConstant, hostFor } from "../expr/constants.ts";
import { fixed } from "../expr/literals.ts";
import { readThrough } from "../expr/places.ts";
import { usingTypes } from "../facts.ts";
import { nameOf, spelling } from "../lookup.ts";
import { predefinedConstant } from "../magics/environment.ts";
import { noteSharedTuple, noteVariable } from "../notes/suspicious.ts";
import { Fit, fitOf } from "../overload/relation.ts";
import { expandSectionPragma } from "../pragmas/macro-pragmas.ts";
import { readPragmas } from "../pragmas/pragmas.ts";
import { expectKids, failIllFormed, failMismatch, recovering } from "../report.ts";
import { withWrittenForms } from "../templates/written-forms.ts";
import { isScript } from "../top-level/prelude.ts";
import { declareField, declaresField } from "../types/partial-objects.ts";
import { checkType } from "../types/type-expr.ts";
import { typeTree } from "../types/type-tree.ts";
import { isUnsettled, requireValidType } from "../types/validity.ts";

/** Where a variable declared here lives. */
export function storageFlags(c: Checker): SymFlag {
  if (!c.frame.global || c.mode & Mode.TypeOnly) return SymFlag.None;
  return (
    SymFlag.Global |
    (c.scope.topLevel ? 0 : SymFlag.Scoped) |
    (c.mode & Mode.Static || isScript(c.cx) ? SymFlag.CompileTime : 0)
  );
}

const definition = (sym: Sym, type: Node, value: Node): Node =>
  new Node(NodeKind.IdentDefs, sym.pos, [nameNode(sym), type, value]);

export const letSection = (sym: Sym, value: Node): Node =>
  new Node(NodeKind.LetSection, sym.pos, [definition(sym, emptyNode(sym.pos), value)]);

function requireTuple(value: Node, count: number): Type {
  const type = skipModifiers(value.type!);
  if (type.kind !== TypeKind.Tuple) fail(value.pos, VariableErrors.UnpackOfNonTuple(typeToString(type)));
  if (type.kids.length !== count) fail(value.pos, VariableErrors.UnpackCount(type.kids.length, count));
  return type;
}

/** Binds a tuple to a temporary, added to `statements`, and gives its parts. */
export function unpackInto(c: Checker, value: Node, count: number, statements: Node[], name = UNPACKED_TUPLE): Node[] {
  const type = requireTuple(value, count);
  const temp = newTemp(c, SymKind.Temp, type, value.pos).with({ name, flags: storageFlags(c) });
  statements.push(letSection(temp, value));
  const part = (elem: Type, i: number): Node =>
    readThrough(
      new Node(
        NodeKind.BracketExpr,
        value.pos,
        [symNode(temp, value.pos), intNode(BigInt(i), Types.int, value.pos)],
        elem,
      ),
    );
  return type.kids.map(part);
}

function publishSource(c: Checker, { key }: Sym, entry: Node): void {
  c.cx.publish(sources, key, entry);
  const written = withWrittenForms(c, entry);
  if (written !== entry) c.cx.publish(writtenForms, key, [{ result: entry, written }]);
}

class Section {
  readonly entries: Node[] = [];
  private readonly kind: SymKind;

  constructor(
    private readonly c: Checker,
    section: Node,
  ) {
    this.kind = section.kind === NodeKind.LetSection ? SymKind.Let : SymKind.Var;
  }

  private declareVariable(name: DeclaredName, type: Type, typeNode: Node, given: Node | undefined): void {
    const { c } = this;
    const pragmas = readPragmas(c, name.pragmas, "variable", name);
    const flags =
      pragmas.flags | (pragmas.flags & SymFlag.Global ? storageFlags(c) & SymFlag.CompileTime : storageFlags(c));
    const isCompileTime = (pragmas.flags & SymFlag.CompileTime) !== 0;
    const sym = newSym(
      c,
      name,
      this.kind,
      type,
      extended(pragmas.parts(), { flags: isCompileTime ? flags | SymFlag.Global | SymFlag.Persistent : flags }),
    );
    if (given && sym.has(SymFlag.ThreadVar)) fail(name.pos, VariableErrors.ThreadVarInitialized());
    const isImplicit = !given && !sym.has(SymFlag.NoInit | SymFlag.ThreadVar) && !sym.external?.imported && !type.open;
    if (isImplicit && type.kind === TypeKind.Distinct && type.decl!.flags & TypeFlag.RequiresInit)
      fail(name.pos, VariableErrors.DistinctWithoutDefault(typeToString(type)));
    const least = isImplicit && type.kind === TypeKind.Range ? defaultValue(c.cx, type, name.pos) : undefined;
    const value = given ?? least ?? emptyNode(name.pos);
    declare(c, sym, name.prior !== undefined);
    noteVariable(c, sym);
    const entry = definition(sym, typeNode, value);
    this.entries.push(entry);
    c.run.variables.set(sym.key, entry);
    if (sym.has(SymFlag.Global) && (c.scope.topLevel || sym.notes?.pragmas)) publishSource(c, sym, entry);
    if (sym.has(SymFlag.CompilerProc)) c.cx.publish(compilerProcs, sym.name, sym);
    else if (sym.external?.exported && sym.has(SymFlag.Global)) c.cx.publish(exportedToC, ALL, sym);
    if (isCompileTime && !sym.magic && !c.frame.failed) initCompileTimeVariable(hostFor(c), sym, value);
  }

  private unpack(pattern: Node, value: Node): void {
    const names = pattern.names;
    requireTuple(value, names.length);
    const statements: Node[] = [];
    const isConstructor = value.kind === NodeKind.TupleConstr;
    const parts = isConstructor
      ? value.kids.map((kid) => (kid.kind === NodeKind.ExprColonExpr ? kid.labelledValue : kid))
      : unpackInto(this.c, value, names.length, statements);
    for (const statement of statements) this.entries.push(...statement.kids);
    names.forEach((name, i) => {
      if (name.kind === NodeKind.VarTuple) return this.unpack(name, parts[i]);
      requireValidType(this.c, parts[i].type!, this.kind === SymKind.Let ? "let" : "var", name);
      this.declareVariable(declaredName(name), parts[i].type!, emptyNode(name.pos), parts[i]);
    });
  }

  private typeAndValue(defs: Node): { type: Type; value: Node | undefined } {
    const { writtenType: written, initial } = defs;
    const isStatic =
      defs.name.kind === NodeKind.PragmaExpr &&
      defs.name.last.kids.some((p) => p.kind === NodeKind.Ident && normalize(p.text) === "compiletime");
    const c = isStatic ? inMode(this.c, Mode.Static) : this.c;
    const declared = written.kind === NodeKind.Empty ? undefined : checkType(c, written);
    if (initial.kind === NodeKind.Empty) {
      return {
        type: declared ?? defs.name.sym?.type ?? fail(defs.pos, VariableErrors.VariableWithoutType()),
        value: undefined,
      };
    }
    const isView = declared && (isMutableView(declared) || declared.kind === TypeKind.Lent);
    const value = checkExpr(
      c,
      initial,
      declared && !declared.open ? skipModifiers(declared) : undefined,
      isView ? Use.Place : Use.Value,
    );
    if (declared && !declared.open) return { type: declared, value: initializer(c, value, declared) };
    requireValue(value);
    if (value.type!.kind === TypeKind.TypeDesc && !c.inferring)
      fail(
        value.pos,
        VariableErrors.TypeInVariable(typeToString(value.type!), this.kind === SymKind.Let ? "let" : "var"),
      );
    if (declared && fitOf(c, declared, value.type!, value) === Fit.None) failMismatch(value, declared);
    return { type: value.type!, value };
  }

  add(defs: Node): void {
    expectKids(defs, 3);
    const { c } = this;
    const names = defs.names;
    try {
      const { type, value } = this.typeAndValue(defs);
      if (defs.kind === NodeKind.VarTuple) return this.unpack(defs, value ?? failIllFormed(defs));
      if (isVoid(type)) fail(defs.pos, VariableErrors.VoidVariable());
      requireValidType(c, type, this.kind === SymKind.Let ? "let" : "var", defs);
      const written = defs.kids[names.length];
      const typeNode = written.kind === NodeKind.Empty ? written : typeTree(c, written, type);
      for (const name of names) this.declareVariable(declaredName(name), type, typeNode, value);
    } catch (thrown) {
      if (thrown instanceof CompileError) declareFailed(c, names, this.kind);
      throw thrown;
    }
  }
}

/** Keeps the uses of a declaration that failed from being reported as errors too. */
function declareFailed(c: Checker, names: readonly Node[], kind: SymKind): void {
  if (!(c.mode & Mode.Recover)) return;
  for (const name of names) {
    if (name.kind === NodeKind.VarTuple) declareFailed(c, name.names, kind);
    else if (name.kind !== NodeKind.Empty) {
      const declared = declaredName(name);
      declare(c, newSym(c, { ...declared, exported: declared.exported && c.scope.topLevel }, kind, Types.error), true);
    }
  }
}

/** Checks a section entry by entry. An entry with a macro as its pragma becomes that macro's call. */
function checkEntries(c: Checker, n: Node, entries: Node[], add: (defs: Node) => void): Node {
  const statements: Node[] = [];
  const flush = (): number => (entries.length > 0 ? statements.push(n.copy(entries.splice(0))) : 0);
  for (const defs of n.kids) {
    if (defs.kind === NodeKind.CommentStmt) continue;
    recovering(c, () => {
      const expanded = declaresField(defs) ? declareField(c, defs) : expandSectionPragma(c, n, defs);
      if (!expanded) return add(defs);
      flush();
      statements.push(expanded);
    });
  }
  flush();
  return statements.length === 1 ? statements[0] : new Node(NodeKind.StmtList, n.pos, statements);
}

/** `var a, b = value` is `var a = value` and `var b = value`: the value is checked for each. */
function onePerName(c: Checker, defs: Node): Node[] {
  if (defs.kind !== NodeKind.IdentDefs || defs.kids.length <= 3 || defs.initial.kind === NodeKind.Empty) return [defs];
  noteSharedTuple(c, defs);
  return defs.names.map((name) => defs.copy([name, defs.writtenType, defs.initial]));
}

export function checkVariableSection(c: Checker, n: Node): Node {
  const section = new Section(c, n);
  const separate = n.copy(n.kids.flatMap((defs) => onePerName(c, defs)));
  return checkEntries(c, separate, section.entries, (defs) => section.add(defs));
}

function declareConstant(c: Checker, written: Node, typeNode: Node, computed: Node, entries: Node[]): void {
  if (written.kind === NodeKind.VarTuple) {
    const names = written.names;
    requireTuple(computed, names.length);
    const parts = computed.kids.map((kid) => (kid.kind === NodeKind.ExprColonExpr ? kid.labelledValue : kid));
    return names.forEach((name, i) => declareConstant(c, name, emptyNode(name.pos), parts[i], entries));
  }
  const name = declaredName(written);
  const pragmas = readPragmas(c, name.pragmas, "constant", name);
  const value = predefinedConstant(c, pragmas, name, computed) ?? computed;
  if (value.type!.kind === TypeKind.TypeDesc)
    fail(name.pos, VariableErrors.InvalidConstantType(typeToString(value.type!)));
  if (value.kind !== NodeKind.NilLit && !isUnsettled(value.type!)) requireValidType(c, value.type!, "const", written);
  const sym = newSym(c, name, SymKind.Const, value.type!, extended(pragmas.parts(), { value }));
  declare(c, sym, name.prior !== undefined);
  entries.push(new Node(NodeKind.ConstDef, sym.pos, [nameNode(sym), typeNode, value]));
}

function addConstant(c: Checker, defs: Node, entries: Node[]): void {
  expectKids(defs, 3);
  const { writtenType: written, initial } = defs;
  const pattern = defs.kind === NodeKind.VarTuple ? defs : defs.name;
  try {
    if (initial.kind === NodeKind.Empty) fail(defs.pos, VariableErrors.ConstantWithoutValue());
    const declared = written.kind === NodeKind.Empty ? undefined : checkType(c, written);
    const target = declared && !declared.open && declared.kind !== TypeKind.OpenArray ? declared : undefined;
    const isHidden = !c.scope.topLevel || spelling(pattern)?.includes(GENSYM_MARK);
    const isPlainLocal = !declared && pattern.kids.length === 0 && isHidden;
    const computed = isPlainLocal ? checkRelativeConstant(c, initial) : checkConstant(c, initial, target);
    if (declared && !target) coerce(c, computed, declared);
    const value = target ? fixed(computed.withType(target)) : computed;
    declareConstant(c, pattern, declared ? typeTree(c, written, declared) : written, value, entries);
  } catch (thrown) {
    if (thrown instanceof CompileError) declareFailed(c, [pattern], SymKind.Let);
    throw thrown;
  }
}

export function checkConstSection(c: Checker, n: Node): Node {
  const entries: Node[] = [];
  return checkEntries(c, n, entries, (defs) => addConstant(c, defs, entries));
}

export function checkUsing(c: Checker, n: Node): Node {
  for (const defs of n.kids.filter((kid) => kid.kind !== NodeKind.CommentStmt)) {
    expectKids(defs, 3);
    const { writtenType: written, initial: value } = defs;
    if (written.kind === NodeKind.Empty) fail(defs.pos, VariableErrors.UsingWithoutType());
    if (value.kind !== NodeKind.Empty) fail(value.pos, VariableErrors.UsingWithValue());
    const type = checkType(c, written);
    for (const name of defs.names) c.cx.publish(usingTypes, `${c.module} ${normalize(nameOf(name))}`, type);
  }
  return emptyNode(n.pos);
}
