// `--styleCheck`: declarations follow the style guide, and a use spells a name as its declaration does.
import { diagnosticAt } from "../../../ir/diagnostic.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";
import { isWithin } from "../../../ir/roots.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { ALL, settings } from "../../catalog.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { Char, isLetter, isLetterOrDigit } from "../../syntax/lexer/characters.ts";
import type { Checker } from "../checker.ts";
import { itemText } from "../facts.ts";
import { report } from "../report.ts";

const UNSTYLED = new Set([SymKind.Type, SymKind.GenericParam, SymKind.Module, SymKind.Result, SymKind.Temp]);

function linesOf(c: Checker, anchor: string): readonly string[] {
  const known = (c.run.style.itemTexts ??= new Map<string, readonly string[]>());
  let lines = known.get(anchor);
  if (lines) return lines;
  const isSpelled = !anchor.endsWith("#") && !isWithin(anchor, c.cx.latest(settings, ALL)!.libDir);
  known.set(anchor, (lines = (isSpelled ? c.cx.latest(itemText, anchor)?.split("\n") : undefined) ?? []));
  return lines;
}

function styleOf(c: Checker): NonNullable<Checker["run"]["style"]["level"]> {
  if (c.run.style.level) return c.run.style.level;
  const { cx, run } = c;
  const isOff =
    isWithin(run.home, cx.latest(settings, ALL)!.libDir) || (switchValue(cx, "stylecheck") ?? "off") === "off";
  if (isOff) return (c.run.style.level = "off");
  return (c.run.style.level =
    switchValue(cx, "styleusages") || switchValue(cx, "stylechecks") === "off" ? "usages" : "all");
}

const isWordCharacter = (code: number): boolean => isLetterOrDigit(code) || code === Char.Underscore;

/** How the source spells `name` at `pos`. Generated code, and the library, have no spelling to judge. */
function writtenAt(c: Checker, pos: Pos, name: string): string | undefined {
  const line = linesOf(c, pos.anchor).at(pos.line);
  if (line === undefined || pos.line < 0) return undefined;
  if (line.startsWith(name, pos.col) && !isWordCharacter(line.charCodeAt(pos.col + name.length)))
    return isLetter(name.charCodeAt(0)) ? name : undefined;
  const word = /^[.`]?([A-Za-z\x80-\xff][\w\x80-\xff]*)/.exec(line.slice(pos.col, pos.col + 2 * name.length + 2))?.[1];
  return word !== undefined && normalize(word) === normalize(name) ? word : undefined;
}

/** camelCase. A constant may be all capitals, and an underscore may follow a capital, as in `GC_ref`. */
function styled(name: string, kind: SymKind): string {
  const isShouted = /^[A-Z\d_]+$/.test(name);
  const isConstant = kind === SymKind.Const || kind === SymKind.EnumField;
  if ((isShouted && isConstant) || name === "L") return name;
  const first = isConstant || name.includes("_") ? name[0] : name[0].replace(/[A-Z]/, (char) => char.toLowerCase());
  const restyle = (part: string, at: number): string => {
    if (part[0] !== "_") return isShouted ? part.toLowerCase() : part;
    return /[A-Z]/.test(name[at]) && part.length > 1
      ? part
      : part.slice(1).replace(/[a-z]/, (char) => char.toUpperCase());
  };
  return first + name.slice(1).replace(/_.?|[A-Z]/g, restyle);
}

export function checkDeclaredStyle(c: Checker, sym: Sym): void {
  if (styleOf(c) !== "all" || UNSTYLED.has(sym.kind) || sym.type.kind === TypeKind.TypeDesc) return;
  if (sym.external?.imported || sym.external?.exported) return;
  const name = withoutGensym(sym.name);
  if (/^[a-z][^_]*$/.test(name)) return;
  const wanted = styled(name, sym.kind);
  if (wanted !== name && writtenAt(c, sym.pos, name) === name)
    report(c, diagnosticAt(sym.pos, Hints.Name(name, wanted)));
}

export function checkUsedStyle(c: Checker, sym: Sym, pos: Pos): void {
  if (styleOf(c) === "off" || sym.kind === SymKind.Module) return;
  const name = withoutGensym(sym.name);
  const written = writtenAt(c, pos, name);
  if (written === undefined || written === name) return;
  report(c, {
    ...diagnosticAt(pos, Hints.Name(written, name)),
    notes: [{ pos: sym.pos, message: `'${name}' is declared here` }],
    fixes: [{ title: `change '${written}' to '${name}'`, edit: { kind: "rename", pos, from: written, to: name } }],
  });
}
