discard """
  output: '''
literal literal
other other other other
'''
"""
type Metres = distinct float

proc form[T](x: T{lit}): string = "literal"
proc form[T](x: T): string = "other"

echo form(1.5), " ", form(1 + 2)
echo form(1.5.Metres), " ", form(float(1)), " ", form(int8(1)), " ", form(high(int))
