// Types as the target "compile time" sees them: a garbage collector owns all memory, and no hook runs.
import { isNimNode } from "../../../ir/builtin-types.ts";
import { hasParts } from "../../../ir/lowered/types.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { type Hooks, type Trait, TypeFacts } from "../type-facts.ts";

/** It never asks for a hook, since that would instantiate one in the middle of the program. */
export class CompileTimeFacts extends TypeFacts {
  private readonly answers = new Map<Trait, Map<Type, boolean>>();

  override get collected(): boolean {
    return true;
  }

  override get forJavaScript(): boolean {
    return false;
  }

  override hooks(): Hooks {
    return {};
  }

  override has(type: Type, trait: Trait): boolean {
    if (isNimNode(type)) return false;
    if (!hasParts(type) && type.kind !== TypeKind.Distinct && type.kind !== TypeKind.Sink)
      return super.has(type, trait);
    let known = this.answers.get(trait);
    if (!known) this.answers.set(trait, (known = new Map()));
    let answer = known.get(type);
    if (answer === undefined) known.set(type, (answer = this.parts(type).some((part) => this.has(part, trait))));
    return answer;
  }

  override forbidsCopy(): boolean {
    return false;
  }

  /** A copy is complete before it is stored, so it does not matter where its source lies. */
  override holdsItself(): boolean {
    return false;
  }
}

export const atCompileTime = (types: TypeFacts): boolean => types instanceof CompileTimeFacts;
