// The other side of foreman.ts: a process that compiles the units named on its standard input.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { isOn } from "../../queries/modules/config/options.ts";
import type { Instruction } from "./foreman.ts";
import { laneCount, openWorkshop, type Order, unitAsSource } from "./workshop.ts";

async function work(): Promise<void> {
  const input = createInterface({ input: process.stdin });
  const lines = input[Symbol.asyncIterator]();
  const next = async (): Promise<Instruction> => JSON.parse((await lines.next()).value ?? '"end"') as Instruction;
  let [wasEnded, isAbandoned] = [false, false];
  input.on("line", (line) => (wasEnded = line === '"end"'));
  input.on("close", () => (isAbandoned = !wasEnded));
  process.stdout.on("error", () => (isAbandoned = true));

  const first = await next();
  if (first === "end") return;
  const order = first as Order;
  const { store } = await openWorkshop(order);
  const lane = async (): Promise<void> => {
    for (let task = await next(); task !== "end" && "unit" in task && !isAbandoned; task = await next()) {
      const { unit, textFile } = task;
      const source = await unitAsSource(unit, () => readFileSync(textFile, "latin1"), order.shell);
      const key = store.keyOf(source);
      if (!isOn(order.options, "forcebuild") && store.find(key)) continue;
      await store.compile(source, key).catch(() => (isAbandoned = true));
      if (!isAbandoned) process.stdout.write(`${key}\n`);
    }
  };
  await Promise.all(Array.from({ length: await laneCount(order.options) }, lane));
}

void work()
  .catch(() => {})
  .finally(() => process.stdin.destroy());
