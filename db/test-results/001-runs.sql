-- The results of `nimq test` in one project.

CREATE TABLE runs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  started TEXT NOT NULL, -- ISO 8601, in UTC
  seconds REAL NOT NULL,
  arguments TEXT NOT NULL
) STRICT;

CREATE TABLE results (
  run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  name TEXT NOT NULL,
  file TEXT NOT NULL,
  status TEXT NOT NULL CHECK (status IN ('failed', 'passed', 'unchanged', 'skipped')),
  seconds REAL NOT NULL,
  reason TEXT,
  diff TEXT,
  log TEXT,
  PRIMARY KEY (run, name)
) STRICT;

-- How each test last ended, however long ago. Only one that passed has a fingerprint.
CREATE TABLE latest (
  name TEXT PRIMARY KEY,
  file TEXT NOT NULL,
  status TEXT NOT NULL,
  fingerprint TEXT
) STRICT;
