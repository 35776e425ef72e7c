// The signatures that the call around the cursor could have, and the parameter that is being written.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { moduleNamed } from "../../sem/lookup.ts";
import { Token } from "../../syntax/lexer/token.ts";
import { CLOSERS, OPENERS } from "../../syntax/lexer/token.ts";
import type { Word } from "../../syntax/source-map.ts";
import { nameText, signatureParts, type SignatureParts, typedName } from "../explain/describe.ts";
import { documentationOf } from "../syntax/documentation.ts";
import { atHole, type Hole, openBrackets, wordsBefore } from "./hole.ts";
import { candidatesAt, offsetIn, openFile } from "../names/lookup.ts";
import { isSameSymbol, meaningsIn } from "../names/meanings.ts";
import { fieldsOfObject } from "../names/fields.ts";
import type { Program } from "../program.ts";
import type { Place, Signature, SignatureHelp } from "../results.ts";
import type { Name, SourceFile } from "../source-file.ts";

const MOST_SIGNATURES = 40;

interface OpenCall {
  readonly callee: Name;
  /** How many arguments are finished, and the label of the one at the cursor. */
  readonly finished: number;
  readonly label: string | undefined;
}

/** The name before a parenthesis, past any generic arguments. */
function calleeBefore(file: SourceFile, words: readonly Word[], paren: number): Name | undefined {
  const hasArguments = words[paren - 1]?.token === Token.BracketClose;
  const opener = hasArguments ? openBrackets(words.slice(0, paren - 1)).at(-1) : words[paren];
  const name = opener && file.nameAt(opener.start - 1);
  return name?.end === opener?.start && name?.token !== Token.Operator ? name : undefined;
}

function openCallAt(file: SourceFile, cursor: number): OpenCall | undefined {
  const words = wordsBefore(file, cursor);
  for (const opener of openBrackets(words).toReversed()) {
    const paren = words.indexOf(opener);
    const callee = opener.token === Token.ParenOpen ? calleeBefore(file, words, paren) : undefined;
    if (!callee) continue;
    let [finished, depth, first] = [0, 0, paren + 1];
    for (let i = paren + 1; i < words.length; i++) {
      depth += OPENERS[words[i].token] - CLOSERS[words[i].token];
      if (depth === 0 && words[i].token === Token.Comma) [finished, first] = [finished + 1, i + 1];
    }
    const isLabelled = words[first + 1]?.token === Token.Equals || words[first + 1]?.token === Token.Colon;
    return { callee, finished, label: isLabelled ? file.names.get(words[first].start)?.text : undefined };
  }
  return undefined;
}

interface Callable {
  readonly sym: Sym;
  readonly parts: SignatureParts;
  readonly labels: readonly string[];
  /** The index of the parameter that takes the rest of the arguments, or -1. */
  readonly rest: number;
  /** How many arguments stand before the dot. */
  readonly given: number;
}

function callablesAt(hole: Hole, name: string): Callable[] | undefined {
  const { c, receiver } = hole;
  return candidatesAt(hole, name)?.flatMap((sym): Callable[] => {
    if (sym.kind === SymKind.Type) {
      const fields = fieldsOfObject(c, sym.type);
      const parts = { head: `${nameText(sym)}(`, parameters: fields.map(typedName), tail: ")" };
      return fields.length > 0 ? [{ sym, parts, labels: fields.map((field) => field.name), rest: -1, given: 0 }] : [];
    }
    const type = skipModifiers(sym.type);
    if (type.kind !== TypeKind.Proc) return [];
    const rest = type.params.findIndex(({ kind }) => kind === TypeKind.Varargs);
    const given = receiver && sym.params && !moduleNamed(c, receiver) ? 1 : 0;
    return [{ sym, parts: signatureParts(sym.with({ type })), labels: type.names ?? [], rest, given }];
  });
}

function signatureOf(program: Program, { sym, parts, labels, rest, given }: Callable, call: OpenCall): Signature {
  let text = parts.head;
  const parameters = parts.parameters.map((parameter, index) => {
    text += (index > 0 ? ", " : "") + parameter;
    return [text.length - parameter.length, text.length] as const;
  });
  const position = Math.min(call.finished + given, rest < 0 ? Infinity : rest);
  const named = labels.findIndex((label) => normalize(label) === call.label);
  const activeParameter = named < 0 ? position : named;
  return { text: text + parts.tail, documentation: documentationOf(program, sym), parameters, activeParameter };
}

export function signatureHelp(program: Program, place: Place): SignatureHelp | undefined {
  const file = openFile(program, place.file);
  const cursor = offsetIn(file, place);
  const call = openCallAt(file, cursor);
  const found = call && atHole(program, file, call.callee, cursor, (hole) => callablesAt(hole, call.callee.text));
  if (!call || !found?.length) return undefined;
  const placed = found.length > 1 ? file.itemAt(call.callee.start) : undefined;
  const meaning = placed && meaningsIn(program, file, placed).get(call.callee.start);
  const chosen = meaning && !meaning.isGuess ? found.find(({ sym }) => isSameSymbol(sym, meaning.syms[0])) : undefined;
  const shown = [...new Set([...found.slice(0, MOST_SIGNATURES), ...(chosen ? [chosen] : [])])];
  const signatures = shown.map((callable) => signatureOf(program, callable, call));
  const roomy = signatures.findIndex(({ parameters, activeParameter }) => activeParameter < parameters.length);
  return { signatures, active: chosen ? shown.indexOf(chosen) : Math.max(roomy, 0) };
}
