// Where the variables of a routine live. Most are JavaScript locals; those that a closure captures, and scalars
// whose address is taken, are kept in a box.
import type { Context } from "../../../engine/api.ts";
import { changesInPlace } from "../../../ir/magics.ts";
import { isCall, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, type Sym } from "../../../ir/symbol.ts";
import { definitions } from "../../catalog.ts";
import type { Js, Writer } from "./writer.ts";

export interface Variable {
  /** The JavaScript variable, which holds the box if there is one. */
  readonly name: Js;
  readonly boxed: boolean;
  /** Nothing else can refer to its aggregate, so assignment may replace that instead of overwriting it. */
  readonly replaceable: boolean;
}

/** A loop or block that `break` can leave. */
export interface Exit {
  readonly label: string;
  /** The key of a block's name. */
  readonly name?: string;
  /** On a loop: the label that `continue` leaves. */
  readonly next?: string;
}

export const isConversion = (n: Node): boolean =>
  n.kind === NodeKind.Conv || n.kind === NodeKind.HiddenStdConv || n.kind === NodeKind.HiddenSubConv;

export class Frame {
  readonly variables = new Map<string, Variable>();
  readonly exits: Exit[] = [];
  /** Whether the tree defines routines, which may use the globals that it declares. */
  definesRoutines = false;
  /** The statement that `return` ends with. */
  leave = "return null;";
  /** In an inlined iterator: writes the loop's body for one yielded expression. */
  onYield: ((value: Node) => void) | undefined;
  private readonly captured = new Set<string>();
  private readonly addressed = new Set<string>();
  private readonly pointedInto = new Set<string>();
  private readonly captureLists = new Map<string, readonly Sym[]>();

  constructor(
    private readonly w: Writer,
    body: Node,
    /** For an inlined iterator: its key, and the frame of its loop. */
    readonly inlined?: { readonly key: string; readonly into: Frame },
    /** Whether routines without an owner may capture: so it is in and around a `static` block. */
    private readonly ownerless = false,
  ) {
    this.survey(body);
    for (const key of this.captured) this.addressed.add(key);
  }

  find(sym: Sym): Variable | undefined {
    return this.variables.get(sym.key) ?? this.inlined?.into.find(sym);
  }

  /** The variable for `sym`, which starts to exist here if this is its first declaration. */
  declare(sym: Sym): Variable {
    let variable = this.variables.get(sym.key);
    if (variable) return variable;
    const boxed = this.captured.has(sym.key) || (this.addressed.has(sym.key) && !this.w.isAggregate(sym.type));
    variable = { name: this.w.local(), boxed, replaceable: !boxed && !this.pointedInto.has(sym.key) };
    this.variables.set(sym.key, variable);
    return variable;
  }

  /** Declares `sym` with a value. All runs of a declaration in one call share a box, as closures in a loop expect. */
  initialize(sym: Sym, value: Js): void {
    const { name, boxed } = this.declare(sym);
    this.w.line(boxed ? `(${name}??=${this.w.create("Box", "null")}).value=${value};` : `${name}=${value};`);
  }

  capturesOf(routine: Sym): readonly Sym[] {
    let captures = this.captureLists.get(routine.key);
    if (!captures) this.captureLists.set(routine.key, (captures = readCaptures(this.w.cx, routine, this.ownerless)));
    return captures;
  }

  private survey(n: Node): void {
    if (n.kind === NodeKind.Sym) {
      if (isRoutineKind(n.sym!.kind)) for (const { key } of this.capturesOf(n.sym!)) this.captured.add(key);
    } else if (isRoutineDef(n) || n.kind === NodeKind.Lambda) {
      this.definesRoutines = true;
      if (n.kind === NodeKind.Lambda) this.survey(n.name);
    } else if (n.kind !== NodeKind.NimNodeLit && n.kind !== NodeKind.TypeSection && n.kind !== NodeKind.ConstSection) {
      if (n.kind === NodeKind.Addr || n.kind === NodeKind.HiddenAddr) this.noteAddress(n);
      const inPlace = isCall(n) && changesInPlace(n.callee.sym?.magic);
      for (const kid of n.kids) this.survey(inPlace && kid.kind === NodeKind.HiddenAddr ? kid.last : kid);
    }
  }

  private noteAddress(address: Node): void {
    let place = address.last;
    while (isConversion(place) || place.kind === NodeKind.StmtListExpr) place = place.last;
    if (place.sym) this.addressed.add(place.sym.key);
    if (address.kind !== NodeKind.Addr) return;
    while (place.kids.length > 0) place = isConversion(place) ? place.last : place.kids[0];
    if (place.sym) this.pointedInto.add(place.sym.key);
  }
}

function readCaptures(cx: Context, routine: Sym, ownerless: boolean): readonly Sym[] {
  const nested = ownerless || routine.owner !== undefined || routine.type.traits?.callConv === "closure";
  return (nested && !routine.magic && cx.latest(definitions, routine.key)?.captures) || [];
}
