discard """
  output: '''
@["9007199254740993", "-9007199254740993", "9007199254740992007", "9007199254740992", "7", "-3", "-1", "0", "0", "9223372036854775806", "-9223372036854775807", "9000000000000000000", "9007199254740995", "2", "9007199254740993"]
@["369377280222", "-2271560482", "1307840695299891934", "-5124095576030431", "-9223372036854775808", "-1", "596523", "-9007199254740992", "5001117282204647424", "-128", "-32", "250", "134217728"]
@["2397809568298944607", "18446744073709551615", "342544224042706372", "3", "1198904784149472303", "255", "605032704", "18446744073709551615"]
@["-56", "18446744073709551614", "4609434218613702656", "1.5", "44", "-2", "1000000000000000000", "1.152921504606847e+18", "2", "0.35", "1", "c", "true"]
true
'''
"""
# Integers are exact over all 64 bits, and narrow ones wrap or fail as their type says.
proc id[T](x: T): T = x

proc signed(): seq[string] =
  let big = id(1 shl 53)
  for x in [big - 1 + 2, -big - 1, big * 1000 + 7, (big * 1000 + 7) div 1000, (big * 1000 + 7) mod 1000,
      id(-7) div 2, id(-7) mod 2, id(0) * -5, id(-4) mod 2, id(high(int)) - 1, id(low(int)) + 1,
      id(3_000_000_000) * 3_000_000_000, abs(id(-big - 3)), min(big + 1, 2), max(big + 1, 2)]:
    result.add $x

proc bits(): seq[string] =
  let wide = id(0x12_3456_789A_BCDE'i64)
  for x in [wide and 0xFF00FF00FF, wide or -0x1_0000_0000, wide xor (wide shl 8), not wide, id(1'i64) shl 63,
      id(-1'i64) shr 60, wide shr 33, id(-wide) and -0x10_0000_0000_0000, wide shl 20]:
    result.add $x
  result.add [$(id(0x40'i8) shl 1), $(id(-128'i8) shr 2), $(not id(5'u8)), $(id(0x8000_0000'u32) shr 4)]

proc unsigned(): seq[string] =
  var h = 14695981039346656037'u64
  for c in "nim": h = (h xor uint64(c)) * 1099511628211'u64
  var small = 250'u8
  small += 10
  dec small, 5
  @[$h, $(id(0'u64) - 1), $(h div 7), $(h mod 7), $(h shr 1), $small, $(id(70000'u32) * 70000), $(not id(0'u))]

proc conversions(): seq[string] =
  @[$cast[int8](id(200)), $cast[uint64](id(-2)), $cast[int64](id(1.5)), $cast[float32](id(0x3FC00000'u32)),
    $uint8(id(300)), $int(id(-2.9)), $int64(id(1e18)), $float(id(1 shl 60)), $cast[uint8](id({0'u8, 3}.card)),
    $(id(0.1'f32) + 0.25'f32), $ord(id(true)), $succ(id('a'), 2), $bool(id(2))]

const results = [signed(), bits(), unsigned(), conversions()]
for line in results: echo line
echo results == [signed(), bits(), unsigned(), conversions()]
