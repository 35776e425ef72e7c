// The kinds of token, and the keywords that spell some of them.

export enum Token {
  /** Text that is no token. No rule accepts it, so the parser stops there and reports the lexer's complaint. */
  Invalid,
  End,
  Comment,
  Name,
  // Keywords, from `Addr` to `Yield`.
  Addr,
  And,
  As,
  Asm,
  Bind,
  Block,
  Break,
  Case,
  Cast,
  Concept,
  Const,
  Continue,
  Converter,
  Defer,
  Discard,
  Distinct,
  Div,
  Do,
  Elif,
  Else,
  EndKeyword,
  Enum,
  Except,
  Export,
  Finally,
  For,
  From,
  Func,
  If,
  Import,
  In,
  Include,
  Interface,
  Is,
  Isnot,
  Iterator,
  Let,
  Macro,
  Method,
  Mixin,
  Mod,
  Nil,
  Not,
  Notin,
  Object,
  Of,
  Or,
  Out,
  Proc,
  Ptr,
  Raise,
  Ref,
  Return,
  Shl,
  Shr,
  Static,
  Template,
  Try,
  Tuple,
  Type,
  Using,
  Var,
  When,
  While,
  Xor,
  Yield,
  /** A number, character or string. */
  Literal,
  /** A number with a user-defined suffix. */
  CustomNumber,
  /** A string that touches the identifier before it. */
  AttachedString,
  // What may be glued into one name between backticks, from `ParenOpen` to `Operator`.
  ParenOpen,
  ParenClose,
  BracketOpen,
  BracketClose,
  BraceOpen,
  BraceClose,
  PragmaOpen,
  PragmaClose,
  /** One of `[.`, `.]`, `(.` and `.)`, which no rule uses. */
  DottedBracket,
  Equals,
  Dot,
  Operator,
  BracketColon,
  Comma,
  Semicolon,
  Colon,
  DoubleColon,
  Backtick,
}

export const isKeyword = (token: Token): boolean => token >= Token.Addr && token <= Token.Yield;

export const KEYWORDS = new Map<string, Token>();
for (let token: Token = Token.Addr; isKeyword(token); token++) {
  KEYWORDS.set(token === Token.EndKeyword ? "end" : Token[token].toLowerCase(), token);
}

/** A set of tokens that costs one array read to test. */
export function tokenSet(...tokens: Token[]): Uint8Array {
  const members = new Uint8Array(Token.Backtick + 1);
  for (const token of tokens) members[token] = 1;
  return members;
}

export const OPENERS = tokenSet(
  Token.ParenOpen,
  Token.BracketOpen,
  Token.BraceOpen,
  Token.PragmaOpen,
  Token.BracketColon,
);
export const CLOSERS = tokenSet(Token.ParenClose, Token.BracketClose, Token.BraceClose, Token.PragmaClose);
