discard """
output: '''
2
freed 2
'''
"""
# A loop variable that comes from a `{.cursor.}` keeps its value alive while the body unlinks it.
type
  Tag = object
    id: int
  Link = ref object
    next: Link
    tag: Tag
proc `=destroy`(tag: Tag) =
  if tag.id == 2: echo "freed 2"

iterator links(first: Link): Link =
  var it {.cursor.} = first
  while it != nil:
    let next = it.next
    yield it
    it = next

proc main() =
  let first = Link(next: Link())
  first.next.tag.id = 2
  for link in links(first):
    if link.tag.id == 2:
      first.next = nil
      echo link.tag.id
main()
