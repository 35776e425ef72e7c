// Prints the definition of each kind of entity, and the declaration of each kind of need.
import { queryRule, type Rule, type Context } from "../../engine/api.ts";
import type { Declaration, Emitted, Entity, Need } from "../../ir/emitted.ts";
import { orDiagnostic } from "../../ir/lowered/routine.ts";
import { inLibrary } from "../../ir/settings.ts";
import { isRoutineKind } from "../../ir/symbol.ts";
import { emit, signatures, cppModules } from "../../queries/catalog.ts";
import { baseMethod, runtimeType } from "../../queries/lower/callees.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { foreignPrototype, parameterTypes, plainHeading, routinePrototype } from "./callees.ts";
import { defineConstant, defineEnumText } from "./constants.ts";
import { defineImport, defineLibrary } from "./dynamic-libraries.ts";
import { defineGlobal, foreignVariableDeclaration, globalDeclaration } from "./globals.ts";
import { operationHeading } from "./hooks.ts";
import { Output } from "./output.ts";
import { defineReflection } from "./reflection.ts";
import { defineDispatcher, defineEmits, defineInitializer, defineOperation, defineRoutine } from "./routines.ts";
import { defineTypeInfo } from "./type-info.ts";
import { cType, structDeclaration, typeInfoStruct } from "./types.ts";

function define(out: Output, id: string, entity: Entity): Emitted {
  switch (entity.kind) {
    case "routine":
      return defineRoutine(out, id, entity);
    case "initializer":
      return defineInitializer(out, id, entity);
    case "emits":
      return defineEmits(out, id, entity);
    case "dispatcher":
      return defineDispatcher(out, id, entity);
    case "global":
      return defineGlobal(out, id, entity.sym);
    case "constant":
      return defineConstant(out, id, entity.sym);
    case "import":
      return defineImport(out, id, entity.sym);
    case "library":
      return defineLibrary(out, id, entity.name);
    case "operation":
      return defineOperation(out, id, entity.operation, entity.type);
    case "typeInfo":
      return defineTypeInfo(out, id, entity.type);
    case "reflection":
      return defineReflection(out, id, entity.type);
    case "enumText":
      return defineEnumText(out, id, entity.type);
  }
}

/** In a program of C, what belongs to a module that uses `importcpp`, or names such an import, is C++. */
function defineInDialect(cx: Context, id: string, entity: Entity): Emitted {
  const out = new Output(cx);
  const emitted = define(out, id, entity);
  const module = entity.kind === "global" ? entity.sym.module : emitted.home;
  if (out.cpp || !(out.meetsCpp || (!inLibrary(out.settings, module) && cx.latest(cppModules, module)))) return emitted;
  const again = new Output(cx, out.types);
  again.cpp = true;
  return { ...define(again, id, entity), isCpp: true };
}

export const emitRule: Rule = queryRule(emit, (cx, id, entity) => orDiagnostic(() => defineInDialect(cx, id, entity)));

function declarationText(out: Output, id: string, need: Exclude<Need, { kind: "written" }>): string {
  switch (need.kind) {
    case "routine": {
      const sym = out.cx.latest(signatures, need.key);
      return sym ? routinePrototype(out, sym, need.environment !== undefined) : `void ${id}(void);\n`;
    }
    case "initializer":
      return `void ${id}(void);${need.onDemand ? `extern int ${id}_state;` : ""}\n`;
    case "emits":
      return "";
    case "dispatcher": {
      const { type, params } = baseMethod(out.types, need.base);
      return `${plainHeading(out, type, id, parameterTypes(out, type, params))};\n`;
    }
    case "global":
      out.cpp ||= out.types.has(need.sym.type, Trait.Class);
      return globalDeclaration(out, need.sym);
    case "constant":
      return `extern ${cType(out, need.sym.type)} const ${id};\n`;
    case "import":
      return `extern void*${id};void*${id}_load(void);\n`;
    case "library":
      return `void*${id}(void);\n`;
    case "operation":
      return `${operationHeading(out, id, need.operation, need.type)};\n`;
    case "typeInfo":
      return `extern ${typeInfoStruct(out)} ${id};\n`;
    case "reflection":
      return `extern ${cType(out, runtimeType(out.types, "TNimType"))} ${id};\n`;
    case "enumText":
      return `NS ${id}(NI64);\n`;
    case "foreign":
      return (isRoutineKind(need.sym.kind) ? foreignPrototype : foreignVariableDeclaration)(out, id, need.sym);
    case "struct":
      out.cpp ||= out.types.has(need.type, Trait.Class);
      return structDeclaration(out, id, need.type);
  }
}

export function declarationOf(out: Output, id: string, need: Need): Declaration {
  if (need.kind === "written") return need.declaration;
  const [text, needs] = out.apart(() => declarationText(out, id, need));
  return { text, needs, isType: need.kind === "struct", ...(out.debugging && { names: [...out.givenNames] }) };
}
