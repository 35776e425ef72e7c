discard """
output: '''
8 16
false false
'''
"""
# Padding that a generic type computes from its arguments is empty where it comes out negative.
type Padded[T] = object
  value: T
  pad: array[8 - sizeof(T), byte]

proc local[T](x: T) =
  var pad: array[1 - sizeof(T), byte]

echo sizeof(Padded[int32]), " ", default(Padded[array[16, byte]]).value.len
echo compiles(local(1)), " ", compiles(default(array[-1, byte]))
