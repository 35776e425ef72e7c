// Source filters.
import assert from "node:assert/strict";
import { test } from "node:test";
import { errorsOf, parse, shape, shapeOf } from "./trees.ts";

const filtered = (text: string) =>
  parse(text)
    .items.map(({ node }) => shape(node))
    .join("; ");

test("stdtmpl turns text into calls, and code lines into blocks", () => {
  assert.equal(
    filtered('#? stdtmpl\n#for i in xs:\n<b>$i ${i + 1}</b>\n"$$"\n#end for\n'),
    shapeOf('for i in xs:\n  result.add("<b>" & $(i) & " " & $(i + 1) & "</b>\\n" & "\\"$\\"\\n")'),
  );
});

test("filters take arguments, and are piped from left to right", () => {
  assert.equal(
    filtered(`#? strip(startswith = "<") | stdtmpl('@', '%', emit = "put", toString = "")\n   <@a\n`),
    shapeOf('put("<" & (a) & "\\n")'),
  );
  assert.equal(filtered('#? replace(sub = "\\t", by = "  ")\nif a:\n\tb\n'), shapeOf("if a:\n  b"));
});

test("errors in filtered files keep their lines", () => {
  assert.deepEqual(errorsOf("#? stdtmpl\ntext\n#end\n"), ["3: 'end' does not close a control flow construct"]);
  assert.deepEqual(errorsOf("#? stdtmpl\ntext\n#let = 1\n"), ["3: identifier expected, but got '='"]);
  assert.match(errorsOf("#? nothing\n")[0], /^1: invalid filter/);
});
