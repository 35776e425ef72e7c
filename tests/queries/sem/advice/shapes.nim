type Circle* = object
  radius*: float
  label: string

proc area*(c: Circle): float = 3.14 * c.radius * c.radius
proc perimeter(c: Circle): float {.used.} = 6.28 * c.radius
