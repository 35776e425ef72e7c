// The requests that help at the cursor: hover, completion, signature help, quick fixes and macro expansion.
import {
  type CompletionItem,
  CompletionItemKind,
  type MarkupContent,
  MarkupKind,
  type Range,
} from "vscode-languageserver/node";
import type { Completion, Explanation, Hover, Span } from "../../queries/ide/results.ts";
import type { Editor } from "./editor.ts";
import { KINDS } from "./kinds.ts";
import { atPlace } from "./requests.ts";

const EXPAND_MACRO = "nimq/expandMacro";
const LONGEST_EXPANSION = 40;

const markdown = (value: string): MarkupContent => ({ kind: MarkupKind.Markdown, value });

/** The fence is longer than any run of backticks in the code. */
function fenced(code: string): string {
  const fence = "`".repeat(Math.max(3, ...[...code.matchAll(/`+/g)].map(([run]) => run.length + 1)));
  return `${fence}nim\n${code}\n${fence}`;
}

function explanationText({ text, bindings, documentation }: Explanation): string {
  const code = [text, ...bindings.map(({ name, text: bound }) => `# ${name} = ${bound}`)].join("\n");
  return [fenced(code), documentation].filter(Boolean).join("\n\n");
}

function hoverText({ meanings, expansion }: Hover): string {
  const lines = expansion?.split("\n") ?? [];
  const shown = [...lines.slice(0, LONGEST_EXPANSION), ...(lines.length > LONGEST_EXPANSION ? ["..."] : [])];
  return [...meanings.map(explanationText), ...(expansion ? [`Expands to:\n\n${fenced(shown.join("\n"))}`] : [])].join(
    "\n\n---\n\n",
  );
}

function completionItem(
  { name, kind, text, overloads, span }: Completion,
  index: number,
  range: Range,
): CompletionItem {
  const own = kind === "keyword" ? CompletionItemKind.Keyword : CompletionItemKind.Folder;
  return {
    label: name,
    kind: kind === "keyword" || kind === "folder" ? own : KINDS[kind].completion,
    detail: overloads > 1 ? `${text} (+${overloads - 1} more)` : text,
    sortText: String(index).padStart(4, "0"),
    textEdit: { range, newText: name },
    data: span,
  };
}

export function serveAssistance(editor: Editor): void {
  const { connection } = editor;
  connection.onHover(
    atPlace(editor, "hover", (hover, texts) => ({
      contents: markdown(hoverText(hover)),
      range: texts.range(hover.span),
    })),
  );
  connection.onCompletion(
    atPlace(editor, "completions", ({ items, isComplete, replaces }, texts) => {
      const range = texts.range(replaces);
      return { isIncomplete: !isComplete, items: items.map((item, index) => completionItem(item, index, range)) };
    }),
  );
  connection.onCompletionResolve(async (item, token) => {
    const span = item.data as Span | undefined;
    const text = span?.file && (await editor.ask(span.file, "documentation", span, token));
    return text ? { ...item, documentation: markdown(text) } : item;
  });
  connection.onSignatureHelp(
    atPlace(editor, "signatureHelp", ({ signatures, active }) => ({
      signatures: signatures.map(({ text, documentation, parameters, activeParameter }) => ({
        label: text,
        documentation: markdown(documentation),
        parameters: parameters.map(([start, end]) => ({ label: [start, end] as [number, number] })),
        activeParameter,
      })),
      activeSignature: active,
      activeParameter: signatures[active].activeParameter,
    })),
  );
  connection.onCodeAction(async ({ textDocument, range }) => {
    await editor.checked();
    return editor.publisher.fixesAt(editor.texts, editor.pathOf(textDocument.uri), range);
  });
  connection.onRequest(
    EXPAND_MACRO,
    atPlace(editor, "expansion", ({ name, span, text, full }, texts) => ({
      name,
      range: texts.range(span),
      expansion: text,
      full,
    })),
  );
}
