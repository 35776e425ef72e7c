discard """
  output: '''
string cstring
3 ab
'''
"""
# A template's static argument is not converted: a string given for a `cstring` is still a string.
template kind(x: static[cstring]): string = $typeof(x)
echo kind("a"), " ", kind(cstring"a")

proc length(x: string): int = x.len
proc text(x: cstring): string = $x
template both(x: static[cstring]) = echo length(x & "c"), " ", text(x)
both("ab")
