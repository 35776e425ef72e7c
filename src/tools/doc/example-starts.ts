// Makes a built program of many examples ready to run just one of them.
import { writeFileSync } from "node:fs";
import { SELECTION_VARIABLE, selections } from "../../backend/unit-facts.ts";
import type { Engine } from "../../engine/index.ts";
import { digest } from "../../ir/names.ts";
import { ALL, units, unitText } from "../../queries/catalog.ts";
import { imports } from "../../queries/modules/scope.ts";
import { linkSelectable } from "../driver/selectable.ts";
import type { Session } from "../driver/session.ts";

interface Start {
  /** Of all the code that the run can reach. */
  readonly fingerprint: string;
  /** What must be added to the environment. */
  readonly variables: Readonly<Record<string, string>>;
}

/** Takes an example's module. */
type Prepare = (module: string) => Start;

/** In C, the examples are one executable, which runs the modules that a variable names. */
async function executableOf(session: Session, engine: Engine): Promise<Prepare> {
  const surroundings = await linkSelectable(session, engine);
  return (module) => {
    const { fingerprint, names } = engine.reader.latest(selections, module)!;
    return { fingerprint: `${surroundings} ${fingerprint}`, variables: { [SELECTION_VARIABLE]: names } };
  };
}

/** In JavaScript, the file is written for each example, with the top-level code of its own modules alone. */
const scriptOf =
  ({ options }: Session, { reader }: Engine): Prepare =>
  (example) => {
    const modules = new Set([example]);
    for (const module of modules) for (const entry of reader.facts(imports, module)) modules.add(entry.module);
    const own = reader.facts(units, ALL).filter(({ module }) => module === undefined || modules.has(module));
    const text = own.map(({ name }) => reader.latest(unitText, name)!.get()).join("");
    writeFileSync(options.tool.out, text, "latin1");
    return { fingerprint: digest(`${process.version} ${text}`), variables: {} };
  };

export const startsOf = async (session: Session, engine: Engine): Promise<Prepare> =>
  (session.options.backend === "js" ? scriptOf : executableOf)(session, engine);
