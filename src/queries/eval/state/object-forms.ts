// How each class of compile-time object is taken apart and put together again.
import { exactList, mapExactly } from "../../../engine/values/exact-list.ts";
import {
  type DraftNode,
  draftNode,
  Node,
  type NodeFlag,
  type NodeKind,
  type Pos,
  type ScopeRef,
} from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { Bits } from "../runtime/bits.ts";
import { type Shape, Struct, structClass } from "../runtime/structs.ts";
import { Str } from "../runtime/text.ts";
import {
  Box,
  CharPointer,
  Closure,
  FieldPointer,
  FixedArray,
  ItemPointer,
  ItemView,
  Seq,
  TextView,
  type Value,
} from "../runtime/values.ts";

export type Token = number | bigint | boolean | string | null | undefined | Sym | Type | Pos | ScopeRef;

/** How to take one class of object apart and put it together again. */
interface Form<T> {
  readonly is: (object: object) => boolean;
  /** Its immutable data. */
  readonly data: (object: T) => Token[];
  /** The values that it refers to. */
  readonly parts: (object: T) => readonly unknown[];
  readonly create: (data: Token[]) => T;
  readonly fill: (object: T, parts: unknown[]) => void;
}

type Class<T> = abstract new (...args: never[]) => T;
const NONE: never[] = [];

function form<T extends object>(of: Class<T>, rest: Partial<Form<T>> & Pick<Form<T>, "create">): Form<object> {
  const whole: Form<T> = { is: (o) => o instanceof of, data: () => NONE, parts: () => NONE, fill: () => {}, ...rest };
  return whole as unknown as Form<object>;
}

/** The form of a class whose named fields are all parts. */
function fieldForm<T extends object>(of: new (...args: never[]) => T, ...fields: (keyof T)[]): Form<object> {
  return form(of, {
    parts: (object) => mapExactly(fields, (field) => object[field]),
    create: () => new of(),
    fill: (object, parts) => fields.forEach((field, index) => (object[field] = parts[index] as T[keyof T])),
  });
}

const nodeForm = {
  data: (n: Node): Token[] => [n.kind, n.pos, n.type, n.sym, n.value, n.flags, n.scope, n.comment],
  create: ([kind, pos, type, sym, value, flags, scope, comment]: Token[]): Node => {
    const node = draftNode(kind as NodeKind, pos as Pos, undefined, type as Type | undefined);
    node.sym = sym as Sym | undefined;
    node.value = value as Node["value"];
    node.flags = flags as NodeFlag;
    node.scope = scope as ScopeRef | undefined;
    node.comment = comment as string | undefined;
    return node;
  },
} satisfies Partial<Form<Node>>;

/** A longer list is stored in pages of its own. */
export const LONGEST_INLINE = 16;

export const FORMS: readonly Form<object>[] = [
  form(Node, {
    ...nodeForm,
    is: (n) => n instanceof Node && n.kids.length <= LONGEST_INLINE,
    parts: (n) => n.kids,
    fill: (n, parts) => ((n as DraftNode).kids = parts as Node[]),
  }),
  form(Node, { ...nodeForm, parts: (n) => [n.kids], fill: (n, [kids]) => ((n as DraftNode).kids = kids as Node[]) }),
  form(Str, { data: (text) => [text.toString()], create: ([text]) => new Str(text as string) }),
  form(Struct, {
    data: (struct) => [struct.shape],
    parts: (struct) => mapExactly([...Array(struct.fieldCount).keys()], (index) => struct[`f${index}`]),
    create: ([shape]) => new (structClass(shape as Shape))(),
    fill: (struct, parts) => parts.forEach((part, index) => (struct[`f${index}`] = part as Value)),
  }),
  form<unknown[]>(Array, {
    parts: (items) => items,
    create: () => exactList(),
    fill: (items, parts) => parts.forEach((part) => items.push(part)),
  }),
  fieldForm(Seq, "items", "nested"),
  fieldForm(FixedArray, "items", "nested"),
  fieldForm(Box, "value"),
  form(Bits, { data: (set) => set.words, create: (words) => new Bits(words as number[]) }),
  form(Closure, {
    data: (closure) => [closure.sym, closure.environmentType],
    parts: (closure) => [closure.environment],
    create: ([sym, environmentType]) => new Closure(sym as Sym, environmentType as Type | undefined),
    fill: (closure, [environment]) => (closure.environment = environment as Value),
  }),
  fieldForm(ItemPointer, "owner", "key"),
  fieldForm(FieldPointer, "owner", "key"),
  fieldForm(CharPointer, "owner", "key"),
  fieldForm(ItemView, "items", "start", "length"),
  fieldForm(TextView, "text", "start", "length"),
];

export const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
export const formIndex = (object: object): number => FORMS.findIndex(({ is }) => is(object));
export const partsOf = (object: object): readonly unknown[] => FORMS[formIndex(object)].parts(object);
