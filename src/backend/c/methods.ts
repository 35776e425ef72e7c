// Dispatchers: one function per base method, which tests the overrides from the most derived down.
import { isMutableView } from "../../ir/builtin-types.ts";
import type { Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { methodBase, methods } from "../../queries/catalog.ts";
import type { Callee } from "../facts.ts";
import { addressing, calleeOf, definedSymbol, parameterList, parameterTypes, resultType, runtime } from "./callees.ts";
import { entityName } from "./names.ts";
import type { Output } from "./output.ts";
import { isInstance } from "./type-info.ts";
import { returnsByAddress, typeInfoStruct } from "./types.ts";

const baseMethod = (out: Output, key: string): Sym => out.cx.probe(definedSymbol, key) ?? out.cx.facts(methods, key)[0];

function headingOf(out: Output, id: string, { type, params }: Sym): string {
  const types = parameterTypes(out, type, addressing(out, type, params));
  return `${resultType(out, type)} ${id}${parameterList(types.map((c, i) => c && `${c} p${i}`))}`;
}

export function dispatcherOf(out: Output, method: Sym): Callee {
  const base = out.cx.latest(methodBase, method.key) ?? method.key;
  const id = entityName("dispatch", base);
  return out.claim(id, { kind: "dispatcher", base }, () => {
    const sym = baseMethod(out, base);
    return {
      text: `${headingOf(out, id, sym)};\n`,
      callee: {
        name: id,
        raises: true,
        byAddress: addressing(out, sym.type, sym.params),
        fillsResult: returnsByAddress(out, sym.type),
      },
    };
  }).callee!;
}

/** The object type that a parameter dispatches on, if any. */
function receiverType(out: Output, parameter: Type): Type | undefined {
  const type = out.types.plain(parameter);
  const object = type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr ? out.types.plain(type.elem) : type;
  return out.types.hasHeader(object) ? object : undefined;
}

export function defineDispatcher(out: Output, id: string, key: string): void {
  const base = baseMethod(out, key);
  const parameters = base.type.kids.slice(1);
  const receivers = parameters.flatMap((type, i) => (receiverType(out, type) ? [i] : []));
  const dispatched = out.settings.switches.multimethods === "on" ? receivers : receivers.slice(0, 1);
  const depthAt = (method: Sym, i: number): number =>
    out.types.lineage(receiverType(out, method.type.kids[i + 1])!).length;
  const depth = (method: Sym): number => dispatched.reduce((sum, i) => sum + depthAt(method, i), 0);
  const defined = out.cx.facts(methods, key).filter((method) => out.cx.probe(definedSymbol, method.key));
  const overrides = [...new Map(defined.map((method) => [method.key, method])).values()].sort(
    (a, b) => depth(b) - depth(a),
  );

  const headers = dispatched.map((i) => {
    const indirect = isMutableView(parameters[i]) && out.types.plain(parameters[i]).kind !== TypeKind.Object;
    const object = indirect ? `*p${i}` : `p${i}`;
    const info = typeInfoStruct(out);
    return `if(Q_RARE(!${object})){${runtime(out, "chckNilDisp")}(0);goto none;}${info}*t${i}=*(${info}**)${object};\n`;
  });
  const args = parameterTypes(out, base.type, [])
    .flatMap((c, i) => (c ? [`p${i}`] : []))
    .join();
  const branches = overrides.map((method) => {
    const tests = dispatched
      .filter((i) => depthAt(method, i) > depthAt(base, i))
      .map((i) => isInstance(out, `t${i}`, receiverType(out, method.type.kids[i + 1])!));
    return `if(${tests.join("&&") || 1})return ${calleeOf(out, method).name}(${args});\n`;
  });
  const result = resultType(out, base.type);
  const unfilled = returnsByAddress(out, base.type) ? `Q_ZERO(*p${parameters.length})` : "";
  const nothing = result === "void" ? `${unfilled};` : `return(${result}){0};`;
  const body = `${overrides.length > 1 ? headers.join("") : ""}${branches.join("")}none:${nothing}`;
  out.define(id, base.module, `${out.linkage}${headingOf(out, id, base)}{\n${body}}\n`, { copy: "small" });
}
