discard """
  output: '''
a
b
one
two
one
(11, true, 3, 6, 2, "two", false)
'''
"""
# Compile-time variables and the macro cache keep their values, and their aliasing, from one evaluation to the next.
import std/[macros, macrocache]

type Account = ref object
  balance: int
  partner: Account

var first {.compileTime.} = Account(balance: 1)
var second {.compileTime.}: Account
var body {.compileTime.}: NimNode
var calls {.compileTime.} = 0
const (names, handlers, ids) = (CacheSeq"names", CacheTable"handlers", CacheCounter"ids")

static:
  body = newStmtList()
  second = first
  second.partner = first
  handlers["b"] = body
  handlers["a"] = newStmtList()
static: first.partner.partner.balance += 10

macro register(name: untyped) =
  inc calls
  inc ids, 2
  names.incl name.toStrLit
  discard body.add newCall("echo", name.toStrLit)

macro replay(): untyped =
  result = newStmtList()
  for key, statements in handlers:
    result.add newCall("echo", newLit(key)), statements

register one
register two
register one
replay()
const summary = (second.balance, first == second, calls, ids.value, names.len, names[1].strVal, handlers.hasKey("c"))
echo summary
