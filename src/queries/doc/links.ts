// Resolves a reference such as `add`, `proc add(var string, char)`, `Table type` or `strutils: split`.
import { normalize } from "../../ir/names.ts";
import { ENTRY_KINDS, type Target } from "./model.ts";

export interface Reference {
  readonly name: string;
  readonly kind?: string;
  readonly owner?: string;
  /** Each is a type, `name: type` or a name alone. */
  readonly parameters?: readonly string[];
}

const KIND = `func|module|${Object.keys(ENTRY_KINDS).join("|")}`;
const NAME = String.raw`\`[^\`]+\`|[\p{L}_][\p{L}\d_/]*=?|[^\p{L}\d\s(]+|\(\)`;
const REFERENCE = new RegExp(
  String.raw`^(?:([\w/.]+): +)?(?:(${KIND}) +)?(${NAME.replaceAll("\\`", "`")})\*? *(?:\[[^\]]*\] *)?(?:\((.*)\)(?: *:.*?)?)?(?: +(${KIND}))?$`,
  "u",
);

function splitOutsideBrackets(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const c of text) {
    depth += Number("([{".includes(c)) - Number(")]}".includes(c));
    if (depth === 0 && ",;".includes(c)) parts.push("");
    else parts[parts.length - 1] += c;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

export function parseReference(text: string): Reference | undefined {
  const [, owner, before, name, list, after] = REFERENCE.exec(text.replace(/\s+/g, " ").trim()) ?? [];
  if (name === undefined) return undefined;
  const kind = before ?? after;
  const parameters = list === undefined ? undefined : splitOutsideBrackets(list);
  return { name: name.replaceAll("`", ""), kind: kind === "func" ? "proc" : kind, owner, parameters };
}

export const nameKey = (name: string): string => normalize(name.slice(name.lastIndexOf("/", name.length - 2) + 1));

const plainType = (type: string): string => normalize(type.replace(/^(var|sink|lent) /, "").replace(/\s/g, ""));

/** In `a, b: int`, the type is that of both. */
function typesOf(parameters: readonly string[]): string[] {
  const written = parameters.map((part) => /^\w+ *: *([^=]*)/.exec(part)?.[1]);
  return parameters.map((part, at) => plainType((written.slice(at).find(Boolean) ?? part).trim()));
}

export function fits({ name, kind, owner, parameters }: Reference, target: Target): boolean {
  const isOwner = (path: string): boolean => `/${target.owner}`.endsWith(`/${path.replace(/^std\/|\.\w+$/g, "")}`);
  return (
    nameKey(name) === nameKey(target.name) &&
    (kind === undefined || kind === target.kind) &&
    (owner === undefined || isOwner(owner)) &&
    (parameters === undefined || typesOf(parameters).join() === target.parameters?.map(plainType).join())
  );
}
