// The protocol's life cycle: which messages count before `initialize` and after `shutdown`.
import { finished, PassThrough } from "node:stream";
import {
  type Connection,
  createConnection,
  ErrorCodes,
  Message,
  type MessageStrategy,
  type RequestMessage,
  type ResponseMessage,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";

/** The input can close while its last messages, such as `shutdown`, still wait their turn. */
const LAST_MESSAGES_MS = 100;

type Stage = "new" | "running" | "shut down";
type Refusal = NonNullable<ResponseMessage["error"]>;

function refusalOf({ method, params }: RequestMessage, stage: Stage): Refusal | undefined {
  if (stage === "shut down") return { code: ErrorCodes.InvalidRequest, message: "the server has been shut down" };
  if (stage === "running" && method === "initialize")
    return { code: ErrorCodes.InvalidRequest, message: "the server is initialized already" };
  if (stage === "new" && method !== "initialize")
    return { code: ErrorCodes.ServerNotInitialized, message: "the first request must be 'initialize'" };
  const { textDocument } = (params ?? {}) as { textDocument?: { uri?: unknown } };
  if (method.startsWith("textDocument/") && typeof textDocument?.uri !== "string")
    return { code: ErrorCodes.InvalidParams, message: `${method} needs a 'textDocument' with a 'uri'` };
  return undefined;
}

export class Lifecycle {
  stage: Stage = "new";
  /** It ends the process on `exit`, and when the editor's process is gone: with 0 after a `shutdown`, and else with 1. */
  readonly connection: Connection;
  /** Ends when the `shutdown` request, if there was one, is answered. */
  private shutdown: Promise<unknown> = Promise.resolve();
  private afterInput: NodeJS.Timeout | undefined;

  constructor(input: NodeJS.ReadableStream, output: NodeJS.WritableStream) {
    // The connection must not see the input close, or it would fail the messages that are still queued.
    const reader = new StreamMessageReader(input.pipe(new PassThrough(), { end: false }));
    const writer = new StreamMessageWriter(output);
    const refuse = (id: ResponseMessage["id"], error: Refusal): void =>
      void writer.write({ jsonrpc: "2.0", id, error } as ResponseMessage);
    const messageStrategy: MessageStrategy = {
      handleMessage: (message, next) => {
        this.afterInput?.refresh();
        const refusal = Message.isRequest(message) && refusalOf(message, this.stage);
        if (refusal) return refuse(message.id, refusal);
        const isDropped = Message.isNotification(message) && this.stage !== "running" && message.method !== "exit";
        if (isDropped) return;
        if (Message.isNotification(message) && message.method === "exit")
          return void this.shutdown.then(() => next(message));
        const handled = next(message);
        if (Message.isRequest(message) && message.method === "shutdown") this.shutdown = Promise.resolve(handled);
        return handled;
      },
    };
    reader.onError((error) => {
      if (error instanceof SyntaxError) refuse(null, { code: ErrorCodes.ParseError, message: error.message });
    });
    const exit = (): void => void this.shutdown.then(() => process.exit(this.stage === "shut down" ? 0 : 1));
    finished(input, () => (this.afterInput = setTimeout(exit, LAST_MESSAGES_MS)));
    this.connection = createConnection(reader, writer, { messageStrategy });
  }
}
