# Everyday mistakes whose cause can be named, though only the author can mend them.
import std/tables

var calls = 0
var journal: seq[string]
proc count() = inc calls
proc remember(text: string) = journal.add text
proc parse(text: string): int = raise newException(ValueError, text)
proc onDone(handler: proc (code: int): bool {.noSideEffect.}) = discard
proc repeat(text: string; times: int): string = text

func pure(): int = count()
proc worker() {.gcsafe.} = remember("a")
proc safe(): int {.raises: [].} = parse("a")
proc counting(code: int): bool = count()
proc wordy(code: string): bool = true
proc silent(code: int) = discard
onDone(counting)
onDone(wordy)
onDone(silent)
let handler: proc (text: string): int {.raises: [].} = parse
let foreign: proc (code: int) {.cdecl.} = silent
let scores: Table[string, seq[int]] = initTable[string, seq[float]]()
let pair: (int, string) = (1, "a", 2.0)
echo repeat("a")
echo repeat("a", 1, 2)
echo repeat("a", "b")
echo "abc".contains("b")
for item in @[1]: item = 2
let calls = 1
later()
proc later() = discard
