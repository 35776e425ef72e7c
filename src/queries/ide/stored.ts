// Asks a question about one node through the store, so that the item is checked for it only once.
import type { Question, Reader } from "../../engine/api.ts";
import type { Item } from "../../ir/item.ts";
import type { Node } from "../../ir/node.ts";
import { type Program, sitesOf, Unanswerable } from "./program.ts";
import type { SourceFile } from "./source-file.ts";

function unrecordedRead(): never {
  throw new Error("a stored question must read facts through its inspector, which records them");
}

const NO_READER: Reader = {
  read: unrecordedRead,
  facts: unrecordedRead,
  latest: unrecordedRead,
  probe: unrecordedRead,
};

/** `argument` must stand for all that `find` reads of the files. */
export function recordedAnswer<A, V>(
  program: Program,
  question: Question<A, V>,
  key: string,
  argument: A,
  find: (program: Program) => V,
): V {
  const mayCheck = (item: string): boolean => {
    if (program.mayCheck(item)) return true;
    throw new Unanswerable("compile-time code that this rests on ran for too long, and was stopped");
  };
  return program.inspector.answer(question, key, argument, (inspector) =>
    find({ ...program, inspector, reader: NO_READER, mayCheck }),
  );
}

/** `path` leads from the node to the root of its item. `find` may look at this file alone. */
export function storedAnswer<V>(
  program: Program,
  question: Question<Item | string, V>,
  file: SourceFile,
  path: readonly Node[],
  find: (program: Program) => V,
): V {
  const placed = file.itemOf(path.at(-1)!.pos)!;
  const steps = path.slice(1).map((parent, index) => parent.kids.indexOf(path[index]));
  const key = `${placed.item.anchor} ${steps.reverse().join(".")}`;
  // An item that is no step of its own is checked together with others of its file.
  const standsAlone = sitesOf(program, file, placed).every(
    ({ isHypothetical, work }) => !isHypothetical && work.node === placed.item.node,
  );
  return recordedAnswer(program, question, key, standsAlone ? placed.item : file.text, find);
}
