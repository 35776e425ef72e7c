// Finds the suites and tests of `std/unittest` in a document, and puts "Run" and "Debug" above each.
import { CodeLens, type CodeLensProvider, type TextDocument, window } from "vscode";

interface Test {
  readonly line: number;
  readonly indent: number;
  /** As `nimq test --case` takes it. */
  readonly pattern: string;
}

const HEADER = /^( *)(suite|test) *\(? *"((?:[^"\\]|\\.)*)" *\)? *:/;

function testsIn(document: TextDocument): Test[] {
  const found: Test[] = [];
  let suite: Test | undefined;
  for (let line = 0; line < document.lineCount; line++) {
    const { text, firstNonWhitespaceCharacterIndex: indent } = document.lineAt(line);
    if (suite && indent <= suite.indent && /^\s*[^\s#]/.test(text)) suite = undefined;
    const [, , kind, written] = HEADER.exec(text) ?? [];
    if (kind === undefined) continue;
    const name = written.replace(/\\(["'\\])|\\./g, (_, char?: string) => char ?? "*");
    found.push({ line, indent, pattern: kind === "suite" ? `${name}::` : (suite?.pattern ?? "") + name });
    if (kind === "suite") suite = found.at(-1);
  }
  return found;
}

/** The pattern of the nearest test or suite that starts above the cursor. */
export function testAtCursor(): string | undefined {
  const editor = window.activeTextEditor;
  return editor && testsIn(editor.document).findLast(({ line }) => line <= editor.selection.active.line)?.pattern;
}

export const testLenses: CodeLensProvider = {
  provideCodeLenses: (document) =>
    testsIn(document).flatMap(({ line, pattern }) =>
      Object.entries({ Run: "nimq.runTest", Debug: "nimq.debugTest" }).map(
        ([title, command]) =>
          new CodeLens(document.lineAt(line).range, { title, command, arguments: [document.uri.fsPath, pattern] }),
      ),
    ),
};
