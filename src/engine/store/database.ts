// One connection to the SQLite file: opening, migrating, transactions and checked rows.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import { isSealed } from "../values/bytes.ts";

/** The number of the last file in `db/`. */
export const SCHEMA_VERSION = 2;

/** Builds on one cache take turns, and one may take long. */
const LOCK_TIMEOUT_MS = 2 ** 31 - 1;

class DamagedStore extends Error {}

export const isStoreError = (error: unknown): error is Error =>
  error instanceof DamagedStore || error instanceof Sqlite.SqliteError;

/** Tells a file with wrong content from one that cannot be opened or written. */
export const isDamage = (error: unknown): boolean =>
  error instanceof DamagedStore ||
  (error instanceof Sqlite.SqliteError && /^SQLITE_(CORRUPT|NOTADB|ERROR|CONSTRAINT|IOERR_SHORT)/.test(error.code));

/** Tells whether it could. */
export function removeDatabase(path: string): boolean {
  try {
    for (const suffix of ["", "-wal", "-shm", "-journal"]) rmSync(path + suffix, { force: true });
    return true;
  } catch {
    return false;
  }
}

/** Whether a build has the database's turn. */
export function isLocked(path: string): boolean {
  let sqlite: Sqlite.Database | undefined;
  try {
    sqlite = new Sqlite(path, { timeout: 0, fileMustExist: true });
    sqlite.exec("BEGIN IMMEDIATE; ROLLBACK");
    return false;
  } catch (error) {
    return error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY");
  } finally {
    sqlite?.close();
  }
}

/** The SQL of each migration in `db/SCHEMA`, in order. `db/` lies beside the sources' folder, and beside the bundle's. */
export function readMigrations(schema = ""): string[] {
  for (let folder = import.meta.dirname; folder !== dirname(folder); folder = dirname(folder)) {
    const db = join(folder, "db");
    if (!existsSync(join(db, "001-initial.sql"))) continue;
    const files = readdirSync(join(db, schema)).filter((name) => /^\d+-.*\.sql$/.test(name));
    return files.sort().map((name) => readFileSync(join(db, schema, name), "utf8"));
  }
  throw new Error("the installation is incomplete: its db folder is missing");
}

const versionOf = (sqlite: Sqlite.Database): number => sqlite.pragma("user_version", { simple: true }) as number;

/** Applies the migrations that the database lacks, all or none. */
export function migrate(sqlite: Sqlite.Database, migrations: readonly string[]): void {
  const apply = sqlite.transaction((): void => {
    const version = versionOf(sqlite);
    if (version >= migrations.length) return;
    for (const sql of migrations.slice(version)) sqlite.exec(sql);
    sqlite.pragma(`user_version = ${migrations.length}`);
  });
  apply.immediate();
}

/** SQLite does not wait for the lock that this switch needs, so two first builds can collide on it. */
function useWriteAheadLog(sqlite: Sqlite.Database): void {
  for (;;) {
    try {
      sqlite.pragma("journal_mode = WAL");
      return;
    } catch (error) {
      if (!(error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY"))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

export class Database {
  /** The first failure. A rule may swallow an exception, so the engine looks here before it trusts a result. */
  failure: Error | undefined;
  private beneath: Database | undefined;
  private readonly statements = new Map<string, Sqlite.Statement>();

  private constructor(
    private readonly sqlite: Sqlite.Database,
    /** The one whose failure a failure of this one is. */
    private readonly owner?: Database,
  ) {}

  /** Gives `undefined`, and changes nothing, if the file has a newer schema. */
  static open(path: string | undefined): Database | undefined {
    if (path !== undefined && !existsSync(dirname(path))) {
      throw new Sqlite.SqliteError("its folder does not exist", "SQLITE_CANTOPEN");
    }
    const sqlite = new Sqlite(path ?? ":memory:", { timeout: LOCK_TIMEOUT_MS });
    try {
      const version = versionOf(sqlite);
      if (version > SCHEMA_VERSION) return void sqlite.close();
      if (version < SCHEMA_VERSION) {
        useWriteAheadLog(sqlite);
        migrate(sqlite, readMigrations());
      }
      sqlite.exec("PRAGMA synchronous = NORMAL; PRAGMA cache_size = -16384; PRAGMA journal_size_limit = 4194304");
      return new Database(sqlite);
    } catch (error) {
      sqlite.close();
      throw error;
    }
  }

  /** Opens a file that nothing writes, for as long as this one is open. Gives `undefined` if there is none. */
  openBeneath(path: string): Database | undefined {
    if (!existsSync(path)) return undefined;
    const sqlite = new Sqlite(path, { readonly: true });
    this.beneath = new Database(sqlite, this);
    // Each statement would otherwise lock the file and look whether it has changed.
    sqlite.exec(`PRAGMA mmap_size = ${2 ** 30}; BEGIN`);
    return this.beneath;
  }

  private statement(sql: string): Sqlite.Statement {
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.sqlite.prepare(sql);
      if (statement.reader) statement.pluck();
      this.statements.set(sql, statement);
    }
    return statement;
  }

  private failed(error: unknown): unknown {
    if (isStoreError(error)) (this.owner ?? this).failure ??= error;
    return error;
  }

  damaged(what: string): never {
    throw this.failed(new DamagedStore(what));
  }

  run(sql: string, ...parameters: unknown[]): void {
    try {
      this.statement(sql).run(...parameters);
    } catch (error) {
      throw this.failed(error);
    }
  }

  /** The first column of the first row. */
  value<V>(sql: string, ...parameters: unknown[]): V | undefined {
    try {
      return this.statement(sql).get(...parameters) as V | undefined;
    } catch (error) {
      throw this.failed(error);
    }
  }

  /** The first column of every row. */
  values<V>(sql: string, ...parameters: unknown[]): V[] {
    try {
      return this.statement(sql).all(...parameters) as V[];
    } catch (error) {
      throw this.failed(error);
    }
  }

  private checked(data: unknown): Buffer {
    return Buffer.isBuffer(data) && isSealed(data) ? data : this.damaged("a row has a wrong checksum");
  }

  /** A `data` column, checked against its checksum. */
  record(sql: string, ...parameters: unknown[]): Buffer | undefined {
    const data = this.value(sql, ...parameters);
    return data === undefined ? undefined : this.checked(data);
  }

  records(sql: string, ...parameters: unknown[]): Buffer[] {
    return this.values(sql, ...parameters).map((data) => this.checked(data));
  }

  get inTransaction(): boolean {
    return this.sqlite.inTransaction;
  }

  /** Ends the open transaction, if any, without keeping its changes. */
  release(): void {
    if (this.sqlite.inTransaction) this.run("ROLLBACK");
  }

  /** For a `fill` that adds most of the rows: building an index afterwards is much faster than keeping it up row by row. */
  withoutIndexes(fill: () => void): void {
    const indexes = "FROM sqlite_schema WHERE type = 'index' AND sql IS NOT NULL";
    const definitions = this.values<string>(`SELECT sql ${indexes}`);
    for (const name of this.values<string>(`SELECT name ${indexes}`)) this.run(`DROP INDEX "${name}"`);
    fill();
    for (const sql of definitions) this.run(sql);
  }

  commit(): void {
    if (this.sqlite.inTransaction) this.run("COMMIT");
  }

  close(): void {
    this.beneath?.close();
    this.sqlite.close();
  }
}

const BATCH_ROWS = 64;

/** Writes many rows of one table with few statements. */
export class Inserter {
  private readonly pending: unknown[] = [];
  private readonly one: string;
  private readonly many: string;

  constructor(
    private readonly db: Database,
    table: string,
    private readonly columns: number,
    replaces = false,
  ) {
    const row = `(${"?,".repeat(columns - 1)}?)`;
    // A failure undoes the whole transaction anyway. OR FAIL spares SQLite a journal for each statement.
    this.one = `INSERT OR ${replaces ? "REPLACE" : "FAIL"} INTO ${table} VALUES ${row}`;
    this.many = this.one + `,${row}`.repeat(BATCH_ROWS - 1);
  }

  add(...row: unknown[]): void {
    if (this.pending.push(...row) < BATCH_ROWS * this.columns) return;
    this.db.run(this.many, this.pending);
    this.pending.length = 0;
  }

  flush(): void {
    while (this.pending.length > 0) this.db.run(this.one, this.pending.splice(0, this.columns));
  }
}
