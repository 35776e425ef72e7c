// Shows a lowered routine in a notation close to Nim's, for `--expandArc` and `nimq inspect`.
import type { LoweredRoutine } from "../../ir/lowered/routine.ts";
import type { Block, Callee, Code, Control, Statement, VerbatimPart } from "../../ir/lowered/statements.ts";
import { type BinaryOperator, operandsOf, type Ranges, type Value } from "../../ir/lowered/values.ts";
import { withoutGensym } from "../../ir/names.ts";
import { leaf, NO_POS, NodeKind } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import { renderTree } from "../syntax/render.ts";
import { typeToString } from "../types/render.ts";
import { declaredName } from "./simplify/simplify.ts";
import { binary, negation, textValue } from "./translate/values.ts";

const INFIXES: Partial<Record<BinaryOperator, string>> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  modulo: "mod",
  equal: "==",
  notEqual: "!=",
  less: "<",
  lessOrEqual: "<=",
  and: "and",
  or: "or",
};

const HOOKS = { destroy: "=destroy", wasMoved: "=wasMoved", copy: "=copy", sink: "=sink", trace: "=trace" } as const;
const CLEANUPS = { always: "finally", raised: "finally if raised", "not raised": "finally unless raised" } as const;

const rangesText = (ranges: Ranges): string =>
  ranges.map(([low, high]) => (low === high ? `${low}` : `${low}..${high}`)).join(", ");

function nameOf({ name }: Sym): string {
  const plain = withoutGensym(name);
  return /^[\w\x80-\xff]+$/.test(plain) ? plain : `\`${plain}\``;
}

class Lister {
  readonly lines: string[] = [];
  private readonly names = new Map<number, string>();
  /** By name: how many locals have had it. Inlining puts namesakes side by side. */
  private readonly namesakes = new Map<string, number>();
  private readonly labels = new Map<number, string>();
  private indent = "";

  constructor(private readonly routine: LoweredRoutine) {}

  private local(id: number): string {
    if (!this.names.has(id)) {
      const { name } = this.routine.locals[id];
      const earlier = this.namesakes.get(name) ?? 0;
      this.namesakes.set(name, earlier + 1);
      this.names.set(id, name === "" ? `:tmp${earlier + 1}` : earlier === 0 ? name : `${name}_${earlier}`);
    }
    return this.names.get(id)!;
  }

  private applied(name: string, ...values: readonly (Value | undefined)[]): string {
    return `${name}(${values.flatMap((value) => (value ? this.value(value) : [])).join(", ")})`;
  }

  private operand(value: Value): string {
    return value.kind === "binary" && INFIXES[value.operator] ? `(${this.value(value)})` : this.value(value);
  }

  private value(value: Value): string {
    const type = (): string => typeToString(value.type);
    switch (value.kind) {
      case "local":
        return this.local(value.id);
      case "global":
      case "constant":
      case "routine":
        return nameOf(value.sym);
      case "field":
        return `${this.value(value.object)}.${value.name}`;
      case "part":
        return `${this.value(value.tuple)}[${value.index}]`;
      case "element":
        return `${this.value(value.container)}[${this.value(value.offset)}]`;
      case "target":
        return `${this.operand(value.pointer)}[]`;
      case "retyped":
        return this.applied(type(), value.place);
      case "integer":
      case "float":
        return `${value.value}`;
      case "text":
        return renderTree(leaf(NodeKind.StrLit, NO_POS, value.value));
      case "zero":
        return `zero(${type()})`;
      case "literal":
        return renderTree(value.tree);
      case "sourceLine":
        return "sourceLine()";
      case "typeProperty":
        return `${value.property}(${typeToString(value.of)})`;
      case "address":
        return this.applied("addr", value.place);
      case "closure":
        return `closure(${nameOf(value.sym)}, ${this.value(value.environment)})`;
      case "view":
      case "slice":
        return this.applied(value.kind, ...operandsOf(value));
      case "aggregate":
        return this.applied(type(), ...value.parts);
      case "unary": {
        const { operator, operand } = value;
        return this.applied(
          operator === "convert" ? type() : operator === "cast" ? `cast[${type()}]` : operator,
          operand,
        );
      }
      case "binary": {
        const { operator, left, right } = value;
        const infix = INFIXES[operator];
        return infix ? `${this.operand(left)} ${infix} ${this.operand(right)}` : this.applied(operator, left, right);
      }
      case "inRanges":
        return `(${this.operand(value.operand)} in {${rangesText(value.ranges)}})`;
      case "isInstance":
        return `(${this.value(value.object)} of ${typeToString(value.ancestor)})`;
    }
  }

  private line(text: string): void {
    this.lines.push(this.indent + text);
  }

  private nested(heading: string, body: Code | (() => void)): void {
    const { indent } = this;
    const count = this.lines.push(`${indent}${heading}:`);
    this.indent += "  ";
    if (typeof body === "function") body();
    else this.code(body);
    if (this.lines.length === count) this.line("discard");
    this.indent = indent;
  }

  private stored(target: Value | undefined, text: () => string): void {
    this.line(`${target ? `${this.value(target)} = ` : ""}${text()}`);
  }

  private call(callee: Callee, args: readonly Value[]): string {
    if (callee.kind === "indirect") return this.applied(this.value(callee.value), ...args);
    return this.applied(nameOf(callee.sym), ...args, callee.kind === "routine" ? callee.environment : undefined);
  }

  code(code: Code): void {
    for (const statement of code) this.statement(statement);
  }

  private block({ label, locals, body, cleanup }: Block): void {
    const inside = (): void => {
      for (const id of locals) {
        const { name, type, role } = this.routine.locals[id];
        if (name !== "")
          this.line(`var ${this.local(id)}${role === "cursor" ? " {.cursor.}" : ""}: ${typeToString(type)}`);
      }
      if (cleanup.length === 0) return this.code(body);
      this.nested("try", body);
      for (const { when, code } of cleanup) this.nested(CLEANUPS[when], code);
    };
    if (label === undefined) return inside();
    this.labels.set(label, this.labels.get(label) ?? `:label${this.labels.size + 1}`);
    this.nested(`block ${this.labels.get(label)}`, inside);
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case "assign":
        return this.stored(statement.target, () => this.value(statement.value));
      case "call":
        this.stored(statement.target, () => this.call(statement.callee, statement.arguments));
        return statement.onRaise.length > 0 ? this.nested("if that raised", statement.onRaise) : undefined;
      case "destroy":
      case "wasMoved":
        return this.line(this.applied(`\`${HOOKS[statement.kind]}\``, statement.place));
      case "copy":
      case "sink":
        return this.line(this.applied(`\`${HOOKS[statement.kind]}\``, statement.target, statement.source));
      case "duplicate":
      case "move":
        return this.stored(statement.target, () =>
          this.applied(statement.kind === "move" ? "move" : "`=dup`", statement.source),
        );
      case "trace":
      case "visit":
        return this.line(
          this.applied(
            statement.kind === "trace" ? `\`${HOOKS.trace}\`` : "visit",
            statement.place,
            statement.collector,
          ),
        );
      case "check":
        return this.line(`check ${statement.defect}: ${this.value(negation(statement.failsIf))}`);
      case "checkOffset":
        return this.line(`check index: ${this.value(statement.offset)} in 0 ..< ${this.operand(statement.length)}`);
      case "checkBounds":
        return this.line(`check ${statement.defect}: ${this.value(statement.value)} in ${statement.bounds.join("..")}`);
      case "checkField":
        return this.line(`check field: ${this.value(statement.discriminator)} in {${rangesText(statement.ranges)}}`);
      case "checkedArithmetic": {
        const { target, operator, left, right } = statement;
        return this.stored(target, () => this.applied("checked", binary(operator, target.type, left, right)));
      }
      case "primitive":
        return this.stored(statement.target, () => this.applied(statement.name, ...statement.operands));
      case "spawn": {
        const args = statement.operands.map(({ value }) => value);
        return this.stored(
          statement.flowVar ?? statement.destination,
          () => `spawn ${this.call(statement.callee, args)}`,
        );
      }
      case "newIterator":
        return this.stored(statement.target, () => this.applied(`new ${nameOf(statement.sym)}`, statement.environment));
      case "initializeGlobal":
        return this.line(`initialize ${nameOf(declaredName(this.routine.globals[statement.index].variables.kids[0]))}`);
      case "verbatim":
        return this.line(`${statement.language} [${statement.parts.map((part) => this.verbatim(part)).join(", ")}]`);
      case "traceLine":
      case "debugLine":
        return;
      default:
        return this.control(statement);
    }
  }

  private verbatim(part: VerbatimPart): string {
    if (typeof part === "string") return this.value(textValue(part));
    return part.kind === "typeName"
      ? typeToString(part.type)
      : part.kind === "memberName"
        ? nameOf(part.sym)
        : this.value(part);
  }

  private control(statement: Control): void {
    switch (statement.kind) {
      case "block":
        return this.block(statement);
      case "leave":
        return this.line(`break ${this.labels.get(statement.label)}`);
      case "if":
        this.nested(`if ${this.value(statement.condition)}`, statement.then);
        return statement.otherwise.length > 0 ? this.nested("else", statement.otherwise) : undefined;
      case "switch":
        this.line(`case ${this.value(statement.subject)}`);
        for (const { ranges, body } of statement.branches) this.nested(`of ${rangesText(ranges)}`, body);
        return statement.otherwise.length > 0 ? this.nested("else", statement.otherwise) : undefined;
      case "loop":
        return this.nested("while true", statement.body);
      case "parallelLoop": {
        const { counter, first, last, step, body } = statement;
        return this.nested(`for ${this.value(counter)} in ${this.applied("`||`", first, last, step)}`, body);
      }
      case "raise":
        return this.line(`raise ${this.value(statement.exception)}`);
      case "reraise":
        return this.line("raise");
      case "try":
        this.nested("try", statement.body);
        for (const { catches, body } of statement.handlers)
          this.nested(`except ${catches.map((type) => typeToString(type)).join(", ")}`.trim(), body);
        return;
      case "finally":
        this.nested("try", statement.body);
        return this.nested("finally", statement.section);
      case "resumable":
        return this.nested("resumable", statement.body);
      case "yield":
        return this.line("yield");
    }
  }
}

export function listing(routine: LoweredRoutine): string {
  const lister = new Lister(routine);
  lister.code([routine.body]);
  return lister.lines.join("\n") || "discard";
}
