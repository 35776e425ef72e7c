// Seeded changes to a text, of the kinds that typing, merging and a broken disk produce.

export class Random {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}

const TOKEN = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'|\w+|\s+|[=+\-*/<>@$~&%|!?^.:]+|[^]/g;

const WORDS = `addr and as asm bind block break case cast concept const continue converter defer discard distinct div do
  elif else end enum except export finally for from func if in include is isnot iterator let macro method mixin mod nil
  not object of or out proc ptr raise ref return static template try tuple type using var when while yield`.split(
  /\s+/,
);

const OPERANDS = [
  ...`int string float bool char void auto untyped typed typedesc seq array set range tuple object enum proc ref ptr nil
  result _ T true RootObj NimNode openArray varargs sink lent pointer cstring UncheckedArray Natural system echo len low
  high default sizeof typeof compiles new items inc static 0 -1 1.5 'c' "" [] @[] {} () {:} (1,) (a:1) 0..1 ^1 seq[void]
  array[0,int] set[int] 9223372036854775807 255'u8 1e400 proc() int|float static[int] typedesc[int] x.y x[] x() &x`.split(
    /\s+/,
  ),
  ...["var int", "ref ref int", "(discard)", "(block: 1)", "(proc () = discard)", "(if true: 1 else: 2)", "(return)"],
];

const PRAGMAS = `inline closure noreturn compileTime global importc exportc borrow pure packed union discardable gcsafe
  dirty inject gensym base varargs threadvar requiresInit positional keywordOnly error raises raises:[] size:1 align:3
  magic:"Echo" magic:"Array" push pop emit:1 deprecated:1 cast(gcsafe) effectsOf:x guard:x pragma:p line`.split(/\s+/);

const SIGNS = [
  ..."()[]{},;:=.*`\"'#\\\t\r\0\xff",
  "{.",
  ".}",
  '"""',
  "#[",
  "]#",
  "##",
  "..",
  "=>",
  "0x",
  "1_",
  "'\\",
  "\n",
  "\n  ",
];

type Mutation = (parts: string[], at: number, random: Random) => void;

const isWord = (token: string): boolean => /^[\w"']/.test(token);

function nearestWord(tokens: readonly string[], at: number): number {
  while (at < tokens.length - 1 && !isWord(tokens[at])) at++;
  return at;
}

/** Most of these leave the text well-formed, so that they reach the checker. */
const OF_MEANING: readonly Mutation[] = [
  (tokens, at, random) => (tokens[nearestWord(tokens, at)] = tokens[nearestWord(tokens, random.below(tokens.length))]),
  (tokens, at, random) => (tokens[nearestWord(tokens, at)] = random.pick(OPERANDS)),
  (tokens, at, random) => (tokens[nearestWord(tokens, at)] = random.pick(OPERANDS)),
  (tokens, at, random) => (tokens[nearestWord(tokens, at)] += ` {.${random.pick(PRAGMAS)}.} `),
  (tokens, at, random) => {
    const [other, word] = [random.pick(OPERANDS), nearestWord(tokens, at)];
    const own = tokens[word];
    tokens[word] = random.pick([
      `${own}[${other}]`,
      `${own}(${other})`,
      `${other}(${own})`,
      `${own}.${other}`,
      `${own}, ${other}`,
      `${own}[]`,
      `${own}()`,
    ]);
  },
  (tokens, at, random) => {
    const keyword = tokens.findIndex((token, i) => i >= at && WORDS.includes(token));
    if (keyword >= 0) tokens[keyword] = random.pick(WORDS);
  },
  (tokens, at) => {
    const open = tokens.findIndex((token, i) => i >= at && "([{".includes(token));
    const close = tokens.findIndex((token, i) => i > open && ")]}".includes(token));
    if (open >= 0 && close > open) tokens.splice(open + 1, close - open - 1);
  },
];

const OF_FORM: readonly Mutation[] = [
  (tokens, at) => tokens.splice(at, 1),
  (tokens, at) => tokens.splice(at, 0, tokens[at]),
  (tokens, at, random) => tokens.splice(at, 1 + random.below(12)),
  (tokens, at, random) => tokens.splice(at, random.below(2), random.pick(SIGNS)),
  (tokens, at, random) => tokens.splice(at, random.below(2), ` ${random.pick(WORDS)} `),
  (tokens, at, random) => tokens.splice(at, 0, String.fromCharCode(random.below(256))),
  (tokens, at, random) =>
    tokens.splice(at, 0, random.pick([...SIGNS, "not ", "@if a:\n"]).repeat(random.pick([3, 500]))),
  (tokens, at) => tokens.splice(at + 1),
];

const OF_LINES: readonly Mutation[] = [
  (lines, at) => lines.splice(at, 1),
  (lines, at, random) => lines.splice(at, 0, random.pick(lines)),
  (lines, at, random) => lines.splice(at, 0, /^ */.exec(lines[at])![0] + random.pick(lines).trimStart()),
  (lines, at, random) => (lines[at] = " ".repeat(random.below(7)) + lines[at].trimStart()),
];

function mutateOnce(text: string, random: Random, breaksForm: boolean): string {
  const ofLines = random.below(5) === 0;
  const parts = ofLines ? text.split(/(?<=\n)/) : (text.match(TOKEN) ?? [""]);
  random.pick(ofLines ? OF_LINES : breaksForm ? OF_FORM : OF_MEANING)(parts, random.below(parts.length), random);
  return parts.join("");
}

/** One to three changes. */
export function mutate(text: string, random: Random, breaksForm: boolean): string {
  for (let count = random.pick([1, 1, 1, 2, 3]); count > 0; count--) text = mutateOnce(text, random, breaksForm);
  return text;
}
