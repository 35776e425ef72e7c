// What to show for the code under the cursor: declarations with their docs and effects, a type, or an expansion.
import { fromBytes } from "../../../ir/names.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { inferredEffects, signatures } from "../../catalog.ts";
import { Match } from "../../sem/overload/match.ts";
import { renderTree } from "../../syntax/render.ts";
import { declarationText, definitionOf, effectsText, nameText } from "./describe.ts";
import { documentationOf, writtenDefinition } from "../syntax/documentation.ts";
import { calleeName } from "../syntax/roles.ts";
import { meaningAt, offsetIn, openFile, placeText } from "../names/lookup.ts";
import { asFarAsItGoes } from "../recheck/observe.ts";
import { firstAnswer, type Pass } from "../recheck/passes.ts";
import { type Program, Unanswerable } from "../program.ts";
import { bindingsOf, callOn, takesCall } from "./resolution.ts";
import type { Binding, Expansion, Explanation, Hover, Place } from "../results.ts";
import type { SourceFile } from "../source-file.ts";
import { typeOfPath } from "./types.ts";

const SHOWN_OVERLOADS = 5;

const codeText = (n: Node): string => fromBytes(renderTree(n)).trim();

/** `instance` is the key of the routine that a call of a generic came to. */
function explain(program: Program, written: Sym, call: CallDetails): Explanation {
  const sym = definitionOf(program, written);
  const key = call.instance ?? sym.key;
  const isChecked = sym.kind !== SymKind.Macro && program.reader.latest(signatures, key) !== undefined;
  const effects = isChecked ? program.reader.latest(inferredEffects, key) : undefined;
  const declaration = (sym.kind === SymKind.Type ? writtenDefinition(program, sym) : undefined) ?? declarationText(sym);
  const { deprecated } = sym.notes ?? {};
  const documentation = documentationOf(program, sym) || documentationOf(program, written);
  return {
    text: effects ? `${declaration} ${effectsText(effects)}` : declaration,
    documentation,
    deprecation: deprecated && fromBytes(deprecated),
    bindings: call.bindings ?? [],
  };
}

interface CallDetails {
  bindings?: readonly Binding[];
  instance?: string;
  expansion?: string;
}

function noteCall({ recording, kind }: Pass, offset: number, details: CallDetails): void {
  const path = recording.file.pathTo(offset);
  const expansion = recording.expansionAt(offset)?.expansion;
  details.expansion ??= expansion && codeText(expansion);
  const found = kind === "own" ? callOn(recording, path) : undefined;
  const chosen = found?.chosen;
  if (!chosen?.generics || recording.occurrences.get(offset)?.at(-1)?.sym !== chosen) return;
  const match = new Match(found!.call.c, chosen, 0);
  if (takesCall(match, found!.call)) details.bindings = bindingsOf(match);
  const callees = path.map((n) => recording.resultOf(n)?.callee?.sym);
  details.instance = callees.find((sym) => sym?.origin?.key === chosen.key)?.key;
}

function hoverOverExpression(program: Program, file: SourceFile, offset: number): Hover | undefined {
  const path = file.pathTo(offset);
  const word = file.map.words[file.map.wordIndex(offset)];
  const type = path.length > 0 && offset < word.end ? typeOfPath(program, file, path) : undefined;
  if (!type || type.kind === "void" || path[0].kind === NodeKind.StmtList) return undefined;
  const meanings = [{ text: type.text, documentation: "", bindings: [] }];
  return { span: file.spanOf(file.extentOf(path[0])), meanings };
}

export function hover(program: Program, place: Place): Hover | undefined {
  const file = openFile(program, place.file);
  const offset = offsetIn(file, place);
  const start = file.nameAt(offset)?.start ?? offset;
  const details: CallDetails = {};
  const meaning = meaningAt(program, file, offset, (pass) => asFarAsItGoes(() => noteCall(pass, start, details)));
  if (!meaning) return hoverOverExpression(program, file, offset);
  const meanings = meaning.syms.slice(0, SHOWN_OVERLOADS).map((sym) => explain(program, sym, details));
  return { span: file.spanOf(meaning.name), meanings, expansion: details.expansion };
}

/** The innermost call of a template or macro around a place. */
export function expansionAt(program: Program, place: Place): Expansion {
  const file = openFile(program, place.file);
  const offset = offsetIn(file, place);
  const path = file.pathTo(offset);
  const find = ({ recording }: Pass): Expansion | undefined => {
    for (const [index, n] of path.entries()) {
      const callee = n.kind === NodeKind.DotExpr ? n.last : n.kids.length > 0 ? calleeName(n) : n;
      const seen = recording.expansionAt(file.offsetOf(callee.pos));
      if (!seen) continue;
      const call =
        path
          .slice(index)
          .findLast(
            (outer) => file.offsetOf(outer.pos) === file.offsetOf(seen.call.pos) && outer.kind !== NodeKind.StmtList,
          ) ?? n;
      const full = recording.resultOf(call);
      const isChecked = full !== undefined && full.kind !== NodeKind.ComesFrom;
      const span = file.spanOf(file.extentOf(call));
      return {
        name: nameText(seen.callee),
        span,
        text: codeText(seen.expansion),
        full: isChecked ? codeText(full) : undefined,
      };
    }
    return undefined;
  };
  const found = firstAnswer(program, file, offset, find, ["own", "use", "sketch"]);
  if (!found) throw new Unanswerable(`no call of a template or macro at ${placeText(place)}`);
  return found;
}
