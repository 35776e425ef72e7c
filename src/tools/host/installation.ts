// Where this copy of nimq lives, and where it keeps what it shares between projects.
import { dirname, join, resolve } from "node:path";

export type Environment = Readonly<Record<string, string | undefined>>;

export enum Work {
  Nothing = 1 << 0,
  Check = 1 << 1,
  Build = 1 << 2,
  Rebuild = 1 << 3,
  Query = 1 << 4,
}

export interface Installation {
  /** Differs between any two builds of the compiler. */
  readonly buildId: string;
  readonly executable: string;
  /** The package's folder. */
  readonly root: string;
  /** Says what kind of work a run has done. After the first run of each kind, V8's code cache is saved anew. */
  finished(work: Work): void;
  /** If `work` succeeds, saves the code that it ran in the prepared folder, for each user's first run. */
  prepareCodeCache(work: () => boolean): boolean;
  /** Puts our settings of V8's optimiser back in force, which loading a module of Node's may have lifted. */
  tuneForLongWork(): void;
}

/** nimq runs code from here, so without a home it is a path that nobody can create, never one that others can write. */
export function userCacheDir(env: Environment): string {
  return resolve(env.NIMQ_CACHE || join(env.XDG_CACHE_HOME || join(env.HOME || "/dev/null", ".cache"), "nimq"));
}

/** What set-up adds to the bundle in `dir`, for as long as its code stays the same. */
export const preparedFolder = (dir: string, buildId: string): string => join(dir, `prepared-${buildId}`);

/** The store of the checked library, on which those of programs rest. */
export const foundationOf = ({ executable, buildId }: Installation): string =>
  join(preparedFolder(dirname(executable), buildId), "library.db");

/** Set-up puts the standard library here. */
export const installedLibrary = (root: string): string => join(root, "stdlib", "lib");

/** The standard library, where no option names another. */
export const usualLibrary = ({ root }: Installation, env: Environment): string =>
  env.NIMQ_LIB || installedLibrary(root);
