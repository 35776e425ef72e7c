// Prints the definition of each kind of entity.
import type { Context } from "../../engine/api.ts";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import { orDiagnostic } from "../../ir/lowered/routine.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { runTimeInitializer } from "../../queries/lower/simplify/variables.ts";
import { placeLiteral } from "../../queries/types/source-line.ts";
import { format } from "../c/names.ts";
import { constant } from "./constants.ts";
import { type JsEmitted, type JsEntity, SUPPORT_HOME, TAGS_HOME } from "./facts.ts";
import { HELPERS } from "./helpers.ts";
import { nameOf, Output } from "./output.ts";
import { isBoxedGlobal } from "./pointers.ts";
import { enumTextFunction, reflectionFunction, tagText } from "./reflection.ts";
import { defineInitializer, defineMadeRoutine, defineRoutine, initializerName } from "./routines.ts";
import { operationText, zero } from "./type-operations.ts";

function globalText(out: Output, sym: Sym): string {
  const initializer = sym.has(SymFlag.CompileTime) && runTimeInitializer(out.cx, sym);
  if (initializer) initializerName(out, initializer);
  const start = zero(out, sym.type);
  return `${format(sym.external?.codegenDecl ?? "var $2", ["", nameOf(sym)])}=${isBoxedGlobal(out, sym) ? `[${start}]` : start};\n`;
}

function define(out: Output, id: string, entity: JsEntity): JsEmitted {
  const support = (text: string): JsEmitted => out.define(SUPPORT_HOME, `function ${id}${text}\n`);
  switch (entity.kind) {
    case "routine":
      return defineRoutine(out, id, entity);
    case "initializer":
      return defineInitializer(out, id, entity);
    case "dispatcher":
    case "hook":
      return defineMadeRoutine(out, id, entity);
    case "global":
      return out.define(entity.sym.module, globalText(out, entity.sym));
    case "constant": {
      const { value, type } = entity.sym;
      return out.define(SUPPORT_HOME, `var ${id}=${constant(out, placeLiteral(out.cx, value!) ?? value!, type)};\n`);
    }
    case "operation":
      return support(operationText(out, entity.operation, entity.type));
    case "tag":
      return out.define(TAGS_HOME, `var ${id}=${tagText(out, entity.type)};\n`);
    case "reflection":
      return support(reflectionFunction(out, id, entity.type));
    case "enumText":
      return support(enumTextFunction(out, entity.type));
    case "helper":
      return support(HELPERS[entity.name]((routine) => out.runtimeName(routine)));
    case "written":
      return out.define(entity.home, entity.text);
  }
}

export const emitEntity = (cx: Context, id: string, entity: JsEntity): JsEmitted | Diagnostic =>
  orDiagnostic(() => define(new Output(cx), id, entity));
