type Meters* = distinct float

proc `+`*(a, b: Meters): Meters {.borrow.}
proc toFeet*(m: Meters): float = m.float * 3.28
