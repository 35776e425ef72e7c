// A language server on one side's project and cache.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { createMessageConnection, type MessageConnection } from "vscode-languageserver-protocol/node";
import { fairEnvironment } from "./measure.ts";
import type { Side } from "./side.ts";

/** Starts the server, and ends it after `session`. */
export async function serving<V>(
  nimq: string,
  side: Side,
  main: string,
  session: (connection: MessageConnection) => Promise<V>,
): Promise<V> {
  const args = ["lsp", `--nimcache:${side.cache}`, `--project:${main}`];
  const server = spawn(nimq, args, { cwd: side.project, env: fairEnvironment() });
  const connection = createMessageConnection(server.stdout, server.stdin);
  connection.listen();
  try {
    const rootUri = pathToFileURL(side.project).href;
    await connection.sendRequest("initialize", { processId: process.pid, rootUri, capabilities: {} });
    return await session(connection);
  } finally {
    await connection.sendRequest("shutdown");
    await Promise.all([connection.sendNotification("exit"), once(server, "exit")]);
  }
}
