// Routines that belong to a class of C++, and the types that C++ code may throw.
import { isPointerTo } from "../../../ir/builtin-types.ts";
import { isImported } from "../../../ir/lowered/types.ts";
import { isVoid, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { CppErrors } from "../../../ir/messages/cpp.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, cppDefaultConstructors, cppMembers, exportedToC, settings } from "../../catalog.ts";
import { switchValue } from "../../modules/config/facts.ts";
import type { Checker } from "../checker.ts";

function classOf(c: Checker, sym: Sym, pragma: string): Type {
  const { InvalidMember } = CppErrors;
  const isConstructor = sym.has(SymFlag.Constructor);
  if (c.cx.latest(settings, ALL)!.backend !== "cpp") fail(sym.pos, PragmaErrors.PragmaNeedsTarget(pragma, "C++"));
  if (sym.generics) fail(sym.pos, InvalidMember.generic(pragma));
  if (!isConstructor && sym.type.paramCount === 0) fail(sym.pos, InvalidMember.withoutParameter(pragma));
  const named = isConstructor ? sym.type.result : skipModifiers(sym.type.param(0));
  const type = named.kind === TypeKind.Ptr && !isConstructor ? named.elem : named;
  if (type.kind !== TypeKind.Object)
    fail(sym.pos, isConstructor ? InvalidMember.withoutResult() : InvalidMember.withoutObject(pragma));
  if (type.kids.length > 0) fail(sym.pos, InvalidMember.generic(pragma));
  if (type.decl!.external?.imported) fail(sym.pos, InvalidMember.ofImported(pragma));
  if (type.decl!.module !== c.module || c.frame.routine) fail(sym.pos, InvalidMember.elsewhere(pragma));
  return type;
}

/** For a routine that is marked `virtual`, `member` or `constructor`. */
export function registerCppMember(c: Checker, sym: Sym): void {
  const { external, params, type } = sym;
  const isConstructor = sym.has(SymFlag.Constructor);
  if (external!.imported) {
    const hasDefaults = isConstructor && !sym.generics && params!.length > 0 && params!.every(({ value }) => value);
    if (hasDefaults && !isVoid(type.result) && type.result.decl)
      c.cx.publish(cppDefaultConstructors, type.result.decl.key, sym);
    return;
  }
  const pragma = isConstructor ? "constructor" : external!.member!.startsWith("virtual") ? "virtual" : "member";
  c.cx.publish(cppMembers, classOf(c, sym, pragma).decl!.key, sym);
  if (!external!.noDecl && !sym.has(SymFlag.Forward)) c.cx.publish(exportedToC, ALL, sym);
}

/** Whether `raise` and `except` take the type as one of C++ or JavaScript: an imported one, or a pointer to one. */
export function isCppException(c: Checker, type: Type): boolean {
  if (c.cx.latest(settings, ALL)!.backend === "js") return isImported(isPointerTo(type) ? type.elem : type);
  const { decl } = type.kind === TypeKind.Ptr ? type.elem : type;
  return decl?.external?.imported === true && switchValue(c.cx, "exceptions") === "cpp";
}
