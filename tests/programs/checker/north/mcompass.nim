const hidden = 7
proc heading*(): string = "north"
template lamp*: string = "lit"
macro lamp*(colour: string): untyped = colour
proc range*() = discard
