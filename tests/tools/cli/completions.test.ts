// The completion scripts, in the real shells.
import assert from "node:assert/strict";
import { test } from "node:test";
import { execute, Project, unlessInstalled } from "../../support/nimq.ts";

const project = new Project({ "src/app.nim": "", "src/app.o": "", "notes.txt": "" });

/** Each prints the candidates for the line `$LINE`, one a line. */
const DRIVERS: Record<string, string> = {
  bash: `source ./script
    COMP_WORDBREAKS=" " COMP_LINE=$LINE COMP_POINT=\${#LINE}
    _nimq
    printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: 'source ./script; complete -C "$LINE"',
  // Zsh completes only on a terminal. There each candidate is inserted, and the line is given to a function.
  zsh: `zmodload zsh/zpty
    zpty shell zsh -fi
    zpty -w shell 'autoload compinit; compinit -Du; source ./script; nimq() { print -l -- "$@" >found; exit }'
    zpty -w shell 'zle -C all complete-word _generic; bindkey "^T" all'
    zpty -w shell 'zstyle ":completion:all:*" completer _all_matches _complete; zstyle ":completion:all:*" insert true'
    zpty -w shell "$LINE"$'\\C-T'
    zpty -r shell >/dev/null
    tail -n +\${#\${(z):-\${LINE}x}[2,-1]} found`,
};

const EXPECTED: Record<string, string[]> = {
  "nimq --hints:off c": ["c", "cache", "check", "completions", "cpp", "ctags"],
  "nimq w": ["watch", "why"],
  "nimq inspect --format:y": ["--format:yaml"],
  "nimq c --mm:a": ["--mm:arc", "--mm:atomicArc"],
  "nimq c --nimc": ["--nimcache"],
  "nimq test --cha": ["--changed"],
  "nimq cache c": ["check", "clear"],
  "nimq c src/": ["src/app.nim"],
  "nimq c --path:s": ["--path:src"],
};

for (const [shell, driver] of Object.entries(DRIVERS)) {
  test(`${shell} completes commands, options, values and files`, { skip: unlessInstalled(shell) }, async () => {
    project.write({ script: Buffer.from((await project.nimq("completions", shell)).stdout) });
    for (const [line, expected] of Object.entries(EXPECTED)) {
      const env = { LINE: line, HOME: project.dir, XDG_CONFIG_HOME: project.dir };
      const { output } = await execute(shell, ["-c", driver], { cwd: project.dir, env });
      // Fish also offers what holds the letters further on.
      const found = output.split("\n").map((each) => each.replace(/[:/]?(\t.*)?$/, ""));
      const fitting = shell === "fish" ? found.filter((word) => word.startsWith(line.split(" ").at(-1)!)) : found;
      assert.deepEqual(fitting.sort(), expected, `${line}: ${output}`);
    }
  });
}

test("another shell is refused", async () => {
  assert.equal(
    (await project.nimq("completions", "csh")).output,
    "Error: nimq completions takes one of bash, zsh, fish",
  );
});
