// Magics that tell a program about the build and about its own text.
import { declaresConstant, each, type MagicOf } from "../../../ir/magics.ts";
import { rootOf } from "../../../ir/roots.ts";
import { type Settings, inLibrary } from "../../../ir/settings.ts";
import { basename } from "node:path";
import { isOpenArray, skipModifiers, tupleOf, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { foldStyle, normalize, toBytes, withoutGensym } from "../../../ir/names.ts";
import { fileOfAnchor, Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isVariable, type Sym, SymKind } from "../../../ir/symbol.ts";
import type { Target } from "../../../ir/target.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, clock, defines, settings } from "../../catalog.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { intNode } from "../../types/fold.ts";
import { placeLiteral, sourceFile, sourceLine } from "../../types/source-line.ts";
import { enumLayout, isOrdinal, underlying } from "../../types/structure.ts";
import { typeToString } from "../../types/render.ts";
import { targetOf } from "../../types/widths.ts";
import { areOn, type Checker, isEnabled, type Scope } from "../checker.ts";
import type { DeclaredName } from "../declare.ts";
import { boolNode, stringNode } from "../expr/literals.ts";
import { useSymbol } from "../expr/names.ts";
import { isMainModule } from "../facts.ts";
import { CHECK_PRAGMAS } from "../pragmas/names.ts";
import type { Pragmas } from "../pragmas/record.ts";

export function instantiationInfo(c: Checker, index: number, fullPaths: boolean, magic: Sym, at: Pos): Node {
  const pos = c.trail.at(index)?.pos ?? at;
  const file = fileOfAnchor(pos.anchor);
  const { libDir, os } = c.cx.latest(settings, ALL)!;
  const relative = sourceLine(magic, pos, at);
  // A relative line spares rebuilds but makes more code, so optimised builds and lines that never move get a literal.
  // So does a program without an operating system, which may have no way to join strings.
  const neverMoves = pos.anchor.endsWith("#") || file.startsWith(`${libDir}/`);
  const isFixed = neverMoves || os === "standalone" || switchValue(c.cx, "opt") !== "none";
  const line = isFixed ? placeLiteral(c.cx, relative)! : relative;
  const parts = [
    fullPaths && rootOf(file)
      ? sourceFile(magic, file, at)
      : stringNode(toBytes(fullPaths ? file : basename(file)), at),
    line,
    intNode(BigInt(pos.col), Types.int, at),
  ];
  return new Node(NodeKind.TupleConstr, at, parts, magic.type.result);
}

export function compileOption(c: Checker, option: string, wanted: string | undefined, pos: Pos): Node {
  const name = foldStyle(option);
  if (name === "experimental" && wanted !== undefined) return boolNode(isEnabled(c, foldStyle(wanted)), pos);
  const checks = CHECK_PRAGMAS.get(name);
  if (checks !== undefined && wanted === undefined) return boolNode(areOn(c, checks), pos);
  const options = c.cx.latest(settings, ALL)!;
  const { mm, app, threads, panics } = options;
  const known: Record<string, string> = {
    mm,
    gc: mm,
    app,
    threads: threads ? "on" : "off",
    panics: panics ? "on" : "off",
  };
  // The library's own code unwinds by the error flag beside the exceptions of C++ too.
  if (name === "exceptions" && switchValue(c.cx, name) === "cpp" && inLibrary(options, pos.anchor))
    known[name] = "goto";
  const value = Object.hasOwn(known, name) ? known[name] : (switchValue(c.cx, name) ?? "off");
  return boolNode(foldStyle(value) === foldStyle(wanted ?? "on"), pos);
}

function definedValue(c: Checker, text: string, type: Type, name: DeclaredName): Node {
  const base = underlying(c.cx, type);
  const invalid = (): never => fail(name.pos, PragmaErrors.InvalidDefineValue(name.name, text));
  if (base.kind === TypeKind.String || base.kind === TypeKind.CString) return stringNode(text, name.pos).withType(type);
  if (base.kind === TypeKind.Bool) {
    const word = foldStyle(text);
    return boolNode(
      /^(y|yes|true|1|on)$/.test(word) || (/^(n|no|false|0|off)$/.test(word) ? false : invalid()),
      name.pos,
    );
  }
  if (base.kind !== TypeKind.Enum)
    return intNode(/^[+-]?[\d_]+$/.test(text) ? BigInt(text.replaceAll("_", "")) : invalid(), type, name.pos);
  const value = enumLayout(c.cx, base).values.find((entry) => normalize(entry.text) === normalize(text)) ?? invalid();
  return intNode(value.ordinal, type, name.pos);
}

interface ConstantRule {
  /** The value that its declaration gets, in place of the written one. */
  readonly declared?: (settings: Settings, pos: Pos, type: Type, target: Target) => Node;
  /** The value at each use, where it depends on the place or the time. */
  readonly used?: (c: Checker, pos: Pos) => Node;
}

const CONSTANTS: Readonly<Record<MagicOf<"constants">, ConstantRule>> = {
  CpuEndian: { declared: (_, pos, type, { byteOrder }) => intNode(byteOrder === "big" ? 1n : 0n, type, pos) },
  ...each(["HostOS", "BuildOS"], { declared: ({ os }: Settings, pos: Pos) => stringNode(os, pos) }),
  ...each(["HostCPU", "BuildCPU"], { declared: ({ cpu }: Settings, pos: Pos) => stringNode(cpu, pos) }),
  AppType: { declared: ({ app }, pos) => stringNode(app, pos) },
  IsMainModule: { used: (c, pos) => boolNode(c.cx.probe(isMainModule, c.module), pos) },
  CompileDate: { used: (c, pos) => stringNode(c.cx.read(clock, "date"), pos) },
  CompileTime: { used: (c, pos) => stringNode(c.cx.read(clock, "time"), pos) },
  // It has no value: `when` looks for it before its condition is checked.
  Nimvm: {},
};

/** The value that the build gives a constant, in place of the written one. */
export function predefinedConstant(c: Checker, pragmas: Pragmas, name: DeclaredName, written: Node): Node | undefined {
  if (pragmas.define !== undefined) {
    const base = underlying(c.cx, written.type!);
    if (!isOrdinal(c.cx, base) && base.kind !== TypeKind.String && base.kind !== TypeKind.CString)
      fail(name.pos, PragmaErrors.InvalidDefineType(name.name, typeToString(base)));
    const text = c.cx.latest(defines, foldStyle(withoutGensym(pragmas.define)));
    return typeof text === "string" ? definedValue(c, text, written.type!, name) : undefined;
  }
  if (!declaresConstant(pragmas.magic)) return undefined;
  return CONSTANTS[pragmas.magic].declared?.(c.cx.latest(settings, ALL)!, name.pos, written.type!, targetOf(c.cx));
}

/** The constants whose value depends on where or when they are used. */
export function contextualConstant(c: Checker, sym: Sym, pos: Pos): Node | undefined {
  return declaresConstant(sym.magic) ? CONSTANTS[sym.magic].used?.(c, pos) : undefined;
}

/** `locals()`: the variables of the current routine, innermost scope first. */
export function localsTuple(c: Checker, pos: Pos): Node {
  const found = new Map<string, Sym>();
  const { routine } = c.frame;
  for (let scope: Scope | undefined = c.scope; scope; scope = scope.parent) {
    for (const [name, [sym]] of scope.names ?? []) {
      const isStorable = !isOpenArray(skipModifiers(sym.type)) && sym.type.kind < TypeKind.TypeDesc;
      const isOwn =
        sym.kind === SymKind.Param ? routine?.params!.some(({ key }) => key === sym.key) : sym.owner === routine?.key;
      if (isVariable(sym) && isOwn && isStorable && !sym.type.open && !found.has(name)) found.set(name, sym);
    }
  }
  const values = [...found.values()].map((sym) => useSymbol(c, sym, pos));
  const type = tupleOf(
    values.map((value) => value.type!),
    [...found.values()].map((sym) => withoutGensym(sym.name)),
  );
  return new Node(NodeKind.TupleConstr, pos, values, type);
}
