// Runs the emitter that each kind of entity needs.
import { type Context, type Rule, stepRule } from "../engine/api.ts";
import { CompileError } from "../ir/diagnostic.ts";
import { ALL, diagnostics } from "../queries/catalog.ts";
import { defineConstant, defineEnumText } from "./c/constants.ts";
import { defineImport, defineLibrary } from "./c/dynamic-libraries.ts";
import { defineGlobal } from "./c/globals.ts";
import { defineOperation } from "./c/lifted-hooks.ts";
import { defineDispatcher } from "./c/methods.ts";
import { Output } from "./c/output.ts";
import { defineReflection } from "./c/reflection.ts";
import { defineEmits, defineInitializer, defineRoutine } from "./c/routines.ts";
import { defineTypeInfo } from "./c/type-info.ts";
import { emitRoutine, emitSupport, type Entity } from "./facts.ts";

export function reportingErrors(cx: Context, work: () => unknown): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    cx.publish(diagnostics, ALL, error.diagnostic);
  }
}

function define(out: Output, id: string, entity: Entity): void {
  switch (entity.kind) {
    case "routine":
      return defineRoutine(out, id, entity.key, entity.environment);
    case "initializer":
      return defineInitializer(out, id, entity.variables, entity.module, entity.checks);
    case "emits":
      return defineEmits(out, id, entity.module);
    case "dispatcher":
      return defineDispatcher(out, id, entity.base);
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

export const entityRules: Rule[] = [emitRoutine, emitSupport].map((of) =>
  stepRule(of, (cx, id, entity) => reportingErrors(cx, () => define(new Output(cx), id, entity))),
);
