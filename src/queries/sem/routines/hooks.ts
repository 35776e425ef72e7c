// Lifetime hooks: binding `=destroy` and its kin to their types.
import type { Context } from "../../../engine/api.ts";
import { compound, isPointerTo, isVoid, skipModifiers } from "../../../ir/builtin-types.ts";
import type { HookName } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { normalize } from "../../../ir/names.ts";
import { emptyNode, identNode, Node, NodeKind, symNode, typeNode } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { declaredHooks, userHook } from "../../catalog.ts";
import { managedTypes } from "../../effects/managed-types.ts";
import { typeToString } from "../../types/render.ts";
import { type Checker, Frame, inMode, Mode, newChecker, optionsOf } from "../checker.ts";
import { checkExpr } from "../expr/check.ts";
import { typeRecipes } from "../facts.ts";
import { instantiate } from "../generics/instance.ts";
import { isExpander } from "../lookup.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import type { Recursion } from "../recursion.ts";
import { recovering, warn } from "../report.ts";
import { registerCppMember } from "./cpp.ts";

interface HookForm {
  readonly name: HookName;
  readonly params: number;
  readonly signature: string;
}

const FORMS = new Map<string, HookForm>([
  ["=destroy", { name: "=destroy", params: 1, signature: "proc[T: object](x: var T) or proc[T: object](x: T)" }],
  ["=wasmoved", { name: "=wasMoved", params: 1, signature: "proc[T: object](x: var T)" }],
  ["=copy", { name: "=copy", params: 2, signature: "proc[T: object](x: var T; y: T)" }],
  ["=", { name: "=copy", params: 2, signature: "proc[T: object](x: var T; y: T)" }],
  ["=sink", { name: "=sink", params: 2, signature: "proc[T: object](x: var T; y: T)" }],
  ["=dup", { name: "=dup", params: 1, signature: "proc[T: object](x: T): T" }],
  ["=trace", { name: "=trace", params: 2, signature: "proc[T: object](x: var T; env: pointer)" }],
  ["=deepcopy", { name: "=deepCopy", params: 1, signature: "proc[T: ptr|ref](x: T): T" }],
]);

function hookedType(c: Checker, written: Type, name: HookName): Type {
  let type = skipModifiers(written);
  if (type.kind === TypeKind.Param && type.kids.length > 0) type = type.elem;
  if (type.kind === TypeKind.Generic) type = c.cx.latest(typeRecipes, type.decl!.key)!.shape;
  return name === "=deepCopy" && isPointerTo(type) ? type.elem : type;
}

/** Whether the source of a copy or move, the result of `=dup`, or the environment of `=trace` has the right type. */
function fitsOtherOperand(c: Checker, { type: signature }: Sym, name: HookName, hooked: Type): boolean {
  const isHooked = (written: Type): boolean => hookedType(c, written, name).decl?.key === hooked.decl?.key;
  if (name === "=copy" || name === "=sink") return isHooked(signature.param(1));
  if (name === "=dup") return signature.param(0).kind !== TypeKind.Var && isHooked(signature.result);
  return name !== "=trace" || signature.param(1).kind === TypeKind.Pointer;
}

export function registerHook(c: Checker, sym: Sym): void {
  // A member of a C++ class is bound to its type too.
  if (sym.external?.member !== undefined) registerCppMember(c, sym);
  const form = sym.name.startsWith("=") && !sym.magic && !isExpander(sym) ? FORMS.get(normalize(sym.name)) : undefined;
  if (!form) return;
  const { name } = form;
  if (sym.name === "=") warn(c, sym.pos, Warnings.Deprecated.assignmentHook());
  const [result, first] = [sym.type.result, sym.type.param(0)];
  const returnsValue = name === "=dup" || name === "=deepCopy";
  const type = sym.params!.length === form.params ? hookedType(c, first, name) : undefined;
  const isWellFormed =
    type &&
    isVoid(result) !== returnsValue &&
    fitsOtherOperand(c, sym, name, type) &&
    (returnsValue || name === "=destroy" || first.kind === TypeKind.Var);
  if (!isWellFormed || (type.kind !== TypeKind.Object && type.kind !== TypeKind.Distinct)) {
    fail(sym.pos, RoutineErrors.HookSignature(sym.name, form.signature));
  }
  if (type.decl!.module !== c.module) {
    fail(sym.pos, RoutineErrors.HookInOtherModule(sym.name, typeToString(type)));
  }
  const earlier = c.cx.facts(declaredHooks, type.decl!.key).filter((hook) => hook.name === name);
  const use = earlier.length === 0 && name !== "=deepCopy" ? c.cx.facts(managedTypes, type.decl!.key).at(0) : undefined;
  if (use) {
    const notes = [{ pos: use, message: "it is used here; declare the hook before this routine" }];
    fail(sym.pos, RoutineErrors.HookAfterUse(sym.name, typeToString(type)), () => ({ notes }));
  }
  const rival = earlier.find((hook) => hook.sym.key !== sym.key);
  if (rival && !rival.sym.has(SymFlag.Forward) && type.kids.length === 0)
    fail(sym.pos, RoutineErrors.HookAlreadyBound(sym.name, typeToString(type)));
  c.cx.publish(declaredHooks, type.decl!.key, { name, sym });
}

/** `new(x, finalizer)` makes the finalizer the destructor of `x`'s target type. */
export function bindFinalizer(c: Checker, ref: Type, finalizer: Node): void {
  const object = ref.elem;
  const { pos } = finalizer;
  while (finalizer.kind === NodeKind.Cast || finalizer.kind === NodeKind.Conv) finalizer = finalizer.last;
  const routine = finalizer.kind === NodeKind.Lambda ? finalizer.name.sym : finalizer.sym;
  if (!routine?.params) fail(pos, RoutineErrors.IndirectFinalizer());
  if (!object.decl) fail(pos, RoutineErrors.InvalidFinalizerType(typeToString(object)));
  if (c.cx.ask(userHook, `=destroy${object.id}`, { name: "=destroy", type: object })) return;
  const node = (kind: NodeKind, ...kids: Node[]): Node => new Node(kind, pos, kids);
  const [empty, self] = [emptyNode(pos), identNode("self", pos)];
  const takesRef = routine.type.param(0).kind === TypeKind.Ref;
  const argument = takesRef ? node(NodeKind.Cast, typeNode(ref, pos), node(NodeKind.Addr, self)) : self;
  const params = node(
    NodeKind.FormalParams,
    empty,
    node(NodeKind.IdentDefs, self, typeNode(compound(TypeKind.Var, object), pos), empty),
  );
  const body = node(NodeKind.Call, symNode(routine, pos), argument);
  const wrapper = checkExpr(c, node(NodeKind.Lambda, empty, empty, empty, params, empty, empty, body));
  c.cx.publish(declaredHooks, object.decl.key, { name: "=destroy", sym: wrapper.name.sym! });
}

export function findUserHook(
  recursion: Recursion,
  cx: Context,
  key: string,
  { name, type }: { name: HookName; type: Type },
): Sym | undefined {
  const hooks = type.decl ? cx.facts(declaredHooks, type.decl.key).filter((hook) => hook.name === name) : [];
  for (const { sym } of hooks.toReversed()) {
    if (!sym.generics && type.kids.length === 0) return sym;
    const c = inMode(
      newChecker(recursion, cx, { module: sym.module }, new Frame(key, undefined, optionsOf(cx, ""))),
      Mode.Recover,
    );
    const m = new Matcher(c);
    const formal = skipModifiers(sym.type.param(0));
    const actual = name === "=deepCopy" && isPointerTo(formal) ? formal.with({ kids: [type], alias: undefined }) : type;
    if (
      sym.type.kids
        .slice(1, name === "=copy" || name === "=sink" ? 3 : 2)
        .some((param) => relate(m, param, actual) < Fit.Generic)
    )
      continue;
    return sym.generics ? recovering(c, () => instantiate(c, sym, m.bindings, sym.pos)) : sym;
  }
  return undefined;
}
