// What passes between a resident compiler and its client.
import type { Failure } from "../../api.ts";
import type { Methods } from "../workspace/methods.ts";

export type Method = keyof Methods;
export type ArgumentOf<M extends Method> = Parameters<Methods[M]>[1];
export type ResultOf<M extends Method> = Awaited<ReturnType<Methods[M]>>;

export interface Request {
  readonly id: number;
  readonly method: Method;
  readonly argument: unknown;
  /** The overlays that differ from the last request's; `null` clears one. */
  readonly overlays: readonly (readonly [string, string | null])[];
  /** The keys of the items and instances that ran for too long. */
  readonly stopped: readonly string[];
  /** Whether the clock is read, and commands are run, afresh. */
  readonly isFresh: boolean;
}

export interface Reply {
  readonly id: number;
  readonly value?: unknown;
  readonly failure?: Failure;
}

/** The paths that the program has come to depend on. They do not wait for the reply, which may never come. */
export interface Reads {
  readonly reads: readonly string[];
}

export const failure = (kind: Failure["kind"], text: string): Failure => ({ kind, text, diagnostics: [] });
