// Typed multi-module programs, as a list of declarations that edits change, and their Nim text.
//
// Every declaration offers one use: an int expression of an int argument. A body picks the declarations that it uses
// among the earlier ones by hashing, so that one edit changes little else.
import fc from "fast-check";

export const MODULES = 4;

export interface Declaration {
  readonly id: number;
  readonly kind: Kind;
  readonly module: number;
  /** Chooses what callers see, such as a default argument or the fields of a type. */
  readonly header: number;
  readonly body: number;
  readonly comments: number;
  readonly broken?: boolean;
}

export type Program = readonly Declaration[];

function hash(...parts: number[]): number {
  let state = 0x9e3779b9;
  for (const part of parts) {
    state = Math.imul(state ^ part, 0x85ebca6b);
    state = Math.imul(state ^ (state >>> 13), 0xc2b2ae35);
    state ^= state >>> 16;
  }
  return state >>> 0;
}

interface Writer {
  /** The declaration's number, for names. */
  readonly n: number;
  /** One of `options`, by the header's seed. */
  shape<T>(salt: number, ...options: T[]): T;
  /** An int expression in 0..9972 over `variables`, by the body's seed. */
  value(salt: number, ...variables: string[]): string;
}

interface Form {
  text(writer: Writer): string;
  use(n: number, argument: string): string;
  /** It cannot run at compile time, and so no other declaration uses it. */
  readonly runTimeOnly?: boolean;
}

const call = (prefix: string) => (n: number, argument: string) => `${prefix}${n}(${argument})`;
const WEIGHED = ["int8", "int16", "int32", "float", "string", "bool", "char"];
const sample = (type: string, x: string) =>
  ({ string: `($${x})`, bool: `(${x} > 40)`, float: `float(${x})` })[type] ?? `${type}(${x} mod 100)`;

const FORMS = {
  constant: { text: ({ n, value }) => `const c${n}* = ${value(0)}`, use: (n) => `c${n}` },
  routine: {
    text: ({ n, shape, value }) =>
      `proc f${n}*(x: int, y = ${shape(0, 1, 2, 3)}): ${shape(1, "int", "auto")}${shape(2, "", " {.inline.}")} =\n` +
      `  let z = ${value(0, "x", "y")}\n  ${value(1, "x", "z")}`,
    use: call("f"),
  },
  template: {
    text: ({ n, value }) => `template t${n}*(x: int): int =\n  (let held = x; ${value(0, "held")})`,
    use: call("t"),
  },
  generic: {
    text: ({ n, shape, value }) =>
      `proc g${n}[T](item: T, x: int): int =\n  mixin weight\n  (weight(item) + sizeof(T) + ${value(0, "x")}) mod 9973\n` +
      `template useG${n}*(x: int): int =\n  (let held = x; g${n}(${sample(shape(0, ...WEIGHED), "held")}, held))`,
    use: call("useG"),
  },
  overload: {
    text: ({ n, shape, value }) =>
      `type Tag${n}* = distinct int\n` +
      (shape(0, true, true, false) ? `proc weight*(x: Tag${n}): int = ${value(0, "int(x)")}\n` : "") +
      `proc shared${n}(x: int): int = ${shape(1, "weighed(x)", "weighed(x)", "weighed($x)", "0")}\n` +
      `template w${n}*(x: int): int = weighed(Tag${n}(x)) + shared${n}(1)`,
    use: call("w"),
  },
  record: {
    text: ({ n, shape, value }) =>
      `type R${n}* = ${shape(0, "object", "ref object")}\n` +
      shape(1, "", "  first: int16\n", "  first: seq[string]\n") +
      `  a*: int\n  b*: int${shape(2, "", " = 7")}\n  name*: string\n` +
      `proc make${n}*(x: int): R${n} = R${n}(a: ${value(0, "x")}, name: $x)\n` +
      `proc score*(r: R${n}): int =\n  var all = @[r]\n  all.add r\n  all[0].a = 5\n  ${value(1, "all[1].a", "r.b", "r.name.len")}`,
    use: (n, x) => `score(make${n}(${x}))`,
  },
  variant: {
    text: ({ n, shape, value }) =>
      `type\n  E${n}* = enum ${shape(0, "", `pre${n}, `)}one${n}, two${n}${shape(1, "", `, post${n}`)}\n` +
      `  V${n} = object\n    case kind: E${n}\n    of one${n}: count: int\n    else: text: string\n` +
      `proc v${n}*(x: int): int =\n` +
      `  let v = if x mod 2 == 0: V${n}(kind: one${n}, count: x) else: V${n}(kind: two${n}, text: $high(E${n}))\n` +
      `  if v.kind == one${n}: ${value(0, "v.count", "ord(v.kind)")} else: v.text.len + ord(v.kind)`,
    use: call("v"),
  },
  iterator: {
    text: ({ n, shape, value }) =>
      `iterator each${n}*(x: int): int =\n  for i in 0 .. ${shape(0, 0, 1)}:\n    yield ${value(0, "x", "i")}\n` +
      `proc sum${n}*(x: int): int =\n  for item in each${n}(x): result = (result + item) mod 9973`,
    use: call("sum"),
  },
  closure: {
    text: ({ n, shape, value }) =>
      `proc k${n}*(x: int): int =\n  var total = x\n  let step = ${shape(0, 1, 2)}\n` +
      `  proc bump() = total = ${value(0, "total", "step")}\n  bump()\n  total`,
    use: call("k"),
  },
  failing: {
    text: ({ n, shape, value }) =>
      `proc risky${n}(x: int): int =\n${shape(0, "", '  if x mod 2 == 1: raise newException(ValueError, "odd")\n')}` +
      `  ${value(0, "x")}\n` +
      `const isQuiet${n} = compiles((proc (): int {.raises: [].} = risky${n}(1)))\n` +
      `proc safe${n}*(x: int): int =\n  try: risky${n}(x) + ord(isQuiet${n})\n  except ValueError as error: error.msg.len`,
    use: call("safe"),
  },
  counted: {
    text: ({ n, shape }) => `static: inc counter, ${shape(0, 1, 2, 3)}\nconst seen${n}* = counter`,
    use: (n) => `seen${n}`,
  },
  macro: {
    text: ({ n, shape, value }) =>
      `macro pick${n}*(which: static int, a, b: untyped): untyped =\n  if (which + ${value(0)}) mod 2 == 0: a else: b\n` +
      `proc p${n}*(x: int): int = pick${n}(${shape(0, 0, 1)}, x, ${value(1, "x")})`,
    use: call("p"),
  },
  conditional: {
    text: ({ n, value }) =>
      `when ${value(0)} mod 2 == 0:\n  proc either${n}*(x: int): int = ${value(1, "x")}\n` +
      `else:\n  template either${n}*(x: int): int = x`,
    use: call("either"),
  },
  global: {
    text: ({ n, value }) =>
      `var state${n} = ${value(0)}\nproc next${n}*(x: int): int =\n  state${n} = ${value(1, "x", `state${n}`)}\n  state${n}`,
    use: call("next"),
    runTimeOnly: true,
  },
  method: {
    text: ({ n, shape, value }) =>
      `type Kid${n} = ref object of Shape\n  size: int\n` +
      (shape(0, true, true, false) ? `method area(shape: Kid${n}): int = ${value(0, "shape.size")}\n` : "") +
      `proc m${n}*(x: int): int = area(Shape(Kid${n}(size: x)))`,
    use: call("m"),
    runTimeOnly: true,
  },
  hook: {
    text: ({ n, shape, value }) =>
      `type Handle${n} = object\n  id: int\n` +
      (shape(0, true, true, false) ? `proc \`=destroy\`(handle: Handle${n}) =\n  if handle.id > 0: inc closed\n` : "") +
      `type Holder${n} = object\n  handle: Handle${n}\n` +
      `proc h${n}*(x: int): int =\n  block:\n    let it = Holder${n}(handle: Handle${n}(id: x + 1))\n` +
      `    result = ${value(0, "it.handle.id")}\n` +
      `  result += closed`,
    use: call("h"),
    runTimeOnly: true,
  },
} satisfies Record<string, Form>;

type Kind = keyof typeof FORMS;
const formOf = ({ kind }: Declaration): Form => FORMS[kind];

const BASE = `type Shape* = ref object of RootObj
method area*(shape: Shape): int {.base.} = 1
proc weight*[T](x: T): int = 2
proc weight*(x: string): int = x.len
proc weighed*[T](x: T): int =
  mixin weight
  weight(x)
var counter* {.compileTime.} = 0
var closed* = 0
`;

const inOrder = (program: Program) => program.toSorted((a, b) => a.module - b.module);

function textOf(declaration: Declaration, earlier: Program): string {
  const { id, header, body } = declaration;
  const usable = earlier.filter((other) => !formOf(other).runTimeOnly);
  const value = (salt: number, ...variables: string[]) => {
    const roll = (step: number) => hash(id, body, salt, step);
    const atom = (step: number) => [...variables, `${roll(step) % 97}`][roll(step + 1) % (variables.length + 1)];
    // One use a body at most keeps the run time from doubling with each declaration.
    const used = salt === 0 && usable.toSorted((a, b) => hash(roll(9), a.id) - hash(roll(9), b.id))[0];
    const first = used ? formOf(used).use(used.id, atom(0)) : atom(0);
    const mixed = [`${first} + ${atom(2)}`, `${first} * 3 + ${atom(2)}`, `${first} xor ${atom(2)}`][roll(4) % 3];
    return `((${mixed}) mod 9973)`;
  };
  const shape = (salt, ...options) => options[hash(id, header, salt) % options.length];
  const fault = declaration.broken ? `\nproc broken${id}(): int = ${["missing", '"text"', "(1"][body % 3]}` : "";
  return `${"# note\n".repeat(declaration.comments)}${formOf(declaration).text({ n: id, shape, value })}${fault}\n\n`;
}

/** The program prints each declaration's value, and fails if compile time and run time disagree about one. */
export function filesOf(program: Program): Record<string, string> {
  const ordered = inOrder(program);
  const imports = (count: number) =>
    `import ${["base", ...Array.from({ length: count }, (_, i) => `m${i}`)].join(", ")}\n`;
  const files = { "base.nim": BASE, "main.nim": imports(MODULES) };
  for (let module = 0; module < MODULES; module++) files[`m${module}.nim`] = imports(module);
  for (const [index, declaration] of ordered.entries()) {
    const { id, module } = declaration;
    const { use, runTimeOnly } = formOf(declaration);
    files[`m${module}.nim`] += textOf(declaration, ordered.slice(0, index));
    files["main.nim"] += `echo "${id}: ", ${use(id, "three")}\n`;
    if (!runTimeOnly)
      files["main.nim"] += `const early${id} = ${use(id, "3")}\ndoAssert early${id} == ${use(id, "three")}\n`;
  }
  files["main.nim"] = files["main.nim"].replace("\n", "\nvar three = 3\n");
  return files;
}

const KINDS = Object.keys(FORMS) as Kind[];

const seed = fc.nat(999);
const newDeclaration = fc.record({
  kind: fc.constantFrom(...KINDS),
  module: fc.nat(MODULES - 1),
  header: seed,
  body: seed,
});

export const programs: fc.Arbitrary<Program> = fc
  .array(newDeclaration, { minLength: 10, maxLength: 20 })
  .map((list) => list.map((declaration, id) => ({ ...declaration, id, comments: 0 })));

export const edits = fc.record({
  action: fc.constantFrom(
    ...(["body", "body", "header", "header", "add", "remove", "move", "comment", "break", "revert"] as const),
  ),
  target: seed,
  fresh: newDeclaration,
  /** The build after it starts from the store alone. */
  restart: fc.boolean(),
});

export type Edit = typeof edits extends fc.Arbitrary<infer E> ? E : never;

/** The next version. An error lasts for one edit, or for two. */
export function applyEdit(history: readonly Program[], { action, target, fresh }: Edit): Program {
  const last = history.at(-1)!;
  const program = target % 3 === 0 ? last : last.map((declaration) => ({ ...declaration, broken: false }));
  const at = target % program.length;
  const change = (fields: Partial<Declaration>) => program.with(at, { ...program[at], ...fields });
  switch (action) {
    case "body":
      return change({ body: fresh.body });
    case "header":
      return change({ header: fresh.header });
    case "comment":
      return change({ comments: (program[at].comments + 1) % 4 });
    case "break":
      return change({ broken: true });
    case "add":
      return program.toSpliced(at, 0, { ...fresh, id: 100 + history.length, comments: 0 });
    case "remove":
      return program.length > 4 ? program.toSpliced(at, 1) : program;
    case "move":
      return program
        .toSpliced(at, 1)
        .toSpliced(fresh.body % program.length, 0, { ...program[at], module: fresh.module });
    case "revert":
      return history[target % history.length];
  }
}

export function versionsOf(first: Program, sequence: readonly Edit[]): Program[] {
  const history = [first];
  for (const edit of sequence) history.push(applyEdit(history, edit));
  return history;
}
