// The completion scripts for bash, zsh and fish. A value follows its option after a colon, in the same word.
import { COMMANDS, type Flag, FLAGS, type SHELLS } from "./flags.ts";

/** What follows the short options that take a value. */
const SHORT: Readonly<Record<string, Flag["value"]>> = {
  d: ["release", "danger", "ssl", "lto", "strip"],
  p: "DIR",
  o: "FILE",
};

const VALUED: readonly (readonly [string, Flag["value"]])[] = [
  ...Object.entries(SHORT).map(([letter, value]) => [`-${letter}`, value] as const),
  ...FLAGS.map(({ name, value }) => [`--${name}`, name === "define" ? SHORT.d : value] as const),
];

const spelled = ({ name, value }: Flag): string => `--${name}${value === "" ? "" : ":"}`;
const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const flagsFor = (command: string | undefined): Flag[] => FLAGS.filter((flag) => flag.command === command);
const OWN_FLAGS = [...new Set(FLAGS.flatMap(({ command }) => command ?? []))];
const WITH_WORDS = COMMANDS.filter(({ words }) => words);

const choices = (line: (option: string, words: string) => string): string =>
  VALUED.flatMap(([option, value]) => (typeof value === "string" ? [] : [line(option, value.join(" "))])).join("\n");

const taking = (placeholder: string, separator: string): string =>
  VALUED.flatMap(([option, value]) => (value === placeholder ? [option] : [])).join(separator);

const bash = (): string => `# Completion of nimq for bash.
_nimq() {
  # Bash ends a word at a colon, so the words are taken from the line itself.
  local line=\${COMP_LINE:0:COMP_POINT} word command= current before words
  current=\${line##*[[:space:]]}
  read -ra before <<<"\${line%"$current"}"
  for word in "\${before[@]:1}"; do [[ $word == -* || -n $command ]] || command=$word; done
  COMPREPLY=()
  case $current in
    -*[:=]*)
      local option=\${current%%[:=]*} value=\${current#*[:=]}
      case $option in
${choices((option, words) => `        ${option}) words="${words}" ;;`)}
        ${taking("DIR", " | ")}) compopt -o filenames 2>/dev/null; mapfile -t COMPREPLY < <(compgen -d -- "$value") ;;
        ${taking("FILE", " | ")}) compopt -o filenames 2>/dev/null; mapfile -t COMPREPLY < <(compgen -f -- "$value") ;;
      esac
      [[ -z $words ]] || mapfile -t COMPREPLY < <(compgen -W "$words" -- "$value")
      word=\${current%"$value"}
      [[ $COMP_WORDBREAKS == *"\${word: -1}"* ]] || COMPREPLY=("\${COMPREPLY[@]/#/$word}")
      return ;;
    -*)
      words="${flagsFor(undefined).map(spelled).join(" ")}"
      case $command in
${OWN_FLAGS.map((name) => `        ${name}) words+=" ${flagsFor(name).map(spelled).join(" ")}" ;;`).join("\n")}
      esac ;;
    *)
      case $command in
        "") words="${COMMANDS.map(({ name }) => name).join(" ")}" ;;
${WITH_WORDS.map(({ name, words }) => `        ${name}) words="${words!.join(" ")}" ;;`).join("\n")}
        *)
          compopt -o filenames 2>/dev/null
          mapfile -t COMPREPLY < <(compgen -d -- "$current"; compgen -f -- "$current" | grep -E '\\.(nims?|md|rst)$')
          return ;;
      esac ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  [[ \${COMPREPLY[0]} != *: ]] || compopt -o nospace 2>/dev/null
  return 0
}
complete -F _nimq nimq`;

const described = (flags: readonly Flag[], hasValue: boolean): string =>
  flags
    .flatMap((flag) => ((flag.value !== "") === hasValue ? [quoted(`--${flag.name}:${flag.meaning}`)] : []))
    .join(" ");

const zsh = (): string => `#compdef nimq
_nimq() {
  local word command
  local -a plain valued names
  for word in "\${(@)words[2,CURRENT-1]}"; do [[ $word == -* || -n $command ]] || command=$word; done
  if [[ $PREFIX == -*[:=]* ]]; then
    local option=\${PREFIX%%[:=]*}
    compset -P 1 '*[:=]'
    case $option in
${choices((option, words) => `      ${option}) compadd -- ${words} ;;`)}
      ${taking("DIR", " | ")}) _files -/ ;;
      ${taking("FILE", " | ")}) _files ;;
    esac
  elif [[ $PREFIX == -* ]]; then
    plain=(${described(flagsFor(undefined), false)})
    valued=(${described(flagsFor(undefined), true)})
    case $command in
${OWN_FLAGS.map((name) => `      ${name}) plain+=(${described(flagsFor(name), false)}); valued+=(${described(flagsFor(name), true)}) ;;`).join("\n")}
    esac
    _describe option plain -- valued -S :
  else
    case $command in
      "")
        names=(${COMMANDS.map(({ name, meaning }) => quoted(`${name}:${meaning}`)).join(" ")})
        _describe command names ;;
${WITH_WORDS.map(({ name, words }) => `      ${name}) compadd -- ${words!.join(" ")} ;;`).join("\n")}
      *) _files -g '*.(nim|nims|md|rst)' ;;
    esac
  fi
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _nimq "$@"; else compdef _nimq nimq; fi`;

const fishLines = (rows: readonly (readonly [string, string])[]): string =>
  `printf '%s\\t%s\\n' ${rows.flat().map(quoted).join(" ")}`;
const fishFlags = (command: string | undefined): string =>
  fishLines(flagsFor(command).map((flag) => [spelled(flag), flag.meaning]));

const fish = (): string => `# Completion of nimq for fish.
function __nimq_candidates
  set -l current (commandline -ct)
  set -l command (string match -v -- '-*' (commandline -opc)[2..-1])[1]
  if set -l parts (string match -r -- '^((-[^:=]*)[:=])(.*)' $current)
    set -l value "$parts[4]"
    begin
      switch $parts[3]
${choices((option, words) => `        case '${option}'; printf '%s\\n' ${words}`)}
        case ${taking("DIR", " ")}; for path in $value*/; echo $path; end
        case ${taking("FILE", " ")}; for path in $value*; test -d $path; and echo $path/; or echo $path; end
      end
    end | while read -l word; printf '%s%s\\n' $parts[2] $word; end
  else if string match -q -- '-*' $current
    ${fishFlags(undefined)}
    switch "$command"
${OWN_FLAGS.map((name) => `      case ${name}; ${fishFlags(name)}`).join("\n")}
    end
  else
    switch "$command"
      case ''; ${fishLines(COMMANDS.map(({ name, meaning }) => [name, meaning]))}
${WITH_WORDS.map(({ name, words }) => `      case ${name}; printf '%s\\n' ${words!.join(" ")}`).join("\n")}
      case '*'; for path in $current*/ $current*.{nim,nims,md,rst}; echo $path; end
    end
  end
end
complete -c nimq -f -a '(__nimq_candidates)'`;

export const COMPLETION_SCRIPTS: Readonly<Record<(typeof SHELLS)[number], () => string>> = { bash, zsh, fish };
