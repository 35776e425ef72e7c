// The type of a node, and the declaration of that type.
import type { TypeAnswer } from "../../../ir/answers.ts";
import { typeDescOf, Types } from "../../../ir/builtin-types.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { compilerProcs, typeOf, typeSources } from "../../catalog.ts";
import { isName } from "../../sem/lookup.ts";
import { describeType, spanOf } from "./describe.ts";
import { checkedAlone } from "../names/guesses.ts";
import { meaningAt, openFile, placeText } from "../names/lookup.ts";
import { firstAnswer, type Pass } from "../recheck/passes.ts";
import { type Program, Unanswerable } from "../program.ts";
import type { Span, TypeInfo } from "../results.ts";
import { storedAnswer } from "../stored.ts";
import type { SourceFile } from "../source-file.ts";
import { pathOf, type Target } from "../syntax/syntax-nodes.ts";

const isKnown = (type: Type | undefined): type is Type => type !== undefined && type.kind !== TypeKind.Error;

function typeOfSymbol(sym: Sym): Type {
  const isType = sym.kind === SymKind.Type || sym.kind === SymKind.GenericParam;
  return isType && sym.type.kind !== TypeKind.TypeDesc ? typeDescOf(sym.type) : sym.type;
}

/** An argument of a call that fails was perhaps never checked, but may have a type all the same. */
function checkedType({ recording }: Pass, path: readonly Node[]): Type | undefined {
  const c = path.map((n) => recording.checkerOf(n)).find((found) => found && found.frame.failed);
  const here = c && recording.rewound(c, recording.file.extentOf(path[0]).start);
  const checked = here ? checkedAlone(recording, here, path[0]) : recording.resultOf(path[0]);
  const type = checked && (checked.type ?? Types.void);
  return isKnown(type) ? (type.kind === TypeKind.Iterable ? type.elem : type) : undefined;
}

/** The typed tree has the instance of a generic callee, where the name alone gives the generic. */
function instanceType({ recording }: Pass, path: readonly Node[], generic: Sym): Type | undefined {
  const callees = path.slice(0, 4).map((n) => recording.resultOf(n)?.callee?.sym);
  return callees.find((sym) => sym?.origin?.key === generic.key)?.type;
}

function findType(program: Program, file: SourceFile, path: readonly Node[]): Type | undefined {
  const [n, parent] = path as (Node | undefined)[];
  const { start } = file.extentOf(n!);
  const meaning = isName(n!) ? meaningAt(program, file, start) : undefined;
  const sym = meaning?.syms.length === 1 || !meaning?.isGuess ? meaning?.syms[0] : undefined;
  if (sym?.generics && isRoutineKind(sym.kind) && !meaning!.declares)
    return firstAnswer(program, file, start, (pass) => instanceType(pass, path, sym)) ?? sym.type;
  if (sym) return isKnown(sym.type) ? typeOfSymbol(sym) : undefined;
  const isLabel = parent?.kind === NodeKind.DotExpr && parent.last === n;
  return firstAnswer(program, file, start, (pass) => checkedType(pass, isLabel ? path.slice(1) : path));
}

export const typeOfPath = (program: Program, file: SourceFile, path: readonly Node[]): TypeAnswer | null =>
  storedAnswer(program, typeOf, file, path, (recorded) => {
    const type = findType(recorded, file, path);
    return type ? describeType(type) : null;
  });

function requireType(program: Program, target: Target): TypeAnswer {
  const file = openFile(program, target.file);
  const type = typeOfPath(program, file, pathOf(file, target));
  if (!type) throw new Unanswerable(`the code at ${placeText(target)} has no type, or does not compile`);
  return type;
}

const infoOf = ({ text, kind, arguments: parts }: TypeAnswer): TypeInfo => ({
  text,
  kind,
  arguments: parts.map(infoOf),
});

export const typeAt = (program: Program, target: Target): TypeInfo => infoOf(requireType(program, target));

/** The declared types that a type is made of, itself first: `seq[Point]` leads to `Point`. */
function declarationsIn(program: Program, { text, kind, declaration, arguments: parts }: TypeAnswer): Sym[] {
  const { reader } = program;
  const own = declaration === undefined ? undefined : reader.latest(typeSources, declaration)?.sym;
  const sym = own ?? (parts.length === 0 && kind !== "void" ? reader.latest(compilerProcs, text) : undefined);
  return sym ? [sym] : (kind === "proc" ? parts.slice(0, 1) : parts).flatMap((part) => declarationsIn(program, part));
}

export function typeDefinition(program: Program, target: Target): Span[] {
  const syms = declarationsIn(program, requireType(program, target));
  const own = syms.filter((sym) => !sym.magic);
  return [...new Set(own.length > 0 ? own : syms)].flatMap((sym) => spanOf(program, sym) ?? []);
}
