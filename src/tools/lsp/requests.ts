// The shape that most requests share: a place goes to the compiler, and its answer comes back in the editor's terms.
import {
  type CancellationToken,
  ErrorCodes,
  Position,
  ResponseError,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import type { Place } from "../../queries/ide/results.ts";
import type { ArgumentOf, Method, ResultOf } from "../resident/messages.ts";
import type { Editor } from "./editor.ts";
import type { Texts } from "./texts.ts";

type PlaceMethod = { [M in Method]: Place extends ArgumentOf<M> ? M : never }[Method];

export function placeOf(editor: Editor, texts: Texts, { textDocument, position }: TextDocumentPositionParams): Place {
  if (!Position.is(position))
    throw new ResponseError(ErrorCodes.InvalidParams, "'position' needs a line and a character");
  return texts.place(editor.pathOf(textDocument.uri), position);
}

export function atPlace<M extends PlaceMethod, V>(
  editor: Editor,
  method: M,
  convert: (answer: NonNullable<ResultOf<M>>, texts: Texts) => V,
): (params: TextDocumentPositionParams, token: CancellationToken) => Promise<V | null> {
  return async (params, token) => {
    const { texts } = editor;
    const place = placeOf(editor, texts, params);
    const answer = await editor.ask(place.file, method, place as ArgumentOf<M>, token);
    return answer ? convert(answer, texts) : null;
  };
}

export const distinct = <V>(values: readonly V[]): V[] => [
  ...new Map(values.map((value) => [JSON.stringify(value), value])).values(),
];
