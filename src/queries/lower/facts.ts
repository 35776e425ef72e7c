// What the step `vet` tells the steps after it.
import { query, topic } from "../../engine/api.ts";
import type { Sym } from "../../ir/symbol.ts";

/** Every module is checked, so lists about the whole program are complete. */
export const checkingIsOver = topic<true>("checkingIsOver");
/** Lowering found a mistake in some routine, so `check` goes on to `generate`, which reports it if it is reached. */
export const possibleMistakes = topic<true>("possibleMistakes");

/** By routine key: whether its code, or any that it calls, may raise. */
export const reachesRaise = query<Sym, boolean>("reachesRaise");
