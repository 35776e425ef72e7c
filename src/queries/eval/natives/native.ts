// What a natively supplied proc looks like, and how it builds its result.
import type { Magic } from "../../../ir/magics.ts";
import type { Pos } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { structInfo } from "../forms.ts";
import type { Machine } from "../machine.ts";
import { type Struct, structClass } from "../runtime/structs.ts";
import { Str } from "../runtime/text.ts";
import { Seq, type Value } from "../runtime/values.ts";
import type { Type } from "../../../ir/type.ts";

export interface NativeSite {
  readonly callee: Sym;
  readonly pos: Pos;
}

/** Takes one value per parameter. It must not keep an aggregate that it is given. */
export type Native = (machine: Machine, site: NativeSite, ...args: never[]) => Value | void;
/** By the name of a magic, by `module.proc`, or by a proc of the script host. */
export type Natives = Readonly<Partial<Record<Magic | `${string}.${string}` | `script ${string}`, Native>>>;

export const resultType = ({ callee }: NativeSite): Type => callee.type.result;

export const structOf = ({ cx }: Machine, type: Type, ...fields: Value[]): Struct =>
  new (structClass(structInfo(cx, type).shape))(...fields);

export const seqOfTexts = (texts: readonly string[]): Seq =>
  new Seq(
    texts.map((text) => new Str(text)),
    true,
  );
