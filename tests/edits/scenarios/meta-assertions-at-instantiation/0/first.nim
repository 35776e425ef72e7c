import guard

let early* = asserts(1)
