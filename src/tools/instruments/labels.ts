// Names a step or query for people, since many keys are hashes.
import { fromBytes, withoutGensym } from "../../ir/names.ts";
import { Type } from "../../ir/type.ts";
import type { InstanceRequest } from "../../queries/sem/facts.ts";
import type { MacroCall } from "../../queries/sem/templates/macro-expansion.ts";
import type { PartRequest } from "../../queries/sem/top-level/parts.ts";
import { itemName } from "../../queries/syntax/item-names.ts";
import { typeToString } from "../../queries/types/render.ts";

export function labelOf(name: string, key: string, argument: unknown): string {
  if (argument instanceof Type) return `${name} ${fromBytes(typeToString(argument))}`;
  if (name === "macroExpansion") return `${name} ${fromBytes(withoutGensym((argument as MacroCall).macro.name))}`;
  if (name === "part") return `${name} ${fromBytes(itemName((argument as PartRequest).node))}`;
  if (name !== "instance") return `${name} ${key.replace(/^[^#>]*\//, "")}`.trimEnd();
  const { generic, args } = argument as InstanceRequest;
  return `${name} ${fromBytes(`${withoutGensym(generic.name)}[${args.map((arg) => typeToString(arg)).join(", ")}]`)}`;
}
