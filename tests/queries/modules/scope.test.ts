// The readers that the checked library has for a look-up serve every program.
import assert from "node:assert/strict";
import { test } from "node:test";
import { SymKind } from "../../../src/ir/symbol.ts";
import { scopeRules } from "../../../src/queries/modules/scope.ts";

/** The lists that a probe reads, if only another module has declared anything, or none has. */
function listsReadBy(probe, key, declared) {
  const read = new Set();
  const reader = {
    facts: ({ name }, of) => {
      read.add(`${name} ${of}`);
      return ["declarations", "converters", "rewriters"].includes(name) ? declared : [];
    },
    probe: ({ name }, of) => scopeRules.find((rule) => rule.of.name === name).run(reader, of),
  };
  reader.probe({ name: probe }, key);
  return [...read].sort();
}

test("a look-up depends on its module's imports whatever the modules out of scope declare", () => {
  const foreign = { key: "k", name: "f", kind: SymKind.Converter, module: "/other.nim", exported: true, head: "" };
  const keys = {
    nameSummary: "/m.nim\0\0f",
    overloadSet: "/m.nim\0\0f\0",
    converterSet: "/m.nim",
    rewriterSet: "/m.nim",
  };
  for (const [probe, key] of Object.entries(keys)) {
    assert.ok(listsReadBy(probe, key, []).includes("imports /m.nim"), probe);
    assert.deepEqual(listsReadBy(probe, key, []), listsReadBy(probe, key, [foreign]), probe);
  }
});
