// Prints calls: of intrinsics, of natively supplied procs, of ordinary routines, and of routine values.
import { isOpenArray, skipModifiers } from "../../../ir/builtin-types.ts";
import type { Call } from "../../../ir/lowered/statements.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import type { Node } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { type Intrinsic, intrinsicOf } from "../../lower/compile-time/intrinsics.ts";
import { isSyntax } from "../forms.ts";
import type { NativeSite } from "../natives/native.ts";
import { nativeNameOf } from "../natives/table.ts";
import { idOf } from "./code.ts";
import { toView } from "./conversions.ts";
import { owned, store, zero } from "./storage.ts";
import { value } from "./values.ts";
import type { Js, Writer } from "./writer.ts";

const HEAP = "running.machine.heap";

const list = (w: Writer, items: readonly Value[]): Js => `[${items.map((item) => value(w, item)).join()}]`;

const INTRINSICS: Record<Intrinsic, (w: Writer, subject: Node, args: readonly Value[]) => Js> = {
  tree: (w, tree) => w.call("editableCopy", w.constant(tree)),
  treeOfParts: (w, like, parts) => w.call("treeOfParts", w.constant(like), list(w, parts)),
  quote: (w, { type, pos }, [given]) =>
    isSyntax(w.base(type))
      ? value(w, given)
      : w.call("quotedValue", "running.machine", value(w, given), w.constant(type), w.constant(pos)),
  expand: (w, call, args) => w.checked("expandToTree", "running.machine", w.constant(call), list(w, args)),
  countChildren: (w, _, [node]) => w.call("lengthLiteral", value(w, node)),
  exchange: (w, _, [a, b]) => w.call("exchange", value(w, a), value(w, b), zero(w, a.type)),
  declareLasting: (w, { sym }) => `${HEAP}.ensure(${w.constant(sym!.key)},null).value=${zero(w, sym!.type)}`,
  declarePassing: (w, { sym }) => `${HEAP}.declarePassing(${w.constant(sym!.key)}).value=${zero(w, sym!.type)}`,
  isDeclared: (w, { sym }) => `${HEAP}.find(${w.constant(sym!.key)})!==undefined`,
};

export function call(w: Writer, statement: Call): void {
  const code = callCode(w, statement);
  if (statement.target) store(w, statement.target, code);
  else w.line(`${code};`);
}

function argumentsFor(w: Writer, signature: Type, args: readonly Value[]): Js[] {
  return args.map((arg, index) => {
    const parameter = signature.param(index);
    if (parameter && isOpenArray(skipModifiers(parameter))) return toView(w, value(w, arg), arg.type);
    return parameter?.kind === TypeKind.Sink ? owned(w, arg) : value(w, arg);
  });
}

function callCode(w: Writer, { callee, arguments: args }: Call): Js {
  // Reading a global variable records a position of its own, so that of the call is recorded after the arguments too.
  const depth = `(${w.at()},depth+1)`;
  if (callee.kind === "indirect") {
    const closure = w.hold(value(w, callee.value));
    const passed = [...argumentsFor(w, w.base(callee.value.type), args), depth, `${closure}.environment`];
    return `${w.checked("calleeOf", closure)}(${passed.join()})`;
  }
  const { sym } = callee;
  const intrinsic = intrinsicOf(sym);
  if (intrinsic) return INTRINSICS[intrinsic](w, sym.value!, args);
  const passed = argumentsFor(w, sym.type, args);
  const native = nativeNameOf(w.cx, sym);
  if (native !== undefined) return nativeCall(w, sym, native, passed);
  const environment = callee.kind === "routine" ? callee.environment : undefined;
  const routine = w.linked(
    "linkRoutine",
    idOf({ key: sym.key, environment: environment?.type }),
    sym,
    environment?.type,
  );
  return `(${w.at()},${routine})(${[...passed, depth, ...(environment ? [value(w, environment)] : [])].join()})`;
}

function nativeCall(w: Writer, callee: Sym, name: string, args: readonly Js[]): Js {
  const site: NativeSite = { callee, pos: w.pos };
  const native = w.bind(`${w.helper("natives")}[${w.sharedConstant(`native ${name}`, name)}]`);
  const last = args.length > 0 ? [`(${w.spare()}=${args.at(-1)},${w.at()},${w.spare()})`] : [];
  return `(${w.at()},${native})(${["running.machine", w.constant(site), ...args.slice(0, -1), ...last].join()})`;
}
