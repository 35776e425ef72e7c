// Data as an S-expression on one line: an object is a property list, and an array a list.

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", '"': '\\"', "\\": "\\\\" };

const escape = (char: string): string => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;

export function toSexp(value: unknown): string {
  if (typeof value === "string") return `"${value.replace(/["\\\x00-\x1f]/g, escape)}"`;
  if (Array.isArray(value)) return `(${value.map(toSexp).join(" ")})`;
  if (typeof value !== "object" || value === null) return String(value);
  const present = Object.entries(value).filter(([, part]) => part !== undefined);
  return `(${present.map(([name, part]) => `:${name} ${toSexp(part)}`).join(" ")})`;
}
