// Writes the one file of a JavaScript program, and its source map, unless they are there already.
import { lstatSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isLeft, right } from "fp-ts/lib/Either.js";
import { unitOrigins } from "../../backend/js/facts.ts";
import { areKept, type Stamps, stampsOf, writeAtomically } from "../../backend/toolchain/files.ts";
import { readRecord, writeRecord } from "../../backend/toolchain/records.ts";
import type { Reader } from "../../engine/api.ts";
import { digest } from "../../ir/names.ts";
import { ALL, units, unitText } from "../../queries/catalog.ts";
import { isOn } from "../../queries/modules/config/options.ts";
import { openNimcache } from "../cache/folders.ts";
import type * as JavaScript from "./javascript-rules.ts";
import { misuse, type Outcome } from "./outcome.ts";
import { makeFolder } from "./run.ts";
import type { Session } from "./session.ts";

interface Written {
  readonly hash: string;
  readonly stamps: Stamps;
}

/** A browser never reads half a file. A link or a device is written through, and stays what it is. */
function write(path: string, bytes: Buffer): void {
  const isPlain = lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
  (isPlain ? writeAtomically : writeFileSync)(path, bytes);
}

/** Gives whether it had to write. */
export function writeJavaScript({ run, options }: Session, reader: Reader, output: string): Outcome<boolean> {
  if (output === options.mainFile) return misuse(`the output would overwrite the source file ${output}`);
  const all = reader.facts(units, ALL);
  const map = isOn(options, "sourcemap") ? `${output}.map` : undefined;
  const paths = map ? [output, map] : [output];
  const record = join(openNimcache(run, options), `output-${digest(output)}.json`);
  const [hash, last] = [digest([...paths, ...all.map((unit) => unit.hash)].join()), readRecord<Written>(record)];
  const isKept = last?.hash === hash && areKept(last.stamps) && lstatSync(output).isFile();
  if (isKept && !isOn(options, "forcebuild")) return right(false);

  const folder = makeFolder(dirname(output));
  if (isLeft(folder)) return folder;
  let text = all.map(({ name }) => reader.latest(unitText, name)!.get()).join("");
  if (map) {
    const { sourceMapOf } = require("./javascript-rules.ts") as typeof JavaScript;
    write(
      map,
      Buffer.from(
        sourceMapOf(
          output,
          all.map(({ name }) => reader.latest(unitOrigins, name)!.get()),
        ),
      ),
    );
    text += `//# sourceMappingURL=${encodeURIComponent(basename(map))}\n`;
  }
  write(output, Buffer.from(text, "latin1"));
  writeRecord(record, { hash, stamps: stampsOf(paths) } satisfies Written);
  return right(true);
}
