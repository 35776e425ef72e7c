discard """
  output: '''
@["ab"] 2
'''
"""
# A repeated declaration is widened beside a template and a generic, whose bodies are not checked.
import std/sequtils

proc main() =
  template doubled(x: int): int {.dirty.} =
    let twice = x * 2
    twice
  proc unused[T](x: T) {.used.} =
    var copy = x
  (var texts = @["a"]; texts).applyIt(it & "b")
  echo texts, " ", doubled(1)

main()
