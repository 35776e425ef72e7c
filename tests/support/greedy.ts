// A module whose compile-time code fills the heap, and a heap that is soon full.
export const GREEDY = `
  proc fill(): int =
    var rows: seq[seq[int]]
    for i in 0 ..< 9_000_000: rows.add @[i, i, i, i]
    rows.len
  const size* = fill()
`;

export const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=128" };
