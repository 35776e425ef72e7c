// Translates `var` and `let` sections.
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { owned } from "./expressions.ts";
import { zero } from "./storage.ts";
import type { Js, Writer } from "./writer.ts";

/** The symbol that a name in a declaration stands for, under its export mark and pragmas. */
export function declaredSym(name: Node): Sym | undefined {
  if (name.kind === NodeKind.PragmaExpr) return declaredSym(name.annotated);
  return name.kind === NodeKind.Postfix ? declaredSym(name.last) : name.sym;
}

export function declarations(w: Writer, section: Node): void {
  for (const definition of section.kids) {
    const names = definition.names;
    if (definition.kind === NodeKind.VarTuple) unpack(w, names, w.hold(owned(w, definition.last)));
    else if (definition.kind === NodeKind.IdentDefs)
      for (const name of names) variable(w, declaredSym(name)!, definition.last);
  }
}

/** Declares one variable, or nested tuple of them, per part of `tuple`. */
export function unpack(w: Writer, names: readonly Node[], tuple: Js): void {
  names.forEach((name, index) => bind(w, name, `${tuple}.f${index}`));
}

export function bind(w: Writer, name: Node, code: Js): void {
  if (name.kind === NodeKind.VarTuple) {
    const parts = name.kids.filter(({ kind }) => kind !== NodeKind.Empty);
    return unpack(w, parts, w.hold(code));
  }
  const sym = declaredSym(name);
  if (sym) define(w, sym, code);
  else w.line(`${code};`);
}

/** A variable that keeps its value from one evaluation to the next. */
const isLasting = (sym: Sym): boolean =>
  sym.has(SymFlag.Global) && sym.has(SymFlag.CompileTime | SymFlag.Persistent | SymFlag.ThreadVar);

function variable(w: Writer, sym: Sym, initial: Node): void {
  const once = isLasting(sym) && !w.immediate;
  if (once) w.line(`if(!running.machine.heap.find(${w.constant(sym.key)})){`);
  define(w, sym, initial.kind === NodeKind.Empty ? zero(w, sym.type) : owned(w, initial));
  if (once) w.line("}");
}

function define(w: Writer, sym: Sym, code: Js): void {
  const isShared = sym.has(SymFlag.Global) && w.frame.definesRoutines;
  if (!isLasting(sym) && !isShared) return w.frame.initialize(sym, code);
  const [first, key] = [w.hold(code), w.constant(sym.key)];
  const box = w.hold(
    isLasting(sym) ? `running.machine.heap.ensure(${key},null)` : `running.machine.heap.declarePassing(${key})`,
  );
  w.line(`${box}.value=${first};`);
  if (w.immediate) w.frame.variables.set(sym.key, { name: box, boxed: true, replaceable: false });
}
