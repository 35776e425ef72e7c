// Cursor inference: a local that only ever names part of a value which outlives it unchanged needs no copy of its own.
import { isMutableView, skipModifiers } from "../../../ir/builtin-types.ts";
import { isReference, isStatic, isView } from "../../../ir/lowered/types.ts";
import { HELD_OPERAND } from "../../../ir/names.ts";
import { isLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { isRecord } from "../records.ts";
import { magicOf, parameterType, visit } from "../simplify/tree.ts";
import { Trait, type TypeFacts } from "../type-facts.ts";
import { copiesFaithfully } from "./hooks.ts";
import { type Location, locationAt, spelling } from "./locations.ts";
import { isRef, locateNode, type Roots, targetLocation } from "./node-locations.ts";
import { BORROWED, lenders, type Path, pathOf, SHARED } from "./paths.ts";
import { WriteSearch } from "./write-search.ts";

export interface Borrowing {
  /** The keys of the locals that own nothing. */
  readonly cursors: ReadonlySet<string>;
  /** By the key of a cursor or view: the places that must stay intact while it is in use. */
  readonly loans: ReadonlyMap<string, readonly Path[]>;
}

interface Variable {
  readonly sym: Sym;
  /** The span of statements in which it is in use. */
  readonly start: number;
  end: number;
  /** It is given a value of its own, or is changed in place. */
  owns: boolean;
  readonly sources: Path[];
  /** The expressions that it is given. */
  readonly values: Node[];
  /** Variables that may reach the same memory form a group, named by one of them. */
  group?: Variable;
}

interface Change {
  readonly time: number;
  readonly variable: Variable;
  /** `whole` assigns the variable, `part` writes through it, and `heap` may write only behind its pointers. */
  readonly kind: "whole" | "part" | "heap";
}

const groupOf = (variable: Variable): Variable =>
  variable.group ? (variable.group = groupOf(variable.group)) : variable;
const isShared = (path: Path): boolean => path.steps.includes(SHARED);

class Inference {
  readonly variables = new Map<string, Variable>();
  readonly changes: Change[] = [];
  /** When some managed value was written behind a pointer, or a closure ran. */
  readonly heapWrites: number[] = [];
  /** What may replace a value behind its borrower's back: a call, or a place that is written. */
  readonly hazards: { readonly time: number; readonly call?: Node; readonly stored?: Node }[] = [];
  private time = 0;

  constructor(private readonly types: TypeFacts) {}

  variable(sym: Sym): Variable {
    let variable = this.variables.get(sym.key);
    if (!variable) {
      const outlives = sym.kind === SymKind.Param || sym.kind === SymKind.Result || isStatic(sym);
      variable = {
        sym,
        start: this.time,
        end: outlives ? Infinity : this.time,
        owns: outlives,
        sources: [],
        values: [],
      };
      this.variables.set(sym.key, variable);
    }
    variable.end = Math.max(variable.end, this.time);
    return variable;
  }

  walk(n: Node): void {
    const { kids } = n;
    switch (n.kind) {
      case NodeKind.Sym:
        if (pathOf(n)) this.variable(n.sym!);
        return;
      case NodeKind.StmtList:
        for (const kid of kids) {
          this.time++;
          this.walk(kid);
        }
        return;
      case NodeKind.WhileStmt: {
        const start = ++this.time;
        this.walk(kids[0]);
        for (const variable of this.variables.values())
          if (variable.start < start && variable.end >= start) variable.end = Math.max(variable.end, this.time);
        return;
      }
      case NodeKind.IdentDefs:
        if (kids[1]) this.walk(kids[1]);
        this.variable(n.name.sym!);
        if (kids[1]) this.assign(kids[0], kids[1], true);
        return;
    }
    for (const kid of kids) this.walk(kid);
    switch (n.kind) {
      case NodeKind.Asgn:
      case NodeKind.FastAsgn:
        return this.assign(n.target, n.source, false);
      case NodeKind.Call:
        return this.call(n);
      case NodeKind.Addr:
        if (n.type!.kind !== TypeKind.Lent) this.write(kids[0]);
        return;
      case NodeKind.Pragma:
      case NodeKind.AsmStmt:
        return kids.forEach((kid) => this.write(kid));
      case NodeKind.TupleConstr:
      case NodeKind.Bracket:
      case NodeKind.RaiseStmt:
        return kids.forEach((kid) => this.consume(kid));
      case NodeKind.ExprColonExpr:
      case NodeKind.Closure:
        return this.consume(n.last);
    }
  }

  /** A variable that is given away is better off owning its value, which it can then move. */
  private consume(value: Node): void {
    if (value.kind === NodeKind.Sym && pathOf(value)) this.variable(value.sym!).owns = true;
  }

  private write(place: Node): void {
    for (const path of lenders(place)) {
      const variable = this.variable(path.root);
      if (!isShared(path)) variable.owns = true;
      this.changes.push({ time: this.time, variable, kind: isShared(path) ? "heap" : "part" });
      if (isShared(path) || isStatic(path.root)) this.hazards.push({ time: this.time, stored: place });
      if ((isShared(path) || path.steps.includes(BORROWED)) && this.types.isManaged(place.type))
        this.heapWrites.push(this.time);
    }
  }

  private mayPoint(type: Type | undefined): boolean {
    if (!type) return false;
    if (type.kind === TypeKind.Seq || isView(type) || type.kind === TypeKind.Sink) return this.mayPoint(type.elem);
    return this.types.has(type, Trait.Pointer | Trait.Sequence);
  }

  private call(n: Node): void {
    const magic = magicOf(n);
    if (!magic) this.hazards.push({ time: this.time, call: n });
    for (const [index, arg] of n.kids.entries()) {
      const parameter = index > 0 ? parameterType(n, index) : undefined;
      const roots = lenders(arg).map((path) => this.variable(path.root));
      if (parameter?.kind === TypeKind.Sink || magic === "EnsureMove") this.consume(arg);
      if (parameter && isMutableView(parameter) && arg.kind !== NodeKind.Addr) this.write(arg);
      if (magic || !this.mayPoint(arg.type)) continue;
      for (const variable of roots) this.changes.push({ time: this.time, variable, kind: "heap" });
      if (index === 0) this.heapWrites.push(this.time);
    }
  }

  private assign(place: Node, value: Node, declares: boolean): void {
    const borrows = isView(place.type!) || this.types.isManaged(place.type);
    for (const target of lenders(place)) {
      if (!borrows && !this.mayPoint(place.type)) break;
      const group = groupOf(this.variable(target.root));
      visit(value, (part) => {
        if (
          part.kind !== NodeKind.Sym ||
          !pathOf(part) ||
          !(isView(part.type!) || this.types.has(part.type!, Trait.Managed | Trait.Pointer))
        )
          return;
        const other = groupOf(this.variable(part.sym!));
        if (other !== group) other.group = group;
      });
    }
    if (place.kind !== NodeKind.Sym) {
      // Changing a number behind a pointer cannot free anything, but a borrowed copy of its object would go stale.
      return this.write(place);
    }
    const variable = this.variable(place.sym!);
    if (isStatic(place.sym!)) this.hazards.push({ time: this.time, stored: place });
    if (!declares) this.changes.push({ time: this.time, variable, kind: "whole" });
    if (!borrows) return;
    const sources = lenders(value);
    variable.sources.push(...sources);
    variable.values.push(value);
    if (!isLiteral(value) && (sources.length !== 1 || !isPlace(value))) variable.owns = true;
  }
}

function isPlace(n: Node): boolean {
  switch (n.kind) {
    case NodeKind.Sym:
      return true;
    case NodeKind.DerefExpr:
      if (n.operand.kind === NodeKind.Call)
        return isReference(n.operand.type!) && n.operand.kids.length > 1 && isPlace(n.operand.firstArg);
      return isPlace(n.operand);
    case NodeKind.DotExpr:
    case NodeKind.BracketExpr:
    case NodeKind.Conv:
    case NodeKind.Addr:
      return isPlace(n.operand);
    default:
      return false;
  }
}

/** A variable that the program itself declares to hold a value, and whose copy would call none of its hooks. */
const isOwnCopy = (types: TypeFacts, { kind, module, type }: Sym): boolean =>
  (kind === SymKind.Let || kind === SymKind.Var) &&
  !inLibrary(types.settings, module) &&
  types.plain(type).kind !== TypeKind.Ref &&
  !types.has(type, Trait.UserHook);

/** Whether a copy might also copy what the value points at. */
const copiesBehindPointer = (types: TypeFacts, type: Type): boolean =>
  types.has(type, Trait.UserHook) && types.holds(type, (part) => types.has(part, Trait.Pointer) || undefined);

/** Memory that other code can reach. With `withParameters`, also what a parameter that is not `var` was given. */
const sharedRoots = (withParameters: boolean): Roots => ({
  variable: (sym) => {
    if (isStatic(sym)) return locationAt("variable", sym.key, sym.type);
    const isForeign = isMutableView(sym.type) || (withParameters && skipModifiers(sym.type).kind !== TypeKind.Ref);
    return sym.kind === SymKind.Param && isForeign ? locationAt("parameter", sym.key, sym.type) : undefined;
  },
  target: targetLocation,
});

/** The locations that the values lie in, and those of the `ref`s that keep them alive. */
function supportsOf(values: readonly Node[], withParameters: boolean): Location[] {
  const places = [...values];
  for (const value of values)
    visit(value, (part) => {
      if (part.kind === NodeKind.DerefExpr && !isReference(part.operand.type!) && isRef(part.operand))
        places.push(part.operand);
    });
  const locations = places.flatMap((place) => locateNode(sharedRoots(withParameters), place) ?? []);
  return [...new Map(locations.map((location) => [spelling(location), location])).values()];
}

function isThreatened(types: TypeFacts, location: Location, hazards: Inference["hazards"]): boolean {
  const search = new WriteSearch(types, location);
  for (const { call, stored } of hazards) {
    if (stored) search.store(locateNode(sharedRoots(false), stored));
    else search.callOf(call!);
  }
  return search.findsWrite();
}

/** `fixed` lists the locals that must own their values whatever the code does. */
export function inferCursors(types: TypeFacts, body: Node, fixed: ReadonlySet<string>): Borrowing {
  const inference = new Inference(types);
  inference.walk(body);
  const { variables, changes, heapWrites, hazards } = inference;
  const cursors = new Set<string>();
  const loans = new Map<string, Path[]>();

  /** The sources of a variable, and theirs in turn where they are borrowed too. */
  const origins = (variable: Variable): Path[] =>
    variable.sources.flatMap((path) =>
      path.root.key === variable.sym.key ? [path] : [path, ...(loans.get(path.root.key) ?? [])],
    );

  const canBorrow = (variable: Variable): boolean => {
    const { sym, start, end } = variable;
    if (variable.owns || fixed.has(sym.key) || sym.has(SymFlag.NoDestroy | SymFlag.Cursor)) return false;
    if (!types.isManaged(sym.type)) return false;
    const isOperand = sym.kind === SymKind.Temp && sym.name === HELD_OPERAND;
    if (isOperand && !copiesFaithfully(types, sym.type)) return true;
    if (types.forbidsCopy(sym.type)) return false;
    const paths = origins(variable);
    const roots = new Set(paths.map((path) => variables.get(path.root.key)!));
    for (const root of roots) {
      const source = root.sym;
      if ((isStatic(source) && !isOperand) || source.has(SymFlag.NoDestroy)) return false;
      if (source.type.kind === TypeKind.Ref && isRecord(source.type.elem)) return false;
      const lends = isView(source.type) && source.kind !== SymKind.Param;
      if (lends ? root.sources.length === 0 || root.start > start : root.end < end) return false;
      if (root.start > start && root.end !== Infinity) return false;
      if (source.type.kind === TypeKind.Sink && !paths.some(isShared)) return false;
    }
    const during = (time: number): boolean => start <= time && time <= end;
    // What a `{.cursor.}` variable names is owned somewhere else.
    const shared = paths.some((path) => isShared(path) || path.root.has(SymFlag.Cursor));
    if ((shared || paths.some((path) => path.steps.includes(BORROWED))) && heapWrites.some(during)) return false;
    const isChanged = changes.some(({ time, variable: changed, kind }) => {
      if (!during(time)) return false;
      if (kind === "whole") return changed !== variable && roots.has(changed);
      return (
        (kind === "part" || shared || copiesBehindPointer(types, sym.type)) && groupOf(changed) === groupOf(variable)
      );
    });
    if (isChanged) return false;
    // What a parameter or a pointer leads to may also be reached in another way, and be replaced from there.
    const isForeign = shared || paths.some(({ root }) => root.kind === SymKind.Param || isStatic(root));
    const threats = isForeign ? hazards.filter(({ time }) => during(time)) : [];
    if (threats.length === 0) return true;
    const values = [variable, ...roots].flatMap((each) =>
      each === variable || loans.has(each.sym.key) ? each.values : [],
    );
    return !supportsOf(values, isOwnCopy(types, sym)).some((location) => isThreatened(types, location, threats));
  };

  for (const variable of variables.values()) {
    if (canBorrow(variable)) cursors.add(variable.sym.key);
    else if (!isView(variable.sym.type)) continue;
    loans.set(
      variable.sym.key,
      origins(variable).filter((path) => path.root.key !== variable.sym.key),
    );
  }
  return { cursors, loans };
}
