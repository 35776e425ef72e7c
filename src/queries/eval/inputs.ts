// The input that only compile-time code reads.
import { input } from "../../engine/api.ts";

/**
 * How the compiler was started, by name: `cwd`, `compilerExe`, `envNames`, and the settings of std/compilesettings
 * that do not affect checking. A list is joined by line breaks.
 */
export const invocation = input<string>("invocation");
