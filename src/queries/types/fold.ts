// Constant folding: what the checker computes without the evaluator.
export { constantValue } from "./constant-value.ts";
export { defaultValue, zeroValue } from "./default-value.ts";
export { foldConversion } from "./fold-conversion.ts";
export { foldMagic } from "./fold-magic.ts";
export { floatNode, intNode, sameConstant } from "./literals.ts";
