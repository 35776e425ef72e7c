// The input that only compile-time code reads.
import { input } from "../../engine/api.ts";

/**
 * How the compiler was started, by name: `cwd`, `compilerExe`, `envNames`, `mathLibrary` (which tells one
 * installed version from another), and the settings of std/compilesettings that do not affect checking. A list is joined by line breaks.
 */
export const invocation = input<string>("invocation");
