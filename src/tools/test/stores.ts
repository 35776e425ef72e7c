// Gives each test a cache folder. A new one starts as a copy of the most similar test's, so that the modules which
// they have in common are checked once. Any store is a correct starting point: the choice affects speed alone.
import { mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { copyStore } from "../../engine/store/copy.ts";
import { digest } from "../../ir/names.ts";
import { PRIVATE } from "../cache/folders.ts";
import { storesIn } from "../driver/stores.ts";
import type { Case } from "./cases.ts";

/** A store takes several megabytes. The tests after these take turns in one for each lane, which is slower to rebuild. */
const MOST_OWN_FOLDERS = 100;

const flagsOf = ({ args, file }: Case): string => args.filter((word) => word !== file).join("\0");

function likeness(test: Case, other: Case): number {
  const shared = test.imports.filter((name) => other.imports.includes(name)).length;
  return shared - other.imports.length / 1000;
}

export class Stores {
  /** The tests whose own stores exist and are not being written. */
  private readonly donors: Set<Case>;
  private readonly owners: Set<Case>;

  constructor(
    private readonly root: string,
    tests: readonly Case[],
  ) {
    this.donors = new Set(tests.filter((test) => storesIn(this.ownFolder(test)).length > 0));
    this.owners = new Set(this.donors);
    for (const test of tests) if (this.owners.size < MOST_OWN_FOLDERS) this.owners.add(test);
  }

  get isEmpty(): boolean {
    return this.donors.size === 0;
  }

  private ownFolder(test: Case): string {
    return join(this.root, `${basename(test.file, ".nim")}_t_${digest(`${resolve(test.file)}\0${flagsOf(test)}`)}`);
  }

  /** For the one program of a folder's joined tests. */
  joinedFolder([test]: readonly Case[]): string {
    return join(this.root, `tests_joined_${digest(`${resolve(dirname(test.file))}\0${flagsOf(test)}`)}`);
  }

  /** The test's folder, until `release`. */
  claim(test: Case, lane: number): string {
    const shared = join(this.root, `tests_${lane}_${digest(`${process.cwd()}\0${flagsOf(test)}`)}`);
    const folder = this.owners.has(test) ? this.ownFolder(test) : shared;
    this.donors.delete(test);
    if (storesIn(folder).length > 0) return folder;
    mkdirSync(folder, { recursive: true, mode: PRIVATE });
    const [donor] = [...this.donors]
      .filter((other) => flagsOf(other) === flagsOf(test))
      .sort((a, b) => likeness(test, b) - likeness(test, a));
    for (const store of donor ? storesIn(this.ownFolder(donor)) : []) copyStore(store, join(folder, basename(store)));
    return folder;
  }

  release(test: Case): void {
    if (this.owners.has(test)) this.donors.add(test);
  }
}
