// What the step `vet` tells the steps after it.
import { topic } from "../../engine/api.ts";

/** Every module is checked, so lists about the whole program are complete. */
export const checkingIsOver = topic<true>("checkingIsOver");
/** Lowering found a mistake in some routine, so `check` goes on to `generate`, which reports it if it is reached. */
export const possibleMistakes = topic<true>("possibleMistakes");
