// Turns a declaration into the entries that its module's page shows: its code as a reader needs it, and its comments.
import type { Reader } from "../../engine/api.ts";
import { isVoid } from "../../ir/builtin-types.ts";
import { foldStyle, fromBytes, GENSYM_MARK, normalize } from "../../ir/names.ts";
import { emptyNode, fileOfAnchor, identNode, isLiteral, Node, NodeKind, type Pos, rewrite } from "../../ir/node.ts";
import type { OutlineEntry } from "../../ir/outline.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { inferredEffects } from "../catalog.ts";
import { ownDeclaration } from "../modules/scope.ts";
import { renderTree } from "../syntax/render.ts";
import { typeToString } from "../types/render.ts";
import { anchorOf } from "./anchors.ts";
import { headerText, oneLine } from "./header-text.ts";
import type { DocRequest, Entry, EntryKind, Signature } from "./model.ts";
import type { Passages } from "./passages.ts";

export interface Declared extends Entry {
  /** A forward declaration and its definition have the same. */
  readonly key: string;
}

export interface Subject {
  readonly cx: Reader;
  readonly module: string;
  readonly request: DocRequest;
  readonly passages: Passages;
}

const LONGEST_VALUE = 30;
const FOLDED_KINDS = [TypeKind.Int, TypeKind.Float, TypeKind.String];

const textOf = (n: Node): string =>
  fromBytes(renderTree(n))
    .replace(/[ \t]+$/gm, "")
    .trimEnd();
const kindOf = ({ kind }: Sym): EntryKind =>
  (kind === SymKind.Func ? "proc" : SymKind[kind].toLowerCase()) as EntryKind;
const isEmpty = (n: Node): boolean => n.kind === NodeKind.Empty;
const typeName = (type: Type, pos: Pos): Node => identNode(typeToString(type), pos);

const withoutPragmas = (name: Node): Node => (name.kind === NodeKind.PragmaExpr ? name.annotated : name);
const bare = (name: Node): Node =>
  withoutPragmas(name).kind === NodeKind.Postfix ? withoutPragmas(name).last : withoutPragmas(name);
const unmarked = (name: Node): Node =>
  name.kind === NodeKind.PragmaExpr ? name.copy(name.kids.with(0, bare(name))) : bare(name);
const spelling = (n: Node): string =>
  n.sym?.name ?? (n.kind === NodeKind.AccQuoted ? n.kids.map(spelling).join("") : String(n.value));
const isPublic = (name: Node): boolean =>
  withoutPragmas(name).kind === NodeKind.Postfix || !!bare(name).sym?.has(SymFlag.Exported);

/** The renderer would keep the parts of a quoted name apart. */
const quoted = (name: Node): Node =>
  name.kind === NodeKind.AccQuoted ? identNode(`\`${spelling(name)}\``, name.pos) : name;

const withoutComment = (n: Node, kids = n.kids): Node => n.copy(kids).withComment(undefined);

function publicFields(part: Node): Node | undefined {
  if (part.kind === NodeKind.IdentDefs) {
    const names = part.names.filter(isPublic);
    return names.length > 0 ? part.copy([...names, ...part.kids.slice(-2)]) : undefined;
  }
  if (part.kind === NodeKind.RecList) {
    const fields = part.kids.flatMap((kid) => publicFields(kid) ?? []);
    return fields.length > 0 ? part.copy(fields) : undefined;
  }
  if (part.kind !== NodeKind.RecCase && part.kind !== NodeKind.RecWhen) return undefined;
  const first = part.kind === NodeKind.RecCase ? 1 : 0;
  const bodies = part.kids.slice(first).map((branch) => publicFields(branch.last));
  if (!bodies.some(Boolean) && !(first > 0 && publicFields(part.selector))) return undefined;
  const nothing = identNode("discard", part.pos);
  const branches = part.kids.slice(first).map((branch, at) => branch.copy(branch.kids.with(-1, bodies[at] ?? nothing)));
  return part.copy([...part.kids.slice(0, first), ...branches]);
}

function typeEntry({ request, passages }: Subject, definition: Node): Pick<Entry, "code" | "passages"> {
  const comments = [definition.comment];
  const tidy = (n: Node): Node => {
    comments.push(n.comment);
    if ((n.kind === NodeKind.RefTy || n.kind === NodeKind.PtrTy) && n.kids.length > 0)
      return withoutComment(n, n.kids.map(tidy));
    if (n.kind !== NodeKind.ObjectTy || n.kids.length < 3) return withoutComment(n);
    comments.push(n.last.kind === NodeKind.RecList ? n.last.comment : undefined);
    const fields = n.last.kind === NodeKind.RecList ? withoutComment(n.last) : n.last;
    return withoutComment(
      n,
      n.kids.with(2, request.showsPrivateFields ? fields : (publicFields(fields) ?? emptyNode(n.pos))),
    );
  };
  const shown = withoutComment(definition, [
    unmarked(definition.name),
    definition.typeParams,
    tidy(definition.typeBody),
  ]);
  return { code: textOf(shown), passages: comments.flatMap((comment) => passages.comment(comment, definition.pos)) };
}

function valueEntry({ passages }: Subject, definition: Node, name: Node, sym: Sym): Pick<Entry, "code" | "passages"> {
  const { pos } = definition;
  const [type, written] =
    definition.kind === NodeKind.VarTuple ? [emptyNode(pos), emptyNode(pos)] : definition.kids.slice(-2);
  const folded =
    sym.kind === SymKind.Const && sym.value && isLiteral(sym.value) && FOLDED_KINDS.includes(sym.type.kind);
  const value = folded && !isLiteral(written) ? sym.value : written;
  const needsType = isEmpty(type) && (sym.kind !== SymKind.Const || isEmpty(value));
  const lines = textOf(
    new Node(NodeKind.IdentDefs, pos, [unmarked(name), needsType ? typeName(sym.type, pos) : type, value]),
  ).split("\n");
  const code = [...lines.slice(0, LONGEST_VALUE), ...(lines.length > LONGEST_VALUE ? ["  ..."] : [])].join("\n");
  return { code, passages: passages.comment(definition.comment, pos) };
}

function withEffects({ cx }: Subject, pragmas: Node, sym: Sym): Node {
  const effects = sym.kind === SymKind.Macro ? undefined : cx.latest(inferredEffects, sym.key);
  if (!effects) return pragmas;
  const { pos } = pragmas;
  const written = pragmas.kids.map((pragma) => foldStyle(oneLine(pragma.kids[0] ?? pragma)));
  const lists = Object.entries({ raises: effects.raises, tags: effects.tags, forbids: [] })
    .filter(([name]) => !written.includes(name))
    .map(([name, types]) => {
      const list = new Node(
        NodeKind.Bracket,
        pos,
        types.map((type) => typeName(type, pos)),
      );
      return new Node(NodeKind.ExprColonExpr, pos, [identNode(name, pos), list]);
    });
  return new Node(NodeKind.Pragma, pos, [...pragmas.kids, ...lists]);
}

/** Each name of a parameter list, with its type and default. */
const eachName = (groups: readonly Node[]): [Node, Node, Node][] =>
  groups.flatMap((group): [Node, Node, Node][] =>
    group.kind === NodeKind.IdentDefs
      ? group.names.map((name) => [bare(name), group.writtenType, group.last])
      : [[group, emptyNode(group.pos), emptyNode(group.pos)]],
  );

function signatureOf({ formals, generics, pragmas }: Node): Signature {
  const { resultType: result, paramGroups: groups } = formals;
  const nonEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
  return {
    return: oneLine(result) || undefined,
    arguments: nonEmpty(
      eachName(groups).map(([name, type, value]) => ({
        name: oneLine(name),
        type: oneLine(type),
        default: oneLine(value) || undefined,
      })),
    ),
    genericParams: nonEmpty(
      eachName(generics.kids).map(([name, type]) => ({
        name: oneLine(name),
        types: oneLine(type) || undefined,
      })),
    ),
    pragmas: nonEmpty(pragmas.kids.map(oneLine)),
  };
}

const withoutGensyms = (n: Node): Node =>
  rewrite(n, (part) => {
    const name = part.kind === NodeKind.Ident ? part.text : part.sym?.name;
    return name?.includes(GENSYM_MARK) ? identNode(name.slice(0, name.indexOf(GENSYM_MARK)), part.pos) : undefined;
  });

function routineEntry(subject: Subject, node: Node, sym: Sym): Pick<Entry, "code" | "passages"> & Partial<Entry> {
  const { cx, passages } = subject;
  const { name, pattern, generics, formals, pragmas, routineBody: body } = node;
  const returnsAuto =
    oneLine(formals.resultType) === "auto" && !sym.generics && sym.kind < SymKind.Macro && !isVoid(sym.type.result);
  const params = returnsAuto ? formals.copy(formals.kids.with(0, typeName(sym.type.result, node.pos))) : formals;
  const nothing = emptyNode(node.pos);
  const shown = withoutGensyms(
    withoutComment(node, [
      quoted(bare(name)),
      pattern,
      generics,
      params,
      withEffects(subject, pragmas, sym),
      nothing,
      nothing,
    ]),
  );
  const effects = sym.kind === SymKind.Macro ? undefined : cx.latest(inferredEffects, sym.key);
  const parameters = eachName(formals.paramGroups).map(([, type], at) => {
    const inferred = sym.type.param(at);
    return isEmpty(type) && inferred && inferred.kind !== TypeKind.Untyped
      ? fromBytes(typeToString(inferred))
      : oneLine(type);
  });
  return {
    code: headerText(shown),
    signature: signatureOf(shown),
    parameters,
    anchor: anchorOf(fromBytes(sym.name), kindOf(sym), eachName(formals.paramGroups), parameters),
    traits: [
      effects?.sideEffects === false ? ["no side effects"] : [],
      effects?.gcUnsafe ? ["not GC-safe"] : [],
    ].flat(),
    passages: [...passages.comment(node.comment, node.pos), ...body.kids.flatMap((kid) => passages.ofStatement(kid))],
  };
}

export function entriesOf(
  subject: Subject,
  { node, routine, site }: OutlineEntry & { kind: "declaration" },
): Declared[] {
  const { cx, module, request, passages } = subject;
  const entry = (
    sym: Sym | undefined,
    part: Node,
    describe: (sym: Sym) => ReturnType<typeof routineEntry>,
  ): Declared[] => {
    if (!sym || sym.name.includes(GENSYM_MARK) || !(sym.has(SymFlag.Exported) || request.showsPrivate)) return [];
    const pos = site.anchor === node.pos.anchor && fileOfAnchor(part.pos.anchor) !== "" ? part.pos : site;
    const deprecated = sym.notes?.deprecated;
    return [
      {
        key: sym.key,
        name: fromBytes(sym.name),
        kind: kindOf(sym),
        ...passages.placeOf(pos),
        col: pos.col,
        deprecated: deprecated && fromBytes(deprecated),
        traits: [],
        anchor: fromBytes(sym.name),
        ...describe(sym),
      },
    ];
  };
  if (routine) return entry(routine, node, (sym) => routineEntry(subject, node, sym));
  const symOf = (name: Node): Sym | undefined => ownDeclaration(cx, module, normalize(spelling(bare(name))))?.sym.get();
  return node.kids.flatMap((part) => {
    if (part.kind === NodeKind.TypeDef) return entry(symOf(part.name), part, () => typeEntry(subject, part));
    const namesIn = (n: Node): Node[] =>
      n.names.flatMap((name) => (name.kind === NodeKind.VarTuple ? namesIn(name) : [name]));
    return namesIn(part).flatMap((name) => entry(symOf(name), part, (sym) => valueEntry(subject, part, name, sym)));
  });
}
