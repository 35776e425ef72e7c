discard """
  output: '''
2 7 4 G 1 -128
8 1 array[0..2, Color] [(x: 0, y: 7)]
overflow
'''
"""
type
  Color = enum red, green = "G", blue
  Point = object
    x: int
    y: int = 7
const
  table = [red: 1, green: 2, blue: 3]
  origin = Point(x: 1)
  letters = {'a'..'e'} - {'c'}
echo table[green], " ", origin.y, " ", card(letters), " ", $green, " ", 255'u8 + 2, " ", 1'i8 shl 7
echo sizeof((int8, int32)), " ", sizeof(set[Color]), " ", array[3, Color], " ", default(array[1, Point])
try: echo 127'i8 + 1
except OverflowDefect: echo "overflow"
