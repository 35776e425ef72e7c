// The fields of system's `Exception` that raising and reporting need.
import { nilAccess, Raised } from "./faults.ts";
import type { Struct } from "./structs.ts";
import { cText, Str } from "./text.ts";

const NAME = "f1";
const MESSAGE = "f2";

export function raised(exception: Struct | null, typeName: string): Raised {
  if (exception === null) nilAccess();
  exception[NAME] ??= new Str(typeName);
  return new Raised(exception);
}

export const nameOfException = (exception: Struct): string => cText(exception[NAME] as Str | null);
export const messageOfException = (exception: Struct): string => (exception[MESSAGE] as Str).toString();

export function described(exception: Struct, typeName: string, message: string): Raised {
  exception[MESSAGE] = new Str(message);
  return raised(exception, typeName);
}
