// The names of other languages, with what Nim has in their place.

export interface Counterpart {
  readonly name: string;
  /** How it is used. */
  readonly as: "call" | "type" | "value";
  /** It means the same only with this many arguments. */
  readonly count?: number;
}

const all = (foreign: string, name: string, as: Counterpart["as"], count?: number): [string, Counterpart][] =>
  foreign.split(" ").map((word) => [word, { name, as, count }]);

/** By normalized name. A function, so that a build without errors never makes the table. */
export const counterpartsOf = (name: string): Counterpart[] =>
  [
    ...all("print println puts", "echo", "call", 1),
    ...all("append extend push pushback pushstr", "add", "call", 2),
    ...all("length size", "len", "call", 1),
    ...all("str", "$", "call", 1),
    ...all("unwrap", "get", "call", 1),
    ...all("unwrapor", "get", "call", 2),
    ...all("upper touppercase", "toUpperAscii", "call", 1),
    ...all("lower tolowercase", "toLowerAscii", "call", 1),
    ...all("trim", "strip", "call", 1),
    ...all("includes", "contains", "call", 2),
    ...all("containskey", "hasKey", "call", 2),
    ...all("indexof index", "find", "call", 2),
    ...all("exit", "quit", "call"),
    ...all("panic", "raiseAssert", "call", 1),
    ...all("str", "string", "type"),
    ...all("boolean Boolean", "bool", "type"),
    ...all("double", "float", "type"),
    ...all("isize usize integer", "int", "type"),
    ...all("list List Vec", "seq", "type"),
    ...all("dict Dict HashMap", "Table", "type"),
    ...[8, 16, 32, 64].flatMap((bits) => [
      ...all(`i${bits}`, `int${bits}`, "type"),
      ...all(`u${bits}`, `uint${bits}`, "type"),
    ]),
    ...[32, 64].flatMap((bits) => all(`f${bits}`, `float${bits}`, "type")),
    ...all("True", "true", "value"),
    ...all("False", "false", "value"),
  ].flatMap(([foreign, counterpart]) => (foreign === name ? [counterpart] : []));

export const isForeignNil = (name: string): boolean => ["None", "null", "Null", "nullptr", "undefined"].includes(name);

/** For those that no one word replaces. */
export function foreignNameRemark(name: string): string | undefined {
  switch (name) {
    case "print":
    case "println":
    case "printf":
      return "'echo' prints its arguments with nothing between them, and then a line break";
    case "input":
      return "a line of input is read with 'stdin.readLine()'";
    case "isempty":
      return "a string or container is empty if its 'len == 0'";
    case "tostring":
      return "'$' turns a value into a string, as in '$x'";
    case "self":
    case "this":
      return `there is no implicit '${name}': declare the object as the routine's first parameter`;
    case "isinstance":
      return "'x of T' tests an object's type as the program runs, and 'x is T' as it is compiled";
    case "clone":
      return "assignment copies a string, seq or object";
    case "make":
      return "a seq is made with 'newSeq[T](length)', and a table with 'initTable[K, V]()'";
    case "iter":
      return "a 'for' loop takes the container itself";
    default:
      return isForeignNil(name)
        ? "a reference to nothing is 'nil', and an Option without a value is 'none(T)'"
        : undefined;
  }
}
