// Looks at files and folders for callers to whom one that cannot be read is as good as absent.
import { readdirSync, readFileSync, type Stats, statSync } from "node:fs";

export function unlessItFails<V>(action: () => V): V | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const statOf = (path: string): Stats | undefined =>
  unlessItFails(() => statSync(path, { throwIfNoEntry: false }));

export const namesIn = (folder: string): string[] => unlessItFails(() => readdirSync(folder)) ?? [];

export const textOf = (file: string, encoding: "utf8" | "latin1"): string | undefined =>
  unlessItFails(() => readFileSync(file, encoding));
