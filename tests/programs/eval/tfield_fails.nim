discard """
  errormsg: "field 'text' is not accessible for type 'Token' using 'isWord = false'"
  line: 9
"""
type Token = object
  case isWord: bool
  of true: text: string
  of false: number: int
proc textOf(token: Token): string = token.text
const text = textOf(Token(isWord: false))
