// The compiler's rules for a resident process: each check says that it is running, and can be kept from running again.
import type { Context, Rule } from "../../engine/api.ts";
import { diagnosticAt, fail } from "../../ir/diagnostic.ts";
import { GeneralErrors } from "../../ir/messages/general.ts";
import { NO_POS } from "../../ir/node.ts";
import { ALL, diagnostics, instanceLayout, isStopped } from "../../queries/catalog.ts";
import { instance, type InstanceRequest } from "../../queries/sem/facts.ts";
import { item, type Work } from "../../queries/sem/top-level/files.ts";

export interface Supervisor {
  /** The keys of the items and instances that are not to run. */
  readonly stopped: ReadonlySet<string>;
  isCancelled(): boolean;
  /** Names the work that cannot be interrupted from now on; `undefined` for none. */
  announce(key: string | undefined): void;
  /** Compile-time code is about to run a command or write a file. */
  noteActing(): void;
}

export const UNSUPERVISED: Supervisor = {
  stopped: new Set(),
  isCancelled: () => false,
  announce: () => {},
  noteActing: () => {},
};

/** The error depends on an input that only this process answers so. No build will take it for its own result. */
function refuse(cx: Context, { of }: Rule, key: string, argument: unknown): void {
  cx.read(isStopped, key);
  if (of.name === item.name)
    cx.publish(diagnostics, ALL, diagnosticAt((argument as Work).node.pos, GeneralErrors.Stopped()));
  else fail((argument as Partial<InstanceRequest>).generic?.pos ?? NO_POS, GeneralErrors.Stopped());
}

/** An instance counts by itself only while a replay runs it: in a running item, it is part of that. */
export function supervised(rules: readonly Rule[], current: () => Supervisor): Rule[] {
  let depth = 0;
  const watch =
    (rule: Rule): Rule["run"] =>
    (cx, key, argument) => {
      const supervisor = current();
      if (supervisor.stopped.has(key)) return refuse(cx, rule, key, argument);
      if (depth++ === 0) supervisor.announce(key);
      try {
        return rule.run(cx, key, argument);
      } finally {
        if (--depth === 0) supervisor.announce(undefined);
      }
    };
  const isCheck = ({ of }: Rule): boolean =>
    [item, instance, instanceLayout].some((check) => check.name === of.name && check.kind === of.kind);
  return rules.map((rule) => (isCheck(rule) ? { of: rule.of, run: watch(rule) } : rule));
}
