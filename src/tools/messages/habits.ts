// What people write out of habit from other languages, or by a common slip, and what Nim wants in its place.

export interface Habit {
  /** The error that it leads to, matched against the code and then the message. */
  readonly error: RegExp;
  /** Matched against a line without its strings and comments. */
  readonly line: RegExp;
  readonly cause: string;
  /** The title, and the text in place of the match, where `$1` stands for a group. */
  readonly fix?: readonly [string, string];
  /** The module that the fix needs. */
  readonly needs?: string;
  /** The error may lie on a later line, as in the block that it opens. */
  readonly isHeader?: boolean;
  /** A token is missing at the end of a line. The error stays at the next token, where Nim reports it. */
  readonly endsLine?: boolean;
  /** It gives way to a fix that the checker has found. */
  readonly yields?: boolean;
}

const ANY = /^/;
const SYNTAX = /^Syntax /;
const ROUTINE = "(?:proc|func|method|iterator|template|macro|converter)";
const TYPED = String.raw`\w+(?:, ?\w+)*: ?\w+(?:\[[\w[\], ]*\])?`;
const PARAMETERS = String.raw`\((?:${TYPED}(?:, ?${TYPED})*)?\)`;

const undeclared = (names: string): RegExp => new RegExp(`^Undeclared .*'(${names})'$`);
const misread = (names: string): RegExp => new RegExp(`^Syntax |${undeclared(names).source}`);
const pattern = (parts: TemplateStringsArray, ...values: string[]): RegExp => new RegExp(String.raw(parts, ...values));
const write = (text: string, shown = text.trim()): Habit["fix"] => [`write '${shown}'`, text];

function habit(error: RegExp, line: RegExp, cause: string, fix?: Habit["fix"], more?: Partial<Habit>): Habit {
  return { error, line, cause, fix, ...more };
}

const header = (...parts: Parameters<typeof habit>): Habit => ({ ...habit(...parts), isHeader: true });

function declarations(): Habit[] {
  const routine = "a routine is declared with 'proc', as in 'proc name(x: int): int ='";
  const variable = "a variable is declared with 'var', or with 'let' if it never changes";
  const object = "a type with fields is declared as 'type Name = object', or as a 'ref object'";
  return [
    habit(
      misread("def"),
      pattern`(?<=^ *)def (\w+${PARAMETERS}) ?-> ?((?!None)\w[\w[\], ]*):$`,
      routine,
      write("proc $1: $2 ="),
    ),
    habit(misread("def"), pattern`(?<=^ *)def (\w+${PARAMETERS})(?: ?-> ?None)?:$`, routine, write("proc $1 =")),
    header(misread("def|fn|fun|function|pub|async"), /(?<=^ *)(?:pub |async )*(?:def|fn|fun|function) \w+/, routine),
    header(misread("class|struct|impl|pub"), /(?<=^ *)(?:pub )?(?:class|struct|impl) \w+/, object),
    habit(misread("struct|class"), /(?<== )(?:struct|class)$/, object, write("object")),
    header(SYNTAX, /(?<=^ *)type \w+ (?:struct|interface)\b/, object),
    header(ANY, /^enum \w+/, "an enum is declared as 'type Name = enum a, b'"),
    habit(
      misread("use|package|require"),
      /^(?:use|package|require) \S/,
      "a module is named by its file, and is used with 'import', as in 'import std/tables'",
    ),
    habit(ANY, /^from (\S+) import \*$/, "'import' brings in all that a module exports", write("import $1")),
    habit(SYNTAX, /\blet mut (?=\w)/, variable, write("var ")),
    habit(misread(":="), /(?<=^ *)(\w+) ?:= ?/, variable, write("var $1 = ")),
    habit(misread(":="), /(?<=^ *)(\w+(?:, ?\w+)+) ?:= ?(?=\w+\(.*\)$)/, variable, write("var ($1) = ")),
    habit(ANY, /(?<=^ *)(?:int|float|bool|string|char) \w+ ?= /, variable),
    habit(
      SYNTAX,
      /\b(?:let|var|const) (?:addr|block|end|from|func|in|is|method|mod|object|out|proc|ptr|ref|static|template|type|using)\b(?= ?[:=])/,
      "a keyword cannot be a name, unless it stands in backticks",
    ),
    habit(SYNTAX, pattern`(?<=^ *${ROUTINE} .*\)) ?-> ?(?=.* =)`, "a result type follows a ':'", write(": ")),
    header(
      ANY,
      pattern`(?<=^ *${ROUTINE} .*\)(?:: ?[\w[\], ]+)?(?: \{\..*\.\})?):$`,
      "the body of a routine follows '=', not ':'",
      write(" ="),
    ),
    habit(
      /^Syntax .*forgot a '='/,
      pattern`(?<=^ *${ROUTINE} .*[\w)\]}])$`,
      "a '=' is missing at the end of this line",
      write(" ="),
      { endsLine: true },
    ),
    habit(
      /^Syntax (':' or '=' expected|expected: '\)')/,
      /(?<=(?:^ *(?:var |let )?|^ *(?:proc|func) .*[(,;] ?)(?!(?:var|let|proc|func|echo)\b)\w+\*?) (?=[A-Za-z][\w[\]]*(?:[,;)]| =|$))/g,
      "a ':' stands between a name and its type",
      write(": "),
    ),
    habit(
      SYNTAX,
      /(?<=^ *)(\w+(?:, ?\w+)+) = (\w+(?:, ?\w+)+)$/,
      "several values are assigned at once in parentheses",
      write("($1) = ($2)"),
    ),
    habit(/^ParameterWithoutType /, /\(/, "each parameter is written with its type, as in 'name: string'"),
    habit(
      /^UninferredElementType /,
      /(?<== )@\[\]$/,
      "an empty seq needs its element type, as in 'var names: seq[string]'",
    ),
  ];
}

function types(): Habit[] {
  const generic = "generic arguments stand in square brackets";
  const absent = "'none' needs the type of the value that is absent, as in 'none(int)'";
  const parsing = "a conversion does not read a number from text";
  const needs = "std/strutils";
  return [
    habit(ANY, /(?<=\w: ?)\[\](\w+)/, "a list is a 'seq[T]'", write("seq[$1]")),
    header(ANY, /(?<=\w: ?)(?:seq|Vec|List)<(\w+)>/, generic, write("seq[$1]")),
    header(ANY, /(?<=\w: ?)([A-Z]\w*)<(\w+(?:, ?\w+)*)>/, generic, write("$1[$2]")),
    habit(ANY, /(?<=\w: )&mut /g, "a parameter that the routine may change is a 'var' parameter", write("var ")),
    habit(/^Ambiguous .*'none'/, /(?<=: ?)Option\[(.*)\] = none$/, absent, write("Option[$1] = none($1)", "none($1)")),
    habit(/^Ambiguous .*'none'/, /\bnone\b(?![([])/, absent),
    habit(/^TypeMismatch .*got 'string' but expected 'int'/, /\bint(?=\()/, parsing, write("parseInt"), { needs }),
    habit(/^TypeMismatch .*got 'string' but expected 'float'/, /\bfloat(?=\()/, parsing, write("parseFloat"), {
      needs,
    }),
    habit(
      /^TypeMismatch .*got '(u?int|float|bool|char)\d*' but expected 'string'/,
      /\bstring(?=\()/,
      "'$' turns a value into a string",
      write("$"),
    ),
    habit(undeclared("as"), /\bas \w/, "a conversion is written like a call, as in 'float(x)'"),
  ];
}

function statements(): Habit[] {
  const [branch, comment] = ["a further condition follows 'elif'", "a comment starts with '#'"];
  const conditional = "a conditional expression starts with 'if'";
  const counting = "a loop counts over a range, as in 'for i in 0 ..< n:'";
  return [
    header(SYNTAX, /\bfor \(?(?:\w+ )?\w+ ?:?= ?[^;]*;/, counting),
    header(
      misread("match|switch"),
      /(?<=^ *)(?:match|switch)\b.*[:{]$/,
      "a choice among values is written with 'case', and a line 'of label:' for each",
    ),
    header(
      ANY,
      pattern`(?<=^[ }]*(?:if|elif|else|while|for|try|loop|${ROUTINE})\b(?:.*[\w)\]"'])?)(?<!\b(?:in|notin|of|and|or)) \{$`,
      "a block is not in braces: it is indented, after a ':' or a routine's '='",
    ),
    habit(SYNTAX, /\belse if\b/, branch, write("elif")),
    habit(misread("elseif|elsif"), /(?<=^ *)else?if\b/, branch, write("elif")),
    habit(SYNTAX, /(?<=^ *(?:if|elif|while) [^(:]*) = /, "'=' assigns, and '==' compares", write(" == ")),
    habit(SYNTAX, /(?<=[\w)\]"'] )not in\b/, "the opposite of 'in' is 'notin'", write("notin")),
    habit(
      SYNTAX,
      /\[.* for \w+(?:, ?\w+)* in /,
      "there are no comprehensions: 'collect' of std/sugar gathers the values of a loop",
    ),
    habit(SYNTAX, /(?<=(?: =|\breturn) )(\S.*?) if (.+?) else (.+)$/, conditional, write("if $2: $1 else: $3")),
    habit(misread("\\?"), /(?<=(?: =|\breturn) )(\S.*?) \? (.+?) : (.+)$/, conditional, write("if $1: $2 else: $3")),
    habit(
      /^Syntax expected: ':'/,
      /(?<=^ *(?:if|elif|else|while|for|of|try|except|finally|block|when)\b[^:]*)$/,
      "a ':' is missing at the end of this line",
      write(":"),
      { endsLine: true },
    ),
    habit(undeclared("loop"), /(?<=^ *)loop(?=:)/, "an endless loop is 'while true'", write("while true")),
    habit(undeclared("pass"), /(?<=^ *|[:=] )pass$/, "the statement that does nothing is 'discard'", write("discard")),
    habit(
      misread("catch"),
      /(?<=^ *)catch\b/,
      "an exception is handled with 'except', as in 'except ValueError as e:'",
    ),
    habit(misread("throw"), /(?<=^ *)throw /, "an exception is raised as in 'raise newException(ValueError, message)'"),
    habit(
      /^TypeMismatch .*got 'string' but/,
      /(?<=\braise )(?!new)(\w+)\(/,
      "an exception with a message is made by 'newException'",
      write("newException($1, ", "newException($1, ...)"),
    ),
    habit(
      undeclared("with"),
      /(?<=^ *)with .* as \w+:/,
      "a file is closed at the end of its block by 'defer: file.close()'",
    ),
    habit(/^TypeMismatch .*expected 'range'/, /(?<=\bin )range\(([^,]+)\)(?=:)/, counting, write("0 ..< $1")),
    habit(/^ConversionArgumentCount /, /(?<=\bin )range\(([^,]+), ?([^,]+)\)(?=:)/, counting, write("$1 ..< $2")),
    habit(/^ConversionArgumentCount /, /\bin range\(/, "a loop counts in steps with 'countup' or 'countdown'"),
    header(misread("\\+\\+"), /(?<=^ *)([\w.[\]]+)\+\+$/, "there is no '++': 'inc' adds one", write("inc $1")),
    header(misread("--"), /(?<=^ *)([\w.[\]]+)--$/, "there is no '--': 'dec' takes one away", write("dec $1")),
    habit(ANY, /(?<=^ *)\/\/+/, comment, write("#")),
    habit(misread("//"), /(?<= )\/\/(?= ?[A-Za-z])/, comment, write("#"), { yields: true }),
    header(ANY, /(?<=^ *)\/\*/, "a comment of several lines stands between '#[' and ']#'"),
  ];
}

function expressions(): Habit[] {
  const logic = "conditions are combined with 'and', 'or' and 'not'";
  const slice = "a slice is a range in the brackets, as in 'x[1 ..< 3]'";
  const inBrackets = /^(Syntax|InvalidExpression) /;
  return [
    habit(misread("&&"), /(?<= )&&(?= )/g, logic, write("and")),
    habit(/^(IteratorOutsideLoop .*'\|\|'|NoMatchingOverload )/, /(?<=(?<!\bfor .*) )\|\|(?= )/g, logic, write("or")),
    habit(misread("!"), /\bvec!(?=\[)/, "a seq is written '@[1, 2]'", write("@")),
    habit(
      misread("!|fmt|console|System"),
      /\b(?:e?print(?:ln)?!|fmt\.Print\w*|console\.log|System\.out)/,
      "'echo' prints its arguments, and then a line break",
    ),
    habit(undeclared("!"), /(?<=[ (])!(?=[\w(])/g, logic, write("not ")),
    habit(
      /^Syntax (missing closing '|invalid character)/,
      /(?<!\w)'([^'"]{2,}|)'/g,
      "a string stands in double quotes; single ones hold one character",
      write('"$1"'),
    ),
    habit(undeclared("f"), /\bf(?=")/, "a string with fields is made by 'fmt' of std/strformat", write("fmt"), {
      needs: "std/strformat",
    }),
    habit(
      misread("lambda"),
      /\blambda\b[\w, ]*:/,
      "an anonymous routine is written 'proc (x: int): int = x * 2', or with '=>' of std/sugar",
    ),
    habit(SYNTAX, /\b\w+::new\(/, "an object is constructed as in 'Point(x: 1)', and a container starts out empty"),
    habit(SYNTAX, /(?<=\w)::(?=[A-Za-z])/g, "a name is qualified with '.'", write(".")),
    habit(inBrackets, /(?<=[\w)\]]\[)([\w. +]+?) ?: ?([\w. +]+)(?=\])/, slice, write("$1 ..< $2")),
    habit(inBrackets, /(?<=[\w)\]]\[)([\w.]+):(?=\])/, slice, write("$1 .. ^1")),
    habit(inBrackets, /(?<=[\w)\]]\[)[\w. +-]*:[\w. :+-]*(?=\])/, slice),
    habit(
      /^IndexOutOfBounds index -/,
      /(?<=\[)-(\d+)(?=\])/,
      "'^1' is the last index, and '^2' the one before it",
      write("^$1"),
    ),
    habit(
      undeclared("to_?[sS]tring"),
      /(?<![\w.)\]"])([\w.]+)\.to_?[sS]tring\(\)(?![.[])/,
      "'$' turns a value into a string",
      write("$$1"),
    ),
    habit(
      /^(EqualsInConstruction|PositionalConstruction) /,
      /(?<=\b[A-Z][\w[\]]*\((?:[^()]*, ?)?\w+) ?= ?(?!=)/g,
      "in a constructor, a ':' stands between a field and its value",
      write(": "),
    ),
    habit(
      /^IteratorOutsideLoop /,
      /(?<=(?: =|\becho) )([\w.]+(?:\([^()]*\))?)$/,
      "'toSeq' of std/sequtils gathers what an iterator yields",
      write("toSeq($1)"),
      { needs: "std/sequtils" },
    ),
    habit(ANY, /(?<== )[A-Z]\w* ?\{ ?\w+:/, "an object is constructed in parentheses, as in 'Point(x: 1)'"),
  ];
}

/** The first that matches counts. A function, so that a build without errors never makes the table. */
export const habits = (): Habit[] => [...declarations(), ...types(), ...statements(), ...expressions()];
