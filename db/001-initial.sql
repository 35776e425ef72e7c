-- The engine's store. docs/engine.md describes what the binary columns hold; each ends in a checksum.

-- One row: the compiler build that wrote the results, the generation, the next free ids and the names of families.
CREATE TABLE state (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  data BLOB NOT NULL
);

-- The host's own notes.
CREATE TABLE meta (
  key TEXT PRIMARY KEY,
  value TEXT NOT NULL
) WITHOUT ROWID;

-- The tree of steps. `hash` is of the name and key; `detached` is the generation in which the step left the tree, or 0.
CREATE TABLE steps (
  id INTEGER PRIMARY KEY,
  hash INTEGER NOT NULL,
  family INTEGER NOT NULL,
  parent INTEGER NOT NULL,
  queued INTEGER NOT NULL,
  detached INTEGER NOT NULL,
  data BLOB NOT NULL
);
CREATE INDEX steps_by_hash ON steps (hash);
CREATE INDEX steps_by_parent ON steps (parent);
CREATE INDEX steps_queued ON steps (queued) WHERE queued > 0;
CREATE INDEX steps_detached ON steps (detached) WHERE detached > 0;

-- What each step did when it was last visited.
CREATE TABLE visits (
  id INTEGER PRIMARY KEY,
  data BLOB NOT NULL
);

-- Everything that a trace names: lists of facts, inputs, probes and queries.
CREATE TABLE slots (
  id INTEGER PRIMARY KEY,
  hash INTEGER NOT NULL,
  family INTEGER NOT NULL,
  polled INTEGER NOT NULL,
  data BLOB NOT NULL
);
CREATE INDEX slots_by_hash ON slots (hash);
CREATE INDEX slots_polled ON slots (polled) WHERE polled > 0;

-- The readers of a slot that has too many to keep in its own row, by range of step ids.
CREATE TABLE readers (
  slot INTEGER NOT NULL,
  chunk INTEGER NOT NULL,
  data BLOB NOT NULL,
  PRIMARY KEY (slot, chunk)
) WITHOUT ROWID;

-- Values by content hash, with the number of rows that refer to each.
CREATE TABLE blobs (
  hash INTEGER PRIMARY KEY,
  uses INTEGER NOT NULL,
  data BLOB NOT NULL
);
