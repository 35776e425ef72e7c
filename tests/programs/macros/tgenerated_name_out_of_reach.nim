discard """
  output: '''
true false
'''
"""
import std/macros

var noted {.compileTime.}: string

macro note(variable: typed) = noted = $variable

macro isVisible(_: typed): bool = newCall(ident"compiles", ident noted)

template withHidden(body: untyped) =
  var hidden {.used.} = 1
  note hidden
  body

block:
  proc elsewhere(T: type): bool =
    isVisible(0)
  proc asker() =
    withHidden:
      echo isVisible(0), " ", elsewhere(int)
  asker()
