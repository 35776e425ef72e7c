// Whether a call may write a location, itself or through what it calls. Where that cannot be told, it may.
import { isOpenArray, skipModifiers } from "../../../ir/builtin-types.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { isRoutineKind, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { inferredEffects, methods } from "../../catalog.ts";
import { baseMethod } from "../callees.ts";
import { Trait, type TypeFacts } from "../type-facts.ts";
import { hooksWithin } from "./hooks.ts";
import {
  isShared,
  type Location,
  locationAt,
  mayOverlap,
  type Part,
  partWithin,
  spelling,
  substituted,
} from "./locations.ts";
import { routinesOfSignature } from "./routine-values.ts";
import { type CallSite, routineWrites } from "./routine-writes.ts";

/** Beyond this many visits the search gives up, so that lowering a routine never reads a large program whole. */
export const MOST_VISITS = 300;

/** A routine to look into: for what it writes of its own accord, or else through one `var` parameter. */
interface Visit {
  readonly routine: Sym;
  readonly lent?: { readonly index: number; readonly location: Location };
}

export class WriteSearch {
  private readonly visits = new Map<string, Visit>();
  private readonly found: Location[] = [];
  /** Code that cannot be looked into may write any part. */
  private isBlind = false;

  constructor(
    private readonly types: TypeFacts,
    private readonly wanted: Location,
  ) {}

  /** Adds a store. */
  store(location: Location | undefined): void {
    if (this.overlaps(location)) this.found.push(location);
  }

  /** Adds code that may do anything. */
  unknownCode(): void {
    this.isBlind ||= isShared(this.wanted);
  }

  /** Adds the program's hooks that making, copying or destroying a value of the type may call. */
  hooksOf(type: Type): void {
    if (isShared(this.wanted)) for (const hook of hooksWithin(this.types, type)) this.enter(hook);
  }

  /** Adds a call. */
  call(site: CallSite): void {
    this.lend(site);
    if (!isShared(this.wanted)) return;
    const routines = this.calleesOf(site);
    if (!routines) return this.unknownCode();
    for (const routine of routines) this.enter(routine);
  }

  /** Adds a call in the simplified tree, apart from what it does to its `var` arguments. */
  callOf({ callee }: Node): void {
    const { sym } = callee.kind === NodeKind.Closure ? callee.kids[0] : callee;
    this.call({ routine: sym && isRoutineKind(sym.kind) ? sym : undefined, signature: callee.type!, lent: [] });
  }

  /** Whether anything that was added may write the location. */
  findsWrite(): boolean {
    this.run(() => this.found.length > 0);
    return this.isBlind || this.found.length > 0;
  }

  /** The parts of the location that anything which was added may write. */
  writtenParts(): Part[] {
    this.run(() => false);
    return this.isBlind ? [[]] : this.found.map((location) => partWithin(this.types, this.wanted, location));
  }

  private run(isEnough: () => boolean): void {
    for (const visit of this.visits.values()) {
      this.isBlind ||= this.visits.size > MOST_VISITS;
      if (this.isBlind || isEnough()) return;
      if (visit.lent) this.followParameter(visit.routine, visit.lent);
      else this.follow(visit.routine);
    }
  }

  private overlaps(location: Location | undefined): location is Location {
    return location !== undefined && mayOverlap(this.types, this.wanted, location);
  }

  private calleesOf({ routine, signature }: CallSite): readonly Sym[] | undefined {
    const { types } = this;
    if (routine && routine.kind !== SymKind.Method) return [routine];
    return (routine ? [routine] : routinesOfSignature(types.cx, signature))?.flatMap((each) =>
      each.kind === SymKind.Method ? types.cx.facts(methods, baseMethod(types, each.key).key) : [each],
    );
  }

  private enter(routine: Sym): void {
    if (routine.magic) return;
    if (!routine.external?.imported) return void this.visits.set(routine.key, { routine });
    // JavaScript can reach any object that it has ever been given, and call any routine.
    if (this.types.forJavaScript && !this.cannotReach(routine)) return this.unknownCode();
    for (const parameter of routine.type.params.map((each) => this.types.plain(each))) {
      if (parameter.kind === TypeKind.Ptr) this.store(locationAt("anywhere", "", parameter.elem));
      if (parameter.kind === TypeKind.Proc) this.call({ routine: undefined, signature: parameter, lent: [] });
    }
  }

  private lend(site: CallSite): void {
    const { routine, lent } = site;
    const isOpaque = !routine || routine.magic || routine.external?.imported;
    for (const [index, location] of lent.entries()) {
      if (!this.overlaps(location)) continue;
      if (isOpaque) this.found.push(location);
      else
        for (const each of this.calleesOf(site)!)
          this.visits.set(`${each.key} ${index} ${spelling(location)}`, { routine: each, lent: { index, location } });
    }
  }

  private leadsElsewhere(declared: Type): boolean {
    const type = skipModifiers(declared);
    return this.types.holds(isOpenArray(type) ? type.elem : type, (part) =>
      part.kind === TypeKind.Proc || this.types.has(part, Trait.Pointer) ? true : undefined,
    );
  }

  /** A function changes only what it is given. The program's own may still name a variable under a `cast`. */
  private cannotReach(routine: Sym): boolean {
    const { cx, settings } = this.types;
    if (routine.has(SymFlag.CompilerProc)) return true;
    if (routine.owner !== undefined) return false;
    if (this.wanted.home === "variable" && !inLibrary(settings, routine.module)) return false;
    if (routine.type.params.some((type) => this.leadsElsewhere(type))) return false;
    return routine.type.traits!.noSideEffect === true || cx.latest(inferredEffects, routine.key)?.sideEffects === false;
  }

  private follow(routine: Sym): void {
    if (this.cannotReach(routine)) return;
    const writes = this.types.cx.probe(routineWrites, routine.key);
    if (!writes || writes.hasVerbatimCode) return this.unknownCode();
    const unlessLent = (location?: Location): Location | undefined =>
      location?.home === "parameter" ? undefined : location;
    for (const location of writes.stores) this.store(unlessLent(location));
    for (const site of writes.calls)
      this.call(site.lent.some(Boolean) ? { ...site, lent: site.lent.map(unlessLent) } : site);
    for (const type of writes.handled) this.hooksOf(type);
  }

  private followParameter(routine: Sym, { index, location: argument }: NonNullable<Visit["lent"]>): void {
    const writes = this.types.cx.probe(routineWrites, routine.key);
    if (!writes || writes.hasVerbatimCode) return this.store(argument);
    const outside = (location?: Location): Location | undefined =>
      location?.home === "parameter" && location.key === String(index) ? substituted(argument, location) : undefined;
    for (const location of writes.stores) this.store(outside(location));
    for (const site of writes.calls) this.lend({ ...site, lent: site.lent.map(outside) });
  }
}
