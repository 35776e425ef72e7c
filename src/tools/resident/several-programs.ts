// Asks several programs as one: a question about a file goes to those that have it, and their answers are joined.
import { type Either, right } from "fp-ts/lib/Either.js";
import type { Failure, Place } from "../../api.ts";
import type { ArgumentOf, Method, ResultOf } from "./messages.ts";

type Outcome<M extends Method> = Promise<Either<Failure, ResultOf<M>>>;

export type Ask = <M extends Method>(main: string, method: M, argument: ArgumentOf<M>) => Outcome<M>;

/** The methods whose answer is a list to which each program may add. */
export type ListMethod = "modules" | "moduleSymbols" | "uses" | "callers" | "callees" | "diagnostics";

export class SeveralPrograms {
  constructor(
    private readonly mains: readonly string[],
    private readonly ask: Ask,
  ) {}

  /** A program that cannot say is left to give its failure as the answer. */
  private async has(main: string, file: string): Promise<boolean> {
    const answer = await this.ask(main, "hasFile", { file });
    return answer._tag === "Left" || answer.right;
  }

  /** The first program that has the file answers, or else the last says that it lacks it. */
  async ofFirst<M extends Method>(file: string, method: M, argument: ArgumentOf<M>): Outcome<M> {
    for (const main of this.mains.slice(0, -1)) if (await this.has(main, file)) return this.ask(main, method, argument);
    return this.ask(this.mains.at(-1)!, method, argument);
  }

  /** Without a file, every program answers. What several of them say counts once. */
  async ofAll<M extends ListMethod>(file: string | undefined, method: M, argument: ArgumentOf<M>): Outcome<M> {
    const parts = new Map<string, unknown>();
    let isAnswered = false;
    for (const main of this.mains) {
      const isLastHope = !isAnswered && main === this.mains.at(-1);
      if (file !== undefined && !isLastHope && !(await this.has(main, file))) continue;
      const answer = await this.ask(main, method, argument);
      if (answer._tag === "Left" || this.mains.length === 1) return answer;
      for (const part of answer.right as readonly unknown[]) parts.set(JSON.stringify(part), part);
      isAnswered = true;
    }
    return right([...parts.values()] as ResultOf<M>);
  }

  /** A routine may be called by programs that lack the file in which it was named. */
  async ofDeclarers(method: "callers" | "callees", place: Place): Outcome<"callers"> {
    if (this.mains.length === 1) return this.ask(this.mains[0], method, place);
    const found = await this.ofFirst(place.file, "definition", place);
    if (found._tag === "Left") return found;
    const { file, line, column } = found.right.at(0)?.span ?? place;
    return this.ofAll(file, method, { file, line, column });
  }
}
