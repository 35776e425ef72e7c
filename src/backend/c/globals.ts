// Variables with static storage.
import type { Emitted } from "../../ir/emitted.ts";
import { withoutGensym } from "../../ir/names.ts";
import { NodeKind } from "../../ir/node.ts";
import { inLibrary, systemModule } from "../../ir/settings.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { TypeKind } from "../../ir/type.ts";
import { runTimeInitializer } from "../../queries/lower/simplify/variables.ts";
import { displayType } from "../debugger/display-types.ts";
import { isPinned, variablesOf } from "../homes.ts";
import { RUNTIME_VARIABLES, threadLocal } from "../prelude.ts";
import { registerRoot } from "./collector.ts";
import { startingValue } from "./constants.ts";
import { defaultObject } from "./cpp/classes.ts";
import { isClass } from "./cpp/dialect.ts";
import { isGlobalInSlot } from "./cpp/objects.ts";
import { loadedAddress } from "./dynamic-libraries.ts";
import { format, isFreeName, quote, symbolId, viewAs } from "./names.ts";
import type { Output } from "./output.ts";
import { initializerName } from "./routines.ts";
import { cType } from "./types.ts";

/** A variable's C declaration, without storage class or initializer. */
export function variableDeclaration(out: Output, sym: Sym, name: string): string {
  const type = displayType(out, sym.type);
  if (sym.external?.codegenDecl) return format(out.given(sym.external.codegenDecl), [type, name]);
  const align = sym.notes?.align ? ` NIM_ALIGN(${sym.notes.align})` : "";
  return `${type}${sym.has(SymFlag.Volatile) ? " volatile" : ""} ${name}${align}`;
}

function storage(out: Output, sym: Sym): string {
  if (!sym.has(SymFlag.ThreadVar)) return "";
  return out.settings.threads && isClass(out, sym.type) ? "thread_local " : threadLocal(out.settings);
}

/** A pattern may make the variable private to its unit. */
const isPrivate = ({ external }: Sym): boolean => /\bstatic\b/.test(external?.codegenDecl ?? "");
const slotDeclaration = (out: Output, sym: Sym): string => `QSlot<${cType(out, sym.type)}> ${symbolId(sym)};\n`;

const definedName = (out: Output, sym: Sym): string =>
  sym.external?.exported ? out.given(sym.external.name ?? sym.name) : symbolId(sym);

function foreignPlace(out: Output, sym: Sym): string {
  const { header, noDecl, cpp, dynlib, name = sym.name } = sym.external!;
  out.meetsCpp ||= cpp === true;
  const id = symbolId(sym);
  out.include(sym.external);
  if (header || noDecl || (cpp && !/^\w+$/.test(name))) {
    const place = out.given(/^\w+$/.test(name) ? name : `(${name})`);
    return out.types.plain(sym.type).kind === TypeKind.Array ? viewAs(cType(out, sym.type), place) : place;
  }
  if (dynlib && dynlib.kind !== NodeKind.Empty) return `(*(${cType(out, sym.type)}*)${loadedAddress(out, sym)})`;
  out.need(id, { kind: "foreign", sym });
  return keepsForeignName(out, sym) ? out.given(name) : id;
}

const keepsForeignName = (out: Output, sym: Sym): boolean =>
  (sym.external!.cpp === true || out.cx.probe(isPinned, sym.module)) &&
  out.types.plain(sym.type).kind !== TypeKind.Array;

export function foreignVariableDeclaration(out: Output, id: string, sym: Sym): string {
  const { name = sym.name } = sym.external!;
  const declaration = keepsForeignName(out, sym)
    ? variableDeclaration(out, sym, out.given(name))
    : `${cType(out, sym.type)} ${id} Q_SYMBOL(${quote(name)})`;
  const text = `extern ${sym.has(SymFlag.ThreadVar) ? "__thread " : ""}${declaration};\n`;
  return sym.external!.cpp ? `extern "C++"{${text}}` : text;
}

export function globalPlace(out: Output, sym: Sym): string {
  if (sym.external?.imported || sym.external?.noDecl) return foreignPlace(out, sym);
  if (Object.hasOwn(RUNTIME_VARIABLES, sym.name) && sym.module === systemModule(out.settings))
    return RUNTIME_VARIABLES[sym.name];
  out.need(symbolId(sym), { kind: "global", sym });
  return isGlobalInSlot(out, sym) ? `(*(${cType(out, sym.type)}*)${symbolId(sym)}.bytes)` : definedName(out, sym);
}

export function globalDeclaration(out: Output, sym: Sym): string {
  if (isGlobalInSlot(out, sym)) return `extern ${slotDeclaration(out, sym)}`;
  return `${isPrivate(sym) ? "" : "extern "}${storage(out, sym)}${variableDeclaration(out, sym, definedName(out, sym))};\n`;
}

export function defineGlobal(out: Output, id: string, sym: Sym): Emitted {
  const initializer = sym.has(SymFlag.CompileTime) && runTimeInitializer(out.cx, sym);
  if (initializer) initializerName(out, initializer);
  if (isGlobalInSlot(out, sym)) return out.define(id, sym.module, out.linkage + slotDeclaration(out, sym));
  // In C++, its declaration has defined it.
  if (out.cpp && isPrivate(sym)) return out.define(id, sym.module, "");
  const start = isClass(out, sym.type) ? defaultObject(out, sym.type) : startingValue(out, sym.type, false);
  const linkage = sym.external?.dynlib ? "N_LIB_EXPORT " : out.linkage;
  const name = definedName(out, sym);
  const definition = (as: string): string =>
    `${storage(out, sym)}${variableDeclaration(out, sym, as)}${start ? `=${start}` : ""};\n`;
  const root = registerRoot(out, sym.module, name, sym.type, sym.has(SymFlag.ThreadVar));
  const shown = withoutGensym(sym.name);
  if (
    !out.debugging ||
    out.cpp ||
    sym.external ||
    out.cx.probe(isPinned, sym.module) ||
    inLibrary(out.settings, sym.module) ||
    !isFreeName(shown)
  )
    return out.define(id, sym.module, linkage + definition(name) + root);
  const alias = `${linkage}extern ${storage(out, sym)}__typeof__(${shown}) ${name} __attribute__((alias("${shown}")));\n`;
  const named = { name: shown, text: `static ${definition(shown)}${alias}${root}` };
  return out.define(id, variablesOf(sym.module), linkage + definition(name) + root, { named });
}
