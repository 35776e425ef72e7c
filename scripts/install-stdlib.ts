// Part of set-up: puts Nim's standard library in stdlib/, unless it is there.
import { dirname } from "node:path";
import { installedLibrary } from "../src/tools/host/installation.ts";
import { ROOT } from "./bundle.ts";
import { installLibrary, isWantedVersion } from "./nim-distribution.ts";

const lib = installedLibrary(ROOT);
try {
  if (!isWantedVersion(lib)) {
    console.error(`Installed Nim's standard library from ${await installLibrary(dirname(lib), process.env)}.`);
  }
} catch (error) {
  console.error(`Error: ${(error as Error).message}`);
  process.exitCode = 1;
}
