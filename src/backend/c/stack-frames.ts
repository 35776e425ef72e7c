// The frames of stack traces. Running code stores one number per line, `at`: twice the line within an item, plus one if
// that item is not the routine's own. The `line` and `filename` that the library declares are worked out when named.
import { systemModule } from "../../ir/settings.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { addressOf } from "./names.ts";
import type { Output } from "./output.ts";

/** What `at` holds until the next line, so that a value assigned to either field lasts as long. */
const SETTLED = "INT_MIN";

const SETTLE = `(TFrame*f){if(f->items[0]&&f->at!=${SETTLED}){const NItem*i=f->items[f->at&1];
f->line=i->line+(f->at>>1);f->filename=i->file;f->at=${SETTLED};}return f;}`;

/** The place in which to look for `field` of an `object` of this type. */
export function withFieldSettled(out: Output, { decl }: Type, object: string, field: Sym): string {
  const isFrame = decl!.name === "TFrame" && decl!.module === systemModule(out.settings);
  if (!isFrame || (field.name !== "line" && field.name !== "filename")) return object;
  return `(*${out.literal("settleFrame", (name) => `static TFrame*${name}${SETTLE}`)}(${addressOf(object)}))`;
}
