discard """
  output: '''
kept 1 2
copy 3
'''
"""
# Assigning a place to itself calls no hook.
type
  Token = object
    id: int
  Wallet = object
    main: Token
    spare: seq[Token]

proc `=copy`(target: var Token, source: Token) =
  echo "copy ", source.id
  target.id = source.id

proc main() =
  var wallet = Wallet(main: Token(id: 1), spare: @[Token(id: 2), Token(id: 3)])
  wallet.main = wallet.main
  wallet.spare[0] = wallet.spare[0]
  echo "kept ", wallet.main.id, " ", wallet.spare[0].id
  wallet.spare[0] = wallet.spare[1]
  doAssert wallet.spare.len == 2

main()
