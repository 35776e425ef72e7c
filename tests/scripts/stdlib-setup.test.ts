// Getting the standard library from an installed Nim or from the official download.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { installLibrary } from "../../scripts/nim-distribution.ts";
import { execute, temporaryFolder, unlessInstalled } from "../support/nimq.ts";

const BESIDE = ["compiler/ast.nim", "dist/checksums/src/checksums/md5.nim", "doc/basicopt.txt", "doc/advopt.txt"];

function distribution(patch: number, beside = BESIDE): string {
  const root = join(temporaryFolder(), "nim-2.2.6");
  for (const dir of ["lib/system", "bin"]) mkdirSync(join(root, dir), { recursive: true });
  const version = Object.entries({ Major: 2, Minor: 2, Patch: patch }).map(
    ([part, n]) => `Nim${part}* {.intdefine.}: int = ${n}`,
  );
  writeFileSync(join(root, "lib/system/compilation.nim"), version.join("\n"));
  writeFileSync(join(root, "copying.txt"), "the licence");
  for (const file of beside) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), "");
  }
  writeFileSync(join(root, "bin/nim"), "", { mode: 0o755 });
  return root;
}

function pathWithNim(root: string) {
  const bin = temporaryFolder();
  symlinkSync(join(root, "bin/nim"), join(bin, "nim"));
  return { PATH: bin };
}

let archive = Buffer.alloc(0);
const server = createServer((request, response) =>
  response.writeHead(request.url === "/nim.tar.xz" ? 200 : 404).end(archive),
);
await once(server.listen(0, "127.0.0.1"), "listening");
after(() => server.close().closeAllConnections());
const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
const target = () => join(temporaryFolder(), "stdlib");

test("an installed Nim 2.2.6 is used first, with its licence", async () => {
  const dir = target();
  assert.equal(
    await installLibrary(dir, pathWithNim(distribution(6)), { url: address, sha256: "" }),
    "an installed Nim",
  );
  assert.equal(readFileSync(join(dir, "copying.txt"), "utf8"), "the licence");
  for (const file of ["lib/system/compilation.nim", ...BESIDE]) assert.ok(existsSync(join(dir, file)), file);
});

test("an installed Nim without the compiler's modules serves if nothing else does", async () => {
  const [dir, env] = [target(), pathWithNim(distribution(6, []))];
  assert.equal(await installLibrary(dir, env, { url: `${address}/gone`, sha256: "" }), "an installed Nim");
  assert.deepEqual(readdirSync(dir), ["copying.txt", "lib"]);
});

test(
  "with another version installed, the download is used if its checksum is right",
  { skip: unlessInstalled("xz") },
  async () => {
    const cwd = dirname(distribution(6));
    await execute("tar", ["-cJf", "nim.tar.xz", "nim-2.2.6"], { cwd });
    archive = readFileSync(join(cwd, "nim.tar.xz"));
    const [dir, env, url] = [target(), pathWithNim(distribution(4)), `${address}/nim.tar.xz`];
    await assert.rejects(installLibrary(dir, env, { url, sha256: "0".repeat(64) }), /wrong checksum/);
    assert.deepEqual(readdirSync(dirname(dir)), []);
    const download = { url, sha256: createHash("sha256").update(archive).digest("hex") };
    assert.equal(await installLibrary(dir, env, download), url);
    assert.deepEqual(readdirSync(dir), ["compiler", "copying.txt", "dist", "doc", "lib"]);
    assert.equal(await installLibrary(dir, pathWithNim(distribution(6, [])), download), url);
  },
);

test("a failure says what each source lacked", async () => {
  await assert.rejects(
    installLibrary(target(), { PATH: temporaryFolder() }, { url: `${address}/gone`, sha256: "" }),
    /an installed Nim: not available\n.*conda-forge: not available\n.*answered 404/,
  );
});
