// The frames of stack traces. Running code stores one number per line, `at`: twice the line within an item, plus one if
// that item is not the routine's own. The `line` and `filename` that the library declares are worked out when named.
import type { Type } from "../../ir/type.ts";
import { isSystemSymbol } from "../../queries/types/library.ts";
import type { Output } from "./output.ts";

/** What `at` holds until the next line, so that a value assigned to either field lasts as long. */
const COMPUTED = "INT_MIN";

const COMPUTE_PLACE = `(TFrame*f){if(f->items[0]&&f->at!=${COMPUTED}){const NItem*i=f->items[f->at&1];
f->line=i->line+(f->at>>1);f->filename=i->file;f->at=${COMPUTED};}return f;}`;

export const isComputedFrameField = (out: Output, { decl }: Type, field: string): boolean =>
  (field === "line" || field === "filename") && isSystemSymbol(out.cx, decl!, "TFrame");

/** The frame at `address`, with those two fields up to date. */
export const frameWithPlace = (out: Output, address: string): string =>
  `(*${out.literal("computeFramePlace", (name) => `static TFrame*${name}${COMPUTE_PLACE}`)}(${address}))`;
