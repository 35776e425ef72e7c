discard """
  output: '''
first
area 12
second
'''
"""
{.experimental: "codeReordering".}

echo "first"
report(Room(size: Size(width: 3, depth: Depth)))
echo "second"

proc report(room: Room) = echo "area ", area(room.size)

type Room = ref object
  size: Size
  house: House

include mreordered_part

type House = object
  rooms: seq[Room]

const
  Depth = Half * 2
  Half = 2
