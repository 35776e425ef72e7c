// Each kind of symbol in the protocol's three vocabularies.
import { CompletionItemKind as Completion, SymbolKind as Outline } from "vscode-languageserver/node";
import type { SymbolKind } from "../../queries/ide/results.ts";

export const TOKEN_TYPES = [
  "namespace",
  "type",
  "typeParameter",
  "parameter",
  "variable",
  "property",
  "enumMember",
  "function",
  "method",
  "macro",
  "label",
] as const;
export const TOKEN_MODIFIERS = ["declaration", "readonly", "deprecated", "defaultLibrary"];

/** For each kind that came after the protocol's first version, the nearest that every editor knows. */
export const BASIC_SYMBOLS: Readonly<Partial<Record<Outline, Outline>>> = {
  [Outline.Key]: Outline.Variable,
  [Outline.EnumMember]: Outline.Constant,
  [Outline.TypeParameter]: Outline.Class,
};
export const BASIC_COMPLETIONS: Readonly<Partial<Record<Completion, Completion>>> = {
  [Completion.Folder]: Completion.File,
  [Completion.EnumMember]: Completion.Value,
  [Completion.Constant]: Completion.Value,
  [Completion.TypeParameter]: Completion.Class,
};

interface Kinds {
  readonly outline: Outline;
  readonly completion: Completion;
  readonly token: (typeof TOKEN_TYPES)[number];
}

const variable: Kinds = { outline: Outline.Variable, completion: Completion.Variable, token: "variable" };
const routine: Kinds = { outline: Outline.Function, completion: Completion.Function, token: "function" };

export const KINDS: Readonly<Record<SymbolKind, Kinds>> = {
  module: { outline: Outline.Module, completion: Completion.Module, token: "namespace" },
  type: { outline: Outline.Class, completion: Completion.Class, token: "type" },
  genericParam: { outline: Outline.TypeParameter, completion: Completion.TypeParameter, token: "typeParameter" },
  const: { outline: Outline.Constant, completion: Completion.Constant, token: "variable" },
  let: variable,
  var: variable,
  forVar: variable,
  result: variable,
  param: { ...variable, token: "parameter" },
  field: { outline: Outline.Field, completion: Completion.Field, token: "property" },
  enumField: { outline: Outline.EnumMember, completion: Completion.EnumMember, token: "enumMember" },
  label: { outline: Outline.Key, completion: Completion.Reference, token: "label" },
  proc: routine,
  func: routine,
  iterator: routine,
  converter: routine,
  method: { outline: Outline.Method, completion: Completion.Method, token: "method" },
  macro: { ...routine, token: "macro" },
  template: { ...routine, token: "macro" },
};
