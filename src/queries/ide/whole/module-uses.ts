// Finds every use of a symbol that checking one module meets: in its text, in its typed trees, and in their lowering.
import { question, type StepId } from "../../../engine/api.ts";
import type { Definition } from "../../../ir/definition.ts";
import { digest, GENSYM_MARK, normalize } from "../../../ir/names.ts";
import { fileOfAnchor, isRoutineDef, itemAnchor, NO_POS, type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isLocal, isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { definitions } from "../../catalog.ts";
import { isExpander } from "../../sem/lookup.ts";
import type { Work } from "../../sem/top-level/files.ts";
import { declarationText, nameText } from "../explain/describe.ts";
import { meaningsIn } from "../names/meanings.ts";
import { isInLibraryOf, type Program } from "../program.ts";
import type { Pass } from "../recheck/passes.ts";
import type { SourceFile } from "../source-file.ts";
import { recordedAnswer } from "../stored.ts";
import { isImport } from "../syntax/roles.ts";
import { hookCalls } from "./hook-calls.ts";
import { filesOf, stepsOf } from "./modules.ts";

export interface UsedSymbol {
  /** Of the generic, for an instance. */
  readonly key: string;
  readonly name: string;
  /** As the scope files it. */
  readonly normal: string;
  readonly kind: SymKind;
  readonly text: string;
  readonly pos: Pos;
}

export interface ModuleUses {
  readonly symbols: readonly UsedSymbol[];
  /** The index of the symbol, where it is used, and a position in the routine or module that uses it. */
  readonly uses: readonly (readonly [number, Pos, Pos])[];
}

/** By module. The argument stands for the text of its files. */
const moduleUses = question<string, ModuleUses>("moduleUses");

const UNLISTED = [SymKind.Module, SymKind.Label, SymKind.GenericParam];

class Gathered implements ModuleUses {
  readonly symbols: UsedSymbol[] = [];
  readonly uses: [number, Pos, Pos][] = [];
  private readonly indices = new Map<string, number>();
  private readonly seen = new Set<string>();

  /** What the language builds in, such as `+` and `int`, is left out, and so are locals. */
  add(sym: Sym, pos: Pos, within = pos): void {
    const isNameless = sym.name.includes(GENSYM_MARK) || sym.name.startsWith(":") || sym.key === "";
    if (sym.magic || isNameless || isLocal(sym) || UNLISTED.includes(sym.kind) || fileOfAnchor(pos.anchor) === "")
      return;
    const { key } = sym.origin ?? sym;
    if (!this.indices.has(key)) {
      const { kind, name } = sym;
      const used = {
        key,
        name: nameText(sym),
        normal: normalize(name),
        kind,
        text: declarationText(sym),
        pos: sym.pos,
      };
      this.indices.set(key, this.symbols.push(used) - 1);
    }
    const use: [number, Pos, Pos] = [this.indices.get(key)!, pos, within];
    const text = JSON.stringify(use);
    if (!this.seen.has(text)) this.uses.push(use);
    this.seen.add(text);
  }
}

function gatherWritten(program: Program, file: SourceFile, into: Gathered): void {
  for (const placed of file.items) {
    const { node } = placed.item;
    if (isImport(node) || node.kind === NodeKind.ExportStmt) continue;
    // The typed trees have the routines, and only those that were chosen in the end.
    const also = ({ recording }: Pass): void => {
      for (const { sym, pos } of recording.unspelt)
        if (!isRoutineKind(sym.kind) || isExpander(sym)) into.add(sym, pos, file.itemOf(pos) ? pos : node.pos);
    };
    for (const { name, syms, declares } of meaningsIn(program, file, placed, { also }).values()) {
      const { line, col } = file.map.placeOf(name.start);
      if (!declares) for (const sym of syms) into.add(sym, { anchor: `${file.path}#`, line, col });
    }
  }
}

/** A nested routine has a definition of its own, and a declaration is no use. */
function routinesIn(n: Node, around: Pos, found: { sym: Sym; pos: Pos }[] = []): typeof found {
  if (isRoutineDef(n) || n.kind === NodeKind.Lambda || n.kind === NodeKind.Do) return found;
  // The conversion that a `varargs` names has no position of its own.
  const pos = n.pos.anchor === NO_POS.anchor ? (n.kids.at(1)?.pos ?? around) : n.pos;
  if (n.sym && isRoutineKind(n.sym.kind)) found.push({ sym: n.sym, pos });
  for (const kid of n.kids) routinesIn(kid, pos, found);
  return found;
}

function gatherChecked({ inspector }: Program, step: StepId, into: Gathered): void {
  const own = inspector.writtenBy(step, definitions);
  if (own.length === 0) return;
  const { module, node } = inspector.argumentOf(step) as Work;
  const byKey = new Map(own.map((definition) => [definition.sym.key, definition]));
  const outermost = (inner: Definition): Definition => {
    const owner = byKey.get(inner.sym.owner ?? "");
    return owner && owner !== inner ? outermost(owner) : inner;
  };
  inspector.at(step, "after", (cx) => {
    const add = (sym: Sym, pos: Pos, by: Definition): void => {
      const isOfLibrary = (each: Sym): boolean => isInLibraryOf(cx, fileOfAnchor(each.pos.anchor));
      const outer = outermost(by);
      if (isOfLibrary(sym) && !outer.topLevel && isOfLibrary(outer.sym) && !isInLibraryOf(cx, module)) return;
      const home = outer.topLevel ? node.pos : outer.sym.pos;
      into.add(sym, pos, itemAnchor(pos.anchor) === itemAnchor(home.anchor) ? pos : home);
    };
    for (const by of own) for (const { sym, pos } of routinesIn(by.body, by.sym.pos)) add(sym, pos, by);
    for (const { hook, pos, by } of hookCalls(cx, own)) add(hook, pos, by);
  });
}

/** An instance of a generic belongs to the module that first asks for it, wherever its code is written. */
export function usesOfModule(program: Program, module: string): ModuleUses {
  const paths = filesOf(program, module);
  const files = paths.flatMap((path) => program.fileAt(path) ?? []);
  const texts = digest(files.map(({ path, text }) => `${path}\0${text}`).join("\0"));
  return recordedAnswer(program, moduleUses, module, texts, (recorded) => {
    const gathered = new Gathered();
    for (const file of files) gatherWritten(recorded, file, gathered);
    for (const step of stepsOf(recorded, module, paths)) gatherChecked(recorded, step, gathered);
    return { symbols: gathered.symbols, uses: gathered.uses };
  });
}
