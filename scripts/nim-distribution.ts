// Finds or fetches Nim 2.2.6, for its standard library and the modules of its compiler. Nothing here runs Nim.
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { findProgram } from "../src/backend/toolchain/programs.ts";
import { NIM_VERSION } from "../src/queries/modules/config/vocabulary.ts";
import type { Environment } from "../src/tools/host/installation.ts";

export interface Library {
  readonly lib: string;
  readonly licence: string;
}

export interface Download {
  readonly url: string;
  readonly sha256: string;
}

const OFFICIAL_DOWNLOAD: Download = {
  url: `https://nim-lang.org/download/nim-${NIM_VERSION}.tar.xz`,
  sha256: "657b0e3d5def788148d2a87fa6123fa755b2d92cad31ef60fd261e451785528b",
};

/** What programs reach through `$nim`: the compiler's modules, and what those import or read. */
const BESIDE_LIBRARY = ["compiler", "dist/checksums/src", "doc/basicopt.txt", "doc/advopt.txt"];

export const hasCompilerModules = (lib: string): boolean => existsSync(join(dirname(lib), "compiler", "ast.nim"));

export function isWantedVersion(lib: string): boolean {
  const file = join(lib, "system", "compilation.nim");
  const text = existsSync(file) ? readFileSync(file, "utf8") : "";
  const parts = ["Major", "Minor", "Patch"].map((part) => new RegExp(`Nim${part}\\*.*= *(\\d+)`).exec(text)?.[1]);
  return parts.join(".") === NIM_VERSION;
}

/** A conda environment keeps a package's licence in the package cache, and records where that is. */
function condaLicences(prefix: string): string[] {
  const meta = join(prefix, "conda-meta");
  const records = existsSync(meta) ? readdirSync(meta).filter((name) => name.startsWith(`nim-${NIM_VERSION}-`)) : [];
  return records.flatMap((name) => {
    const record = JSON.parse(readFileSync(join(meta, name), "utf8")) as { extracted_package_dir?: string };
    const dir = join(record.extracted_package_dir ?? prefix, "info", "licenses");
    return existsSync(dir) ? readdirSync(dir).map((file) => join(dir, file)) : [];
  });
}

/** The library may be passed on only with its licence, so a copy without one does not count. */
function libraryAt(lib: string): Library | undefined {
  if (!isWantedVersion(lib)) return undefined;
  const root = dirname(lib);
  const places = [root, dirname(root), dirname(dirname(root))].flatMap((dir) =>
    ["copying.txt", "share/doc/nim/copyright", "share/licenses/nim/copying.txt"].map((name) => join(dir, name)),
  );
  const licence = [...places, ...condaLicences(dirname(root))].find(existsSync);
  return licence === undefined ? undefined : { lib, licence };
}

function fromInstallation(env: Environment): Library | undefined {
  const nim = findProgram("nim", { cwd: process.cwd(), env });
  const root = nim && dirname(dirname(realpathSync(nim)));
  const candidates = [
    ...(env.NIMQ_LIB ? [env.NIMQ_LIB] : []),
    ...(root ? ["lib", "lib/nim", "lib/nim/lib", "nim/lib"].map((dir) => join(root, dir)) : []),
    ...(env.HOME ? [join(env.HOME, ".choosenim", "toolchains", `nim-${NIM_VERSION}`, "lib")] : []),
  ];
  return candidates.map(libraryAt).find(Boolean);
}

/** Installs conda-forge's package under `prefix`. Gives `false` if the machine has no conda client. */
export async function installFromConda(
  prefix: string,
  env: Environment,
  flags: readonly string[] = [],
): Promise<boolean> {
  const client = ["micromamba", "mamba", "conda"].map((name) => findProgram(name, { cwd: prefix, env })).find(Boolean);
  if (!client) return false;
  const channel = ["--override-channels", "-c", "conda-forge"];
  await execa(client, ["create", "-y", "-q", "-p", prefix, ...channel, ...flags, `nim=${NIM_VERSION}`], { env });
  return true;
}

async function fromConda(scratch: string, env: Environment): Promise<Library | undefined> {
  const prefix = join(scratch, "conda");
  return (await installFromConda(prefix, env, ["--no-deps"])) ? libraryAt(join(prefix, "nim", "lib")) : undefined;
}

async function fromDownload(scratch: string, { url, sha256 }: Download): Promise<Library | undefined> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const bytes = Buffer.from(await response.arrayBuffer());
  if (createHash("sha256").update(bytes).digest("hex") !== sha256) throw new Error("the file has a wrong checksum");
  const [archive, root] = [join(scratch, "nim.tar.xz"), `nim-${NIM_VERSION}`];
  writeFileSync(archive, bytes);
  const parts = ["lib", "copying.txt", ...BESIDE_LIBRARY].map((part) => `${root}/${part}`);
  await execa("tar", ["-xJf", archive, "-C", scratch, ...parts]);
  return libraryAt(join(scratch, root, "lib"));
}

function replaceWith({ lib, licence }: Library, staged: string, target: string): void {
  const copy = (from: string, part: string): void =>
    cpSync(from, join(staged, part), { recursive: true, dereference: true });
  copy(lib, "lib");
  copy(licence, "copying.txt");
  for (const part of BESIDE_LIBRARY) if (existsSync(join(dirname(lib), part))) copy(join(dirname(lib), part), part);
  rmSync(target, { recursive: true, force: true });
  renameSync(staged, target);
}

/**
 * Puts the library, its licence and the compiler's modules in `target`, whole or not at all. An origin that lacks those
 * modules is the last resort. Gives where they came from.
 */
export async function installLibrary(target: string, env: Environment, download = OFFICIAL_DOWNLOAD): Promise<string> {
  const scratch = `${target}.${process.pid}.tmp`;
  const origins: Record<string, () => Library | undefined | Promise<Library | undefined>> = {
    "an installed Nim": () => fromInstallation(env),
    "conda-forge": () => fromConda(scratch, env),
    [download.url]: () => fromDownload(scratch, download),
  };
  const reasons: string[] = [];
  let chosen: { readonly origin: string; readonly found: Library } | undefined;
  mkdirSync(scratch, { recursive: true });
  try {
    for (const [origin, find] of Object.entries(origins)) {
      const found = await Promise.resolve()
        .then(find)
        .catch((error: Error) => error.message.split("\n")[0]);
      if (typeof found !== "object") {
        reasons.push(`${origin}: ${found ?? "not available"}`);
        continue;
      }
      if (!chosen || hasCompilerModules(found.lib)) chosen = { origin, found };
      if (hasCompilerModules(found.lib)) break;
    }
    if (!chosen) throw new Error(`cannot get the standard library of Nim ${NIM_VERSION}\n  ${reasons.join("\n  ")}`);
    replaceWith(chosen.found, join(scratch, "staged"), target);
    return chosen.origin;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
