// The ways in which the driver's work can fail, as values.
import { type Either, isLeft, left } from "fp-ts/lib/Either.js";
import type { ToolchainError } from "../../backend/toolchain/programs.ts";
import { type Exit, UsageError } from "./run.ts";

/** An exception that no stage expected. */
export class InternalError extends Error {
  constructor(
    readonly during: string,
    override readonly cause: unknown,
  ) {
    super(cause instanceof Error ? cause.message : String(cause));
  }
}

export type DriverError = UsageError | Exit | ToolchainError | InternalError | NodeJS.ErrnoException;
export type Outcome<T> = Either<DriverError, T>;

export const misuse = (message: string): Either<UsageError, never> => left(new UsageError(message));

/** Makes a value of what a read or write throws where it can return none: a system's error, or a file too large. */
export function refusal(thrown: unknown): Outcome<never> {
  if (thrown instanceof UsageError || (thrown instanceof Error && "syscall" in thrown)) return left(thrown);
  throw thrown;
}

/** For a tool that ends at its first failure, and leaves the report to the command line or the workspace. */
export function orThrow<T>(outcome: Outcome<T>): T {
  if (isLeft(outcome)) throw outcome.left;
  return outcome.right;
}
