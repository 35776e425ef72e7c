// Collects the text of one generated function, and the data that travels beside it.
import type { Context } from "../../../engine/api.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import type { Pos } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";
import { Form, formOf, structInfo, type StructInfo } from "../forms.ts";
import type { Library } from "../linker.ts";
import { toInt } from "../runtime/integers.ts";
import { underlying } from "../../types/structure.ts";
import type { Code } from "./code.ts";
import type { Locals } from "./locals.ts";

/** A JavaScript expression that can stand as an operand without further brackets. */
export type Js = string;

export function intLiteral(value: bigint): Js {
  const text = typeof toInt(value) === "bigint" ? `${value}n` : `${value}`;
  return value < 0n ? `(${text})` : text;
}

export class Writer {
  /** The position of the code that is being written. */
  pos: Pos;
  /** That of the code before it, or its own if it is the first. */
  previousPos: Pos | undefined;
  /** By the label of a block. */
  readonly exits = new Map<number, string>();
  /** Whether the code that is being written may run many times in one call. */
  inLoop = false;
  private readonly lines: string[] = [];
  private readonly variables: string[] = ["at=0", "spare"];
  private readonly helpers = new Set<keyof Library>(["leaving", "running"]);
  private readonly bindings = new Map<string, string>();
  private readonly data: unknown[] = [];
  private readonly shared = new Map<string, Js>();
  private readonly texts = new Map<string, Js>();
  private readonly positions = new Map<string, { readonly index: number; readonly pos: Pos }>();
  private readonly structs = new Map<Type, StructInfo>();
  private readonly forms = new Map<Type, Form>();
  private labels = 0;

  constructor(
    readonly cx: Context,
    readonly locals: Locals,
    /** Whether this is an expression that is about to run, rather than a routine that may never get that far. */
    readonly immediate: boolean,
    start: Pos,
  ) {
    this.pos = start;
    this.at();
  }

  line(text: string): void {
    this.lines.push(text);
  }

  /** Gives a way to add code at this point later. */
  reserve(): (text: string) => void {
    const index = this.lines.push("") - 1;
    return (text) => void (this.lines[index] += text);
  }

  declare(name: string): void {
    this.variables.push(name);
  }

  /** A variable of the function that stands for no local. */
  variable(): string {
    const name = `t${this.variables.length}`;
    this.declare(name);
    return name;
  }

  /** The variable for a value that is needed only within one expression. */
  spare(): string {
    return "spare";
  }

  label(): string {
    return `l${this.labels++}`;
  }

  /** Evaluates `code` now, and gives an expression that can be repeated. */
  hold(code: Js): Js {
    const name = this.variable();
    this.line(`${name}=${code};`);
    return name;
  }

  helper(name: keyof Library): Js {
    this.helpers.add(name);
    return name;
  }

  call(name: keyof Library, ...args: (Js | number)[]): Js {
    return `${this.helper(name)}(${args.join()})`;
  }

  /** A call that may fail: its last argument, which the helper ignores, records where. */
  checked(name: keyof Library, ...args: (Js | number)[]): Js {
    return this.call(name, ...args, this.at());
  }

  create(name: keyof Library, ...args: (Js | number)[]): Js {
    return `(new ${this.call(name, ...args)})`;
  }

  /** An assignment that records the position for any failure that follows. */
  at(pos = this.pos): string {
    const key = `${pos.line} ${pos.col} ${pos.anchor}`;
    if (!this.positions.has(key)) this.positions.set(key, { index: this.positions.size, pos });
    return `at=${this.positions.get(key)!.index}`;
  }

  /** Names the value of `code`, which is computed once when the function is loaded. */
  bind(code: Js): Js {
    if (!this.bindings.has(code)) this.bindings.set(code, `k${this.bindings.size}`);
    return this.bindings.get(code)!;
  }

  /** Names a value that reaches the function without passing through its text. */
  constant(value: unknown): Js {
    return this.bind(this.datum(value));
  }

  private datum(value: unknown): Js {
    return `data[${this.data.push(value) - 1}]`;
  }

  /** As `constant`, for a value that is built anew at each use but always equal under one key. */
  sharedConstant(key: string, value: unknown): Js {
    if (!this.shared.has(key)) this.shared.set(key, this.constant(value));
    return this.shared.get(key)!;
  }

  /** What a symbol or constant tree means in the present evaluation. Those with one `key` are looked up together. */
  linked(linker: Extract<keyof Library, `link${string}`>, key: string | undefined, ...subject: unknown[]): Js {
    const data = key === undefined ? this.datum(subject) : this.sharedConstant(`${linker} ${key}`, subject);
    return `${this.bind(this.call(linker, `...${data}`))}.get()`;
  }

  /** Code that needs something which exists only at run time. */
  unavailable(message: Message<"error">): Js {
    if (this.immediate) fail(this.pos, message);
    return this.checked("fault", this.constant(message));
  }

  /** A text as a JavaScript string. */
  text(bytes: string): Js {
    if (!this.texts.has(bytes)) this.texts.set(bytes, this.constant(bytes));
    return this.texts.get(bytes)!;
  }

  typeId(object: Type): Js {
    return this.sharedConstant(`type ${object.canon.id}`, object.canon.id);
  }

  base(type: Type | undefined): Type {
    return underlying(this.cx, type!);
  }

  form(type: Type | undefined): Form {
    let form = this.forms.get(type!);
    if (form === undefined) this.forms.set(type!, (form = type ? formOf(this.cx, type) : Form.Handle));
    return form;
  }

  isAggregate(type: Type | undefined): boolean {
    return this.form(type) >= Form.Text;
  }

  isOwnAddress(type: Type): boolean {
    return this.form(type) >= Form.View;
  }

  struct(type: Type): StructInfo {
    let info = this.structs.get(type);
    if (!info) this.structs.set(type, (info = structInfo(this.cx, type)));
    return info;
  }

  structClass(type: Type): Js {
    return this.bind(this.call("structClass", this.sharedConstant(this.struct(type).shape, this.struct(type).shape)));
  }

  finish(parameters: readonly string[], parameterTypes: readonly Type[]): Code {
    const source = [
      `"use strict";const{${[...this.helpers].join()}}=library;`,
      ...[...this.bindings].map(([code, name]) => `const ${name}=${code};`),
      `return(function(${parameters.join()}){let ${this.variables.join()};try{`,
      ...this.lines,
      "}catch(thrown){throw leaving(thrown,positions[at]);}});",
    ].join("\n");
    return { source, data: this.data, positions: [...this.positions.values()].map(({ pos }) => pos), parameterTypes };
  }
}
