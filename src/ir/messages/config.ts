// Errors in switches and configuration files.
import { catalogue } from "./catalogue.ts";

export const ConfigErrors = catalogue("error", {
  ConfigEndExpected: () => "expected @end",
  ConfigIfExpected: () => "expected @if",
  ConfigNameExpected: (found: string) => `expected identifier, but got: ${found}`,
  ConfigUnclosedBracket: () => "expected closing ']'",
  ConfigUnclosedParenthesis: () => "expected closing ')'",
  InvalidSwitchValue: {
    choice: (option: string, expected: string, given: string) =>
      `${option} takes one of ${expected}, but '${given}' was given`,
    number: (option: string, given: string) => `${option} takes a number, but '${given}' was given`,
    path: (path: string) => `invalid path: ${path}`,
    allOn: () => "only 'all:off' is supported",
  },
  SwitchNeedsValue: (option: string) => `argument for command line option expected: '${option}'`,
  UnknownDirective: (directive: string) => `invalid directive: '${directive}'`,
  UnknownSwitch: (option: string) => `invalid command line option: '${option}'`,
});
