-- What a test that passed read as it ran, as JSON. A test that runs is never skipped without it, so those that passed
-- under version 1 run once more.

ALTER TABLE latest ADD COLUMN reads TEXT;
