// The results of a project's test runs, kept in SQLite. The schema is in db/test-results.
import Sqlite from "better-sqlite3";
import { isDamage, migrate, readMigrations, removeDatabase } from "../../engine/store/database.ts";
import { UsageError } from "../driver/run.ts";
import type { Result, Status } from "./verdict.ts";

export interface TestRun {
  readonly id: number;
  /** ISO 8601. */
  readonly started: string;
  readonly seconds: number;
  readonly arguments: string;
  /** By name. */
  readonly results: readonly Result[];
}

export interface LastEnding {
  readonly name: string;
  readonly file: string;
  readonly status: Status;
  readonly fingerprint: string | null;
  /** `Reads`, as JSON. */
  readonly reads: string | null;
  /** Its `UnittestCase`s, as JSON. */
  readonly cases: string | null;
}

export const casesOf = ({ cases }: Pick<LastEnding, "cases">): Result["cases"] =>
  cases === null ? undefined : JSON.parse(cases);

const KEPT_RUNS = 100;

function connect(path: string): Sqlite.Database {
  const sqlite = new Sqlite(path, { timeout: 60_000 });
  try {
    sqlite.pragma("foreign_keys = ON");
    sqlite.pragma("synchronous = OFF");
    migrate(sqlite, readMigrations("test-results"));
    sqlite.prepare("SELECT count(*) FROM latest, runs").get();
    return sqlite;
  } catch (error) {
    sqlite.close();
    throw error;
  }
}

export class History {
  private constructor(private readonly sqlite: Sqlite.Database) {}

  /** With `onDamage`, the file is nimq's own, and a damaged one is replaced. */
  static open(path: string, onDamage?: () => void): History {
    try {
      return new History(connect(path));
    } catch (error) {
      if (!onDamage || !isDamage(error) || !removeDatabase(path))
        throw new UsageError(`cannot keep the test results in ${path}: ${(error as Error).message}`);
      onDamage();
      return History.open(path);
    }
  }

  /** By name. */
  lastEndings(): Map<string, LastEnding> {
    const rows = this.sqlite.prepare<[], LastEnding>("SELECT * FROM latest").all();
    return new Map(rows.map((row) => [row.name, row]));
  }

  /** Gives the run's number. A run of only some cases says nothing of how their files last ended. */
  add(run: Omit<TestRun, "id">, isNarrowed = false): number {
    const { sqlite } = this;
    const addResult = sqlite.prepare("INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)");
    const setLatest = sqlite.prepare("INSERT OR REPLACE INTO latest VALUES (?, ?, ?, ?, ?, ?)");
    const write = sqlite.transaction((): number => {
      const added = sqlite
        .prepare("INSERT INTO runs VALUES (NULL, ?, ?, ?)")
        .run(run.started, run.seconds, run.arguments);
      const id = Number(added.lastInsertRowid);
      // A file that failed as a whole, or under flags that its matrix has lost, is judged by this run's cases.
      const forgetFailures = sqlite.prepare("DELETE FROM latest WHERE file = ? AND status = 'failed'");
      for (const { file } of isNarrowed ? [] : run.results) forgetFailures.run(file);
      for (const { name, file, status, seconds, reason, diff, log, fingerprint, reads, cases } of run.results) {
        const listed = cases ? JSON.stringify(cases) : null;
        addResult.run(id, name, file, status, seconds, reason ?? null, diff ?? null, log ?? null, listed);
        if (!isNarrowed)
          setLatest.run(name, file, status, fingerprint ?? null, reads ? JSON.stringify(reads) : null, listed);
      }
      sqlite.prepare("DELETE FROM runs WHERE id <= ?").run(id - KEPT_RUNS);
      return id;
    });
    return write.immediate();
  }

  /** Oldest first. */
  runIds(): number[] {
    return this.sqlite.prepare<[], number>("SELECT id FROM runs ORDER BY id").pluck().all();
  }

  run(id: number): TestRun {
    const run = this.sqlite.prepare<[number], TestRun>("SELECT * FROM runs WHERE id = ?").get(id);
    if (!run) throw new UsageError(`there is no test run ${id}; 'nimq test --runs' lists them`);
    const rows = this.sqlite
      .prepare<[number], Omit<Result, "cases"> & Pick<LastEnding, "cases">>(
        "SELECT * FROM results WHERE run = ? ORDER BY name",
      )
      .all(id);
    const results = rows.map((row) => ({
      ...row,
      reason: row.reason ?? undefined,
      diff: row.diff ?? undefined,
      log: row.log ?? undefined,
      cases: casesOf(row),
    }));
    return { ...run, results };
  }

  close(): void {
    this.sqlite.close();
  }
}
