// What the evaluator does with a call of each magic.
import { each, type MagicTable, passOver } from "../../../ir/magics.ts";
import type { Node } from "../../../ir/node.ts";
import { ARITHMETIC_MAGICS } from "./arithmetic-magics.ts";
import { CONTAINER_MAGICS } from "./container-magics.ts";
import { OBJECT_MAGICS } from "./object-magics.ts";
import type { Js, Writer } from "./writer.ts";

/** Translates one call of a magic, or gives `undefined` for an overload that it does not cover. */
export type MagicTranslator = (w: Writer, args: readonly Node[], call: Node) => Js | undefined;

/** A magic without a translator is called as any routine is: natively, or through its body. */
export const MAGIC_TRANSLATORS: MagicTable<MagicTranslator> = {
  // The checker replaces most calls of these, and the tables below take the rest.
  ...passOver("types", "constants", "special", "inquiries", "proofs", "internal"),
  ...each(["ArrGet", "ArrPut"], undefined),
  ...passOver("loops", "runtime", "compileTime"),
  Isolate: undefined,
  ...ARITHMETIC_MAGICS,
  ...CONTAINER_MAGICS,
  ...OBJECT_MAGICS,
};
