// What the pragmas of one declaration say.
import type { Magic } from "../../../ir/magics.ts";
import { foldStyle, withoutGensym } from "../../../ir/names.ts";
import { isCall, Node, NodeKind } from "../../../ir/node.ts";
import { SymFlag, type SymNotes, type SymParts } from "../../../ir/symbol.ts";
import { type CallConv, type External, type ProcTraits, TypeFlag } from "../../../ir/type.ts";
import { spelling } from "../lookup.ts";

export type Mutable<T> = { -readonly [K in keyof T]: T[K] };

export class Pragmas {
  flags = SymFlag.None;
  typeFlags = TypeFlag.None;
  magic: Magic | undefined = undefined;
  external: Mutable<External> | undefined = undefined;
  notes: Mutable<SymNotes> | undefined = undefined;
  readonly effects: Partial<Mutable<ProcTraits>> = {};
  size: number | undefined = undefined;
  align: number | undefined = undefined;
  final = false;
  borrow = false;
  redefine = false;
  effectsOf: string[] = [];
  /** `{.intdefine.}` and its kin: the symbol that overrides the constant. */
  define: string | undefined = undefined;
  /** The pragma list as the typed tree shows it. */
  node: Node | undefined = undefined;

  /** The user-defined ones among them. */
  get custom(): readonly Node[] {
    return this.node?.kids.filter((entry) => splitPragma(entry).head.sym?.notes?.isPragma) ?? [];
  }

  parts(): Partial<SymParts> {
    return { flags: this.flags, magic: this.magic, external: this.external, notes: this.notes };
  }

  traits(fallback: CallConv): ProcTraits {
    return { callConv: fallback, ...this.effects };
  }
}

/** A pragma's name, style-folded, and its argument. */
export function splitPragma(entry: Node): { word: string; head: Node; argument: Node | undefined } {
  const hasArgument = entry.kind === NodeKind.ExprColonExpr || (isCall(entry) && entry.kids.length > 0);
  const head = hasArgument ? entry.kids[0] : entry;
  const named = head.kind === NodeKind.BracketExpr ? head.receiver : head;
  return {
    word: foldStyle(withoutGensym(spelling(named) ?? "")),
    head,
    argument: hasArgument ? entry.kids.at(1) : undefined,
  };
}
