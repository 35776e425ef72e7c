// std/macrocache. Each counter, length and entry is a variable of its own, so a reader depends only on what it reads.
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import type { Machine } from "../machine.ts";
import { fault } from "../runtime/faults.ts";
import { add } from "../runtime/integers.ts";
import { bounded } from "../runtime/operations.ts";
import { Str } from "../runtime/text.ts";
import type { Box, Int, Value } from "../runtime/values.ts";
import { type Natives, resultType, structOf } from "./native.ts";
import { type MaybeNode, sameTree } from "./nodes.ts";

type Collection = "counter" | "seq" | "table";

const nameOf = (...parts: (Str | string | Int)[]): string => `macrocache ${JSON.stringify(parts.map(String))}`;
const count = ({ heap }: Machine, of: Collection, name: Str): number =>
  (heap.find(nameOf(of, name))?.value ?? 0) as number;

function increase({ heap }: Machine, of: Collection, name: Str, by: Int): void {
  const box = heap.ensure(nameOf(of, name), 0);
  box.value = add(box.value as Int, by);
}

function append(machine: Machine, of: Collection, name: Str, item: Value): void {
  machine.heap.ensure(nameOf(of, name, count(machine, of, name)), item);
  increase(machine, of, name, 1);
}

const itemAt = ({ heap }: Machine, of: Collection, name: Str, index: Int): Value =>
  heap.find(nameOf(of, name, index))!.value;

const itemsOf = (machine: Machine, of: Collection, name: Str): Value[] =>
  Array.from({ length: count(machine, of, name) }, (_, index) => itemAt(machine, of, name, index));

const entry = ({ heap }: Machine, table: Str, key: Str | string): Box | undefined =>
  heap.find(nameOf("entry", table, key));

export const CACHE_NATIVES = {
  NccValue: (machine, _, name: Str) => count(machine, "counter", name),
  NccInc: (machine, _, name: Str, by: Int) => increase(machine, "counter", name, by),

  NcsLen: (machine, _, name: Str) => count(machine, "seq", name),
  NcsAt: (machine, _, name: Str, index: Int) =>
    itemAt(machine, "seq", name, bounded(index, count(machine, "seq", name))),
  NcsAdd: (machine, _, name: Str, item: MaybeNode) => append(machine, "seq", name, item),
  NcsIncl: (machine, _, name: Str, item: MaybeNode) => {
    const known = itemsOf(machine, "seq", name).some((other) => sameTree(machine, other as MaybeNode, item));
    if (!known) append(machine, "seq", name, item);
  },

  NctLen: (machine, _, table: Str) => count(machine, "table", table),
  NctGet: (machine, _, table: Str, key: Str) =>
    (entry(machine, table, key) ?? fault(EvaluationErrors.CacheKeyMissing(String(key)))).value,
  NctPut: (machine, _, table: Str, key: Str, item: MaybeNode) => {
    if (entry(machine, table, key)) fault(EvaluationErrors.CacheKeyTaken(String(key)));
    machine.heap.ensure(nameOf("entry", table, key), item);
    append(machine, "table", table, key.copy());
  },
  NctHasNext: (machine, _, table: Str, position: number) => position < count(machine, "table", table),
  NctNext: (machine, site, table: Str, position: number) => {
    const key = itemsOf(machine, "table", table).map(String).sort()[position];
    return structOf(machine, resultType(site), new Str(key), entry(machine, table, key)!.value, position + 1);
  },
  "macrocache.hasKey": (machine, _, table: Str, key: Str) => entry(machine, table, key) !== undefined,
} satisfies Natives;
