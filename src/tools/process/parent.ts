// How a process of nimq knows that another one has started it and looks after it: by its first argument.

export interface Parent {
  /** launcher.sh, restart.ts, or the client of a resident compiler. */
  readonly kind: "shell" | "node" | "client";
  /** The descriptor of the user's standard error. Descriptor 2 leads to the parent, which reads what V8 says there. */
  readonly errors: number;
}

export const parentArgument = ({ kind, errors }: Parent): string => `--started-by:${kind}:${errors}`;

function parentIn(argument = ""): Parent | undefined {
  const found = /^--started-by:(shell|node|client):(\d+)$/.exec(argument);
  return found ? { kind: found[1] as Parent["kind"], errors: Number(found[2]) } : undefined;
}

export const PARENT = parentIn(process.argv[2]);

/** Use this in place of 2 and of `process.stderr`, and `inheritingStart` in place of `stdio: "inherit"`. */
export const STANDARD_ERROR = PARENT?.errors ?? 2;

/** A line to the parent: pass signals on to us, and do not end us. It answers with SIGUSR2. */
export const RELAY_REQUEST = "nimq-handles-signals";

/** The first argument of a process that only ends others. A process id and a signal follow. */
export const END_TREE = "--end-process-tree";
