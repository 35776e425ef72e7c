// `check` and `expect` of std/unittest put their place into a message. It stays relative to its item, as that of `assert`
// does, so that a line added to one test neither checks nor compiles those below it.
import { isLibrarySymbol } from "../../../ir/library.ts";
import { fileOfAnchor, leaf, Node, NodeKind, type Pos, rewrite, symNode } from "../../../ir/node.ts";
import { systemModule } from "../../../ir/settings.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { toBytes } from "../../../ir/names.ts";
import { ALL, settings } from "../../catalog.ts";
import type { PlaceMarks } from "../../eval/place-marks.ts";
import { overloadsOf } from "../../modules/scope.ts";
import { actualPathOf } from "../../types/paths.ts";
import { lineOf } from "../../types/source-line.ts";
import { type Checker, derive } from "../checker.ts";
import { markChecked } from "../expr/check.ts";
import { instantiationInfo } from "../magics/environment.ts";

export const onlyPassesPlacesOn = (macro: Sym): boolean =>
  isLibrarySymbol(macro, "check") || isLibrarySymbol(macro, "expect");

const routineOf = ({ cx }: Checker, module: string, name: string): Sym =>
  overloadsOf(cx, { module }, name)
    .find((declared) => declared.module === module)!
    .sym.get();

function infoOf(c: Checker, pos: Pos, at: Pos): Node {
  const magic = routineOf(c, systemModule(c.cx.latest(settings, ALL)!), "instantiationinfo");
  return markChecked(instantiationInfo(derive(c, { trail: [{ pos, message: "" }] }), 0, true, magic, at));
}

/** What `lineInfo` would have given. The `$` of std/assertions counts columns from 1, and leaves out a column of 0. */
function textOf(c: Checker, pos: Pos, at: Pos): Node {
  const { cx } = c;
  if (pos.col === 0)
    return leaf(NodeKind.StrLit, at, `${toBytes(actualPathOf(cx, fileOfAnchor(pos.anchor)))}(${lineOf(cx, pos)}, 0)`);
  const toText = routineOf(c, `${cx.latest(settings, ALL)!.libDir}/std/assertions.nim`, "$");
  return new Node(NodeKind.Call, at, [symNode(toText, at), infoOf(c, { ...pos, col: pos.col - 1 }, at)]);
}

/** The expansion, with expressions in place of the marks. */
export function withPlaces(c: Checker, expansion: Node, marks: PlaceMarks): Node {
  const placeOf = (n: Node | undefined): Pos | undefined =>
    n?.kind === NodeKind.StrLit ? marks.placeOf(n.text) : undefined;
  return rewrite(expansion, (n) => {
    const isInfo = n.kind === NodeKind.TupleConstr;
    const pos = placeOf(isInfo ? n.kids[0] : n);
    return pos && (isInfo ? infoOf : textOf)(c, pos, n.pos);
  });
}
