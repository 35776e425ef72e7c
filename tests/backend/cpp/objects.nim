import shapes

type
  Holder = object
    name: string
    part: Tracked
    label: Text
  Choice = object
    case isText: bool
    of true: text: Text
    of false: part: Tracked

proc scopes(leaves: bool) =
  let outer = guard("outer")
  for i in 1 .. 2:
    if i == 1 and leaves: continue
    let inner = guard("inner")
    if leaves: return
  echo "unreached"

proc containers() =
  var all = newSeq[Tracked](2)
  for i in 0 .. 20: all.add tracked(i.cint)
  var copy = all
  copy.setLen 5
  copy.del 0
  all[3].id = 77
  echo copy.len, " ", all[1].id, " ", copy[3].id
  var holders = @[Holder(name: "a", part: tracked(1), label: text("short"))]
  for i in 1 .. 9: holders.add holders[0]
  let cell = (ref Holder)(name: "b", label: text("on the heap"))
  let pair = (text("left"), [tracked(4), tracked(5)])
  let choice = Choice(isText: true, text: text("chosen"))
  echo holders[9].label, ", ", cell.label, ", ", pair[0], ", ", pair[1][1].id, ", ", choice.text

iterator words(): string {.closure.} =
  var sentence = text("w")
  let kept = tracked(8)
  for c in "xy":
    sentence.add(c).add('-')
    yield $sentence & $kept.id

proc captures(): proc (): string =
  let greeting = text("captured")
  proc (): string = $greeting

proc patterns() =
  echo $(text("a string too long to be kept in place, ") & text("and another")).cStr
  let forwards = text("abc")
  let final = forwards.last
  echo between(forwards.rbegin, forwards.rend), " ", forwards.front, " ", final.code
  var p = unique(3)
  p[] += 4
  var q = move p
  let made = cnew tracked(6)
  var fixed: Fixed[char, 3]
  echo q[], " ", made.id, " ", fixed.count
  delete made
  var colour = green
  colour = cast[Colour](colour.ord + 1)
  case colour
  of red, green: discard
  of blue: echo colour, " ", colour.ord, " ", brightness(colour), " ", colour > green
  for word in words(): echo word
  echo captures()()

let early = guard("first global")
let late = guard("second global")
scopes(true)
containers()
patterns()
echo living
