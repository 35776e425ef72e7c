// Names and literal text in JavaScript. All text is bytes, and the printer's own names hold a `$`, which Nim's cannot.
import { digest, fromBytes } from "../../ir/names.ts";
import { mangle } from "../c/names.ts";

export { symbolId } from "../c/names.ts";

/** An expression. A loose one needs parentheses where it is an operand. */
export type Js = string | { readonly loose: string; readonly isPattern?: true };

export const loose = (text: string): Js => ({ loose: text });
export const tight = (js: Js): string => (typeof js === "string" ? js : `(${js.loose})`);
/** For a place where any expression may stand. */
export const bare = (js: Js): string => (typeof js === "string" ? js : js.loose);

export const localName = (name: string, id: number): string => `${name && mangle(name)}$${id}`;
export const contentName = (content: string): string => `$k${digest(content).slice(2)}`;
export const fileName = (file: string): string => `$file_${digest(file).slice(3)}`;

/** A JavaScript string of these UTF-16 units. It is ASCII, and may stand in the `script` element of a page. */
export const quoteUnits = (units: string): string =>
  JSON.stringify(units).replace(
    /[^ -~]|<(?=[/!])/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** A JavaScript string of the text that the bytes encode. */
export const quoteText = (bytes: string): string => quoteUnits(fromBytes(bytes));

/** The property that holds a field which has no external name. */
export const propertyName = (name: string): string =>
  name.replace(/\W/g, (char) => `HEX${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
/** An external name may lead through several properties. */
const PATH = /^[A-Za-z_$][\w$]*(\.[A-Za-z_$][\w$]*)*$/;

export const member = (object: string, property: string): string =>
  PATH.test(property) ? `${object}.${property}` : `${object}[${quoteText(property)}]`;

export function entry(property: string, value: string): string {
  if (property === "__proto__") return `["__proto__"]:${value}`;
  return `${IDENTIFIER.test(property) ? property : quoteText(property)}:${value}`;
}
