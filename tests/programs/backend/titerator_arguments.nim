discard """
  output: '''
@["a"] ["a", "z"] true
first! second
'''
"""
# An inlined iterator's argument has the value that it had at its turn, and is copied only if a later one writes it.
type Holder = ref object
  name: string

proc added(names: var seq[string]): int = names = names & "z"
iterator whole(names: seq[string]; later: int): string = yield $names
iterator viewed(names: openArray[string]; later: int): string = yield $names
iterator home(names: seq[string]; later: int): pointer = yield addr names[0]
iterator marked(name: var string; later: int): int = (name.add "!"; yield 0)

proc main() =
  var names, others = @["a"]
  for text in whole(names, added(names)): stdout.write text, " "
  for text in viewed(names, added(names)): stdout.write text, " "
  for place in home(names, added(others)): echo place == addr names[0]
  let (first, second) = (Holder(name: "first"), Holder(name: "second"))
  var holder = first
  for _ in marked(holder.name, (holder = second; 0)): echo first.name, " ", second.name
main()
