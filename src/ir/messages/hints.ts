// Hints. Each code is the name by which options and pragmas turn the hint on or off.
import { catalogue } from "./catalogue.ts";

export const Hints = catalogue("hint", {
  DuplicateModuleImport: (module: string) => `duplicate import of '${module}'`,
  ExpandMacro: (expansion: string) => `expanded macro: ${expansion}`,
  User: (text: string) => text,
  XCannotRaiseY: (routine: string, exception: string) => `'${routine}' cannot raise '${exception}'`,
});
