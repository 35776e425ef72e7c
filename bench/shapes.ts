// Programs that grow in one direction.

const each = (count: number, part: (i: number) => string, separator = "\n"): string =>
  Array.from({ length: count }, (_, i) => part(i)).join(separator);

const enumOf = (n: number): string => `type E = enum\n${each(n, (i) => `  e${i}`)}`;

/** Routines that each use something once, and their calls. */
const users = (count: number, result: string, body: (i: number) => string): string =>
  each(count, (i) => `proc f${i}(k: int): ${result} = ${body(i)}\necho f${i}(1)`);

const tableOf = (n: number): string =>
  `import std/tables\nconst t = {${each(n, (i) => `"k${i}": ${i}`, ",\n  ")}}.toTable`;

/** A macro that runs `action` on each of `n` routines, after `declarations`. */
const registry = (n: number, declarations: string, action: string): string =>
  `import std/[macros, tables, macrocache]\n${declarations}\nmacro r(p: untyped): untyped =\n  ${action}\n  p\n` +
  each(n, (i) => `proc f${i}(x: int): int {.r.} = x + ${i}`);

/** Each has an ordinary size at 1,000. */
export const SHAPES: Readonly<Record<string, (n: number) => string>> = {
  statements: (n) => `proc f(x: var int) =\n${each(n, (i) => `  x = x * 3 + ${i}`)}\nvar x = 0\nf(x)`,
  locals: (n) => `proc f(v0: string) =\n${each(n, (i) => `  let v${i + 1} = v${i} & "x"`)}\n  echo v${n}\nf("")`,
  branches: (n) =>
    `proc f(x: int; s: var string) =\n${each(n, (i) => `  if x == ${i}: s.add $x`)}\nvar s = ""\nf(1, s)`,
  elif: (n) =>
    `proc f(x: int): int =\n  if x < 0: 0\n${each(n, (i) => `  elif x == ${i}: ${i}`)}\n  else: 1\necho f(1)`,
  assigned: (n) =>
    `{.experimental: "strictDefs".}\nproc f(x: int) =\n${each(n, (i) => `  var v${i}: int\n  if x > 0: v${i} = 1 else: v${i} = 2\n  echo v${i}`)}\nf(1)`,
  closures: (n) => `proc f(x: int) =\n${each(n, (i) => `  proc g${i}(): int = x + ${i}\n  echo g${i}()`)}\nf(1)`,
  array: (n) => `let a = [${each(10 * n, String, ",\n  ")}]\necho a[1]`,
  text: (n) => `echo "${"0123456789".repeat(100 * n)}"`,
  strings: (n) => `let a = @[${each(n, (i) => `"s${i}"`, ",\n  ")}]\necho a[1]`,
  table: (n) => `${tableOf(n)}\necho t["k1"]`,
  enum: (n) => `${enumOf(n)}\nvar e = e1\necho e`,
  case: (n) => `${enumOf(n)}\nproc f(e: E): int =\n  case e\n${each(n, (i) => `  of e${i}: ${i}`)}\necho f(e1)`,
  fields: (n) =>
    `type T = object\n${each(n, (i) => `  f${i}: int`)}\nvar t = T(${each(n, (i) => `f${i}: ${i}`, ",\n  ")})\necho t.f1`,
  variant: (n) =>
    `${enumOf(n)}\ntype T = object\n  case kind: E\n${each(n, (i) => `  of e${i}: f${i}: int`)}\nvar t = T(kind: e1, f1: 1)\necho t.f1`,
  types: (n) => `type\n${each(n, (i) => `  T${i} = ref object\n    next: T${(i + 1) % n}`)}\necho T0().next.isNil`,
  constants: (n) => `const\n  c0 = 0\n${each(n, (i) => `  c${i + 1} = c${i} + 1`)}\necho c${n}`,
  globals: (n) => `var g0 = 0\n${each(n, (i) => `var g${i + 1} = g${i} + 1`)}\necho g${n}`,
  routines: (n) => `proc f0(): int = 0\n${each(n, (i) => `proc f${i + 1}(): int = f${i}() + 1`)}\necho f${n}()`,
  overloads: (n) => each(n, (i) => `type T${i} = object\nproc f(x: T${i}): int = ${i}\ndiscard f(T${i}())`),
  instances: (n) => `proc f[T](x: T): int = sizeof(x)\n${each(n, (i) => `type T${i} = object\ndiscard f(T${i}())`)}`,
  "text-users": (n) =>
    `const data = "${"0123456789".repeat(500 * n)}"\n${users(n / 5, "char", (i) => `data[k + ${i}]`)}`,
  "array-users": (n) =>
    `const data = block:\n  var a: array[${50 * n}, int]\n  for i in 0 ..< a.len: a[i] = 3 * i\n  a\n` +
    users(n / 5, "int", (i) => `data[k + ${i}]`),
  "text-loops": (n) =>
    `const data = "${"0123456789".repeat(500 * n)}"\n` +
    users(n / 5, "int", (i) => `\n  for c in data: result += ord(c) + k + ${i}`),
  "table-users": (n) => `${tableOf(5 * n)}\n${users(n / 5, "int", (i) => `t["k${i}"] + k`)}`,
  "table-look-ups": (n) => `${tableOf(5 * n)}\n${each(n / 2, (i) => `const c${i} = t["k${i}"]`)}\necho c0`,
  "table-macro": (n) =>
    `import std/macros\n${tableOf(5 * n)}\nmacro find(key: static string): int = newLit(t[key])\n` +
    each(n / 2, (i) => `echo find("k${i}")`),
  "static-argument": (n) =>
    `const data = "${"0123456789".repeat(100 * n)}"\nproc at(s: static string; i: int): char = s[i]\n` +
    users(n / 5, "char", (i) => `at(data, k + ${i})`),
  registry: (n) => registry(n, "var all {.compileTime.}: Table[string, NimNode]", "all[$p.name] = p.copyNimTree"),
  "registry-seq": (n) => registry(n, "var all {.compileTime.}: seq[NimNode]", "all.add p.copyNimTree"),
  "registry-tree": (n) => registry(n, "var all {.compileTime.} = newStmtList()", "all.add p.copyNimTree"),
  "registry-text": (n) => registry(n, 'var all {.compileTime.} = ""', "all.add p.repr"),
  "registry-cache": (n) => registry(n, 'const all = CacheTable"all"', "all[$p.name] = p.copyNimTree"),
  "registry-reads": (n) =>
    registry(
      n,
      "let all {.compileTime.} = block:\n  var t: Table[string, int]\n" +
        `  for i in 0 ..< ${5 * n}: t["f" & $i] = i\n  t`,
      "doAssert $p.name in all",
    ),
  wrapper: (n) =>
    `type\n${each(5 * n, (i) => `  S${i}* {.bycopy.} = object\n    a*: cint\n    p*: ptr S${Math.max(i - 1, 0)}`)}\n` +
    `const\n${each(5 * n, (i) => `  C_${i}* = ${i}.cint`)}\n{.push importc, cdecl.}\n` +
    `${each(10 * n, (i) => `proc fn${i}*(s: ptr S${i >> 1}, x: cint, n: cstring): cint`)}\n{.pop.}\necho C_1, S1().a`,
  "enum-sets": (n) =>
    `${enumOf(5 * n)}\n${each(n / 2, (i) => `const s${i} = {e${i} .. e${4 * n}} - {e${2 * i}}`)}\n` +
    users(n / 2, "bool", (i) => `E(k) in s${i} + {e${i + 1}}`),
  "enum-users": (n) =>
    `${enumOf(5 * n)}\n` +
    users(
      n / 2,
      "int",
      (i) => `\n  var s = {E.e${i}, E(k)}\n  s.incl e${i + 1}\n  case E(k)\n  of e${i}: card(s)\n  else: ord(high(E))`,
    ),
  guards: (n) =>
    each(
      2 * n,
      (i) => `when not declared(T${i}):\n  type T${i} = object\nwhen not declared(c${i}):\n  const c${i} = ${i}`,
    ),
  "guards-in-block": (n) =>
    `proc f() =\n${each(2 * n, (i) => `  when not declared(c${i}):\n    const c${i} = ${i}`)}\n  echo c1\nf()`,
};
