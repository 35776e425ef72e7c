// The engine as its host sees it: open one on a cache, build, read the facts.
export { openEngine } from "./engine.ts";
export type { Cause, ChangedInput, Counts, Engine, EngineOptions, Inspector, LogEntry, Meta, Side } from "./host.ts";
export { VerifyError } from "./build/verify.ts";
