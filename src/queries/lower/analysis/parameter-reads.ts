// The parts of an argument that a routine may look at. A change to any other part does not show in the call.
import { probe, probeRule, type Reader, type Rule } from "../../../engine/api.ts";
import { extended } from "../../../ir/extended.ts";
import { hasStorage, isView } from "../../../ir/lowered/types.ts";
import { isCall, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { definitions } from "../../catalog.ts";
import { emitsIn } from "../emit-pragmas.ts";
import { EXTENT, locationAt, type Part } from "./locations.ts";
import { locateNode, type Roots } from "./node-locations.ts";

/** Beyond these, the whole argument counts as read. */
const DEEPEST_CALL = 4;
const MOST_PARTS = 16;

/** A parameter of a routine, by its place in the signature. */
export interface Receiver {
  readonly routine: Sym;
  readonly index: number;
}

interface Read {
  readonly parameter: number;
  readonly part: Part;
  /** Set if the part is only handed on. */
  readonly passedTo: Receiver | undefined;
}

/** By routine key; `undefined` if the code does not tell. A probe, so that most edits of a body leave callers alone. */
const parameterReads = probe<readonly Read[] | undefined>("parameterReads");

/** Code that can name a parameter without showing a use of it. */
const hidesUses = (n: Node): boolean =>
  isRoutineDef(n) ||
  [NodeKind.Lambda, NodeKind.Do, NodeKind.AsmStmt].includes(n.kind) ||
  (n.kind === NodeKind.Pragma && emitsIn(n).length > 0) ||
  n.kids.some(hidesUses);

const rootOf = (n: Node): Node =>
  n.kind === NodeKind.DotExpr || n.kind === NodeKind.BracketExpr ? rootOf(n.receiver) : n;

/** Whether the expression is a parameter's name, followed by fields and indices alone. */
const isPath = (n: Node): boolean => rootOf(n).sym?.kind === SymKind.Param;

const namesLength = ({ callee, kids }: Node): boolean =>
  kids.length === 2 && ["LengthSeq", "LengthStr", "High"].some((magic) => magic === callee.sym?.magic);

const keepsArgumentWhole = (type: Type | undefined): boolean =>
  type !== undefined && hasStorage(type) && !isView(type) && type.kind !== TypeKind.Sink;

function readsIn(body: Node, parameters: readonly Sym[]): Read[] {
  const reads = new Map<string, Read>();
  const roots: Roots = {
    variable: ({ key, type }) => locationAt("parameter", String(parameters.findIndex((p) => p.key === key)), type),
    target: () => undefined,
  };
  const use = (path: Node, last: Part = [], passedTo?: Receiver): void => {
    const { key, steps, isRough } = locateNode(roots, path)!;
    const read = { parameter: Number(key), part: isRough ? steps : [...steps, ...last] };
    const onward = isRough ? undefined : passedTo;
    const name = [key, onward?.routine.key, onward?.index, ...read.part.map((step) => step.name)].join(" ");
    reads.set(name, extended(read, { passedTo: onward }));
    for (let at = path; !at.sym; at = at.receiver) if (at.kind === NodeKind.BracketExpr) walk(at.index);
  };
  const walk = (n: Node): void => {
    if (isPath(n)) return use(n);
    // A pointer to one part may be stepped on to the others.
    const isAddress = n.kind === NodeKind.Addr || (isCall(n) && n.callee.sym?.magic === "Addr");
    if (isAddress && isPath(n.last)) use(rootOf(n.last));
    const routine = isCall(n) ? n.callee.sym : undefined;
    if (!routine || !isRoutineKind(routine.kind)) return n.kids.forEach(walk);
    for (const [index, arg] of n.args.entries()) {
      if (!isPath(arg)) walk(arg);
      else if (namesLength(n)) use(arg, arg.type!.kind === TypeKind.CString ? [] : [EXTENT]);
      else use(arg, [], keepsArgumentWhole(routine.type.param(index)) ? { routine, index } : undefined);
    }
  };
  walk(body);
  return [...reads.values()];
}

export const parameterReadsRule: Rule = probeRule(parameterReads, (cx, key) => {
  const definition = cx.latest(definitions, key);
  return definition && !hidesUses(definition.body) ? readsIn(definition.body, definition.sym.params ?? []) : undefined;
});

/** What the routine may read of a parameter, itself or through the routines that it hands parts to. */
export function partsRead(cx: Reader, { routine, index }: Receiver, depth = 0): Part[] {
  const isOpaque = routine.magic || routine.external?.imported || routine.kind === SymKind.Method;
  const reads = isOpaque || depth > DEEPEST_CALL ? undefined : cx.probe(parameterReads, routine.key);
  const parts = reads
    ?.filter(({ parameter }) => parameter === index)
    .flatMap(({ part, passedTo }) =>
      passedTo ? partsRead(cx, passedTo, depth + 1).map((inner) => [...part, ...inner]) : [part],
    );
  return !parts || parts.length > MOST_PARTS || parts.some(({ length }) => length === 0) ? [[]] : [[EXTENT], ...parts];
}
