discard """
  output: '''
steps: 100 ! -128 ! a ! true ! blue ! 10 ! ! 255 4
variables: 127
floats: 127 ! -128 ! ! 0 ! ! !
integers: ! ! 5 ! !
indices: 1 ! !
'''
"""
# A check fires exactly when the value does not fit. Each `!` is a Defect.

type
  Colour = enum red, green, blue
  Small = range[0'u8 .. 10'u8]

template show(value: untyped) =
  stdout.write " ", (try: $value except Defect: "!")

proc id[T](x: T): T = x
proc plus[T, V](x: T; by: V): T = (result = x; inc result, by)

stdout.write "steps:"
show succ(id(-100'i8), 200)
show succ(id(100'i8), 28)
show pred(id(127'i8), 255)
show plus(0'i8, 256)
show plus('c', -2)
show plus('c', -100)
show succ(id(false))
show succ(id(true))
show plus(red, 2)
show plus(0, high(uint64))
show plus(Small(9), 1)
show plus(Small(10), 1)
show plus(Small(0), -1)
show plus(0'u8, -1)
show plus(250'u8, 10)

proc unchanged(): int8 =
  result = 127
  try: inc result
  except OverflowDefect: discard
stdout.write "\nvariables: ", unchanged()

stdout.write "\nfloats:"
show int8(id(127.9))
show int8(id(128.0))
show int8(id(-128.9))
show int8(id(-129.0))
show int(id(1e30))
show Natural(id(-0.5))
show int32(id(NaN))
show Positive(id(0.5'f32))
show range[0.0 .. 1.0](id(NaN))

stdout.write "\nintegers:"
show range[-5 .. -1](id(high(uint64)))
show int(id(high(uint64)))
show range[1'u64 .. high(uint64)](id(5))
show range[1'u64 .. high(uint64)](id(-5))
show Colour(id(256))

let around: array[-1 .. 1, int] = [1, 2, 3]
stdout.write "\nindices:"
show around[id(-1)]
show around[id(2)]
show [1, 2][id(high(uint64))]
echo ""
