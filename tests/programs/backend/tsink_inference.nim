discard """
  cmd: "nim c -d:useMalloc"
  output: '''
stored: true 0
built: true 0
generic: 0
recursive: true 2
still read: 1
others: false false false false false
alive: 0
'''
"""
var copies, alive = 0
type Item = object
  id: int
proc `=destroy`(item: Item) =
  if item.id != 0: dec alive
proc `=copy`(target: var Item; source: Item) =
  `=destroy`(target)
  target.id = source.id
  inc copies
  inc alive
proc made(): Item = (inc alive; Item(id: alive))
type Sinking = proc (items: var seq[Item]; item: sink Item) {.nimcall.}
template counted(code: untyped): int =
  copies = 0
  code
  copies

{.push sinkInference: on.}
proc stored(items: var seq[Item]; item: Item) = items[0] = item
proc built(items: var seq[Item]; item: Item) = items.add item
proc generic[T](items: var seq[T]; item: T) = items.add item
proc recursive(items: var seq[Item]; item: Item) =
  if items.len < 6: (items.setLen items.len + 1; recursive(items, item))
  items[0] = item
proc local(items: var seq[Item]; item: Item) = (var own: Item; own = item)
proc sometimes(items: var seq[Item]; item: Item) =
  if items.len > 0: items[0] = item
proc excused(items: var seq[Item]; item: Item) {.nosinks.} = items[0] = item
proc forwarded(items: var seq[Item]; item: Item)
proc forwarded(items: var seq[Item]; item: Item) = items[0] = item
{.pop.}
proc outside(items: var seq[Item]; item: Item) = items[0] = item

proc main() =
  var items = @[made(), made()]
  echo "stored: ", stored is Sinking, " ", counted(items.stored made())
  echo "built: ", built is Sinking, " ", counted(items.built made())
  echo "generic: ", counted(items.generic made())
  echo "recursive: ", recursive is Sinking, " ", counted(items.recursive made())
  let kept = made()
  echo "still read: ", counted(items.stored kept)
  doAssert kept.id != 0
  echo "others: ", local is Sinking, " ", sometimes is Sinking, " ", excused is Sinking, " ", forwarded is Sinking, " ",
    outside is Sinking
main()
echo "alive: ", alive
