// Between portable and actual paths, for code that must know where a file lies. It is checked again in another checkout.
import type { Reader } from "../../engine/api.ts";
import { fromBytes } from "../../ir/names.ts";
import { actualPath, portablePath, rootOf } from "../../ir/roots.ts";
import { ALL, roots } from "../catalog.ts";

export function actualPathOf(cx: Reader, path: string): string {
  const name = rootOf(path);
  return name ? actualPath(cx.facts(roots, name), path) : path;
}

/** The anchor of positions whose lines count from the start of the file that a program names, in bytes. */
export function anchorOfFile(cx: Reader, bytes: string): string {
  const path = fromBytes(bytes);
  return `${path.startsWith("/") ? portablePath(cx.facts(roots, ALL), path) : path}#`;
}
