// Collects the list of what one entity's JavaScript refers to.
import { type Context, Deferred } from "../../engine/api.ts";
import { CompileError } from "../../ir/diagnostic.ts";
import type { Action } from "../../ir/emitted.ts";
import { fieldsOf } from "../../ir/layout.ts";
import { isDiagnostic, type LoweredRoutine, type RoutineSource } from "../../ir/lowered/routine.ts";
import { fileOfAnchor, type Pos } from "../../ir/node.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { lower } from "../../queries/catalog.ts";
import { runtimeRoutine } from "../../queries/lower/callees.ts";
import { TypeFacts } from "../../queries/lower/type-facts.ts";
import { switchValue } from "../../queries/modules/config/facts.ts";
import { itemName } from "../c/names.ts";
import { joinMarked, type MarkedText } from "../debugger/source-lines.ts";
import { type JsEmitted, type JsEntity, SUPPORT_HOME } from "./facts.ts";
import type { HelperName } from "./helpers.ts";
import { contentName, fileName, symbolId } from "./names.ts";

/** The name that a routine or variable has in the output. */
export function nameOf(sym: Sym): string {
  const { external } = sym;
  const isGiven = external?.name !== undefined && (external.imported || external.exported || !sym.origin);
  return isGiven || sym.has(SymFlag.CompilerProc) || external?.imported ? (external?.name ?? sym.name) : symbolId(sym);
}

export class Output {
  readonly types: TypeFacts;
  readonly wanted = new Map<string, JsEntity>();
  readonly actions: Action[] = [];
  private readonly anchors = new Set<string>();
  private readonly runtimeNames = new Map<RuntimeRoutine, string>();
  private readonly ownFields = new Map<Type, ReadonlySet<string>>();
  private usesBigInt: boolean | undefined;

  constructor(readonly cx: Context) {
    this.types = new TypeFacts(cx);
  }

  /** `--jsbigint64`. */
  get hasBigInt(): boolean {
    return (this.usesBigInt ??= switchValue(this.cx, "jsbigint64") !== "off");
  }

  /** Those that an object type declares itself. */
  fieldNames(object: Type): ReadonlySet<string> {
    let names = this.ownFields.get(object);
    if (!names)
      this.ownFields.set(
        object,
        (names = new Set(fieldsOf(this.types.layout(object).members).map(({ name }) => name))),
      );
    return names;
  }

  need(id: string, entity: JsEntity): string {
    if (!this.wanted.has(id)) this.wanted.set(id, entity);
    return id;
  }

  routine(sym: Sym, environment?: Type): string {
    if (!sym.external?.imported) this.need(symbolId(sym), { kind: "routine", key: sym.key, environment });
    return nameOf(sym);
  }

  /** A call of one of the library's `compilerproc`s. */
  runtime(routine: RuntimeRoutine, ...args: readonly string[]): string {
    return `${this.runtimeName(routine)}(${args.join()})`;
  }

  runtimeName(routine: RuntimeRoutine): string {
    let name = this.runtimeNames.get(routine);
    if (!name) this.runtimeNames.set(routine, (name = this.routine(runtimeRoutine(this.types, routine))));
    return name;
  }

  helper(name: HelperName, ...args: readonly (string | number | bigint)[]): string {
    return `${this.need(`$${name}`, { kind: "helper", name })}(${args.join()})`;
  }

  /** A variable with this value, which the whole program shares. */
  shared(value: string, home = SUPPORT_HOME): string {
    const id = contentName(value);
    return this.need(id, { kind: "written", home, text: `var ${id}=${value};\n` });
  }

  /** A line's number. It is an offset from its item's, so inserting a line prints no routine again. */
  line({ anchor, line }: Pos): string {
    this.anchors.add(anchor);
    return `${itemName(anchor)}+${line}`.replace("+-", "-");
  }

  /** The path that stack traces show. */
  file({ anchor }: Pos): string {
    this.anchors.add(anchor);
    return fileName(fileOfAnchor(anchor));
  }

  lowered(id: string, source: RoutineSource): LoweredRoutine {
    const { target } = this.types;
    const lowered = this.cx.ask(lower, `${target.name}:${id}`, { source, target });
    if (isDiagnostic(lowered)) throw new CompileError(lowered);
    return lowered;
  }

  define(home: string | undefined, text: MarkedText): JsEmitted {
    const { wanted, actions } = this;
    return { fragment: Deferred.of(joinMarked(text)), home, wanted, anchors: [...this.anchors], actions };
  }
}
