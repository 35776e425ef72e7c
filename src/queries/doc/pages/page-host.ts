// Connects one page's prose to the program: links to symbols, included files, and warnings.
import { basename, dirname, join, posix } from "node:path";
import type { Context } from "../../../engine/api.ts";
import { diagnosticAt } from "../../../ir/diagnostic.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { fromBytes, toBytes } from "../../../ir/names.ts";
import { ALL, diagnostics, fileText } from "../../catalog.ts";
import { parseIndexFile } from "../index-file.ts";
import { addressOf, withoutExtension } from "../layout.ts";
import { fits, nameKey, parseReference } from "../links.ts";
import { type DocRequest, linkTargets, type Place, type Target } from "../model.ts";
import { type Host, labelKey } from "../prose/notes.ts";

export class PageHost implements Host {
  private readonly imported: Target[] = [];

  constructor(
    private readonly cx: Context,
    private readonly request: DocRequest,
    private readonly page: string,
    /** The pages of the modules that it imports, which count before the others. */
    private readonly near: readonly string[] = [],
  ) {}

  private best(targets: readonly Target[]): string | undefined {
    const target =
      targets.find(({ page, kind }) => page === this.page && kind !== "module") ??
      targets.find(({ page }) => this.near.includes(page)) ??
      targets[0];
    return target && addressOf(this.page, target.page, target.anchor);
  }

  private named(name: string): Target[] {
    return [...this.cx.facts(linkTargets, nameKey(name)), ...this.imported];
  }

  resolve(text: string): string | undefined {
    const reference = parseReference(text);
    const symbols = reference ? this.named(reference.name).filter((target) => fits(reference, target)) : [];
    const [, owner = "", title] = /^(?:([\w/.]+): +)?([^]*)$/.exec(text)!;
    const isHeading = (target: Target): boolean =>
      labelKey(target.name) === labelKey(title) && basename(target.page).startsWith(withoutExtension(basename(owner)));
    return this.best(symbols) ?? this.best(this.imported.filter(isHeading));
  }

  /** For a name in a signature. Only the module's own types and those of its imports can be meant. */
  typeAddress(name: string): string | undefined {
    if (!/^[A-Z]./.test(name)) return undefined;
    const isInSight = ({ page }: Target): boolean => page === this.page || this.near.includes(page);
    return this.best(this.named(name).filter((target) => fits({ name, kind: "type" }, target) && isInSight(target)));
  }

  read(file: string): string | undefined {
    const bytes = this.cx.read(fileText, file);
    return bytes && fromBytes(bytes).replace(/^\ufeff/, "");
  }

  importIndex(file: string, from: Place): void {
    if (!this.request.readsIndexFiles) return;
    const path = `${withoutExtension(posix.join(dirname(this.page), file))}.idx`;
    const text = this.read(join(this.request.outDir, path));
    if (text !== undefined) this.imported.push(...parseIndexFile(text));
    else if (!this.request.wholeProject) this.warn(from, Warnings.CannotOpenFile.index(path));
  }

  warn({ file, line }: Place, message: Message<"warning">): void {
    const pos = { anchor: `${file}#`, line, col: 0 };
    this.cx.publish(diagnostics, ALL, diagnosticAt(pos, { ...message, text: toBytes(message.text) }));
  }
}
