// Lists the exported symbols of a project that nothing uses, and exits with 1 if there are any.
//
//   node unused-exports.mjs src/app.nim tests/t*.nim
import { realpathSync } from "node:fs";
import { relative } from "node:path";
import process from "node:process";
import { openWorkspace } from "nimq";

async function must(answer) {
  const result = await answer;
  if (result._tag === "Left") throw new Error(result.left.text);
  return result.right;
}

const project = realpathSync(".");
const placeOf = ({ file, line, column }) => `${relative(project, file)}:${line}:${column}`;

const workspace = await openWorkspace({ main: process.argv.slice(2) });
try {
  // Code with an error is not checked to its end, so uses would be missing.
  const error = (await must(workspace.diagnostics())).find(({ severity }) => severity === "error");
  if (error) throw new Error(error.text);

  // The uses include those that no text spells: `items` in a loop, `hash` in a table, converters and hooks.
  const uses = (await must(workspace.uses())).filter(({ symbol }) => symbol.span);
  const used = new Set(
    uses
      .filter(({ symbol, user }) => placeOf(symbol.span) !== placeOf(user.span))
      .map(({ symbol }) => placeOf(symbol.span)),
  );

  for (const { name, kind, span, isExported, isExportedToC } of await must(workspace.symbols())) {
    const isOwn = span?.file.startsWith(`${project}/`) && !span.file.includes("/nimbledeps/");
    // An enum's values are exported with it, and a loop over it names none of them.
    if (!isOwn || !isExported || isExportedToC || kind === "enumField" || used.has(placeOf(span))) continue;
    process.stdout.write(`${placeOf(span)} ${kind} ${name}\n`);
    process.exitCode = 1;
  }
} catch (error) {
  process.stderr.write(`${error.message}\n`);
  process.exitCode = 2;
} finally {
  await workspace.close();
}
