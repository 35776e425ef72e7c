// `nimq genDepend`: the program's imports as a Graphviz file, and its modules as a list, beside the main file.
import { writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { stepRule } from "../../engine/api.ts";
import { isWithin } from "../../ir/roots.ts";
import { ALL, diagnostics, document, finishedModules, outlines } from "../../queries/catalog.ts";
import { configurationOf } from "../../queries/modules/config/configuration.ts";
import { projectNameOf } from "../../queries/modules/config/paths.ts";
import { openNimcache } from "../cache/folders.ts";
import { Reporter } from "../cli/report.ts";
import { orThrow } from "../driver/outcome.ts";
import { prepareStore } from "../driver/seed.ts";
import { buildProgram, linesOf, type Session } from "../driver/session.ts";
import { requireProgram } from "../driver/load-options.ts";
import type { ProjectTool } from "../cli/tool-table.ts";

export const command: ProjectTool = async ({ run, world, options }) => {
  orThrow(requireProgram(world, options));
  const { mainFile, libDir } = options;
  const plain = configurationOf(world, options);
  const session: Session = {
    ...{ run, options, store: join(openNimcache(run, options), "nimq-depend.db") },
    // The imports are in the outlines, which the checker keeps for documentation.
    configuration: {
      ...plain,
      project: { mainFile, command: "check" },
      settings: { ...plain.settings, documents: true },
    },
    moreRules: [stepRule(document, (cx) => cx.stop())],
  };
  prepareStore(session);
  const engine = orThrow(buildProgram(session));
  try {
    const { reader } = engine;
    const reporter = new Reporter(run.terminal, options);
    reporter.report(reader.facts(diagnostics, ALL), linesOf(reader));
    if (reporter.errors > 0) return 1;
    const nodeOf = (module: string): string => {
      const path = isWithin(module, libDir) ? `std/${relative(libDir, module)}` : relative(dirname(mainFile), module);
      return JSON.stringify(
        path.replace(/^std\/(std|core|(pure|impure)(\/collections|\/concurrency)?)\//, "std/").replace(/\.nim$/, ""),
      );
    };
    const modules = reader.facts(finishedModules, ALL);
    const edges = modules.flatMap((module) =>
      reader
        .facts(outlines, module)
        .flatMap((entry) => (entry.kind === "import" ? [`${nodeOf(module)} -> ${nodeOf(entry.module)};\n`] : [])),
    );
    const stem = join(dirname(mainFile), projectNameOf(mainFile));
    writeFileSync(`${stem}.dot`, `digraph ${JSON.stringify(basename(stem))} {\n${[...new Set(edges)].join("")}}\n`);
    writeFileSync(`${stem}.deps`, modules.map((module) => `${module}\n`).join(""));
    return 0;
  } finally {
    engine.close();
  }
};
