// What the user started nimq with. Node and the shell change some of it and decode the rest, so it is read from /proc.
import { readlinkSync } from "node:fs";
import { namesIn, textOf, unlessItFails } from "../host/disk.ts";
import { PARENT } from "./parent.ts";

const ORIGIN = `/proc/${PARENT ? process.ppid : "self"}`;

/** Only the shell still has the signal dispositions and limits. Node overwrites its own before any script runs. */
const shellFile = (name: string): string => (PARENT?.kind === "shell" && textOf(`${ORIGIN}/${name}`, "latin1")) || "";

/** One byte a character. */
const stringsIn = (file: string): string[] => textOf(file, "latin1")?.split("\0").slice(0, -1) ?? [];

export const ownArgumentBytes = (): string[] => stringsIn("/proc/self/cmdline");

/** Each is `NAME=value`. */
export const ownVariableBytes = (): string[] => stringsIn("/proc/self/environ");

/** The numbers of the standard signals that were ignored, as `nohup` has SIGHUP. */
export function ignoredSignals(): number[] {
  const mask = parseInt(/^SigIgn:\s*\w*(\w{8})$/m.exec(shellFile("status"))?.[1] ?? "0", 16);
  return Array.from({ length: 31 }, (_, bit) => bit + 1).filter((signal) => mask & (1 << (signal - 1)));
}

/** Node raises this soft limit to the hard one. */
export const openFilesLimit = (): string | undefined => /^Max open files\s+(\w+)/m.exec(shellFile("limits"))?.[1];

/** A shell sets a few variables and drops those with odd names. Node adds those of any `--env-file` argument. */
export function restoreEnvironment(): void {
  const entries = textOf(`${ORIGIN}/environ`, "utf8");
  if (entries === undefined) return;
  const given = new Map<string, string>();
  for (const entry of entries.split("\0")) {
    const equals = entry.indexOf("=");
    if (equals > 0) given.set(entry.slice(0, equals), entry.slice(equals + 1));
  }
  for (const name of Object.keys(process.env)) if (!given.has(name)) delete process.env[name];
  for (const [name, value] of given) if (process.env[name] !== value) process.env[name] = value;
}

function descriptorsOf(dir: string): Map<number, string> {
  const targetOf = (name: string): string | undefined => unlessItFails(() => readlinkSync(`${dir}/fd/${name}`));
  const open = namesIn(`${dir}/fd`).map((name) => [Number(name), targetOf(name)] as const);
  return new Map(open.filter((entry): entry is [number, string] => entry[1] !== undefined));
}

/** Node's own are its event loops' epoll and event descriptors, and after the first of those, whole pipes. */
function withoutNodesOwn(all: ReadonlyMap<number, string>): [number, string][] {
  const entries = [...all];
  const firstLoop = Math.min(...entries.filter(([, target]) => target === "anon_inode:[eventpoll]").map(([fd]) => fd));
  const isWholePipe = (target: string): boolean =>
    target.startsWith("pipe:") && entries.filter(([fd, other]) => fd > firstLoop && other === target).length === 2;
  const isInherited = (target: string): boolean => [0, 1, 2].some((fd) => all.get(fd) === target);
  return entries.filter(
    ([fd, target]) =>
      fd < firstLoop || isInherited(target) || !(target.startsWith("anon_inode:") || isWholePipe(target)),
  );
}

/** Those beyond the first three. Node marks them to be closed in a child, like the ones that it opens itself. */
export function inheritedDescriptors(): number[] {
  const own = descriptorsOf("/proc/self");
  const original = descriptorsOf(ORIGIN);
  return (PARENT?.kind === "shell" ? [...original] : withoutNodesOwn(original))
    .filter(([fd, target]) => fd > 2 && fd !== PARENT?.errors && own.get(fd) === target)
    .map(([fd]) => fd);
}
