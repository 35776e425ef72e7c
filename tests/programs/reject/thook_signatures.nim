discard """
  cmd: "nim check"
  errormsg: "signature for '=copy' must be"
  line: 13
  nimout: '''
thook_signatures.nim(14, 6) Error: signature for '=sink' must be
thook_signatures.nim(15, 6) Error: signature for '=dup' must be
thook_signatures.nim(16, 6) Error: signature for '=dup' must be
thook_signatures.nim(17, 6) Error: signature for '=trace' must be
'''
"""
type Handle = object
proc `=copy`(target: var Handle; source: int) = discard
proc `=sink`(target: var Handle; source: RootObj) = discard
proc `=dup`(source: Handle): int = discard
proc `=dup`(source: var Handle): Handle = discard
proc `=trace`(handle: var Handle; environment: int) = discard
