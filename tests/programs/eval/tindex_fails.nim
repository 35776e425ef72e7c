discard """
  errormsg: "index 4 not in 1 .. 3"
  line: 7
"""
proc pick(i: int): char =
  let letters: array[1..3, char] = ['a', 'b', 'c']
  letters[i]
const letter = pick(4)
