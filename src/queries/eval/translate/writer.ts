// Collects the text of one generated function. Translating an expression gives a JavaScript expression, and may
// first write statements that it depends on.
import type { Context } from "../../../engine/api.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import type { Node, Pos } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { Form, formOf, isAggregate, structInfo, type StructInfo } from "../forms.ts";
import type { Library } from "../linker.ts";
import { toInt } from "../runtime/integers.ts";
import { underlying } from "../../types/structure.ts";
import type { Code } from "./code.ts";
import type { Frame } from "./frames.ts";

/** A JavaScript expression that can stand as an operand without further brackets. */
export type Js = string;

const isFixed = (code: Js): boolean => /^(\(?-?[\d.]+n?\)?|true|false|null|[kt]\d+)$/.test(code);

export function intLiteral(value: bigint): Js {
  const text = typeof toInt(value) === "bigint" ? `${value}n` : `${value}`;
  return value < 0n ? `(${text})` : text;
}

export class Writer {
  /** The routine, or the inlined iterator, whose code is being written. */
  frame!: Frame;
  /** Whether the code that is being written may run many times in one call. */
  inLoop = false;
  private lines: string[] = [];
  private readonly locals: string[] = [];
  private readonly helpers = new Set<keyof Library>(["leaving", "running"]);
  private readonly bindings = new Map<string, string>();
  private readonly data: unknown[] = [];
  private readonly shared = new Map<string, Js>();
  private readonly positions = new Map<string, { readonly index: number; readonly pos: Pos }>();
  private readonly structs = new Map<Type, StructInfo>();
  private readonly forms = new Map<Type, Form>();
  private labels = 0;

  constructor(
    readonly cx: Context,
    /** Whether this is an expression that is about to run, rather than a routine that may never get that far. */
    readonly immediate: boolean,
    start: Pos,
  ) {
    this.at(start);
  }

  line(text: string): void {
    this.lines.push(text);
  }

  /** A variable of the function. One that starts with `t` is assigned once each time that its code runs. */
  local(prefix: "t" | "v" = "v"): string {
    const name = `${prefix}${this.locals.length}`;
    this.locals.push(name);
    return name;
  }

  label(): string {
    return `l${this.labels++}`;
  }

  /** Evaluates `code` now, and gives an expression that can be repeated. */
  hold(code: Js): Js {
    if (isFixed(code)) return code;
    const name = this.local("t");
    this.line(`${name}=${code};`);
    return name;
  }

  /** Translates aside, giving the statements that were needed without writing them. */
  aside(translate: () => Js): { code: Js; lines: string[] } {
    const outer = this.lines;
    const lines: string[] = (this.lines = []);
    const code = translate();
    this.lines = outer;
    return { code, lines };
  }

  append(lines: readonly string[]): void {
    for (const line of lines) this.lines.push(line);
  }

  /** Translates operands so that they run left to right, even where a later one needs statements. */
  operands(translators: readonly (() => Js)[]): Js[] {
    const parts = translators.map((translate) => this.aside(translate));
    const lastWithLines = parts.findLastIndex(({ lines }) => lines.length > 0);
    return parts.map(({ code, lines }, index) => {
      this.append(lines);
      return index < lastWithLines ? this.hold(code) : code;
    });
  }

  helper(name: keyof Library): Js {
    this.helpers.add(name);
    return name;
  }

  call(name: keyof Library, ...args: (Js | number)[]): Js {
    return `${this.helper(name)}(${args.join()})`;
  }

  /** A call that may fail: its last argument, which the helper ignores, records where. */
  checked(pos: Pos, name: keyof Library, ...args: (Js | number)[]): Js {
    return this.call(name, ...args, this.at(pos));
  }

  create(name: keyof Library, ...args: (Js | number)[]): Js {
    return `(new ${this.call(name, ...args)})`;
  }

  /** An assignment that records the position for any failure that follows. */
  at(pos: Pos): string {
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
    return this.bind(`data[${this.data.push(value) - 1}]`);
  }

  /** As `constant`, for a value that is built anew at each use but always equal under one key. */
  sharedConstant(key: string, value: unknown): Js {
    if (!this.shared.has(key)) this.shared.set(key, this.constant(value));
    return this.shared.get(key)!;
  }

  /** What a symbol or constant tree means in the present evaluation. */
  linked(linker: "linkRoutine" | "linkGlobal" | "linkConstant", key: string, subject: Sym | Node): Js {
    return `${this.bind(this.call(linker, this.sharedConstant(`${linker} ${key}`, subject)))}.get()`;
  }

  /** Code that needs something which exists only at run time. */
  unavailable(pos: Pos, message: Message<"error">): Js {
    if (this.immediate) fail(pos, message);
    return this.checked(pos, "fault", this.constant(message));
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
    return type !== undefined && isAggregate(this.cx, type);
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
      `return(function(${[...parameters, "depth", "closure"].join()}){let ${["at=0", ...this.locals].join()};try{`,
      ...this.lines,
      "}catch(thrown){throw leaving(thrown,positions[at]);}});",
    ].join("\n");
    return { source, data: this.data, positions: [...this.positions.values()].map(({ pos }) => pos), parameterTypes };
  }
}
