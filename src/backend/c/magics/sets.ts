// Sets: an integer up to 64 elements, and beyond that an array of bytes.
import { Types } from "../../../ir/builtin-types.ts";
import { isLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { ordinalBounds } from "../../../queries/types/structure.ts";
import { runtime } from "../callees.ts";
import { constantValue, integer, isConstant, ordinalOf } from "../constants.ts";
import { brief, operands, read } from "../expressions.ts";
import { inRanges } from "../fields.ts";
import { cast } from "../names.ts";
import { place } from "../places.ts";
import { cType, setSize } from "../types.ts";
import type { Writer } from "../writer.ts";
import { type Magic, type Magics, pointee } from "./magic.ts";

/** Up to this many elements or ranges, membership is tested by comparing. */
const FEW = 4;

const setType = (fn: Writer, n: Node): Type => fn.out.types.plain(n.type!);
const isSmall = (fn: Writer, type: Type): boolean => setSize(fn.out, type) <= 8;

/** The word that holds an element's bit, and the mask of that bit. */
function bit(fn: Writer, type: Type, set: string, element: string): [word: string, mask: string] {
  const [low] = ordinalBounds(fn.out.cx, type.elem);
  const offset = low === 0n ? cast("NU", element) : `((NU)${element}-${integer(low)})`;
  if (isSmall(fn, type)) return [set, `(1ULL<<(${offset}&63))`];
  const index = brief(fn, Types.uint, offset);
  cType(fn.out, type);
  return [`${set}.a[${index}>>3]`, `(1<<(${index}&7))`];
}

export function constructSet(fn: Writer, n: Node): string {
  if (isConstant(fn.out, n)) return constantValue(fn.out, n);
  const type = setType(fn, n);
  const set = fn.temp(type, constantValue(fn.out, n.copy(n.kids.filter((kid) => isConstant(fn.out, kid)))));
  for (const kid of n.kids.filter((element) => !isConstant(fn.out, element))) {
    if (kid.kind !== NodeKind.Range) {
      fn.emit(`${bit(fn, type, set, read(fn, kid)).join("|=")};`);
      continue;
    }
    const [next, last] = kid.kids.map((bound) => fn.temp(Types.int, read(fn, bound)));
    fn.emit(`for(;${next}<=${last};${next}++){`);
    fn.emit(`${bit(fn, type, set, next).join("|=")};}`);
  }
  return set;
}

const contains: Magic = (fn, _, [operand, element]) => {
  const set = operand.sym?.kind === SymKind.Const ? operand.sym.value! : operand;
  const type = setType(fn, operand);
  if (set.kind === NodeKind.Curly && set.kids.length <= FEW && isConstant(fn.out, set)) {
    // Whatever lies outside the set's own range is simply not in it.
    const tested =
      element.kind === NodeKind.Conv &&
      !isLiteral(element.kids[0]) &&
      fn.out.types.plain(element.kids[0].type!).kind === fn.out.types.plain(element.type!).kind
        ? element.kids[0]
        : element;
    const ranges = set.kids.map(
      (kid) => (kid.kind === NodeKind.Range ? kid.kids : [kid, kid]).map(ordinalOf) as [bigint, bigint],
    );
    return inRanges(brief(fn, tested.type!, read(fn, tested)), ranges);
  }
  const [members, value] = operands(fn, [
    set.kind === NodeKind.Curly && isSmall(fn, type) ? set.withType(type) : operand,
    element,
  ]);
  return `((${bit(fn, type, members, value).join("&")})!=0)`;
};

const update =
  (operator: string): Magic =>
  (fn, _, [variable, element]) => {
    const set = pointee(variable);
    fn.act(`${bit(fn, setType(fn, set), place(fn, set, true), read(fn, element)).join(operator)};`);
    return "";
  };

const combination =
  (operator: string): Magic =>
  (fn, n, args) => {
    const type = setType(fn, n);
    const [a, b] = operands(fn, args);
    if (isSmall(fn, type)) return cast(cType(fn.out, type), `(${a}${operator}${b})`);
    const result = fn.temp(type);
    fn.emit(`Q_BYTES(${result})${result}.a[i_]=${a}.a[i_]${operator}${b}.a[i_];`);
    return result;
  };

const relation =
  (wanted: "equal" | "subset" | "proper subset"): Magic =>
  (fn, _, args) => {
    const type = setType(fn, args[0]);
    const [a, b] = operands(fn, args).map((value) => brief(fn, type, value));
    const small = isSmall(fn, type);
    const equal = small ? `(${a}==${b})` : `(!__builtin_memcmp(&${a},&${b},${setSize(fn.out, type)}))`;
    if (wanted === "equal") return equal;
    const extra = small ? `(${a}&~${b})` : fn.temp(Types.uint8, "0");
    if (!small) fn.emit(`Q_BYTES(${a})${extra}|=${a}.a[i_]&~${b}.a[i_];`);
    return wanted === "subset" ? `(!${extra})` : `(!${extra}&&!${equal})`;
  };

export const SETS: Magics = {
  InSet: contains,
  Incl: update("|="),
  Excl: update("&=~"),
  PlusSet: combination("|"),
  MulSet: combination("&"),
  MinusSet: combination("&~"),
  XorSet: combination("^"),
  EqSet: relation("equal"),
  LeSet: relation("subset"),
  LtSet: relation("proper subset"),
  Card: (fn, _, [set]) => {
    const type = setType(fn, set);
    if (isSmall(fn, type)) return `((NI)__builtin_popcountll(${read(fn, set)}))`;
    return `${runtime(fn.out, "cardSet")}((void*)&${read(fn, set)},${setSize(fn.out, type)})`;
  },
};
