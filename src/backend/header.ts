// The file of `--header`: it declares what the program exports to C, with the types that those declarations name.
import { type Context, type Rule, step, stepRule } from "../engine/api.ts";
import { digest } from "../ir/names.ts";
import { ALL, exportedToC, headerText } from "../queries/catalog.ts";
import { symbolId } from "./c/names.ts";
import { builtinDeclaration, Output } from "./c/output.ts";
import { declarations } from "./facts.ts";
import { headerPrelude, threadLocal } from "./prelude.ts";

export const assembleHeader = step<undefined>("assembleHeader");

function declarationsFor(cx: Context, ids: readonly string[]): { headers: string; others: string } {
  const [seen, texts] = [new Set<string>(), { headers: "", others: "" }];
  const write = (id: string): void => {
    const declaration = seen.has(id) ? undefined : (builtinDeclaration(id) ?? cx.latest(declarations, id));
    seen.add(id);
    declaration?.needs.forEach(write);
    if (!declaration) return;
    // Two programs may both have the type.
    const guard = declaration.isType && !builtinDeclaration(id) && `NIM_TYPE_${id}`;
    const text = guard ? `#ifndef ${guard}\n#define ${guard}\n${declaration.text}#endif\n` : declaration.text;
    texts[declaration.isHeader ? "headers" : "others"] +=
      declaration.isType || declaration.isHeader ? text : text && `NIM_BEGIN_C ${text}NIM_END_C\n`;
  };
  ids.forEach(write);
  return texts;
}

const C_LINKAGE = `#ifndef NIM_BEGIN_C
#ifdef __cplusplus
#define NIM_BEGIN_C extern "C"{
#define NIM_END_C }
#else
#define NIM_BEGIN_C
#define NIM_END_C
#endif
#endif
`;

export const headerRule: Rule = stepRule(assembleHeader, (cx) => {
  const { settings, code, types } = new Output(cx);
  const { headers, others } = declarationsFor(cx, cx.facts(exportedToC, ALL).map(symbolId));
  const prefix = code.switches.nimmainprefix ?? "";
  const threads = threadLocal(settings).startsWith("Q_") ? "#define Q_THREAD __thread\n" : "";
  const entries = `NIM_BEGIN_C void ${prefix}NimMain(void);void ${prefix}NimDestroyGlobals(void);NIM_END_C\n`;
  const body = headerPrelude(settings, types.target) + C_LINKAGE + threads + headers + others + entries;
  const guard = `NIM_HEADER_${digest(body)}`;
  cx.publish(headerText, ALL, `#ifndef ${guard}\n#define ${guard}\n${body}#endif\n`);
});
