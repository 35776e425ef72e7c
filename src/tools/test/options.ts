// The options of `nimq test`: how each is written, and what it does.

export const TEST_OPTIONS = {
  changed: ["", "run only the tests whose executable, spec or inputs have changed since they passed"],
  failing: ["", "run only the tests that failed last time"],
  case: [":PATTERN", "run only the unittest cases named 'test' or 'suite::test', where '*' is any text"],
  list: ["", "name the tests, and run nothing"],
  jobs: [":N", "tests side by side; by default, one for each core"],
  timeout: [":SECONDS", "the limit for a build or a run; by default 300"],
  junit: [":FILE", "write the results as JUnit XML"],
  html: [":FILE", "write the results as one HTML page"],
  runs: ["", "list the stored runs"],
  compare: ["[:A[,B]]", "compare two stored runs; by default the last two"],
  report: ["[:RUN]", "write --junit or --html for a stored run; by default the last"],
  results: [":FILE", "keep the runs in this database, and not in the cache"],
} as const;

export const TEST_HELP = `usage: nimq test [options] [FILE | GLOB | FOLDER | CATEGORY]...

Without any of these, it runs every t*.nim under tests/.

${Object.entries(TEST_OPTIONS)
  .map(([name, [value, meaning]]) => `  ${`--${name}${value}`.padEnd(22)}${meaning}`)
  .join("\n")}

Any option of the compiler goes to every build. docs/testing.md describes a test's header.`;
