// The views `typed`, `ir`, `c` and `js`: the code of an item after each stage.
import { entityName, symbolId } from "../../backend/c/names.ts";
import { Output } from "../../backend/c/output.ts";
import { emitRoutine } from "../../backend/facts.ts";
import { emitJs, reachJs } from "../../backend/js/facts.ts";
import { type Context, stepId } from "../../engine/api.ts";
import type { Inspector } from "../../engine/host.ts";
import type { Definition } from "../../ir/definition.ts";
import { CompileError } from "../../ir/diagnostic.ts";
import type { Entity } from "../../ir/emitted.ts";
import { isDiagnostic } from "../../ir/lowered/routine.ts";
import { fromBytes, withoutGensym } from "../../ir/names.ts";
import { emptyNode, isRoutineDef, Node, NodeKind, relocated, symNode } from "../../ir/node.ts";
import { Sym, SymKind } from "../../ir/symbol.ts";
import { Type } from "../../ir/type.ts";
import { ALL, definitions, emit, settings } from "../../queries/catalog.ts";
import { hasOwnCode } from "../../queries/lower/callees.ts";
import { listing } from "../../queries/lower/listing.ts";
import { instances } from "../../queries/sem/facts.ts";
import { signatureText } from "../../queries/sem/overload/explain.ts";
import { definitionTree } from "../../queries/sem/routines/trees.ts";
import { renderTree } from "../../queries/syntax/render.ts";
import { typeToString } from "../../queries/types/render.ts";
import { linesOf } from "../driver/session.ts";
import { type Entry, placeData, treeData } from "./entries.ts";
import type { Findings } from "./items.ts";

const indented = (text: string): string => text.trim().replace(/^(?=.)/gm, "  ");
const nameOf = ({ sym, topLevel }: Definition): string =>
  topLevel ? "top-level code" : fromBytes(withoutGensym(sym.name));
const idOf = ({ sym, topLevel }: Definition): string => (topLevel ? entityName("top", sym.key) : symbolId(sym));

function asStatement(declaration: Node): Node[] {
  const { kind, pos } = declaration;
  if (kind === NodeKind.TypeDef) return [new Node(NodeKind.TypeSection, pos, [declaration])];
  return isRoutineDef(declaration) ? [declaration] : [];
}

function constantsOf({ names }: Findings): Node[] {
  const declared = names.filter(
    ({ sym, pos }) => sym.kind === SymKind.Const && pos === sym.pos && !sym.owner && sym.value,
  );
  return declared.map(({ sym, pos }) => {
    const definition = new Node(NodeKind.ConstDef, pos, [
      symNode(sym, pos),
      emptyNode(pos),
      relocated(sym.value!, pos),
    ]);
    return new Node(NodeKind.ConstSection, pos, [definition]);
  });
}

/** The lowered IR as JSON can hold it: types, symbols, constants and large numbers become text. */
function plainData(part: unknown): unknown {
  if (part instanceof Type) return fromBytes(typeToString(part));
  if (part instanceof Sym) return fromBytes(withoutGensym(part.name));
  if (part instanceof Node) return fromBytes(renderTree(part));
  if (Array.isArray(part)) return part.map(plainData);
  if (typeof part === "string" || typeof part === "bigint") return fromBytes(String(part));
  if (typeof part !== "object" || part === null) return part;
  const present = Object.entries(part).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([name, value]) => [name, plainData(value)]));
}

export class CodeViews {
  private readonly instanceKeys: readonly string[];

  /** `cx` sees the end of the build. */
  constructor(
    private readonly inspector: Inspector,
    private readonly cx: Context,
    private readonly findings: readonly Findings[],
  ) {
    const hasGenerics = findings.some(({ declarations }) => [...declarations.values()].some(isRoutineDef));
    this.instanceKeys = hasGenerics ? inspector.keysOf(instances) : [];
  }

  /** What the item defines, and the program's instances of its generics. */
  private definitionsOf({ definitions: own, declarations }: Findings): Definition[] {
    const isOwnInstance = (key: string): boolean => declarations.has(this.cx.latest(instances, key)?.origin?.key ?? "");
    const made = declarations.size === 0 ? [] : this.instanceKeys.filter((key) => !own.has(key) && isOwnInstance(key));
    const found = made.flatMap((key) => this.cx.latest(definitions, key) ?? []);
    return [...own.values(), ...found.sort((a, b) => signatureText(a.sym).localeCompare(signatureText(b.sym), "en"))];
  }

  private treeEntry(tree: Node, text = renderTree(tree, { cx: this.cx }).trim()): Entry {
    return { text, data: () => treeData(tree, linesOf(this.cx)) };
  }

  typed(): Entry[] {
    return this.findings.flatMap((found) => {
      // A variable is part of the top-level code, and a nested routine of its owner.
      const declarations = [...[...found.declarations.values()].flatMap(asStatement), ...constantsOf(found)];
      const outermost = this.definitionsOf(found).filter(({ sym }) => sym.owner === undefined);
      const routine = (definition: Definition): Entry => {
        const tree = definitionTree(definition);
        const body = indented(renderTree(tree.routineBody, { cx: this.cx }));
        return this.treeEntry(tree, definition.sym.origin ? `${signatureText(definition.sym)} =\n${body}` : undefined);
      };
      return [
        ...declarations.map((n) => this.treeEntry(n)),
        ...outermost.map((definition) => (definition.topLevel ? this.treeEntry(definition.body) : routine(definition))),
      ];
    });
  }

  /** Those that can become functions. A closure's environment is known only where the program uses it. */
  private compiled(): { definition: Definition; source: Extract<Entity, { kind: "routine" }> }[] {
    return this.findings
      .flatMap((found) => this.definitionsOf(found))
      .flatMap((definition) => {
        const { sym, captures } = definition;
        if (!hasOwnCode(sym)) return [];
        const reach = this.cx.latest(settings, ALL)!.backend === "js" ? reachJs : emitRoutine;
        const entity = this.inspector.argumentOf(stepId<never>(reach, idOf(definition))) as Entity | undefined;
        if (entity?.kind === "routine") return [{ definition, source: entity }];
        return captures.length > 0
          ? []
          : [{ definition, source: { kind: "routine", key: sym.key, environment: undefined } }];
      });
  }

  ir(): Entry[] {
    return this.compiled().map(({ definition, source }) => {
      const routine = new Output(this.cx).lowered(idOf(definition), source);
      const text = listing(routine);
      return {
        text: definition.topLevel ? text : `${signatureText(definition.sym)} =\n${indented(text)}`,
        data: () => ({ name: nameOf(definition), locals: plainData(routine.locals), body: plainData(routine.body) }),
      };
    });
  }

  c(): Entry[] {
    return this.printed("c");
  }

  js(): Entry[] {
    return this.printed("js");
  }

  private printed(language: "c" | "js"): Entry[] {
    const { cx } = this;
    return this.compiled().map(({ definition, source }) => {
      const id = idOf(definition);
      const emitted = language === "c" ? cx.ask(emit, id, source) : cx.ask(emitJs, id, source);
      if (isDiagnostic(emitted)) throw new CompileError(emitted);
      const text = emitted.fragment.get().text.trim();
      const place = placeData(definition.sym.pos, linesOf(cx));
      return { text, data: () => ({ name: nameOf(definition), id, ...place, code: fromBytes(text) }) };
    });
  }
}
