// Where an item begins in its file.
import type { Reader } from "../../engine/api.ts";
import { fileOfAnchor } from "../../ir/node.ts";
import { itemLines } from "../catalog.ts";

/** Rules ask the probe `itemLine`, which wakes them only if this answer changes. A tool that asked it would load them all. */
export const lineOfItem = (reader: Reader, anchor: string): number =>
  anchor.endsWith("#") ? 0 : (reader.latest(itemLines, fileOfAnchor(anchor))?.get(anchor) ?? 0);
