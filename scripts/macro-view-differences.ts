// Reads what macro_views.nim prints, and compares two such outputs node by node.

interface Seen {
  readonly kind: string;
  readonly value: string;
  readonly symKind: string;
  readonly owner: string;
  readonly type: string;
  readonly line: string;
  readonly column: string;
  readonly kids: Seen[];
}

/** Each tree, under its view and its declaration, with a tab between them. */
export type Views = ReadonlyMap<string, Seen>;

export interface Difference {
  /** Equal for differences that probably have one cause. What Nim shows comes before the arrow. */
  readonly kind: string;
  readonly example: string;
}

export function parseViews(output: string): Views {
  const views = new Map<string, Seen>();
  const path: Seen[] = [];
  let title = "";
  for (const [tag, ...fields] of output.split("\n").map((text) => text.split("\t"))) {
    if (tag === "@view") title = fields.join("\t");
    if (tag !== "@node") continue;
    const [depth, kind, value, symKind, owner, type, line, column] = fields;
    const node = {
      kind,
      value: value.replace(/`gensym\w+|_\d{6,}$/, ""),
      symKind,
      owner,
      type,
      line,
      column,
      kids: [],
    };
    path.length = Number(depth);
    if (path.length === 0) views.set(title, node);
    path.at(-1)?.kids.push(node);
    path.push(node);
  }
  return views;
}

const label = (n: Seen): string => (n.symKind ? `Sym ${n.symKind}` : n.kind);

function sketch(n: Seen, depth = 2): string {
  if (n.kids.length === 0) return n.value ? `${n.kind} ${n.value.slice(0, 20)}` : n.kind;
  return `${n.kind}(${
    depth > 0
      ? n.kids
          .slice(0, 6)
          .map((kid) => sketch(kid, depth - 1))
          .join(", ")
      : "..."
  })`;
}

/** Below a node whose kind or number of children differs, nothing more is compared. */
function* compare(theirs: Seen, ours: Seen, parent: string): Generator<readonly [string, Seen, Seen]> {
  const found = (kind: string): readonly [string, Seen, Seen] => [kind, theirs, ours];
  const what = `${label(theirs)} in ${parent}`;
  if (label(theirs) !== label(ours)) return yield found(`kind: ${what} -> ${label(ours)}`);
  if (theirs.kids.length !== ours.kids.length) return yield found(`children: ${what}`);
  if (theirs.value !== ours.value) yield found(`value: ${what}`);
  if (theirs.type !== ours.type) yield found(`type: ${label(theirs)} ${theirs.type} -> ${ours.type}`);
  if (theirs.owner !== ours.owner) yield found(`owner: ${label(theirs)} ${theirs.owner} -> ${ours.owner}`);
  const isMoved = theirs.line !== ours.line || theirs.column !== ours.column;
  if (isMoved && theirs.kind !== "Empty") yield found(`place: ${what}`);
  for (const [i, kid] of theirs.kids.entries()) yield* compare(kid, ours.kids[i], theirs.kind);
}

export function differences(theirs: Views, ours: Views): Difference[] {
  const place = ({ line, column }: Seen): string => `${line}:${column}`;
  return [...theirs].flatMap(([title, tree]) => {
    const [view, name] = title.split("\t");
    const twin = ours.get(title);
    if (!twin) return [{ kind: `${view}: missing`, example: name }];
    return [...compare(tree, twin, "the root")].map(([kind, a, b]) => ({
      kind: `${view}: ${kind}`,
      example: `${name}: ${sketch(a)} at ${place(a)} -> ${sketch(b)} at ${place(b)}`,
    }));
  });
}
