// The layouts of names, literals, calls, operators and constructors.
import { normalize } from "../../../ir/names.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { TypeFlag, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { enumLayout } from "../../types/structure.ts";
import { isOperatorCharacter } from "../lexer/characters.ts";
import { KEYWORDS } from "../lexer/token.ts";
import { precedenceOf } from "../operators.ts";
import { type Composer, isPresent, type Layout, type Layouts, padded, type Place } from "./composer.ts";
import { type Doc, join, LINE, measuredAs, sequence, TALL, unmeasured, verbatim, widthOf } from "./document.ts";
import { characterText, numberText, rawStringText, stringText } from "./literals.ts";
import { nameDoc, nameOf } from "./names.ts";

/** Nodes that the checker adds and that do not show, with the child that does. */
const HIDDEN: ReadonlyMap<NodeKind, number> = new Map([
  [NodeKind.HiddenStdConv, 1],
  [NodeKind.HiddenSubConv, 1],
  [NodeKind.HiddenCallConv, 1],
  [NodeKind.HiddenAddr, 0],
  [NodeKind.HiddenDeref, 0],
  [NodeKind.CheckedFieldExpr, 0],
  [NodeKind.StringToCString, 0],
  [NodeKind.CStringToString, 0],
]);

function visible(n: Node | undefined): Node | undefined {
  const index = n && HIDDEN.get(n.kind);
  return index === undefined ? n : visible(n?.kids.at(index));
}

const showVisible: Layout = (n, c) => c.of(visible(n));

function valueName(n: Node, c: Composer): string | undefined {
  let type = n.type;
  while (type?.kind === TypeKind.Range) type = type.kids[0];
  if (type?.kind === TypeKind.Bool) return String(n.int !== 0n);
  if (type?.kind !== TypeKind.Enum || !c.options.cx) return undefined;
  const name = enumLayout(c.options.cx, type).values.find(({ ordinal }) => ordinal === n.int)?.sym.name;
  return name !== undefined && type.decl && type.decl.flags & TypeFlag.Pure ? `${type.decl.name}.${name}` : name;
}

const typeName: Layout = ({ type }, c) => {
  const named = type?.kind === TypeKind.TypeDesc ? (type.base ?? type) : type;
  return verbatim(named ? typeToString(named, { cx: c.options.cx }) : "[type node]");
};

const number: Layout = (n, c) => numberText(n, valueName(n, c));

/** An operator needs backticks where it is used as a name. */
function callee(n: Node | undefined, c: Composer): Doc {
  const name = n?.kind === NodeKind.AccQuoted ? "" : (nameOf(n) ?? "");
  const needsBackticks = isOperatorCharacter(name.charCodeAt(0)) || /^[[{']/.test(name);
  return needsBackticks ? join(unmeasured("`"), c.of(n), unmeasured("`")) : c.of(n);
}

const isPlainBlock = (n: Node): boolean => n.kind === NodeKind.StmtList || n.kind === NodeKind.StmtListExpr;
const BLOCK_KINDS = new Set([
  NodeKind.Do,
  NodeKind.OfBranch,
  NodeKind.ElifBranch,
  NodeKind.Else,
  NodeKind.ExceptBranch,
  NodeKind.Finally,
]);
const isBlock = (n: Node): boolean => isPlainBlock(n) || BLOCK_KINDS.has(n.kind);

/** The children from `first` on, as the ordinary arguments and the blocks that follow them. */
function splitBlocks(n: Node, first: number): [Node[], Node[]] {
  const args = n.kids.slice(first);
  const cut = args.length > 0 && isBlock(n.last) ? args.findIndex(isBlock) : args.length;
  return [args.slice(0, cut), args.slice(cut)];
}

function trailingBlocks(blocks: readonly Node[], c: Composer, place: Place): Doc {
  return sequence(
    blocks.map((block, index) => {
      if (!isPlainBlock(block)) return join(index > 0 && block.kind === NodeKind.Do ? LINE : "", c.of(block));
      return join(index > 0 ? join(LINE, "do:") : place === "statement" ? ":" : " do:", c.of(block));
    }),
  );
}

/** A resolved call of `[]`, `{}` or their setters is shown in the syntax that it came from. */
function subscriptCall(n: Node, c: Composer): Doc | undefined {
  const name = n.callee.kind === NodeKind.Ident ? "" : (nameOf(n.callee) ?? "");
  if (!/^(\[\]|\{\})=?$/.test(name)) return undefined;
  const isSetter = name.length === 3;
  const access = join(c.of(n.firstArg), name[0], c.list(n.kids.slice(2, isSetter ? -1 : undefined)), name[1]);
  return isSetter ? padded(4, join(access, " = ", c.of(n.last))) : padded(n.kids.length > 2 ? 4 : 2, access);
}

const call: Layout = (n, c, place) => {
  if (n.kids.length === 0) return "()";
  const [args, blocks] = splitBlocks(n, 1);
  if (blocks.length === 0) return subscriptCall(n, c) ?? join(callee(n.callee, c), "(", c.list(args), ")");
  return join(
    callee(n.callee, c),
    args.length > 0 ? join("(", c.list(args), ")") : "",
    trailingBlocks(blocks, c, place),
  );
};

const command: Layout = (n, c, place) => {
  const [args, blocks] = splitBlocks(n, 1);
  return join(callee(n.callee, c), " ", c.list(args), trailingBlocks(blocks, c, place));
};

function operatorPrecedence(n: Node | undefined): number | undefined {
  const operator = n?.kind === NodeKind.Infix ? n.kids.at(0) : undefined;
  return operator?.kind === NodeKind.Ident || operator?.kind === NodeKind.Sym
    ? precedenceOf(nameOf(operator) ?? "")
    : undefined;
}

/** An operand that binds less tightly than `weakest` gets parentheses. */
function operand(n: Node | undefined, weakest: number, c: Composer): Doc {
  const needsParentheses = (operatorPrecedence(visible(n)) ?? Infinity) < weakest;
  return needsParentheses ? join(unmeasured("("), c.of(n), unmeasured(")")) : c.of(n);
}

const infix: Layout = (n, c, place) => {
  const precedence = operatorPrecedence(n) ?? -Infinity;
  const head = join(operand(n.firstArg, precedence, c), " ", c.of(n.callee));
  const tail = operand(n.secondArg, precedence + 1, c);
  if (n.kids.length <= 3) return { shape: "operation", head, tail, width: widthOf(head) + 1 + widthOf(tail) };
  const [hiddenArguments, blocks] = splitBlocks(n, 3);
  return join(
    head,
    " ",
    tail,
    measuredAs(widthOf(sequence(hiddenArguments.map((kid) => c.of(kid))))),
    trailingBlocks(blocks, c, place),
  );
};

const prefix: Layout = (n, c, place) => {
  const inner = visible(n.firstArg)?.kind;
  const isSpaced = inner === NodeKind.Prefix || KEYWORDS.has(normalize(nameOf(n.callee) ?? ""));
  const argument = inner === NodeKind.Infix ? join("(", c.of(n.firstArg), ")") : c.of(n.firstArg);
  return join(
    c.of(n.callee),
    measuredAs(1, isSpaced ? " " : ""),
    argument,
    trailingBlocks(splitBlocks(n, 2)[1], c, place),
  );
};

/** The parts of a name in backticks are spaced, except in `=hook`, `'suffix` and `setter=`. */
const quotedName: Layout = (n, c) => {
  const names = n.kids.map((kid) => nameOf(kid) ?? "");
  const isWord = (name: string): boolean => /^[a-zA-Z]/.test(name);
  const isGlued = names[0] === "=" || names[0] === "'" ? isWord(names[1] ?? "") : names[1] === "=" && isWord(names[0]);
  return join(
    "`",
    ...n.kids.map((kid, index) => join(unmeasured(index > (isGlued ? 1 : 0) ? " " : ""), c.of(kid))),
    "`",
  );
};

const dotExpression: Layout = (n, c) => {
  const [left, right] = [n.kids.at(0), n.kids.at(1)];
  const isCustomNumber = left?.kind === NodeKind.RStrLit && nameOf(right)?.startsWith("'");
  return isCustomNumber ? padded(4, join(verbatim(left.text), c.of(right))) : join(c.of(left), ".", callee(right, c));
};

const enclosed =
  (open: string, close: string): Layout =>
  (n, c, place) =>
    join(open, c.list(n.kids, place === "constant" ? "one-step" : "first-item"), close);

const subscript =
  (open: string, close: string): Layout =>
  (n, c) =>
    join(c.of(n.receiver), open, c.list(n.indices), close);
export const pair =
  (between: string): Layout =>
  (n, c) =>
    join(c.of(n.label), between, c.of(n.labelledValue));
export const wrapped =
  (before: string, after = ""): Layout =>
  (n, c) =>
    join(before, c.of(n.operand), after);

const tuple: Layout = (n, c, place) => {
  const needsComma = n.kids.length === 1 && n.kids[0].kind !== NodeKind.ExprColonExpr;
  return padded(needsComma ? 0 : 1, enclosed("(", needsComma ? ",)" : ")")(n, c, place));
};

const pragma: Layout = (n, c) => {
  const isNested = c.inPragma;
  c.inPragma = true;
  const items = c.list(n.kids);
  c.inPragma = isNested;
  return isNested ? padded(4, items) : join(unmeasured(" "), "{.", items, ".}");
};

function sameLayout(layout: Layout, kinds: Iterable<NodeKind>): Layouts {
  return Object.fromEntries([...kinds].map((kind) => [kind, layout]));
}

const NUMBER_KINDS = Array.from(
  { length: NodeKind.Float128Lit - NodeKind.CharLit },
  (_, index): NodeKind => NodeKind.IntLit + index,
);

export const EXPRESSION_LAYOUTS: Layouts = {
  ...sameLayout(number, NUMBER_KINDS),
  ...sameLayout(showVisible, HIDDEN.keys()),
  ...sameLayout(nameDoc, [
    NodeKind.Ident,
    NodeKind.Sym,
    NodeKind.OpenSymChoice,
    NodeKind.ClosedSymChoice,
    NodeKind.OpenSym,
  ]),
  ...sameLayout(call, [NodeKind.Call, NodeKind.Conv, NodeKind.DotCall, NodeKind.ObjConstr, NodeKind.Pattern]),
  ...sameLayout(pair(" = "), [NodeKind.ExprEqExpr, NodeKind.Asgn, NodeKind.FastAsgn]),
  [NodeKind.None]: () => "",
  [NodeKind.Empty]: () => "",
  [NodeKind.Type]: typeName,
  [NodeKind.NilLit]: () => "nil",
  [NodeKind.CharLit]: (n) => characterText(n.int),
  [NodeKind.StrLit]: (n) => stringText(n.text),
  [NodeKind.RStrLit]: (n) => `r${rawStringText(n.text)}`,
  [NodeKind.TripleStrLit]: (n) => measuredAs(/[\r\n]/.test(n.text) ? TALL : n.text.length + 6, `"""${n.text}"""`),
  [NodeKind.CallStrLit]: (n, c) => {
    const text = n.kids.at(1);
    return join(
      callee(n.callee, c),
      text?.kind === NodeKind.RStrLit ? padded(1, rawStringText(text.text)) : c.of(text),
    );
  },
  [NodeKind.Command]: command,
  [NodeKind.Infix]: infix,
  [NodeKind.Prefix]: prefix,
  [NodeKind.Postfix]: (n, c) => join(c.of(n.firstArg), c.of(n.callee)),
  [NodeKind.AccQuoted]: quotedName,
  [NodeKind.DotExpr]: dotExpression,
  [NodeKind.BracketExpr]: subscript("[", "]"),
  [NodeKind.CurlyExpr]: subscript("{", "}"),
  [NodeKind.PragmaExpr]: subscript("", ""),
  [NodeKind.Pragma]: pragma,
  [NodeKind.Par]: enclosed("(", ")"),
  [NodeKind.Closure]: enclosed("(", ")"),
  [NodeKind.TupleConstr]: tuple,
  [NodeKind.Bracket]: enclosed("[", "]"),
  [NodeKind.Curly]: enclosed("{", "}"),
  [NodeKind.TableConstr]: (n, c, place) => (n.kids.length === 0 ? "{:}" : enclosed("{", "}")(n, c, place)),
  [NodeKind.ArgList]: enclosed("", ""),
  [NodeKind.ExprColonExpr]: pair(": "),
  [NodeKind.Range]: pair(".."),
  [NodeKind.DerefExpr]: wrapped("", "[]"),
  [NodeKind.Addr]: wrapped("addr(", ")"),
  [NodeKind.Bind]: wrapped("bind "),
  [NodeKind.StaticExpr]: wrapped("static "),
  [NodeKind.Cast]: (n, c) =>
    join("cast", isPresent(n.typeExpr) ? join("[", c.of(n.typeExpr), "]") : measuredAs(2), "(", c.of(n.converted), ")"),
};
