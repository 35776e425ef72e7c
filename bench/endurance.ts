// A working day on the large workload: edits of every kind, then many small ones, and at the end no trace of them.
import { join } from "node:path";
import { median, printRow } from "./measure.ts";
import type { Race } from "./rebuilds.ts";
import { Side } from "./side.ts";
import { workloadNamed } from "./workloads.ts";

type Edit = (text: string, tag: string) => string;

const inBody: Edit = (text, tag) => text.replace(/^( +)(?=result = )/m, `$1discard $$"${tag}"\n$1`);

/** Each changes the first place in a file that it fits. The files include included ones and generic ones. */
const EDITS: Readonly<Record<string, readonly [Edit, string]>> = {
  body: [inBody, "semexprs ccgexprs vm btrees lexer sigmatch"],
  signature: [
    (text, tag) => {
      const headers = [...text.matchAll(/^proc (\w+)\*\([^()\n=]*: \w+(?=\)(: \w+)? =\n)/gm)];
      const [header] = headers.find(([, name]) => text.split(`proc ${name}`).length === 2)!;
      return text.replace(header, () => `${header}; ${tag} = 0`);
    },
    "trees magicsys nimsets lowerings guards modulepaths",
  ],
  field: [
    (text, tag) => text.replace(/^ {2}\w+\*? = (ref )?object\n(?= {4}\w)/m, `$&    ${tag}: int\n`),
    "transf vmdef dfa lambdalifting semtypinst renderer",
  ],
  template: [
    (text, tag) => text.replace(/^template \w+\*?\(.*\)(: untyped)? =\n(?= {2}\w)/m, `$&  discard "${tag}"\n`),
    "vm cgen parser injectdestructors layouter lookups",
  ],
  constant: [
    (text) => text.replace(/^((?:const)? +[A-Za-z]+\*? = )(\d\d+)\b/m, (_, head, value) => head + 2 * Number(value)),
    "renderer layouter ropes evaltempl ccgexprs btrees",
  ],
};

const SMALL_EDITS = 200;

export function endure({ compilers, nimRoot, scratch }: Race): void {
  const workload = workloadNamed("compiler")!;
  const side = new Side(compilers[0], join(scratch, "endurance"), workload);
  workload.write(side.project, nimRoot);
  side.build();
  for (const [kind, [edit, files]] of Object.entries(EDITS)) {
    const builds = files
      .split(" ")
      .map((name) => side.buildAfter(`compiler/${name}.nim`, (text) => edit(text, `${kind}Edit`)));
    printRow(`${kind}, median`, [median(builds)]);
    printRow(`${kind}, slowest`, [builds.toSorted((a, b) => b.seconds - a.seconds)[0]]);
  }
  const files = EDITS.body[1].split(" ");
  const sizes = [side.storeMegabytes()];
  for (let count = 1; count <= SMALL_EDITS; count++) {
    const change = (text: string): string => text.replace(/"bodyEdit\d*"/, `"bodyEdit${count}"`);
    side.buildAfter(`compiler/${files[count % files.length]}.nim`, change);
    if (count % 50 === 0) sizes.push(side.storeMegabytes());
  }
  console.log(`  database, every 50 edits: ${sizes.map((size) => size.toFixed(1)).join(", ")} MB`);
  side.build("cache", "--verify");
  side.requireSameAsClean();
  console.log("  --verify finds nothing, and the executable equals a clean build's");
}
