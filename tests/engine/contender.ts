// A process that builds again and again on the cache in its first argument, and prints how many results were its own.
import assert from "node:assert/strict";
import { input, source, step, stepRule, topic } from "../../src/engine/api.ts";
import { openEngine } from "../../src/engine/index.ts";

const [path, name] = process.argv.slice(2);
const [main, text, output] = [step("main"), input("text"), topic("output")];
const textOf = (build) => `${name}${build >> 1}`.repeat(50);

let right = 0;
for (let build = 0; build < 40; build++) {
  const engine = openEngine({
    path,
    buildId: "test",
    rules: [stepRule(main, (cx) => cx.publish(output, "", cx.read(text, "")))],
    sources: [source(text, () => textOf(build))],
    codec: [],
    onNotice: assert.fail,
  });
  engine.build(main, "", undefined);
  if (engine.reader.latest(output, "") === textOf(build)) right++;
  engine.close();
}
process.stdout.write(`${name} ${right}\n`);
