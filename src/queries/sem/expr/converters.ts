// User-defined implicit conversions.
import { isMutableView, skipModifiers } from "../../../ir/builtin-types.ts";
import { draftNode, Node, NodeKind, symNode } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { convertersIn } from "../../modules/scope.ts";
import { instantiate } from "../generics/instance.ts";
import { trySubstitute } from "../generics/substitute.ts";
import { meetsConstraint } from "../overload/constraints.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import { initializer } from "./coerce.ts";
import { isAssignable, readThrough } from "./places.ts";

/** Where the instantiation of a generic converter waits until its candidate has won. */
type Postponed = (() => void)[];

function tryConverter(m: Matcher, converter: Sym, formal: Type, value: Node, postponed?: Postponed): Node | undefined {
  const { c } = m;
  const [result, source] = [converter.type.result, converter.type.param(0)];
  const own = new Matcher(c);
  const fit = relate(own, source, value.type!, value);
  if (fit < Fit.Subtype || fit === Fit.FromLiteral || (isMutableView(source) && !isAssignable(c, value)))
    return undefined;
  const constraint = converter.params![0].notes?.constraint;
  if (constraint && !meetsConstraint(c, constraint, value)) return undefined;
  const produced = trySubstitute(c, result, own.bindings);
  const trial = m.fork();
  if (!produced || produced.open || relate(trial, formal, produced) < Fit.Generic) return undefined;
  if (isMutableView(formal) && !isMutableView(produced)) return undefined;
  m.adopt(trial);
  c.run.usage?.use(converter);
  const call = draftNode(NodeKind.HiddenCallConv, value.pos, [symNode(converter, value.pos), value], produced);
  const finish = (): void => {
    const sym = converter.generics ? instantiate(c, converter, own.bindings, value.pos) : converter;
    call.kids = [symNode(sym, value.pos), initializer(c, value, sym.type.param(0))];
  };
  if (postponed && converter.generics) postponed.push(finish);
  else finish();
  return readThrough(call);
}

/** The call of the first visible converter that takes `value` and gives what `formal` wants. */
export function applyConverter(m: Matcher, formal: Type, value: Node, postponed?: Postponed): Node | undefined {
  const visible = convertersIn(m.c.cx, m.c.top.module);
  // In a concept's body, a value whose type is another concept is of no one type to convert from.
  if (visible.length === 0 || !value.type || value.type.kind === TypeKind.Concept) return undefined;
  if (skipModifiers(formal).kind === TypeKind.TypeDesc) return undefined;
  for (const declared of visible) {
    const converted = tryConverter(m, declared.sym.get(), formal, value, postponed);
    if (converted) return converted;
  }
  return undefined;
}
