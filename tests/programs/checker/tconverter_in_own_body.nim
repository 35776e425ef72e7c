discard """
  output: "3 bytes"
"""
# A converter does not apply by itself in its own body.
type Size = distinct int64
converter toNumber(size: Size): int64 = int64(size)
converter toText(size: Size): string = system.`$`(size) & " bytes"
let text: string = Size(3)
echo text
