// Gets an object for each source: from the last build, from the store, or from the C compiler.
import { isLeft, right } from "fp-ts/lib/Either.js";
import { isOn } from "../../queries/modules/config/options.ts";
import { type Compilers, laneCount } from "./compilers.ts";
import { stampOf } from "./files.ts";
import { type Compilation, compilationOf, type StoredObject } from "./objects.ts";
import { type Attempt, inParallel, type Printed } from "./programs.ts";
import type { CSource } from "./sources.ts";

/** What a project remembers of an object, which saves a look in the store while none of its inputs has changed. */
export interface UsedObject {
  readonly key: string;
  readonly name: string;
  /** Its stamp when it was last found whole. */
  readonly stamp: string;
  readonly printed?: Printed;
  /** With link-time optimisation, the assembler reads its files only as the object is linked. */
  readonly deferred?: string;
  readonly byProducts: readonly string[];
}

/** By the source and its compiler. */
export type UsedObjects = Readonly<Record<string, UsedObject | undefined>>;

export interface Progress {
  /** The keys of the objects that this build has compiled already. */
  readonly compiledAhead?: ReadonlySet<string>;
  /** Called as each compilation starts. No text is asked for after the first call. */
  onStart(done: number, total: number): void;
}

export interface Objects {
  /** In the order of the sources. */
  readonly all: readonly UsedObject[];
  /** Those that a later build may trust. */
  readonly reusable: UsedObjects;
  /** The names of the sources that the C compiler ran on. */
  readonly compiled: readonly string[];
  /** The next build must look again even if no input has been touched. */
  readonly isInDoubt: boolean;
}

/** Lines foretell the time better than bytes do, and a program's own C files go first. */
function longestFirst(tasks: readonly Task[]): Task[] {
  const weighed = tasks.map((task) => ({ task, lines: task.compilation.text?.split("\n").length ?? Number.MAX_VALUE }));
  return weighed.sort((a, b) => b.lines - a.lines).map(({ task }) => task);
}

interface Task {
  readonly index: number;
  readonly id: string;
  readonly compilation: Compilation;
}

/** `last` are the objects of the build that left the earlier set of inputs. */
export async function compileAll(
  { workspace, store, forFile }: Compilers,
  sources: readonly CSource[],
  last: UsedObjects,
  { compiledAhead, onStart }: Progress,
): Attempt<Objects> {
  const all: UsedObject[] = [];
  const reusable: Record<string, UsedObject> = {};
  const tasks: Task[] = [];
  let isInDoubt = false;
  const take = (
    { index, id, compilation }: Task,
    { key, name, printed, fingerprint, byProducts }: StoredObject,
  ): void => {
    const deferred = compilation.compiler.plan.words.some((word) => word.startsWith("-flto")) ? fingerprint : undefined;
    all[index] = { key, name, stamp: stampOf(store.pathOf(name)), printed, deferred, byProducts };
    if (fingerprint) reusable[id] = all[index];
    else isInDoubt = true;
  };
  const isUnchanged = workspace.inputs.matchesEarlier();
  for (const [index, source] of sources.entries()) {
    const opened = await forFile(source.settings);
    if (isLeft(opened)) return opened;
    const compiler = opened.right;
    isInDoubt ||= compiler.plan.isWrapped;
    const id = `${source.name} ${source.generated?.hash ?? source.objectName} ${compiler.key}`;
    const known = last[id];
    // What is made in place may have been overwritten by a build that failed, which only its own record tells.
    const stamp = known && isUnchanged && !compiler.worksInPlace && store.checkedStamp(known.name, known.stamp);
    if (stamp) {
      reusable[id] = all[index] = { ...known, stamp };
      workspace.inputs.keepEarlier();
      continue;
    }
    // The key that it had spares loading and hashing the unit's text.
    const asBefore = known && { source, compiler, key: known.key };
    const found = asBefore && store.find(asBefore);
    if (found) take({ index, id, compilation: asBefore }, found);
    else tasks.push({ index, id, compilation: compilationOf(source, compiler) });
  }

  const wasCompiledAhead = ({ compilation }: Task): boolean => compiledAhead?.has(compilation.key) === true;
  const missing = tasks.filter((task) => {
    const found = (!isOn(workspace.options, "forcebuild") || wasCompiledAhead(task)) && store.find(task.compilation);
    if (!found) return true;
    take(task, found);
    store.showUnit(task.compilation);
    return false;
  });
  let done = 0;
  const lanes = missing.length > 1 ? await laneCount(workspace.options) : 1;
  const result = await inParallel(longestFirst(missing), lanes, async (task) => {
    onStart(done, missing.length);
    const object = await store.compile(task.compilation);
    if (!isLeft(object)) take(task, object.right);
    done++;
    return object;
  });
  if (isLeft(result)) return result;
  const isNew = new Set(missing);
  const compiled = tasks.filter((task) => isNew.has(task) || wasCompiledAhead(task));
  return right({ all, reusable, compiled: compiled.map(({ compilation }) => compilation.source.name), isInDoubt });
}
