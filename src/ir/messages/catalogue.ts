// Makes the constructors of messages from a table of their wordings. The files beside this one hold the tables.

export type MessageSeverity = "error" | "warning" | "hint";

/** A diagnostic without a place. */
export interface Message<Severity extends MessageSeverity = MessageSeverity> {
  readonly severity: Severity;
  readonly code: string;
  readonly text: string;
}

/** Types and trees come as text, since this layer cannot render them. */
type Wording = (...details: never[]) => string;

/** By code: its wording, or several if tools need not tell them apart. */
type Wordings = Readonly<Record<string, Wording | Readonly<Record<string, Wording>>>>;

type Constructors<Severity extends MessageSeverity, Entry> = Entry extends (...details: infer Details) => string
  ? (...details: Details) => Message<Severity>
  : { readonly [Variant in keyof Entry]: Constructors<Severity, Entry[Variant]> };

export type Catalogue<Severity extends MessageSeverity, Table extends Wordings> = {
  readonly [Code in keyof Table]: Constructors<Severity, Table[Code]> & { readonly code: Code };
};

const mapValues = <From, To>(
  table: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> => Object.fromEntries(Object.entries(table).map(([key, value]) => [key, change(value, key)]));

/** Each key of `table` is a code. Tools rely on codes, so a key is never renamed or given another meaning. */
export function catalogue<Severity extends MessageSeverity, Table extends Wordings>(
  severity: Severity,
  table: Table,
): Catalogue<Severity, Table> {
  const constructors = mapValues<Wordings[string], unknown>(table, (entry, code) => {
    const constructorOf =
      (word: Wording) =>
      (...details: never[]): Message<Severity> => ({ severity, code, text: word(...details) });
    return Object.assign(typeof entry === "function" ? constructorOf(entry) : mapValues(entry, constructorOf), {
      code,
    });
  });
  return constructors as Catalogue<Severity, Table>;
}
