// A graph of compile-time values, cycles and sharing included, as numbered records that a fact can hold. A long list is
// loaded item by item, and only the records that differ are written again, so a use costs what it touches.
import { exactList } from "../../../engine/values/exact-list.ts";
import { toInt } from "../runtime/integers.ts";
import { lazyList, touchedIn } from "../runtime/lazy-list.ts";
import { Str } from "../runtime/text.ts";
import { formIndex, FORMS, isObject, LONGEST_INLINE, partsOf, type Token } from "./object-forms.ts";
import { changed, itemAt, NO_PAGES, type Paged } from "./paged.ts";

/**
 * An object's form, the length of its data, its data and its parts; or `LONG_LIST` and paged parts; or `LONG_TEXT` and
 * paged pieces. A part that is an object stands as its number, in a `bigint`: no value is so small a one.
 */
type ObjectRecord = readonly (Token | Paged<Token>)[];

const [LONG_LIST, LONG_TEXT] = [-1, -2];
const PIECE_LENGTH = 256;
const LONGEST_INLINE_TEXT = 4 * PIECE_LENGTH;

export interface Snapshot {
  readonly records: Paged<ObjectRecord>;
  /** How many there were when they were last numbered from the roots. Of the rest, any may be garbage. */
  readonly live: number;
}

const isReference = (token: unknown): token is bigint => typeof token === "bigint" && typeof toInt(token) === "number";

export const sameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));

const indicesBelow = (length: number): number[] => [...Array(length).keys()];

/** `before` with the items at `indices` replaced where they differ. */
function updated(before: Paged<Token>, length: number, indices: number[], at: (index: number) => Token): Paged<Token> {
  const changes = new Map<number, Token>();
  for (const index of indices) {
    const token = at(index);
    if (index >= before.length || !Object.is(token, itemAt(before, index))) changes.set(index, token);
  }
  return changed(before, length, changes);
}

/** The objects that have been made of a snapshot so far, and those that are being added to it. */
export class Graph {
  private readonly numbers = new Map<object, number>();
  private readonly objects = new Map<number, object>();
  private readonly unfilled: [object, ObjectRecord][] = [];
  private count: number;

  constructor(readonly snapshot: Snapshot = { records: NO_PAGES, live: 0 }) {
    this.count = snapshot.records.length;
  }

  get loaded(): Iterable<object> {
    return this.numbers.keys();
  }

  object(number: number): object {
    const object = this.begin(number);
    for (let next = this.unfilled.pop(); next; next = this.unfilled.pop()) {
      const [owner, record] = next;
      const parts = exactList<unknown>();
      for (let at = 2 + (record[1] as number); at < record.length; at++) {
        const token = record[at];
        parts.push(isReference(token) ? this.begin(Number(token)) : token);
      }
      FORMS[record[0] as number].fill(owner, parts);
    }
    return object;
  }

  private begin(number: number): object {
    let object = this.objects.get(number);
    if (object) return object;
    object = this.create(itemAt(this.snapshot.records, number));
    this.objects.set(number, object);
    this.numbers.set(object, number);
    return object;
  }

  private create(record: ObjectRecord): object {
    const [form, pages] = [record[0] as number, record[1] as Paged<Token>];
    if (form === LONG_TEXT)
      return new Str(
        indicesBelow(pages.length)
          .map((index) => itemAt(pages, index) as string)
          .join(""),
      );
    if (form === LONG_LIST) {
      const partAt = (index: number): unknown => {
        const token = itemAt(pages, index);
        return isReference(token) ? this.object(Number(token)) : token;
      };
      return lazyList(pages.length, partAt, isReference(itemAt(pages, 0)));
    }
    const object = FORMS[form].create(record.slice(2, 2 + (record[1] as number)) as Token[]);
    this.unfilled.push([object, record]);
    return object;
  }

  /** The parts of an object, without those of a long list of this graph that nothing has touched. */
  touchedParts(object: object): readonly unknown[] {
    const touched = this.touchedIn(object);
    return touched ? touched.map((index) => (object as unknown[])[index]) : partsOf(object);
  }

  private touchedIn(object: object): number[] | undefined {
    const isLoaded = Array.isArray(object) && this.objects.has(this.numbers.get(object)!);
    return isLoaded ? touchedIn(object) : undefined;
  }

  /** Adds an object that is new. */
  numberOf(object: object): number {
    let number = this.numbers.get(object);
    if (number === undefined) this.numbers.set(object, (number = this.count++));
    return number;
  }

  private tokenOf(part: unknown): Token {
    if (isObject(part)) return BigInt(this.numberOf(part));
    return typeof part === "bigint" ? toInt(part) : ((part ?? null) as Token);
  }

  private recordOf(object: object, before: ObjectRecord | undefined): ObjectRecord {
    const pagesOf = (form: number): Paged<Token> => (before?.[0] === form ? (before[1] as Paged<Token>) : NO_PAGES);
    if (Array.isArray(object) && object.length > LONGEST_INLINE) {
      const indices = this.touchedIn(object) ?? indicesBelow(object.length);
      return [LONG_LIST, updated(pagesOf(LONG_LIST), object.length, indices, (index) => this.tokenOf(object[index]))];
    }
    if (object instanceof Str && object.length > LONGEST_INLINE_TEXT) {
      // A slice of a string would keep the whole of it alive.
      const [bytes, count] = [Buffer.from(object.toString(), "latin1"), Math.ceil(object.length / PIECE_LENGTH)];
      const piece = (index: number): string =>
        bytes.toString("latin1", index * PIECE_LENGTH, (index + 1) * PIECE_LENGTH);
      return [LONG_TEXT, updated(pagesOf(LONG_TEXT), count, indicesBelow(count), piece)];
    }
    const index = formIndex(object);
    const data = FORMS[index].data(object);
    const record = exactList<Token>(index, data.length, ...data);
    for (const part of FORMS[index].parts(object)) record.push(this.tokenOf(part));
    return record;
  }

  /** Records every object that has been loaded or added, and all that is new in them. Equal pages of `like` are shared. */
  save(like: Snapshot = this.snapshot): Snapshot {
    const changes = new Map<number, ObjectRecord>();
    for (const [object, number] of this.numbers) {
      const before = number < like.records.length ? itemAt(like.records, number) : undefined;
      const record = this.recordOf(object, before);
      if (!before || !sameList(before, record)) changes.set(number, record);
    }
    const records = changed(like.records, this.count, changes);
    const live = this.snapshot.live || this.count;
    return records === like.records && live === like.live ? like : { records, live };
  }
}

/** A graph of just these objects and what they reach. Its numbers follow from its content. */
export function graphOf(roots: readonly object[]): Graph {
  const graph = new Graph();
  for (const root of roots) graph.numberOf(root);
  return graph;
}
