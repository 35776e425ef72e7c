import shapes

type Resource = object
  name: string

proc `=destroy`(r: Resource) =
  if r.name != "": echo "release ", r.name

proc risky(kind: cint) =
  let resource = Resource(name: "nim")
  let lock = guard("c++")
  try: fail(kind)
  finally: echo "finally"

try: risky(1)
except Exception: echo "no exception of Nim's"
except StdException as e: echo "caught ", e.what

try:
  try: risky(2)
  except StdException: echo "no std::exception"
except: echo "caught something"

try:
  try: raise outOfRange("from Nim")
  except OutOfRange: raise
except OutOfRange as e: echo "again ", e.what

proc step(count: var cint) {.cdecl.} =
  if count > 1: raise newException(ValueError, "through C++")
  inc count

proc stop(count: var cint) {.cdecl.} = raise newException(KeyError, "through C++")

guarded(step)
try: guarded(stop)
except KeyError as e: echo "caught ", e.msg
echo swallows(step), " ", getCurrentException() == nil

iterator attempts(): string {.closure.} =
  for kind in 0'i32 .. 1'i32:
    try:
      yield "before"
      fail(kind)
      yield "after"
    except OutOfRange: yield "failed"

for outcome in attempts(): echo outcome

proc emits(): int =
  if living < 0: raise newException(ValueError, "")
  {.emit: ["std::string local(\"four\");", result, " = local.size();"].}

echo emits()
fail(1)
