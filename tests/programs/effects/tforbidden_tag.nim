discard """
  errormsg: "has an illegal effect: Disk"
  line: 10
"""
type
  Io = object of RootEffect
  Disk = object of Io
proc save() {.tags: [Disk].} = discard
proc run() {.forbids: [Io].} =
  save()
