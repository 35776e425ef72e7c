// Collects one entity's C together with what it refers to, and claims whatever no earlier step has.
import type { Context } from "../../engine/api.ts";
import { digest } from "../../ir/names.ts";
import { fileOfAnchor } from "../../ir/node.ts";
import { isCollected, type Settings } from "../../ir/settings.ts";
import type { External } from "../../ir/type.ts";
import { ALL, settings } from "../../queries/catalog.ts";
import { TypeFacts } from "../../queries/lower/type-facts.ts";
import { anchorClaims, type Declaration, declarations, emitRoutine, emitSupport, type Entity } from "../facts.ts";
import { fileClaims, type Fragment, fragments, members, tracedFiles, usedAnchors } from "../facts.ts";
import { isPinned } from "../homes.ts";
import { openHome } from "../turns.ts";
import { itemName } from "./names.ts";

const INCLUDE = "#";
const FORWARD = "*";
const ITEM = "@";
const MAX_COPY = { small: 900, inline: 8000 };

function includeLine(header: string): string {
  if (header.startsWith("#")) return header.replaceAll("`", '"');
  return `#include ${/^["<]/.test(header) ? header : `"${header}"`}`;
}

/** The declarations that follow from their id alone, and so need no fact. */
export function builtinDeclaration(id: string): Declaration | undefined {
  const name = id.slice(1);
  if (id[0] === INCLUDE) return { text: `${includeLine(name)}\n`, needs: [] };
  if (id[0] === FORWARD) return { text: `typedef struct ${name} ${name};\n`, needs: [], isType: true };
  return id[0] === ITEM ? { text: `extern const NItem ${name};\n`, needs: [] } : undefined;
}

export class Output {
  readonly types: TypeFacts;
  readonly settings: Settings;
  /** What goes before a definition that the program does not export. */
  readonly linkage: string;
  /** See collector.ts. */
  readonly collected: boolean;
  /** `--lineDir` and `--debugInfo`. */
  readonly hasLines: boolean;
  readonly debugging: boolean;
  /** The C variables known to be on the stack. */
  readonly stack = new Set<string>();
  /** Answers that cost reads to find, for the length of this step. */
  readonly memo = new Map<string, string>();
  private needs = new Set<string>();
  private readonly literals = new Set<string>();
  private readonly known = new Map<string, Declaration>();

  constructor(readonly cx: Context) {
    this.types = new TypeFacts(cx);
    this.settings = cx.latest(settings, ALL)!;
    this.collected = isCollected(this.settings.mm);
    this.hasLines = this.settings.switches.linedir === "on";
    this.debugging = this.settings.switches.debuginfo === "on";
    this.linkage = this.settings.app === "lib" ? "N_LIB_PRIVATE " : "";
  }

  need(id: string): void {
    this.needs.add(id);
  }

  include(external: External | undefined): void {
    if (external?.header) this.need(INCLUDE + external.header);
  }

  forward(struct: string): void {
    this.need(FORWARD + struct);
  }

  /** Runs `work`, and gives what it needed apart. */
  apart<V>(work: () => V): [V, string[]] {
    const outer = this.needs;
    this.needs = new Set();
    try {
      return [work(), [...this.needs]];
    } finally {
      this.needs = outer;
    }
  }

  /** Needs declaration `id`, and publishes it if this is its first use in the program. */
  declare(id: string, make: () => Omit<Declaration, "needs">): Declaration {
    let declaration = this.known.get(id) ?? this.cx.latest(declarations, id);
    if (!declaration) {
      const [parts, needs] = this.apart(make);
      declaration = { ...parts, needs };
      this.cx.publish(declarations, id, declaration);
    }
    this.known.set(id, declaration);
    this.need(id);
    return declaration;
  }

  spawn(id: string, entity: Entity): void {
    this.cx.spawn(entity.kind === "routine" ? emitRoutine : emitSupport, id, entity);
  }

  /** Declares an entity, and has it defined if this is its first use. */
  claim(id: string, entity: Entity, make: () => Omit<Declaration, "needs">): Declaration {
    return this.declare(id, () => {
      const parts = make();
      this.spawn(id, entity);
      return parts;
    });
  }

  /** An action is a function without parameters or result. */
  declareAction(id: string): void {
    this.declare(id, () => ({ text: `void ${id}(void);\n` }));
  }

  claimAction(id: string, entity: Entity): void {
    this.claim(id, entity, () => ({ text: `void ${id}(void);\n` }));
  }

  /** Names a constant by its content. `definition` gives its C from that name. */
  literal(content: string, definition: (name: string) => string): string {
    const name = `K_${digest(content).slice(2)}`;
    this.literals.add(`${definition(name)}\n`);
    return name;
  }

  /** The variable that holds an item's file and first line. */
  item(anchor: string): string {
    let name = this.memo.get(ITEM + anchor);
    if (!name) {
      this.memo.set(ITEM + anchor, (name = itemName(anchor)));
      this.claimAnchor(anchor);
    }
    this.need(ITEM + name);
    return name;
  }

  private claimAnchor(anchor: string): void {
    const { cx } = this;
    if (cx.latest(anchorClaims, anchor)) return;
    const file = fileOfAnchor(anchor);
    cx.publish(anchorClaims, anchor, true);
    cx.publish(usedAnchors, file, anchor);
    if (cx.latest(fileClaims, file)) return;
    cx.publish(fileClaims, file, true);
    cx.publish(tracedFiles, ALL, file);
  }

  fragment(text: string): Fragment {
    return { text, needs: [...this.needs], literals: [...this.literals] };
  }

  define(id: string, module: string, text: string, extras: Pick<Fragment, "copy" | "verbatim" | "named"> = {}): void {
    const { copy } = extras;
    const copyable =
      copy && this.settings.opt !== "none" && text.length <= MAX_COPY[copy] && !this.cx.probe(isPinned, module);
    this.need(id);
    this.cx.publish(fragments, id, { ...this.fragment(text), ...extras, copy: copyable ? copy : undefined });
    this.cx.publish(members, openHome(this.cx, module), { id, size: 2 ** Math.round(Math.log2(text.length + 100)) });
  }
}
