// The arguments of a /bin/sh that runs a command once this process has ended, however that happened.

/** Its standard input must be a pipe from this process. Kill it when it is no longer needed. */
export const guardArguments = (...command: string[]): string[] => ["-c", 'read -r _; "$@"', "guard", ...command];
