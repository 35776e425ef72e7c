// `dynlib` imports: each is a pointer that is filled before its module's code runs, or else at its first use.
import { Types } from "../../ir/builtin-types.ts";
import type { Emitted } from "../../ir/emitted.ts";
import { isStringLiteral, type Node, NodeKind, treeKey } from "../../ir/node.ts";
import { systemModule } from "../../ir/settings.ts";
import type { Sym } from "../../ir/symbol.ts";
import { runtime } from "./callees.ts";
import { stringValue } from "./constants.ts";
import { entityName, quote, symbolId } from "./names.ts";
import type { Output } from "./output.ts";
import { expressionFunction } from "./routines.ts";

/** `libfoo.so(|.1)` stands for `libfoo.so` and `libfoo.so.1`. */
export function libraryCandidates(pattern: string): string[] {
  const match = /^([^(]*)\(([^)]*)\)(.*)$/s.exec(pattern);
  return match ? match[2].split("|").flatMap((choice) => libraryCandidates(match[1] + choice + match[3])) : [pattern];
}

function constantText(n: Node): string | undefined {
  if (n.sym?.value) return constantText(n.sym.value);
  return isStringLiteral(n) ? n.text : n.kind === NodeKind.HiddenStdConv ? constantText(n.last) : undefined;
}

export function defineLibrary(out: Output, id: string, name: Node): Emitted {
  const pattern = constantText(name);
  const module = systemModule(out.settings);
  const [load, complain] = [runtime(out, "nimLoadLibrary"), runtime(out, "nimLoadLibraryError")];
  const computed =
    pattern === undefined ? expressionFunction(out, `${id}_name`, name.withType(Types.string), module) : "";
  const attempts =
    pattern === undefined
      ? `if(!handle){NS name=${id}_name();handle=${load}(name);if(!handle)${complain}(name);}`
      : libraryCandidates(pattern)
          .map((candidate) => `if(!handle)handle=${load}(${stringValue(out, candidate)});`)
          .join("") + `if(!handle)${complain}(${stringValue(out, pattern)});`;
  return out.define(id, module, [
    computed,
    `${out.linkage}void*${id}(void){static void*handle;${attempts}return handle;}\n`,
  ]);
}

/** A pointer to an imported routine or variable. */
export function loadedAddress(out: Output, sym: Sym): string {
  const id = out.need(symbolId(sym), { kind: "import", sym });
  return `(${id}?${id}:${id}_load())`;
}

export function defineImport(out: Output, id: string, sym: Sym): Emitted {
  const name = sym.external!.dynlib!;
  const library = out.need(entityName("library", treeKey(name)), { kind: "library", name });
  const address = `${runtime(out, "nimGetProcAddr")}(${library}(),${quote(sym.external!.name ?? sym.name)})`;
  let text = `${out.linkage}void*${id};${out.linkage}void*${id}_load(void){return ${id}=${address};}\n`;
  if (constantText(name) !== undefined)
    text += out.action({ id: `${id}_prepare`, module: sym.module, stage: "prepare" }, `${id}_load();`);
  return out.define(id, sym.module, text);
}
