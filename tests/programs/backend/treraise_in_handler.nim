discard """
  matrix: "-d:useMalloc; --mm:refc"
  output: '''
first first first value first
true
'''
"""
# An exception stays the current one until its own handler ends, also if it is raised and caught again meanwhile.
proc again() = raise
proc kind(): string =
  try: raise
  except IOError: "io"
  except ValueError: "value"

proc main() =
  try: raise newException(ValueError, "first")
  except ValueError as caught:
    try: raise
    except ValueError: discard
    stdout.write getCurrentExceptionMsg(), " "
    try: again()
    except ValueError: discard
    stdout.write getCurrentExceptionMsg(), " "
    try: raise caught
    except ValueError: discard
    echo getCurrentExceptionMsg(), " ", kind(), " ", getCurrentExceptionMsg()
  echo getCurrentException() == nil
main()
