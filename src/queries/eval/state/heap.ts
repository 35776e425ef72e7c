// The variables that outlive one evaluation. Those that share objects form a region, which is stored as one fact
// under each member's name: an evaluation depends on the last write to the regions that it touches, and on no other.
import type { Context, Topic } from "../../../engine/api.ts";
import { compileTimeState } from "../../catalog.ts";
import { publishLasting } from "../../modules/lasting-facts.ts";
import { Box, type Value } from "../runtime/values.ts";
import { isObject, LONGEST_INLINE, partsOf } from "./object-forms.ts";
import { Graph, graphOf, sameList, type Snapshot } from "./snapshot.ts";

interface Region {
  readonly names: readonly string[];
  /** The number of each variable's object. */
  readonly roots: readonly number[];
  readonly snapshot: Snapshot;
}

interface Loaded {
  readonly region: Region;
  readonly graph: Graph;
}

const regions = compileTimeState as Topic<Region>;

/** A region of up to this many objects is numbered afresh at each write, so that equal contents give equal facts. */
const FEW_OBJECTS = 200;

function reachFew(roots: readonly object[]): boolean {
  const reached = new Set(roots);
  for (const object of reached) {
    if (reached.size > FEW_OBJECTS || (Array.isArray(object) && object.length > LONGEST_INLINE)) return false;
    for (const part of partsOf(object)) if (isObject(part)) reached.add(part);
  }
  return true;
}

const sizeOf = ({ region }: Loaded): number => region.snapshot.records.length;

export class Heap {
  private readonly variables = new Map<string, Box>();
  private readonly loadedFrom = new Map<string, Loaded>();
  /** Globals that the evaluated code itself declares. They end with the evaluation. */
  readonly passing = new Map<string, Box>();

  constructor(private readonly cx: Context) {}

  find(name: string): Box | undefined {
    if (!this.variables.has(name)) this.load(name);
    return this.variables.get(name);
  }

  /** The variable, which starts as `initial` unless it exists. */
  ensure(name: string, initial: Value): Box {
    let box = this.find(name);
    if (!box) this.variables.set(name, (box = new Box(initial)));
    return box;
  }

  declarePassing(name: string): Box {
    if (!this.passing.has(name)) this.passing.set(name, new Box(null));
    return this.passing.get(name)!;
  }

  /** Publishes the regions that differ from what was read. */
  save(): void {
    if (this.variables.size === 0) return;
    const kept = [...new Set(this.loadedFrom.values())].filter((loaded) => this.keepsNumbers(loaded));
    for (const names of this.groups(kept)) {
      const boxes = this.boxesOf(names);
      const base = kept
        .filter(({ region }) => names.includes(region.names[0]))
        .sort((a, b) => sizeOf(b) - sizeOf(a))
        .at(0);
      const before = (base ?? this.loadedFrom.get(names[0]))?.region;
      const graph = base?.graph ?? graphOf(boxes);
      const roots = boxes.map((box) => graph.numberOf(box));
      const snapshot = graph.save(before?.snapshot);
      if (snapshot === before?.snapshot && sameList(before.names, names) && sameList(before.roots, roots)) continue;
      for (const name of names) publishLasting(this.cx, regions, name, { names, roots, snapshot });
    }
  }

  private boxesOf(names: readonly string[]): Box[] {
    return names.map((name) => this.variables.get(name)!);
  }

  /** Numbering afresh drops garbage and parts the variables that no longer share, but it loads everything. */
  private keepsNumbers(loaded: Loaded): boolean {
    const { names, snapshot } = loaded.region;
    return sizeOf(loaded) < 2 * snapshot.live && !reachFew(this.boxesOf(names));
  }

  private load(name: string): void {
    const region = this.cx.latest(regions, name);
    if (!region) return;
    const loaded = { region, graph: new Graph(region.snapshot) };
    region.names.forEach((member, index) => {
      this.variables.set(member, loaded.graph.object(region.roots[index]) as Box);
      this.loadedFrom.set(member, loaded);
    });
  }

  /** The variables' names, sorted, in groups that share no object with each other. The `kept` regions stay whole. */
  private groups(kept: readonly Loaded[]): string[][] {
    const names = [...this.variables.keys()].sort();
    if (names.length === 1) return [names];
    const leaders = names.map((_, index) => index);
    const leaderOf = (index: number): number => (leaders[index] === index ? index : leaderOf(leaders[index]));
    const owners = new Map(kept.flatMap(({ graph }) => [...graph.loaded].map((object) => [object, graph] as const)));
    const finders = new Map<object, number>();
    names.forEach((name, index) => {
      const home = kept.find(({ region }) => region.names[0] === name);
      // An object that was changed may be reached only through a part that was never loaded.
      const pending: object[] = home ? [...home.graph.loaded] : [this.variables.get(name)!];
      for (let object = pending.pop(); object; object = pending.pop()) {
        const finder = finders.get(object);
        if (finder !== undefined) {
          leaders[leaderOf(finder)] = leaderOf(index);
          continue;
        }
        finders.set(object, index);
        for (const part of owners.get(object)?.touchedParts(object) ?? partsOf(object))
          if (isObject(part)) pending.push(part);
      }
    });
    const groups = names.map((): string[] => []);
    names.forEach((name, index) => groups[leaderOf(index)].push(name));
    return groups.filter((group) => group.length > 0);
  }
}
