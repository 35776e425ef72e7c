# flags: --styleCheck:hint
import std/strutils

type Entry = object
  line_count: int #! Hint: 'line_count' should be: 'lineCount'
  id: int
const MAX_SIZE = 3
var Total = MAX_SIZE #! Hint: 'Total' should be: 'total'
proc read_all(file_name: string) = #! Hint: 'read_all' should be: 'readAll'
  echo file_name.to_upper_ascii #! Hint: 'to_upper_ascii' should be: 'toUpperAscii'
proc c_puts(text: cstring) {.importc: "puts".}
echo Entry().iD #! Hint: 'iD' should be: 'id'
read_all("a")
c_puts($Total)
