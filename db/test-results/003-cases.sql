-- The `unittest` cases that a test reported, as JSON.

ALTER TABLE results ADD COLUMN cases TEXT;
ALTER TABLE latest ADD COLUMN cases TEXT;
