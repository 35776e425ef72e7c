-- The answers to what tools have asked between builds, each with the reads that it rests on. The lowest id is the oldest.
CREATE TABLE answers (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  key TEXT NOT NULL,
  data BLOB NOT NULL,
  UNIQUE (name, key)
);
