# exact notes
{.experimental: "strictNotNil".}
type
  Link = ref object
    next: Link
    value: int
  Sure = Link not nil
  Unsure = nil Sure

proc unlink(link: Link) = discard

proc read*(maybe: Unsure; sure: Sure) =
  echo sure.value
  echo maybe.value #! Warning: can't deref maybe, it might be nil
  if not maybe.isNil: echo maybe.value
  var unset: Link
  echo unset.value #! Warning: can't deref unset, it is nil
  let pair = Link(next: Link())
  echo pair.next.value
  unlink(pair)
  echo pair.next.value #! Warning: it might be nil
