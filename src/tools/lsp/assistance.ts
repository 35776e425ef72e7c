// The requests that help at the cursor: hover, completion, signature help and macro expansion.
import {
  type CompletionItem,
  CompletionItemKind,
  MarkupKind,
  type Range,
  type SignatureInformation,
} from "vscode-languageserver/node";
import type { Completion, Explanation, Hover, Signature, Span, SymbolKind } from "../../queries/ide/results.ts";
import { type Client, documentationIn, formatAmong } from "./client.ts";
import type { Editor } from "./editor.ts";
import { KINDS } from "./kinds.ts";
import { atPlace } from "./requests.ts";
import type { Texts } from "./texts.ts";

const EXPAND_MACRO = "nimq/expandMacro";
const LONGEST_EXPANSION = 40;

/** The fence is longer than any run of backticks in the code. */
function fenced(code: string, format: MarkupKind): string {
  if (format === MarkupKind.PlainText) return code;
  const fence = "`".repeat(Math.max(3, ...[...code.matchAll(/`+/g)].map(([run]) => run.length + 1)));
  return `${fence}nim\n${code}\n${fence}`;
}

function explanationText({ text, bindings, documentation, deprecation }: Explanation, format: MarkupKind): string {
  const code = [text, ...bindings.map(({ name, text: bound }) => `# ${name} = ${bound}`)].join("\n");
  const label = format === MarkupKind.Markdown ? "**Deprecated**" : "Deprecated";
  const notice = deprecation !== undefined && label + (deprecation && `: ${deprecation}`);
  return [fenced(code, format), notice, documentation].filter(Boolean).join("\n\n");
}

function hoverText({ meanings, expansion }: Hover, format: MarkupKind): string {
  const lines = expansion?.split("\n") ?? [];
  const shown = [...lines.slice(0, LONGEST_EXPANSION), ...(lines.length > LONGEST_EXPANSION ? ["..."] : [])];
  const parts = meanings.map((meaning) => explanationText(meaning, format));
  if (expansion) parts.push(`Expands to:\n\n${fenced(shown.join("\n"), format)}`);
  return parts.join(format === MarkupKind.Markdown ? "\n\n---\n\n" : "\n\n");
}

const OTHER_KINDS = {
  keyword: CompletionItemKind.Keyword,
  pragma: CompletionItemKind.Keyword,
  option: CompletionItemKind.Property,
  folder: CompletionItemKind.Folder,
};

function completionItem(
  client: Client,
  texts: Texts,
  { name, kind, text, overloads, span, import: needed }: Completion,
  index: number,
  range: Range,
): CompletionItem {
  const own =
    kind in OTHER_KINDS ? OTHER_KINDS[kind as keyof typeof OTHER_KINDS] : KINDS[kind as SymbolKind].completion;
  const aside = needed ? `import ${needed.module}` : overloads > 1 ? `+${overloads - 1} more` : undefined;
  const hasDetails = needed && client.document.completion?.completionItem?.labelDetailsSupport;
  return {
    label: name,
    labelDetails: hasDetails ? { description: needed.module } : undefined,
    kind: client.completionKind(own),
    detail: aside ? `${text} (${aside})` : text,
    sortText: String(index).padStart(4, "0"),
    textEdit: { range, newText: name },
    additionalTextEdits: needed?.edit && [{ range: texts.range(needed.edit.span), newText: needed.edit.text }],
    data: span,
  };
}

function signatureInformation(
  client: Client,
  { text, documentation, parameters, activeParameter }: Signature,
): SignatureInformation {
  const { documentationFormat, parameterInformation, activeParameterSupport } =
    client.document.signatureHelp?.signatureInformation ?? {};
  return {
    label: text,
    documentation: documentationIn(documentationFormat, documentation),
    parameters: parameters.map(([start, end]) => ({
      label: parameterInformation?.labelOffsetSupport ? [start, end] : text.slice(start, end),
    })),
    activeParameter: activeParameterSupport ? activeParameter : undefined,
  };
}

export function serveAssistance(editor: Editor): void {
  const { connection, client } = editor;
  const hoverFormat = formatAmong(client.document.hover?.contentFormat);
  connection.onHover(
    atPlace(editor, "hover", (hover, texts) => ({
      contents: { kind: hoverFormat, value: hoverText(hover, hoverFormat) },
      range: texts.range(hover.span),
    })),
  );
  connection.onCompletion(
    atPlace(editor, "completions", ({ items, isComplete, replaces }, texts) => {
      const range = texts.range(replaces);
      return {
        isIncomplete: !isComplete,
        items: items.map((item, index) => completionItem(client, texts, item, index, range)),
      };
    }),
  );
  connection.onCompletionResolve(async (item, token) => {
    const span = item.data as Span | undefined;
    const text = span?.file && (await editor.ask(span.file, "documentation", span, token));
    const formats = client.document.completion?.completionItem?.documentationFormat;
    return text ? { ...item, documentation: documentationIn(formats, text) } : item;
  });
  connection.onSignatureHelp(
    atPlace(editor, "signatureHelp", ({ signatures, active }) => ({
      signatures: signatures.map((signature) => signatureInformation(client, signature)),
      activeSignature: active,
      activeParameter: signatures[active].activeParameter,
    })),
  );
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
