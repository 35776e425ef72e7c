// Names the declarations that the engine's log knows by their keys.
import { basename } from "node:path";
import type { StepId } from "../../engine/api.ts";
import type { Engine, LogEntry } from "../../engine/index.ts";
import { fromBytes } from "../../ir/names.ts";
import { fileOfAnchor, isRoutineDef, type Node, NodeKind } from "../../ir/node.ts";
import { typeText } from "../../queries/ide/explain/describe.ts";
import { isItemStep } from "../../queries/ide/program.ts";
import type { Place } from "../../queries/ide/results.ts";
import { instance, instances } from "../../queries/sem/facts.ts";
import { item, type Work } from "../../queries/sem/top-level/files.ts";
import { renderTree } from "../../queries/syntax/render.ts";
import { actualPathOf } from "../../queries/types/paths.ts";
import { linesOf } from "../driver/session.ts";

const LONGEST_TITLE = 48;

export interface Declaration {
  readonly title: string;
  readonly place: Place;
}

function nameIn(n: Node): string {
  if (n.kind === NodeKind.AccQuoted || n.kids.length === 0) return renderTree(n);
  return nameIn(
    n.kind === NodeKind.Postfix ? n.last : (n.kids.find(({ kind }) => kind !== NodeKind.CommentStmt) ?? n.kids[0]),
  );
}

function titleOf(n: Node): string {
  const keyword = /^(\w+)(Def|Section)$/.exec(NodeKind[n.kind])?.[1].toLowerCase();
  if (keyword) return `${keyword} ${fromBytes(nameIn(n))}${!isRoutineDef(n) && n.kids.length > 1 ? ", ..." : ""}`;
  const [line] = fromBytes(renderTree(n)).trim().split("\n");
  return line.length > LONGEST_TITLE ? `${line.slice(0, LONGEST_TITLE)}...` : line;
}

function declarationAt(engine: Engine, title: string, { pos }: Pick<Node, "pos">): Declaration {
  return {
    title,
    place: {
      file: actualPathOf(engine.reader, fileOfAnchor(pos.anchor)),
      line: linesOf(engine.reader)(pos),
      column: pos.col + 1,
    },
  };
}

/** `undefined` for a step that checks no declaration, or has left the program. */
export function declarationOfStep(engine: Engine, step: StepId): Declaration | undefined {
  const work = isItemStep(step) ? (engine.inspect((inspector) => inspector.argumentOf(step)) as Work) : undefined;
  return (
    work &&
    declarationAt(engine, titleOf(work.node), {
      pos: { ...work.node.pos, line: work.node.pos.anchor.endsWith("#") ? 1 : 0 },
    })
  );
}

export const isCheck = ({ name }: LogEntry): boolean => name === item.name || name === instance.name;

/** The item or the instance that was checked. */
export function declarationOf(engine: Engine, entry: LogEntry): Declaration | undefined {
  if (entry.kind === "step") return declarationOfStep(engine, entry.step);
  const sym = engine.reader.latest(instances, entry.key);
  return sym && declarationAt(engine, `${fromBytes(sym.name)}[${sym.origin!.args.map(typeText).join(", ")}]`, sym);
}

export const shortText = ({ title, place }: Declaration): string => `${title} (${basename(place.file)}:${place.line})`;
