import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as integers from "../../../src/queries/eval/runtime/integers.ts";
import { Str } from "../../../src/queries/eval/runtime/text.ts";
import { runs } from "../../support/random.ts";

const nearPower = fc
  .tuple(fc.constantFrom(0n, 31n, 32n, 53n, 63n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
  .map(([power, offset, sign]) => sign * 2n ** power + offset);
const bits = fc.oneof(nearPower, fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(0n, 2n ** 64n - 1n));

const WRAPPING = {
  bitAnd: (a, b) => a & b,
  bitOr: (a, b) => a | b,
  bitXor: (a, b) => a ^ b,
  shiftLeft: (a, b) => a << (b & 63n),
  shiftRight: (a, b) => a >> (b & 63n),
  addUnsigned: (a, b) => a + b,
  subtractUnsigned: (a, b) => a - b,
  multiplyUnsigned: (a, b) => a * b,
};

for (const [name, exact] of Object.entries(WRAPPING)) {
  test(`${name} gives the low 64 bits of the exact result, as a number wherever that is safe`, () => {
    const signedness = name.endsWith("Unsigned") ? fc.constant(false) : fc.boolean();
    const holds = (x, y, isSigned) => {
      const wrap = (value) => (isSigned ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value));
      const [a, b] = [wrap(x), wrap(y)];
      assert.equal(integers[name](integers.toInt(a), integers.toInt(b), isSigned), integers.toInt(wrap(exact(a, b))));
    };
    fc.assert(fc.property(bits, bits, signedness, holds), runs(3000));
  });
}

test("compile-time strings keep their bytes apart, whatever is done to their neighbours", () => {
  const action = fc.record({
    which: fc.nat(2),
    kind: fc.constantFrom("addChar", "addText", "resize", "set", "stale", "copy"),
    size: fc.oneof(fc.nat(40), fc.nat(3000)),
    byte: fc.nat(255),
  });
  const holds = (actions) => {
    const strings = [new Str(""), new Str("ab"), new Str("")];
    const models = ["", "ab", ""];
    for (const { which, kind, size, byte } of actions) {
      const [string, model, char] = [strings[which], models[which], String.fromCharCode(byte)];
      if (kind === "addChar") string.addChar(byte);
      if (kind === "addText") string.addText(char.repeat(size));
      if (kind === "resize") string.resize(size);
      if (kind === "set" && size < model.length) string.set(size, byte);
      if (kind === "stale") string.set(model.length + size, byte);
      if (kind === "copy") string.assign(strings[size % 3].copy());
      models[which] =
        {
          addChar: model + char,
          addText: model + char.repeat(size),
          resize: model.slice(0, size).padEnd(size, "\0"),
          set: size < model.length ? model.slice(0, size) + char + model.slice(size + 1) : model,
          copy: models[size % 3],
        }[kind] ?? model;
      if (models[which]) assert.equal(string.get(string.length - 1), models[which].charCodeAt(string.length - 1));
    }
    assert.deepEqual(strings.map(String), models);
  };
  fc.assert(fc.property(fc.array(action, { maxLength: 40, size: "max" }), holds), runs(500));
});
