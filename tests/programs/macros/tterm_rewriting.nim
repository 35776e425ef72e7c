discard """
  output: '''
12 21
joined 3
a b c
copied 7 added 8
4
6 5
45 42
'''
"""

block constraints:
  proc scale(x, by: int): int = x * by
  template cheaper{scale(x, by)}(x: int, by: int{lit}): int = x + by
  let seven = 7
  echo scale(9, 3), " ", scale(3, seven)

block flattening:
  proc `+++`(a, b: string): string = a & b
  proc joined(parts: varargs[string]): string = "joined " & $parts.len
  template once{`+++` * parts}(parts: string): string = joined(parts)
  let word = "w"
  echo word +++ (word +++ word)

block statementRuns:
  proc say(text: string) = echo text
  template merge{say(first); say(second)}(first, second: string) = say(first & " " & second)
  proc speak() =
    let ready = true
    say "a"
    say "b"
    say "c"
  speak()

block aliasing:
  proc store(target: var int, value: int): string = "added " & $(target + value)
  template itself{store(a, b)}(a: int, b: int{alias}): string = "copied " & $a
  var (x, y) = (7, 1)
  echo store(x, x), " ", store(x, y)

block ownResult:
  proc size(text: string): int = text.len
  template padded{size(text)}(text: string): int =
    {.noRewrite.}: size(text) + 1
  echo size("abc")

proc five(): int = 5
template six{five()}(): int = 6
proc rewritten(): int = five()
{.push patterns: off.}
proc untouched(): int = five()
{.pop.}
echo rewritten(), " ", untouched()

block foldedConstantsAreNewCode:
  proc pick(x: int): int = x
  template renumber{40}: int = 45
  template doubled{pick(x)}(x: int{lit}): int =
    {.noRewrite.}: x * 2
  echo pick(20), " ", pick(21)
