// The variables that outlive one evaluation. Those that share objects form a region, which is stored as one fact
// under each member's name: an evaluation depends on the last write to the regions that it touches, and on no other.
import { type Context, topic } from "../../../engine/api.ts";
import { publishLasting } from "../../modules/lasting-facts.ts";
import { Box, type Value } from "../runtime/values.ts";
import { flatten, objectsWithin, restore, type Token } from "./snapshot.ts";

interface Region {
  readonly names: readonly string[];
  readonly tokens: readonly Token[];
}

const regions = topic<Region>("compileTimeState");

const sameList = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));

export class Heap {
  private readonly variables = new Map<string, Box>();
  private readonly loadedFrom = new Map<string, Region>();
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
    for (const names of this.groups()) {
      const tokens = flatten(names.map((name) => this.variables.get(name)!));
      const before = this.loadedFrom.get(names[0]);
      if (before && sameList(before.names, names) && sameList(before.tokens, tokens)) continue;
      for (const name of names) publishLasting(this.cx, regions, name, { names, tokens });
    }
  }

  private load(name: string): void {
    const region = this.cx.latest(regions, name);
    if (!region) return;
    const objects = restore(region.tokens);
    region.names.forEach((member, index) => {
      this.variables.set(member, objects[index] as Box);
      this.loadedFrom.set(member, region);
    });
  }

  /** The variables' names, sorted, in groups that share no object with each other. */
  private groups(): string[][] {
    const names = [...this.variables.keys()].sort();
    if (names.length === 1) return [names];
    const leaders = names.map((_, index) => index);
    const leaderOf = (index: number): number => (leaders[index] === index ? index : leaderOf(leaders[index]));
    const finders = new Map<object, number>();
    names.forEach((name, index) => {
      const pending: object[] = [this.variables.get(name)!];
      for (let object = pending.pop(); object; object = pending.pop()) {
        const finder = finders.get(object);
        if (finder !== undefined) {
          leaders[leaderOf(finder)] = leaderOf(index);
          continue;
        }
        finders.set(object, index);
        for (const part of objectsWithin(object)) pending.push(part);
      }
    });
    const groups = names.map((): string[] => []);
    names.forEach((name, index) => groups[leaderOf(index)].push(name));
    return groups.filter((group) => group.length > 0);
  }
}
