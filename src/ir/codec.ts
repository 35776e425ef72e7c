// How nodes, symbols and types are stored.
import type { ClassCodec, Codec } from "../engine/values/codec.ts";
import type { Decoder } from "../engine/values/decoder.ts";
import type { Encoder } from "../engine/values/encoder.ts";
import { draftNode, NO_POS, Node, NodeFlag, type Pos } from "./node.ts";
import { isLocal, Sym, type SymParts } from "./symbol.ts";
import { Type, type TypeParts } from "./type.ts";

/** Places in `irCodec`. */
const [TYPES, SYMBOLS] = [0, 1];

/** The parts of a node that follow its kind. */
enum Has {
  Kids = 1,
  Type = 2,
  Sym = 4,
  Value = 8,
  /** Flags, a scope or a comment. */
  Extras = 16,
  // Each part of a position is written only if it differs from the parent's.
  Anchor = 32,
  Line = 64,
  Col = 128,
}

/** A longer literal is stored once, however many trees it has been put in. */
const LONGEST_OWN_TEXT = 2048;

function partsOf(node: Node, near: Pos): number {
  const { pos } = node;
  return (
    (node.kids.length > 0 ? Has.Kids : 0) |
    (node.type ? Has.Type : 0) |
    (node.sym ? Has.Sym : 0) |
    (node.value === undefined ? 0 : Has.Value) |
    (node.flags !== NodeFlag.None || node.scope || node.comment !== undefined ? Has.Extras : 0) |
    (pos.anchor === near.anchor ? 0 : Has.Anchor) |
    (pos.line === near.line ? 0 : Has.Line) |
    (pos.col === near.col ? 0 : Has.Col)
  );
}

function writeNode(node: Node, near: Pos, out: Encoder): void {
  const { pos, kids } = node;
  const parts = partsOf(node, near);
  out.byte(node.kind);
  out.byte(parts);
  if (parts & Has.Anchor) out.text(pos.anchor);
  if (parts & Has.Line) out.int(pos.line - near.line);
  if (parts & Has.Col) out.int(pos.col);
  if (parts & Has.Type) out.classInstance(node.type!, TYPES);
  if (parts & Has.Sym) out.classInstance(node.sym!, SYMBOLS);
  if (typeof node.value === "string" && node.value.length > LONGEST_OWN_TEXT) out.sharedText(node.value);
  else if (parts & Has.Value) out.value(node.value);
  if (parts & Has.Extras) {
    out.int(node.flags);
    out.value(node.scope);
    out.value(node.comment);
  }
  if (parts & Has.Kids) {
    out.uint(kids.length);
    for (let i = 0; i < kids.length; i++) writeNode(kids[i], pos, out);
  }
}

function readPos(parts: number, near: Pos, from: Decoder): Pos {
  if (!(parts & (Has.Anchor | Has.Line | Has.Col))) return near;
  return {
    anchor: parts & Has.Anchor ? from.text() : near.anchor,
    line: parts & Has.Line ? near.line + from.int() : near.line,
    col: parts & Has.Col ? from.int() : near.col,
  };
}

function readNode(near: Pos, from: Decoder): Node {
  const kind = from.byte();
  const parts = from.byte();
  const node = draftNode(kind, readPos(parts, near, from));
  if (parts & Has.Type) node.type = from.value() as Type;
  if (parts & Has.Sym) node.sym = from.value() as Sym;
  if (parts & Has.Value) node.value = from.value() as Node["value"];
  if (parts & Has.Extras) {
    node.flags = from.int();
    node.scope = from.value() as Node["scope"];
    node.comment = from.value() as Node["comment"];
  }
  if (parts & Has.Kids) {
    const kids = new Array<Node>(from.uint());
    for (let i = 0; i < kids.length; i++) kids[i] = readNode(node.pos, from);
    node.kids = kids;
  }
  return node;
}

const nodes: ClassCodec<Node> = {
  prototype: Node.prototype,
  isShared: (node) => (node.flags & NodeFlag.Item) !== 0,
  isPassing: true,
  write: (node, out) => writeNode(node, NO_POS, out),
  read: (from) => readNode(NO_POS, from),
};

/** Makes the compiler insist that a reader names every part. */
type Every<Parts> = { [Name in keyof Required<Parts>]: Parts[Name] };

const symbols: ClassCodec<Sym> = {
  prototype: Sym.prototype,
  isShared: (sym) => !isLocal(sym),
  nickname: (sym) => sym.key,
  write(sym, out): void {
    out.text(sym.key);
    out.text(sym.name);
    out.byte(sym.kind);
    out.text(sym.module);
    out.value(sym.owner);
    out.text(sym.pos.anchor);
    out.int(sym.pos.line);
    out.int(sym.pos.col);
    out.classInstance(sym.type, TYPES);
    out.int(sym.flags);
    out.value(sym.magic);
    out.int(sym.position);
    out.value(sym.value);
    out.value(sym.external);
    out.value(sym.params);
    out.value(sym.generics);
    out.value(sym.origin);
    out.value(sym.notes);
  },
  read: (from) =>
    new Sym({
      key: from.text(),
      name: from.text(),
      kind: from.byte(),
      module: from.text(),
      owner: from.value() as Sym["owner"],
      pos: { anchor: from.text(), line: from.int(), col: from.int() },
      type: from.value() as Type,
      flags: from.int(),
      magic: from.value() as Sym["magic"],
      position: from.int(),
      value: from.value() as Sym["value"],
      external: from.value() as Sym["external"],
      params: from.value() as Sym["params"],
      generics: from.value() as Sym["generics"],
      origin: from.value() as Sym["origin"],
      notes: from.value() as Sym["notes"],
    } satisfies Every<SymParts>),
};

const types: ClassCodec<Type> = {
  prototype: Type.prototype,
  isShared: () => true,
  identity: (type) => type.id,
  write(type, out): void {
    out.byte(type.kind);
    out.value(type.kids);
    out.value(type.decl);
    out.value(type.alias);
    out.value(type.names);
    out.value(type.low);
    out.value(type.high);
    out.value(type.traits);
    out.value(type.node);
  },
  read: (from) =>
    Type.of({
      kind: from.byte(),
      kids: from.value() as Type["kids"],
      decl: from.value() as Type["decl"],
      alias: from.value() as Type["alias"],
      names: from.value() as Type["names"],
      low: from.value() as Type["low"],
      high: from.value() as Type["high"],
      traits: from.value() as Type["traits"],
      node: from.value() as Type["node"],
    } satisfies Every<TypeParts>),
};

export const irCodec: Codec = [types, symbols, nodes];
