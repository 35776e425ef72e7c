// Parameters and result types.
import { skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { digest, normalize, withoutGensym } from "../../../ir/names.ts";
import { isLiteral, NO_POS, Node, NodeKind, type Pos, relocated, symNode, treeKey } from "../../../ir/node.ts";
import { Sym, type SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type ProcTraits, Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { type Checker, inMode, inScope, Mode } from "../checker.ts";
import { declare, type DeclaredName, declaredName } from "../declare.ts";
import { checkExpr, requireValue, Use } from "../expr/check.ts";
import { coerce } from "../expr/coerce.ts";
import { isOverloadedValue } from "../expr/routine-values.ts";
import { usingTypes } from "../facts.ts";
import { bindGenericCode } from "../generics/bind-body.ts";
import { isStaticParam, mentionsOpen } from "../generics/parameters.ts";
import { noteSharedDefault } from "../notes/suspicious.ts";
import { expandProcTypePragma } from "../pragmas/macro-pragmas.ts";
import { readPragmas } from "../pragmas/pragmas.ts";
import { expectKids } from "../report.ts";
import { checkType, dependentType } from "../types/type-expr.ts";
import { typeTree } from "../types/type-tree.ts";
import { isUnsettled } from "../types/validity.ts";
import { asUsed, declareClassName, Lifter } from "./generic-params.ts";

export interface Signature {
  readonly generics: readonly Sym[];
  readonly params: readonly Sym[];
  readonly result: Type;
  /** The first parameter that is `typed` or `untyped`. */
  readonly treeParam: DeclaredName | undefined;
  /** The `FormalParams` as the typed tree shows them. */
  readonly node: Node;
}

interface Typed {
  readonly type: Type | undefined;
  readonly value: Node | undefined;
}

function typeAndDefault(c: Checker, defs: Node, takesTrees: boolean): Typed {
  const { writtenType: written, initial } = defs;
  const declared = written.kind === NodeKind.Empty ? undefined : checkType(c, written);
  if (initial.kind === NodeKind.Empty) return { type: declared, value: undefined };
  if (declared?.kind === TypeKind.Untyped) return { type: declared, value: initial };
  if (mentionsOpen(c, initial)) {
    const value = bindGenericCode(c, initial, [], true).withType(undefined);
    return { type: declared ?? dependentType(c, new Node(NodeKind.TypeOfExpr, initial.pos, [initial])), value };
  }
  const hint =
    declared && skipModifiers(declared.kind === TypeKind.Static && declared.kids.length > 0 ? declared.elem : declared);
  const isConcrete = hint !== undefined && !hint.open && hint.kind < TypeKind.TypeDesc;
  const checked = checkExpr(
    inMode(c, takesTrees ? Mode.Static : Mode.None),
    initial,
    isConcrete ? hint : undefined,
    hint?.open ? Use.Operand : Use.Value,
  );
  if (isConcrete) return { type: declared, value: coerce(c, checked, hint) };
  if (declared && (isOverloadedValue(checked) || declared.kind === TypeKind.Typed))
    return { type: declared, value: isOverloadedValue(checked) ? checked.withType(undefined) : checked };
  const { type } = requireValue(checked);
  if (!declared && isUnsettled(type!)) fail(initial.pos, RoutineErrors.UninferredParameter());
  return { type: declared ?? (type!.kind === TypeKind.TypeDesc ? Types.anyTypeDesc : type), value: checked };
}

/** Macros see a default as it was written, with its type only if that needs no name to be looked up. */
const shownDefault = (written: Node, checked: Node | undefined): Node =>
  checked?.type && (isLiteral(written) || written.kind === NodeKind.TupleConstr || written.kind === NodeKind.Lambda)
    ? checked
    : written;

/**
 * Declares a routine's parameters in `c`'s scope. `owner` makes their keys. A proc type has no `kind`: its type
 * classes stay as they are, for the routine that has it as a parameter to lift.
 */
export function checkSignature(
  outer: Checker,
  n: Node,
  explicit: readonly Sym[],
  owner: string,
  kind?: SymKind,
): Signature {
  const takesTrees = kind === SymKind.Template || kind === SymKind.Macro;
  const c = inMode(outer, Mode.Generic);
  const lifter = new Lifter(c, owner, [...explicit]);
  const params: Sym[] = [];
  const shown: Node[] = [];
  let treeParam: DeclaredName | undefined;
  for (const defs of n.paramGroups) {
    expectKids(defs, 3);
    noteSharedDefault(c, defs);
    const syntax = defs.writtenType;
    const constraint = syntax.kind === NodeKind.CurlyExpr ? syntax.index : undefined;
    const plain = constraint ? defs.copy(defs.kids.with(-2, syntax.receiver)) : defs;
    const { type: written, value } = typeAndDefault(c, plain, takesTrees);
    for (const named of defs.names) {
      const name = declaredName(named);
      const used =
        written ??
        (takesTrees ? Types.untyped : c.cx.latest(usingTypes, `${c.module} ${normalize(withoutGensym(name.name))}`));
      const given = used ?? fail(name.pos, RoutineErrors.ParameterWithoutType(name.name));
      if (given.kind === TypeKind.Void) continue;
      if (!takesTrees && kind !== undefined && given.kind === TypeKind.Iterable)
        fail(name.pos, RoutineErrors.MisplacedIterable());
      const element = given.kind === TypeKind.Varargs && !given.node ? given.elem : given;
      if (element.kind === TypeKind.Untyped || element.kind === TypeKind.Typed) treeParam ??= name;
      const type = kind === undefined ? given : lifter.lift(name, given);
      const position = params.length;
      const { flags, notes: marks, external } = readPragmas(c, name.pragmas, "parameter", name).parts();
      const notes = constraint ? { ...marks, constraint } : marks;
      if (name.prior?.kind === SymKind.Var || name.prior?.kind === SymKind.Let)
        fail(name.pos, RoutineErrors.SymbolNotParameter(SymKind[name.prior.kind].toLowerCase()));
      const key = name.prior?.kind === SymKind.Param ? name.prior.key : `${owner}.${position}`;
      const param = new Sym({
        key,
        name: name.name,
        kind: SymKind.Param,
        module: c.module,
        owner,
        pos: name.pos,
        type,
        value,
        position,
        flags,
        external,
        notes,
      });
      declare(c, param, name.prior !== undefined);
      params.push(param);
      for (const generic of lifter.generics) declareClassName(c, generic);
      const tree = syntax.kind === NodeKind.Empty ? syntax : typeTree(c, syntax, type);
      shown.push(
        new Node(NodeKind.IdentDefs, defs.pos, [symNode(param, name.pos), tree, shownDefault(defs.last, value)]),
      );
    }
  }
  const returns = n.resultType;
  const isAbsent = n.kids.length === 0 || returns.kind === NodeKind.Empty;
  const result = isAbsent ? Types.void : lifter.resolve(checkType(c, returns));
  const head = isAbsent ? new Node(NodeKind.Empty, n.pos) : typeTree(c, returns, result);
  return {
    treeParam,
    generics: lifter.generics.map((generic) => asUsed(generic, [result, ...params.map(({ type }) => type)])),
    params,
    result,
    node: new Node(NodeKind.FormalParams, n.pos, [head, ...shown]),
  };
}

export function procTypeOf({ params, result }: Signature, written: ProcTraits): Type {
  const keywordOnlyFrom = params.findIndex(({ notes }) => notes?.keywordOnly);
  const traits = keywordOnlyFrom < 0 ? written : { ...written, keywordOnlyFrom };
  return Type.of({
    kind: TypeKind.Proc,
    kids: [result, ...params.map((p) => p.type)],
    names: params.map((p) => p.name),
    traits,
  });
}

export function failTreeParam(pos: Pos): never {
  fail(pos, RoutineErrors.MisplacedTreeParameter());
}

/** `proc (...)` or `iterator (...)` as a type. Without parameters it is the class of all such types. */
export function checkProcType(outer: Checker, n: Node): Type {
  const expanded = expandProcTypePragma(outer, n);
  if (expanded) return expanded;
  const c = inScope(outer);
  const iterator = n.kind === NodeKind.IteratorTy || undefined;
  const written = n.kids.at(1)?.kids ?? [];
  const signature =
    n.signature?.kind === NodeKind.FormalParams
      ? checkSignature(c, n.signature, [], digest(treeKey(n.signature)))
      : undefined;
  if (signature?.treeParam) failTreeParam(signature.treeParam.pos);
  const pragmas = readPragmas(c, written, "proc type");
  const { custom } = pragmas;
  const marks = custom.length > 0 ? relocated(new Node(NodeKind.Pragma, NO_POS, [...custom]), NO_POS) : undefined;
  const traits = extended(pragmas.traits("closure"), { iterator, marks });
  if (!signature) return Type.of({ kind: TypeKind.Class, low: TypeKind.Proc, traits });
  const defaults = signature.params.map((param) => param.value && relocated(param.value, NO_POS));
  return procTypeOf(signature, extended(traits, { defaults: defaults.some(Boolean) ? defaults : undefined }));
}

/** Equal for two signatures exactly when one declaration would repeat the other. */
export function signatureKey(type: Type, generics: readonly Sym[]): string {
  const describe = (part: Type): string => {
    if (part.kind === TypeKind.Sink) return describe(part.elem);
    // The conversion of a `varargs` is bound to what precedes it, which differs for a forward declaration.
    if (part.kind === TypeKind.Varargs && part.node) return describe(part.with({ node: undefined }));
    if (!part.open && part.kind !== TypeKind.Proc) return part.canon.id;
    if (part.kind === TypeKind.Param) return `#${generics.findIndex((param) => param.key === part.decl!.key)}`;
    const shape = part.kind === TypeKind.Dependent ? renderTree(part.node!) : (part.decl?.key ?? part.low ?? "");
    const traits = part.traits ? `${part.traits.callConv}${part.traits.iterator ?? ""}` : "";
    const args = part.alias?.args.some((arg) => arg.open)
      ? part.alias.decl.key + part.alias.args.map(describe).join()
      : "";
    return `${part.kind}${shape}${traits}${args}${part.kind === TypeKind.Tuple ? (part.names?.join() ?? "") : ""}(${part.kids.map(describe).join()})`;
  };
  const constraints = generics.map((param) => param.type.kids.map(describe).join());
  return `${type.params.map(describe).join()}[${constraints.join(";")}]`;
}

export const withParamFlag = (params: readonly Sym[], names: readonly string[], flag: SymFlag): Sym[] =>
  params.map((param) =>
    names.includes(normalize(withoutGensym(param.name))) ? param.with({ flags: param.flags | flag }) : param,
  );

/** Whether `signatureKey` tells the type from every other. It leaves out effects, and what only an instance knows. */
function isFullyKeyed(type: Type): boolean {
  if (type.kind === TypeKind.Proc || type.kind === TypeKind.Dependent || type.node) return !type.open && !type.traits;
  return [...type.kids, ...(type.alias?.args ?? [])].every((kid) => !isStaticParam(kid) && isFullyKeyed(kid));
}

/** Whether two generic routines with one `signatureKey` are the same declaration. */
export function repeatsGeneric(a: Sym, b: Sym): boolean {
  const traitsOf = (type: Type): string => (type.kind === TypeKind.Class ? type.id : type.kids.map(traitsOf).join(""));
  const form = ({ generics, type }: Sym): string =>
    (generics?.map((own) => `${own.type.decl!.flags} ${traitsOf(own.type)} ${own.value?.type!.id ?? ""}`).join() ??
      "-") + signatureKey(type.with({ kids: [Types.void, type.result] }), generics ?? []);
  return form(a) === form(b) && [a, b].every(({ type }) => type.kids.every(isFullyKeyed));
}
