import guard

{.push assertions: off.}
let early* = asserts(1)
{.pop.}
