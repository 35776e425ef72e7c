// The checker's calls that run compile-time code. This is a part of the bundle of its own, which the bundler leads them to.
export { evaluate, initCompileTimeVariable, runMacro } from "../../queries/eval/index.ts";
