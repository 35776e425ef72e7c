discard """
  output: '''
@["1.41421356237", "-3.00000000000", "3.14000000000", "1.50000000000", "52.3427777846", "71.2570389672", "0.520499877813", "0.000406952017445", "0.12", "2.", "1.000e+05", "10000000000000000000000.0", "1.234e-05", "-10.005", "(-3, -1)"]
({"b": 2, "a": 3, "c": 1}, 210810826172478344, 4328536765788902069)
("é\"", @[(9223372036854775807, 0.5)], "inner")
true
("set", "PIPED", 3, "discard", true, false)
'''
"""
# The library procs that C supplies at run time give the same answers at compile time.
import std/[hashes, marshal, math, os, strutils, tables]

type Record = ref object
  name: string
  scores: seq[(int64, float)]
  next: Record

proc numbers(): seq[string] =
  for x in [sqrt(2.0), round(-2.5), round(3.14159, 2), 7.5 mod -2, gamma(5.5), lgamma(30.0), erf(0.5), erfc(2.5)]:
    result.add x.formatFloat(ffDefault, 12)
  result.add [0.125.formatFloat(ffDecimal, 2), 2.5.formatFloat(ffDecimal, 0), 99999.5.formatFloat(ffScientific, 3),
    1e22.formatFloat(ffDecimal, 1), 0.00001234.formatFloat(precision = -1), $parseFloat("-1_000.5e-2"), $divmod(-7, 2)]

proc hashed(): string =
  var counts: CountTable[string]
  for word in "a b a c b a".split: counts.inc word
  $(counts, hash("some longer text, to use all of the hash"), hash(12345))

proc roundTrip(): string =
  let record = Record(name: "é\"", scores: @[(high(int64), 0.5)])
  record.next = Record(name: "inner")
  let again = to[Record]($$record)
  $(again.name, again.scores, again.next.name)

const results = (numbers(), hashed(), roundTrip())
for part in results.fields: echo part
echo results == (numbers(), hashed(), roundTrip())

const world = block:
  putEnv("NIMQ_EVAL_TEST", "set")
  (getEnv("NIMQ_EVAL_TEST"), staticExec("tr a-z A-Z", "piped"), gorgeEx("exit 3").exitCode,
    staticRead("tlibrary.nim")[0..6], fileExists(currentSourcePath()), dirExists(currentSourcePath()))
echo world
