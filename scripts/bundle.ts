// Bundles the compiler into a few parts that load on demand, and writes the executable that loads them.
import { createHash } from "node:crypto";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { preparedFolder } from "../src/tools/host/installation.ts";
import { launcherScript } from "./launcher-script.ts";

export const ROOT = join(import.meta.dirname, "..");

const COMMON: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20",
  supported: { "dynamic-import": false },
  logLevel: "error",
  write: false,
};

/** The ES modules of fp-ts let the bundler drop what is not used. */
const LEAN_LIBRARIES = { "fp-ts/lib/Either.js": "fp-ts/es6/Either.js" };

const standIns = (part: string, names: readonly string[]): string =>
  names.map((name) => `export const ${name} = (...all) => require("${part}").${name}(...all);`).join("\n");

/** Stand-ins for imports that few runs need, which load them when they are first called. */
const ON_DEMAND: Readonly<Record<string, string>> = {
  "./print/routines.ts": standIns("./code-rules.ts", ["codeOfExpression"]),
  "../../eval/index.ts": standIns("./evaluator-rules.ts", ["evaluate", "initCompileTimeVariable", "runMacro"]),
  "picomatch/posix.js": 'export default (...all) => require("./picomatch.js")(...all);',
  "node:module": "export const createRequire = () => require;",
};

/** Leaves the `require` of another part to the launcher, and takes better-sqlite3 straight to its addon. */
const loadedAtRunTime: Plugin = {
  name: "loaded-at-run-time",
  setup(bundler) {
    bundler.onResolve({ filter: /^execa$/ }, () => ({ path: "./execa.js", external: true }));
    bundler.onResolve({ filter: /^\.\/picomatch\.js$/ }, ({ path, namespace }) =>
      namespace === "on-demand" ? { path, external: true } : undefined,
    );
    bundler.onResolve({ filter: /^\.\/\w+-rules\.ts$/ }, ({ kind, path }) =>
      kind === "require-call" ? { path: path.replace(/ts$/, "js"), external: true } : undefined,
    );
    bundler.onResolve({ filter: /routines\.ts$|eval\/index\.ts$|^picomatch\/|^node:module$/ }, ({ path, namespace }) =>
      namespace === "file" && path in ON_DEMAND ? { path, namespace: "on-demand" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "on-demand" }, ({ path }) => ({
      contents: ON_DEMAND[path],
      resolveDir: ROOT,
    }));
    bundler.onResolve({ filter: /^\.\.\/[\w-]+\/command\.ts$/ }, ({ kind, path }) =>
      kind === "require-call" ? { path: `./${path.split("/")[1]}.js`, external: true } : undefined,
    );
    bundler.onResolve({ filter: /^bindings$/ }, () => ({ path: "bindings", namespace: "addon" }));
    bundler.onResolve({ filter: /\.node$/ }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /./, namespace: "addon" }, () => ({
      contents: 'module.exports = () => require("better-sqlite3/build/Release/better_sqlite3.node");',
    }));
  },
};

const MAIN = "src/tools/cli/main.ts";
const RULES = Object.fromEntries(
  ["checking-rules", "evaluator-rules", "code-rules", "javascript-rules"].map((name) => [
    name,
    `src/tools/driver/${name}.ts`,
  ]),
);

/** Every part runs after the main one. Saying so keeps all that a build starts with in one file, and not in thirty. */
const afterMain: Plugin = {
  name: "after-main",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/src\// }, ({ kind, path }) =>
      kind === "entry-point" ? { path, namespace: "part" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "part" }, ({ path }) => ({
      contents: `import "./${MAIN}"; export * from "${path}";`,
      resolveDir: ROOT,
    }));
  },
};

const IMPORT = /^import ?(?:\{([^}]*)\} ?from ?|(?:\* as )?([\w$]+) from ?)?("[^"]+");/gm;
const EXPORT = /^export ?\{([^}]*)\};/m;

/**
 * esbuild shares code only between ES modules, and V8's code cache serves only scripts. No module reassigns what it
 * exports, so imports can become constants, which cost nothing at each use.
 */
function asScript(module: string): string {
  const body = module
    .replace(IMPORT, (_, names: string | undefined, whole: string | undefined, path: string) => {
      const target = whole ?? `{${(names ?? "").replaceAll(" as ", ": ")}}`;
      return `const ${target} = require(${path});`;
    })
    .replace(EXPORT, (_, names: string) => `module.exports = {${names.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1")}};`);
  return `"use strict";${body}`;
}

/** The launcher reads a part as one byte a character, which is the quickest way. */
const asAscii = (code: string): string =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

async function scriptOf(entry: string, options: BuildOptions = {}): Promise<string> {
  return (await build({ ...COMMON, entryPoints: [entry], format: "cjs", ...options })).outputFiles![0].text;
}

/** These only talk to a compiler in another process. Sharing their libraries would cut a build's parts into more files. */
const CLIENTS = ["lsp", "watch"];

const commandOf = (tool: string): string => `src/tools/${tool}/command.ts`;

function toolEntries(): Record<string, string> {
  const tools = readdirSync(join(ROOT, "src", "tools")).filter((name) => existsSync(join(ROOT, commandOf(name))));
  return Object.fromEntries(tools.filter((name) => !CLIENTS.includes(name)).map((name) => [name, commandOf(name)]));
}

/** The query API. The two files that hold its types hold nothing else, so they are their own declarations. */
async function apiFiles(): Promise<[string, string][]> {
  const typesIn = (path: string): string =>
    readFileSync(join(ROOT, path), "utf8").replaceAll("./queries/ide/results.ts", "./results.js");
  return [
    ["index.js", await scriptOf("src/index.ts", { format: "esm", packages: "external" })],
    ["index.d.ts", `${typesIn("src/api.ts")}\nexport declare const openWorkspace: OpenWorkspace;\n`],
    ["results.d.ts", typesIn("src/queries/ide/results.ts")],
  ];
}

async function compilerParts(plugins: Plugin[]): Promise<[string, string][]> {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: { main: MAIN, ...RULES, ...toolEntries() },
    outdir: "dist",
    format: "esm",
    splitting: true,
    alias: LEAN_LIBRARIES,
    define: {
      "import.meta.dirname": "__dirname",
      "import.meta.url": "__dirname",
      "process.env.NODE_ENV": '"production"',
    },
    plugins: [afterMain, loadedAtRunTime, ...plugins],
  });
  return outputFiles!.map(({ path, text }) => [basename(path), asScript(text)]);
}

function replaceFile(path: string, text: string, mode: number): void {
  writeFileSync(`${path}.${process.pid}`, text);
  chmodSync(`${path}.${process.pid}`, mode);
  renameSync(`${path}.${process.pid}`, path);
}

/** Writes `nimq.cjs` and its parts to `dir`. */
export async function bundle(dir: string, plugins: Plugin[] = []): Promise<void> {
  const parts = new Map([
    ...(await compilerParts(plugins)),
    ["execa.js", asScript(await scriptOf("execa", { format: "esm" }))],
  ]);
  parts.set("picomatch.js", await scriptOf("./node_modules/picomatch/posix.js"));
  parts.set("background-compiler.cjs", await scriptOf("src/backend/toolchain/background-process.ts"));
  for (const name of CLIENTS) parts.set(`${name}.js`, await scriptOf(commandOf(name), { alias: LEAN_LIBRARIES }));
  for (const [name, text] of await apiFiles()) parts.set(name, text);
  const buildId = createHash("sha256")
    .update([...parts].join())
    .digest("hex")
    .slice(0, 16);
  const launcher = await scriptOf("src/tools/cli/launch.ts", { define: { BUILD_ID: JSON.stringify(buildId) } });
  mkdirSync(dir, { recursive: true });
  for (const [name, code] of parts) replaceFile(join(dir, name), asAscii(code), 0o644);
  replaceFile(join(dir, "nimq.cjs"), `${launcherScript()}\n${launcher}`, 0o755);
  const kept = ["nimq.cjs", preparedFolder("", buildId)];
  for (const name of readdirSync(dir))
    if (!kept.includes(name) && !parts.has(name)) rmSync(join(dir, name), { force: true, recursive: true });
}
