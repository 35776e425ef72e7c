// Variables that live on the heap: those that a closure captures, and those of an iterator that outlast a `yield`. C
// cannot give such a place a name, so each gets a pointer with the variable's name, which gdb prints as its target.
import { fieldsOf } from "../../ir/layout.ts";
import type { LoweredRoutine } from "../../ir/lowered/routine.ts";
import type { Block } from "../../ir/lowered/statements.ts";
import { type Pos, samePos } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isEnvironmentOf, variableInSlot } from "../../queries/lower/simplify/environments.ts";
import { entityName, fieldName } from "../c/names.ts";
import type { Writer } from "../c/writer.ts";
import { displayType } from "./display-types.ts";

interface Held {
  readonly sym: Pick<Sym, "name" | "pos">;
  readonly type: Type;
  /** Its place in C. */
  readonly place: string;
}

/** By the index of each local in the iterator's frame: the innermost block that holds all its uses. */
function blocksOfFrame({ body, locals }: LoweredRoutine): Map<number, Block> {
  const paths = new Map<number, readonly Block[]>();
  const visit = (part: unknown, path: readonly Block[]): void => {
    // Types and symbols are instances of classes, and hold no code.
    if (!Array.isArray(part) && (part as object | undefined)?.constructor !== Object) return;
    const { kind, id } = part as { kind?: string; id: number };
    if (kind === "local" && locals[id].storage === "frame")
      paths.set(id, paths.get(id)?.filter((block, depth) => block === path[depth]) ?? path);
    for (const inner of Object.values(part as object)) visit(inner, kind === "block" ? [...path, part as Block] : path);
  };
  visit(body, []);
  return new Map([...paths].map(([id, path]) => [id, path.at(-1)!]));
}

class HeldVariables {
  private readonly blocks: ReadonlyMap<number, Block>;
  /** For each open block: the C that makes its pointers point. */
  private readonly bindings: string[] = [];
  /** The routine makes its own environment under the line of its header. */
  private isSetUp = false;

  constructor(private readonly fn: Writer) {
    this.blocks = fn.routine.frame ? blocksOfFrame(fn.routine) : new Map();
  }

  /** With `followsLinks`, those of the environments further out too. */
  private captured(environment: string, type: Type, followsLinks: boolean): Held[] {
    const { out, routine } = this.fn;
    displayType(out, type.elem);
    return fieldsOf(out.types.layout(type.elem).members)
      .toReversed()
      .flatMap((field) => {
        const [name, place] = [variableInSlot(field.name), `${environment}->${fieldName(field, false)}`];
        if (name !== undefined) return [{ sym: { name, pos: routine.sym.pos }, type: field.type, place }];
        return followsLinks ? this.captured(place, field.type, true) : [];
      });
  }

  private heldIn(block: Block): Held[] {
    const { routine, names } = this.fn;
    return routine.locals.flatMap(({ type, role, sym, storage }, id) => {
      if (role === "environment") return block === routine.body ? this.captured(names[id], type, true) : [];
      const isDeclared = storage === "frame" ? this.blocks.get(id) === block : block.locals.includes(id);
      if (!isDeclared) return [];
      if (sym?.name === "env" && isEnvironmentOf(routine.sym, type)) return this.captured(names[id], type, false);
      return storage === "frame" && sym ? [{ sym, type, place: names[id] }] : [];
    });
  }

  /** A number gets a struct around its pointer, so that gdb refuses `n + 1` instead of adding to an address. */
  private pointerType(type: Type): string {
    const { out } = this.fn;
    const { kind } = out.types.plain(type);
    const isNumber = (kind >= TypeKind.Bool && kind <= TypeKind.Float) || kind === TypeKind.Enum;
    const name = entityName(isNumber ? "NimHeldNumber" : "NimHeld", out.apart(() => displayType(out, type))[0]);
    out.declare(name, () => {
      const pointer = `${displayType(out, type)}*`;
      return { text: `typedef ${isNumber ? `struct{${pointer}at;}` : pointer} ${name};\n`, isType: true };
    });
    return name;
  }

  /** After the block's own declarations. */
  open(block: Block): void {
    const { fn } = this;
    let [declarations, binding] = ["", ""];
    for (const { sym, type, place } of this.heldIn(block)) {
      const [name, pointer] = [`${fn.fresh("held")}_`, this.pointerType(type)];
      fn.variables.push({ sym, name, scope: fn.scope });
      declarations += `${pointer} ${name};`;
      binding += `*(void**)&${name}=(void*)&${place};`;
    }
    this.bindings.push(binding);
    fn.punctuate(`{${declarations}${binding}`);
  }

  close(): void {
    this.bindings.pop();
    this.fn.punctuate("}");
  }

  /** Resuming an iterator jumps into its blocks. */
  rebind(): void {
    this.fn.punctuate(this.bindings.join(""));
  }

  beforeLine(pos: Pos): void {
    if (this.isSetUp) return;
    this.isSetUp = !samePos({ ...pos, col: 0 }, { ...this.fn.routine.sym.pos, col: 0 });
    this.rebind();
  }
}

const byWriter = new WeakMap<Writer, HeldVariables>();

/** `undefined` without debug information. */
export function heldVariables(fn: Writer): HeldVariables | undefined {
  if (fn.out.debugging && !byWriter.has(fn)) byWriter.set(fn, new HeldVariables(fn));
  return fn.out.debugging ? byWriter.get(fn) : undefined;
}
