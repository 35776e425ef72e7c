// What JavaScript cannot do. Each is an error where the program asks for it.
import { fail } from "../../../ir/diagnostic.ts";
import { isImported } from "../../../ir/lowered/types.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { isCall, isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import type { TypeFacts } from "../type-facts.ts";
import { argumentsWanted } from "./patterns.ts";

const C_HEADER = /\.(h|hh|hpp)[>"]?$/;

/** The library calls C in branches that no JavaScript program takes, so only the program's own calls count. */
export function requireCallable(types: TypeFacts, call: Node): void {
  const { sym } = call.callee;
  if (!sym?.external?.imported) return;
  const { name = sym.name, isPattern, header, dynlib } = sym.external;
  if (isPattern && argumentsWanted(name) > call.args.length)
    fail(call.pos, LoweringErrors.PatternWantsMore(sym.name, call.args.length));
  if (inLibrary(types.settings, call.pos.anchor)) return;
  if (header && C_HEADER.test(header))
    fail(call.pos, LoweringErrors.NotInJavaScript.foreign(sym.name, `the C header ${header}`));
  if (dynlib && isStringLiteral(dynlib))
    fail(call.pos, LoweringErrors.NotInJavaScript.foreign(sym.name, `the native library ${dynlib.text}`));
}

const isNumber = ({ kind }: Type): boolean => kind >= TypeKind.Bool && kind <= TypeKind.Float;
const isStructure = (type: Type): boolean =>
  [TypeKind.Array, TypeKind.Tuple, TypeKind.Object].includes(type.kind) && !isImported(type);

/** Values have no bytes, so a number is never an array of them. */
export function requireCastable(types: TypeFacts, cast: Node): void {
  const ends = [cast.operand.type!, cast.type!];
  const plain = ends.map((type) => types.plain(type));
  if (plain.some(isNumber) && plain.some(isStructure) && !inLibrary(types.settings, cast.pos.anchor))
    fail(
      cast.pos,
      LoweringErrors.NotInJavaScript.feature(`cast from ${ends.map((type) => typeToString(type)).join(" to ")}`),
    );
}

/** A `cstring` is one of JavaScript's strings, which never change. */
export function requireAssignable(types: TypeFacts, target: Node): void {
  if (target.kind === NodeKind.BracketExpr && types.plain(target.receiver.type!).kind === TypeKind.CString)
    fail(target.pos, LoweringErrors.NotInJavaScript.textWrite());
}

export const MISSING_MAGICS = {
  DeepCopy: "'deepCopy'",
  OffsetOf: "offsets of fields",
  Spawn: "threads",
  Parallel: "threads",
} as const;

/** All of the above for one checked node, without lowering it. */
export function requirePossible(types: TypeFacts, n: Node): void {
  if (n.kind === NodeKind.Cast) requireCastable(types, n);
  else if (n.kind === NodeKind.Asgn) requireAssignable(types, n.target);
  else if (isCall(n)) requireCallable(types, n);
  else if (n.sym?.magic && n.sym.magic in MISSING_MAGICS)
    fail(n.pos, LoweringErrors.NotInJavaScript.feature(MISSING_MAGICS[n.sym.magic as keyof typeof MISSING_MAGICS]));
}
