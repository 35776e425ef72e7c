// Hints. Each code is the name by which options and pragmas turn the hint on or off.
import { catalogue } from "./catalogue.ts";

export const Hints = catalogue("hint", {
  ConvFromXtoItselfNotNeeded: (type: string) => `conversion from ${type} to itself is pointless`,
  DuplicateModuleImport: (module: string) => `duplicate import of '${module}'`,
  ExpandMacro: (expansion: string) => `expanded macro: ${expansion}`,
  GlobalVar: () => "global variable declared here",
  Name: (written: string, wanted: string) => `'${written}' should be: '${wanted}'`,
  User: (text: string) => text,
  UserRaw: {
    candidates: (call: string) => `Non-matching candidates for ${call}`,
    concept: (type: string, concept: string) => `'${type}' does not match the concept '${concept}'`,
    compiles: (code: string) => `'${code}' does not compile`,
  },
  XCannotRaiseY: (routine: string, exception: string) => `'${routine}' cannot raise '${exception}'`,
  XDeclaredButNotUsed: (name: string) => `'${name}' is declared but not used`,
});
