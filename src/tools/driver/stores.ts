// The stores in a project's cache folder. Each way of generating code has its own, so going back to one redoes nothing.
import { join } from "node:path";
import { isLocked, removeDatabase } from "../../engine/store/database.ts";
import { digest } from "../../ir/names.ts";
import { refine, settleBackend } from "../../queries/modules/config/layers.ts";
import { initialOptions, isOn, type Options } from "../../queries/modules/config/options.ts";
import { openNimcache } from "../cache/folders.ts";
import { namesIn, statOf } from "../host/disk.ts";
import { HOST } from "../host/platform.ts";
import type { Run } from "./run.ts";

/** Besides the plain one of each command and back end. */
const MOST_VARIANTS = 4;

/** The options whose change has most routines lowered or checked again. */
function variantOf(options: Options): string {
  const { checks, opt, mm, app, os, cpu } = options;
  return [
    checks,
    opt,
    mm,
    app,
    os,
    cpu,
    ...["panics", "debuginfo", "linedir"].map((name) => isOn(options, name)),
  ].join();
}

export function storeOf(run: Run, options: Options, command: "c" | "check"): string {
  const { backend } = options;
  const defaults = refine(initialOptions({ ...HOST, command: backend, mainFile: "", libDir: "" }), settleBackend);
  const [variant, plain] = [options, defaults].map(variantOf);
  const name = command === "c" ? backend : `${command}${backend === "c" ? "" : backend}`;
  return join(openNimcache(run, options), `nimq-${name}${variant === plain ? "" : `_${digest(variant)}`}.db`);
}

export const storesIn = (folder: string): string[] =>
  namesIn(folder).flatMap((name) => (/^nimq-\w+\.db$/.test(name) ? join(folder, name) : []));

export const changedAt = (store: string): number => statOf(store)?.mtimeMs ?? 0;

/** Makes room for one more variant, by removing those that have gone unchanged for longest. */
export function removeOldVariants(folder: string): void {
  const variants = storesIn(folder).filter((store) => /_\w+\.db$/.test(store));
  for (const store of variants.sort((a, b) => changedAt(b) - changedAt(a)).slice(MOST_VARIANTS - 1))
    if (!isLocked(store)) removeDatabase(store);
}
