// Part of set-up: puts Nim's standard library and the modules of its compiler in stdlib/, unless they are there.
import { dirname } from "node:path";
import { installedLibrary } from "../src/tools/host/installation.ts";
import { ROOT } from "./bundle.ts";
import { hasCompilerModules, installLibrary, isWantedVersion } from "./nim-distribution.ts";

const lib = installedLibrary(ROOT);
try {
  if (!isWantedVersion(lib) || !hasCompilerModules(lib)) {
    console.error(`Installed Nim's standard library from ${await installLibrary(dirname(lib), process.env)}.`);
  }
} catch (error) {
  console.error(`Error: ${(error as Error).message}`);
  if (!isWantedVersion(lib)) process.exitCode = 1;
}
if (isWantedVersion(lib) && !hasCompilerModules(lib))
  console.error("Warning: the modules of Nim's compiler were not found, so '$nim/compiler' cannot be imported.");
