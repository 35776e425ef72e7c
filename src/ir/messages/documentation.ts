// Errors in documentation comments and examples.
import { catalogue } from "./catalogue.ts";

export const DocErrors = catalogue("error", {
  RunnableExamples: {
    shouldFail: () => "this example should fail, but it does not",
    fails: (ending: string, output: string) =>
      `this example fails (${ending})\n${output.trimEnd().replace(/^/gm, "  ")}`.trimEnd(),
    doesNotCompile: () => "this example does not compile",
    toolchain: (problem: string, output: string) => `${problem}\n${output}`,
    invalidFlags: (problem: string) => problem,
  },
});
