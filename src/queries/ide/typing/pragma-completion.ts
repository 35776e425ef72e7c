// Between `{.` and `.}`: the pragmas that may stand on that kind of declaration.
import { foldStyle } from "../../../ir/names.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { BLOCK_PRAGMAS, OPTION_PRAGMAS, STATEMENT_PRAGMAS } from "../../sem/pragmas/names.ts";
import { PLACEMENT, type Target } from "../../sem/pragmas/placement.ts";
import { Token } from "../../syntax/lexer/token.ts";
import type { SourceFile } from "../source-file.ts";
import { openBrackets, wordsBefore } from "./hole.ts";

/** The manual's spellings, where they are not all in lower case. */
const SPELLINGS = `asmNoStackFrame boundChecks codegenDecl compilerProc compileTime completeStruct computedGoto
  deadCodeElim effectsOf enforceNoRaises fieldChecks floatChecks hintAsError incompleteStruct infChecks keywordOnly
  liftLocals linearScanEnd lineTrace localPassC nanChecks nilChecks noInit noRewrite noSideEffect objChecks
  overflowChecks passC passL rangeChecks requiresInit sideEffect sinkInference stackTrace styleChecks warningAsError`.split(
  /\s+/,
);

export interface PragmaPlace {
  /** The language's own pragmas that may stand there. */
  readonly builtIn: readonly string[];
  /** Whether a template or macro of the program may. */
  admits(sym: Sym): boolean;
}

const pragmasFor = (target: Target): string[] => [...PLACEMENT[target]];

function targetsBefore(head: string, statement: string): Target[] {
  const keyword = /^\s*(template|macro|method|iterator)\b/.exec(head)?.[1] as Target | undefined;
  const isRoutine = keyword || /\b(proc|func|converter)\b/.test(head) || /\)[^(]*$/.test(head);
  if (isRoutine) return /\([^)]*$/.test(head) ? ["parameter"] : [keyword ?? "proc"];
  if (/^\s*(const)\b/.test(head) || (statement.startsWith("const") && !/^\s*(let|var)\b/.test(head)))
    return ["constant"];
  return statement.startsWith("type") ? ["type", "field"] : ["variable"];
}

/** `undefined` unless a pragma's name starts at `start`. */
export function pragmaPlace(file: SourceFile, start: number): PragmaPlace | undefined {
  const words = wordsBefore(file, start);
  const opener = openBrackets(words).at(-1);
  const previous = words.at(-1)?.token;
  if (opener?.token !== Token.PragmaOpen || ![Token.PragmaOpen, Token.Comma, Token.Name].includes(previous!))
    return undefined;
  const { line, col } = file.map.placeOf(opener.start);
  const head = file.map.lineText(line)!.slice(0, col);
  const statement = file.text.slice(words[0].start, opener.start);
  // The pragmas of a long header stand on a line of their own.
  const isStatement = head.trim() === "" && !/^(proc|func|method|iterator)\b[^=]*$/.test(statement);
  const isPush = /^\{\.\s*push\b/.test(file.text.slice(opener.start, start));
  const own = isPush
    ? [...OPTION_PRAGMAS, ...pragmasFor("proc")]
    : isStatement
      ? [...STATEMENT_PRAGMAS, ...OPTION_PRAGMAS, ...BLOCK_PRAGMAS, "error", "define", "deprecated", "pragma", "used"]
      : targetsBefore(head.trim() === "" ? statement : head, statement).flatMap(pragmasFor);
  const takesDeclaration = ({ kind, type, params }: Sym): boolean =>
    kind === SymKind.Macro && params!.length === 1 && [TypeKind.Untyped, TypeKind.Typed].includes(type.param(0).kind);
  return {
    builtIn: [...new Set(own)].sort().map((word) => SPELLINGS.find((spelt) => foldStyle(spelt) === word) ?? word),
    admits: (sym) => !isStatement && (sym.notes?.isPragma === true || takesDeclaration(sym)),
  };
}
