// Bundles the compiler into one script, and writes the executable that loads it.
import { createHash } from "node:crypto";
import { chmodSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";

export const ROOT = join(import.meta.dirname, "..");

/** `-S` splits the line into arguments. src/tools/launch.ts says why the flags stand here. */
const SHEBANG = "#!/usr/bin/env -S node --stack-size=7552 --max-semi-space-size=64";

/** better-sqlite3 searches a dozen folders for its addon, which costs more than loading it. */
const directAddon: Plugin = {
  name: "direct-addon",
  setup(bundler) {
    bundler.onResolve({ filter: /^bindings$/ }, () => ({ path: "bindings", namespace: "addon" }));
    bundler.onResolve({ filter: /\.node$/ }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /./, namespace: "addon" }, () => ({
      contents: 'module.exports = () => require("better-sqlite3/build/Release/better_sqlite3.node");',
    }));
  },
};

/** The ES modules of fp-ts let the bundler drop what is not used. */
const FP_TS = { "fp-ts/lib/Either.js": "fp-ts/es6/Either.js" };

async function bundleText(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    supported: { "dynamic-import": false },
    logLevel: "error",
    write: false,
    ...options,
  });
  return outputFiles![0].text;
}

function replaceFile(path: string, text: string, mode: number): void {
  writeFileSync(`${path}.${process.pid}`, text);
  chmodSync(`${path}.${process.pid}`, mode);
  renameSync(`${path}.${process.pid}`, path);
}

/** Writes `compiler.cjs` and `nimq.cjs` to `dir`. */
export async function bundle(dir: string, { minify = true, plugins = [] as Plugin[] } = {}): Promise<void> {
  const code = await bundleText("src/tools/main.ts", {
    minifyWhitespace: minify,
    minifySyntax: minify,
    legalComments: "eof",
    alias: FP_TS,
    plugins: [directAddon, ...plugins],
    define: { "import.meta.dirname": "__dirname", "process.env.NODE_ENV": '"production"' },
  });
  // The launcher reads the bundle as one byte a character, which is the quickest way.
  const compiler = code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const buildId = createHash("sha256").update(compiler).digest("hex").slice(0, 16);
  const launcher = await bundleText("src/tools/launch.ts", { define: { BUILD_ID: JSON.stringify(buildId) } });
  mkdirSync(dir, { recursive: true });
  replaceFile(join(dir, "compiler.cjs"), compiler, 0o644);
  replaceFile(join(dir, "nimq.cjs"), `${SHEBANG}\n${launcher}`, 0o755);
}
