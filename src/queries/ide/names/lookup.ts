// From a place in a file to the symbols that the name there means.
import type { Sym } from "../../../ir/symbol.ts";
import { meanings } from "../../sem/lookup.ts";
import { isKeyword } from "../../syntax/lexer/token.ts";
import { NodeKind } from "../../../ir/node.ts";
import { atHole, type Hole } from "../typing/hole.ts";
import { type Meaning, meaningsIn } from "./meanings.ts";
import { membersAt, membersNamed } from "../typing/members.ts";
import type { Pass } from "../recheck/passes.ts";
import { isInProgram, type Program, Unanswerable } from "../program.ts";
import type { Place } from "../results.ts";
import type { Name, SourceFile } from "../source-file.ts";

export function openFile(program: Program, path: string): SourceFile {
  const file = program.fileAt(path);
  if (!file) throw new Unanswerable(`cannot open '${path}'`);
  if (!isInProgram(program, path)) throw new Unanswerable(`'${path}' is not part of the program`);
  return file;
}

export const placeText = ({ file, line, column }: Place): string => `${file}(${line}, ${column})`;

export function offsetIn(file: SourceFile, place: Place): number {
  const isInside = Number.isInteger(place.column) && place.column >= 1 && file.map.lineText(place.line) !== undefined;
  if (!isInside || !Number.isInteger(place.line)) throw new Unanswerable(`${placeText(place)} is outside the file`);
  return file.offsetAt(place);
}

/** What a name would mean if it stood in the hole. */
export function candidatesAt(hole: Hole, name: string): Sym[] | undefined {
  const members = hole.receiver && membersAt(hole);
  const found = members ? membersNamed(members, name) : meanings(hole.c, name);
  return found.length > 0 ? found : undefined;
}

function meaningInBrokenCode(program: Program, file: SourceFile, name: Name): Meaning | undefined {
  const innermost = file.pathTo(name.start).at(0);
  const isParsed = innermost?.kind === NodeKind.Ident || innermost?.kind === NodeKind.AccQuoted;
  if (isParsed || isKeyword(name.token)) return undefined;
  const syms = atHole(program, file, name, name.end, (hole) => candidatesAt(hole, name.text));
  return syms && { name, syms, declares: false, isGuess: true };
}

export function meaningAt(
  program: Program,
  file: SourceFile,
  offset: number,
  also?: (pass: Pass) => void,
): Meaning | undefined {
  const name = file.nameAt(offset);
  if (!name) return undefined;
  const placed = file.itemAt(name.start);
  const found = placed && meaningsIn(program, file, placed, { also, around: name.start }).get(name.start);
  return found ?? meaningInBrokenCode(program, file, name);
}

export function requireMeaning(program: Program, place: Place): Meaning {
  const file = openFile(program, place.file);
  const meaning = meaningAt(program, file, offsetIn(file, place));
  if (!meaning) throw new Unanswerable(`no symbol at ${placeText(place)}`);
  return meaning;
}
