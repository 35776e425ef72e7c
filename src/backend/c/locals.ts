// Names and declares the locals of a function.
import { fieldsOf } from "../../ir/layout.ts";
import { isImported, isReference } from "../../ir/lowered/types.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { displayType } from "../debugger/display-types.ts";
import { parameterText, parameterTypes } from "./callees.ts";
import { zeroInitializer, clear } from "./constants.ts";
import { isClass, isDeduced } from "./cpp/dialect.ts";
import { localSlot } from "./cpp/objects.ts";
import { variableDeclaration } from "./globals.ts";
import { cast, fieldName, mangle, lvalue } from "./names.ts";
import type { Output } from "./output.ts";
import { cType, hasForeignAlias } from "./types.ts";
import type { Writer } from "./writer.ts";

export function nameLocals(fn: Writer, prefix: string): void {
  const { out, routine } = fn;
  fn.prefix = prefix;
  const slots = routine.frame ? fieldsOf(out.types.layout(routine.frame).members).reverse() : [];
  for (const [id, { name, type, role, storage, sym }] of routine.locals.entries()) {
    if (storage === "frame") fn.names.push(`F_->${fieldName(slots.pop()!, false)}`);
    else if (name === "" && out.cpp && localSlot(fn, id)) fn.names.push(`(*${localSlot(fn, id)}.p)`);
    else if (storage === "static") fn.names.push(`${prefix}_t${id}`);
    else if (role === "environment") fn.names.push(cast(cType(out, type), "ClE_0"));
    else if (role === "result") fn.names.push("result");
    else if (role === "parameter" || role === "parameter by address") fn.names.push(`${mangle(name)}_p${id}`);
    else fn.names.push(name === "" ? `t${id}` : (sym?.external?.name ?? `${mangle(name)}_${id}`));
  }
}

function slotDeclaration(fn: Writer, id: number, slot: string): string {
  const { name, type, sym } = fn.routine.locals[id];
  const c = cType(fn.out, type);
  if (sym && !sym.external) fn.variables.push({ sym, name: fn.names[id], scope: fn.scope });
  return `QLocal<${c}> ${slot};${name && `${c}&${fn.names[id]}=*(${c}*)${slot}.bytes;`}`;
}

/** What opens a block that has these locals. */
export function localDeclarations(fn: Writer, ids: readonly number[]): string {
  if (!fn.out.cpp || !fn.routine.frame) return declarationsOf(fn, ids, true);
  fn.hoisted += declarationsOf(fn, ids, false);
  const { locals } = fn.routine;
  return ids
    .map((id) => (locals[id].startsZero ? clear(fn.out, locals[id].type, lvalue(fn.names[id], true)) : ""))
    .join("");
}

function declarationsOf(fn: Writer, ids: readonly number[], initializes: boolean): string {
  const { out } = fn;
  let text = "";
  /** By C type: those that one declaration can list. */
  const lists = new Map<string, string[]>();
  for (const id of ids) {
    const [{ type, startsZero, sym }, name] = [fn.routine.locals[id], fn.names[id]];
    if (out.cpp && isDeduced(type)) continue;
    const slot = out.cpp && localSlot(fn, id);
    const start = !slot && ((startsZero && initializes) || isClass(out, type)) ? `=${zeroInitializer(out, type)}` : "";
    if (slot) text += slotDeclaration(fn, id, slot);
    else if (sym) {
      if (!sym.external) fn.variables.push({ sym, name, scope: fn.scope });
      if (!sym.external?.noDecl) text += `${variableDeclaration(out, sym, name)}${start};`;
    } else if (isListable(out, type)) {
      const c = cType(out, type);
      lists
        .set(c, lists.get(c) ?? [])
        .get(c)!
        .push(name + start);
    } else text += `${cType(out, type)} ${name}${start};`;
  }
  return [...lists].map(([c, names]) => `${c} ${names.join()};`).join("") + text;
}

/** In a declaration of several names, a `*` would belong to the first alone. */
function isListable({ types }: Output, declared: Type): boolean {
  if (isReference(declared) || hasForeignAlias(declared) || isImported(declared)) return false;
  const type = types.plain(declared);
  const isSimple = (type.kind >= TypeKind.Bool && type.kind <= TypeKind.String) || type.kind === TypeKind.Seq;
  return isSimple && !hasForeignAlias(type);
}

/** With `undefined` for those that exist only at compile time. */
export function parameterDeclarations(fn: Writer): (string | undefined)[] {
  const { out, routine } = fn;
  const { type, params = [] } = routine.sym;
  return parameterTypes(out, type, params).map((c, id) => {
    if (!c) return undefined;
    if (id === params.length) return `${c} __restrict result`;
    const [{ role, sym }, name] = [routine.locals[id], fn.names[id]];
    if (role === "parameter by address") cType(out, type.param(id));
    if (sym) fn.variables.push({ sym, name, scope: fn.scope });
    const shown = out.debugging && role === "parameter" ? displayType(out, type.param(id)) : c;
    return parameterText(out, sym, `${shown}${sym?.has(SymFlag.NoAlias) ? " __restrict" : ""}`, name);
  });
}
