// The procs of std/math that C supplies at run time. They call the same C library here: V8's own routines round
// otherwise, and a constant must have the bits that its code gives at run time.
import { createRequire } from "node:module";
import type * as Koffi from "koffi";
import { isSignSet, negated } from "../../../ir/float-sign.ts";
import { TypeKind } from "../../../ir/type.ts";
import { invocation } from "../inputs.ts";
import type { Machine } from "../machine.ts";
import { divide, remainder } from "../runtime/integers.ts";
import type { Int } from "../runtime/values.ts";
import { type Native, type Natives, type NativeSite, resultType, structOf } from "./native.ts";

type Compute = (...args: number[]) => number;

/** By the name in Nim, that in C. */
const LIBRARY_NAMES: Readonly<Record<string, string>> = {
  ...Object.fromEntries("cbrt exp log2 log10 pow hypot erf erfc lgamma".split(" ").map((name) => [name, name])),
  ...Object.fromEntries(["sin", "cos", "tan", "sinh", "cosh", "tanh"].flatMap(withInverse)),
  ...{ ln: "log", gamma: "tgamma", arctan2: "atan2" },
};

function withInverse(name: string): [string, string][] {
  return [
    [name, name],
    [`arc${name}`, `a${name}`],
  ];
}

/** By their names in C. */
const linked = new Map<string, Compute>();

function libraryFunction({ cx }: Machine, name: string, isSingle: boolean, arity: number): Compute {
  cx.read(invocation, "mathLibrary");
  const key = isSingle ? `${name}f` : name;
  let compute = linked.get(key);
  if (compute) return compute;
  const type = isSingle ? "float" : "double";
  // Node is linked with the library, and few programs need it, so it is reached only now.
  const koffi = createRequire(import.meta.url)("koffi") as typeof Koffi;
  linked.set(key, (compute = koffi.load(null).func(key, type, Array(arity).fill(type)) as Compute));
  return compute;
}

const givesSingle = (site: NativeSite): boolean => resultType(site).kind === TypeKind.Float32;

const fromLibrary =
  (name: string): Native =>
  (machine, site, ...args: number[]): number =>
    libraryFunction(machine, name, givesSingle(site), args.length)(...args);

/** Halves go away from zero. */
const round = (x: number): number => Math.sign(x) * Math.round(Math.abs(x));

/** As the library's code for it, in which every result has the argument's precision. */
function roundToPlaces(machine: Machine, site: NativeSite, x: number, places: number): number {
  if (!places) return round(x);
  const fit = givesSingle(site) ? Math.fround : Number;
  const scale = libraryFunction(machine, "pow", givesSingle(site), 2)(10, fit(places));
  return fit(round(fit(x * scale)) / scale);
}

/** IEEE 754 leaves these no choice. */
const EXACT: Readonly<Record<string, (x: number, y: number) => number | boolean>> = {
  ...{ sqrt: Math.sqrt, trunc: Math.trunc, floor: Math.floor, ceil: Math.ceil, signbit: isSignSet },
  mod: (x, y) => x % y,
  copySign: (x, y) => (isSignSet(x) === isSignSet(y) ? x : negated(x)),
};

export const MATH_NATIVES: Natives = {
  ...Object.fromEntries(Object.entries(LIBRARY_NAMES).map(([name, inC]) => [`math.${name}`, fromLibrary(inC)])),
  ...Object.fromEntries(
    Object.entries(EXACT).map(([name, compute]): [string, Native] => [
      `math.${name}`,
      (_m, _, x: number, y: number): number | boolean => compute(x, y),
    ]),
  ),
  "math.round": roundToPlaces,
  "math.divmod": (machine, site, x: Int, y: Int) => structOf(machine, resultType(site), divide(x, y), remainder(x, y)),
};
