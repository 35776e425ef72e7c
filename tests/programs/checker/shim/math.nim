import std/math

proc root*(x: float): float = math.sqrt(x)
