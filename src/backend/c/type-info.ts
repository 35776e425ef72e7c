// The run-time description of a type that inheritance and the cycle collector use (`TNimTypeV2`).
import type { Emitted } from "../../ir/emitted.ts";
import { fieldsOf } from "../../ir/layout.ts";
import { digest } from "../../ir/names.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { runtimeType } from "../../queries/lower/callees.ts";
import { shapeOf } from "../../queries/lower/conventions.ts";
import { switchValue } from "../../queries/modules/config/facts.ts";
import { typeToString } from "../../queries/types/render.ts";
import { homeOfType } from "../homes.ts";
import { runtime } from "./callees.ts";
import { type RecordFields, recordInitializer } from "./cpp/initializers.ts";
import { disposal } from "./cpp/objects.ts";
import { traceText } from "./hooks.ts";
import { entityName, pointedAt, quote } from "./names.ts";
import type { Output } from "./output.ts";
import { reflection } from "./reflection.ts";
import { cType, typeInfoStruct } from "./types.ts";

const ACYCLIC_FLAG = 1;

export function typeInfo(out: Output, of: Type): string {
  if (out.collected) return reflection(out, of);
  const type = out.types.owning(of);
  return out.need(entityName(`info_${type.decl?.name ?? ""}`, shapeOf(type).id), { kind: "typeInfo", type });
}

/** Stands for an object type in the displays of its descendants. */
const token = (type: Type): string => `${parseInt(digest(shapeOf(type).id).slice(7), 32)}U`;

/** Whether the object whose header is `info` is an `ancestor` or derives from it. */
export function isInstance(out: Output, info: string, ancestor: Type): string {
  if (out.collected) return `${runtime(out, "isObj")}(${info},&${reflection(out, ancestor)})`;
  typeInfoStruct(out);
  const depth = out.types.lineage(ancestor).length - 1;
  return `(${info}->depth>=${depth}&&${info}->display[${depth}]==${token(ancestor)})`;
}

export function defineTypeInfo(out: Output, id: string, type: Type): Emitted {
  const c = cType(out, type);
  const plain = out.types.plain(type);
  const fields: RecordFields = { size: `sizeof(${c})`, align: `NIM_ALIGNOF(${c})` };
  let text = "";
  const destructor = disposal(out, type, pointedAt("p"));
  if (destructor) {
    text += `static void ${id}_destroy(${c}*p){${destructor}}\n`;
    fields.destructor = `${id}_destroy`;
  }
  const tracer = traceText(out, type, pointedAt("p"), "env");
  if (tracer) {
    text += `static void ${id}_trace(${c}*p,void*env){${tracer}}\n`;
    fields.traceImpl = `${id}_trace`;
  }
  if (!out.types.isCyclic(type)) fields.flags = ACYCLIC_FLAG;
  if (plain.kind === TypeKind.Object && out.types.hasHeader(plain)) {
    const lineage = out.types.lineage(plain);
    text += `static NU32 ${id}_display[]={${lineage.map(token).join()}};\n`;
    Object.assign(fields, { depth: lineage.length - 1, display: `${id}_display` });
    if (switchValue(out.cx, "deepcopy") === "on") fields.typeInfoV1 = `&${reflection(out, type)}`;
  }
  const record = runtimeType(out.types, "TNimTypeV2");
  const declared = fieldsOf(out.types.layout(record).members);
  if (declared.some(({ name }) => name === "name")) fields.name = quote(typeToString(type));
  return out.define(
    id,
    homeOfType(out.settings, type),
    `${text}${out.linkage}${typeInfoStruct(out)} ${id}=${recordInitializer(out, record, fields)};\n`,
  );
}
