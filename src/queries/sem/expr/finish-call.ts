// Building the typed call once its callee is chosen.
import {
  compound,
  isCompileTimeOnly,
  isOpenArray,
  isPointerTo,
  isVoid,
  skipModifiers,
  Types,
} from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { Magic } from "../../../ir/magics.ts";
import { CallErrors } from "../../../ir/messages/calls.ts";
import {
  draftNode,
  Node,
  NodeFlag,
  NodeKind,
  type Pos,
  relocated,
  rewrite,
  someNode,
  symNode,
} from "../../../ir/node.ts";
import { isVariable, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { constantValue, foldMagic } from "../../types/fold.ts";
import { usesCompileTimeType } from "../../types/syntax-types.ts";
import { type Checker, isEnabled, Mode } from "../checker.ts";
import { keepInferences } from "../generics/concept-body.ts";
import { instantiate } from "../generics/instance.ts";
import { failUninferred } from "../generics/uninferred.ts";
import { isExpander } from "../lookup.ts";
import { resolveMagic } from "../magics/resolved.ts";
import { defaultOf, type Match } from "../overload/match.ts";
import { relate } from "../overload/relation.ts";
import { noteUse } from "../report.ts";
import { inferredResult } from "../routines/body.ts";
import { expandCall } from "../templates/expand.ts";
import { checkExpr, markChecked, Use } from "./check.ts";
import { doesWork, heldOperand, heldPlace, heldValue } from "./evaluated-once.ts";
import { coerce, convertTo } from "./coerce.ts";
import { evaluateChecked, tryConstant } from "./constants.ts";
import { fixed } from "./literals.ts";
import { passArgument, passList } from "./pass-argument.ts";
import { readThrough } from "./places.ts";
import { genericRoutineOf, isOverloadedValue, settleOverloadedValue } from "./routine-values.ts";

function passToC(c: Checker, value: Node): Node {
  const settled = isOverloadedValue(value) ? settleOverloadedValue(c, value, undefined) : value;
  return settled.type?.kind === TypeKind.String ? convertTo(c, settled, Types.cstring) : settled;
}

/** A number, string or pointer, which is never passed where it lies. */
const isSimple = (type: Type): boolean =>
  type.kind <= TypeKind.Enum || type.kind === TypeKind.Range || isPointerTo(type);

class ArgumentList {
  readonly values: Node[] = [];
  /** Arguments that a default value mentions are computed once, ahead of the call. */
  readonly hoisted: Node[] = [];
  /** How many of the first arguments have had their turn there. */
  private settled = 0;

  constructor(
    private readonly c: Checker,
    private readonly callee: Sym,
    private readonly declared: Sym,
    private readonly pos: Pos,
  ) {}

  private mentioned(n: Node): number {
    const isParam = n.sym?.kind === SymKind.Param && n.sym.key === this.declared.params?.[n.sym.position]?.key;
    return isParam && n.sym!.position < this.values.length ? n.sym!.position : -1;
  }

  /** Computes the arguments up to `last` ahead of the call, as far as their order could show. */
  private hoistUpTo(last: number): void {
    const { c, values, hoisted } = this;
    const lastWorking = values.findLastIndex(doesWork);
    for (; this.settled <= last; this.settled++) {
      const index = this.settled;
      const value = values[index];
      if (!value.type || value.type.kind >= TypeKind.TypeDesc) continue;
      const mayChange = index < lastWorking && someNode(value, ({ sym }) => sym !== undefined && isVariable(sym));
      const isOwned = isSimple(value.type) || this.callee.type.param(index).kind === TypeKind.Sink;
      if (value.kind === NodeKind.HiddenAddr) values[index] = heldPlace(c, value, hoisted, mayChange);
      else if (mayChange && !isOwned) values[index] = heldOperand(c, value, hoisted);
      else if (isOpenArray(value.type)) values[index] = heldPlace(c, value, hoisted);
      else if (doesWork(value) || (index === last && value.kids.length > 0) || mayChange)
        values[index] = heldValue(c, value, hoisted);
    }
  }

  private shared(index: number): Node {
    this.hoistUpTo(index);
    const value = this.values[index];
    return value.kind === NodeKind.HiddenAddr ? value.operand : value;
  }

  addDefault(index: number): void {
    const { c, pos } = this;
    const formal = this.callee.type.param(index);
    let value = defaultOf(this.callee, index)!;
    const isPending = !value.type || someNode(value, (n) => this.mentioned(n) >= 0);
    if (isPending) {
      value = rewrite(value, (n) => {
        const param = this.mentioned(n.kind === NodeKind.HiddenDeref && !isPointerTo(n.operand.type!) ? n.operand : n);
        return param < 0 ? undefined : markChecked(this.shared(param));
      });
    }
    const generic = genericRoutineOf(value);
    if (generic?.generics!.length && !skipModifiers(formal).traits) failUninferred(generic, generic.generics![0], pos);
    const checked = value.type ? relocated(value, pos) : checkExpr(c, relocated(value, pos), skipModifiers(formal));
    const passed = passArgument(
      c,
      isCompileTimeOnly(formal) || formal.kind >= TypeKind.Untyped
        ? checked
        : coerce(c, checked, skipModifiers(formal)),
      formal,
    );
    this.values.push(passed.withFlag(NodeFlag.DefaultValue));
  }
}

/** The call of `callee`, an instance of the match's symbol or that symbol itself. */
function buildCall(c: Checker, m: Match, callee: Sym, head: Node, n: Node): Node {
  const list = new ArgumentList(c, callee, m.sym, n.pos);
  const hasVoidParams = callee.type.kids.length < m.sym.type.kids.length;
  for (let param = 0; param + 1 < m.sym.type.kids.length; param++) {
    const slot = m.slots[param];
    const index = list.values.length;
    if (hasVoidParams && callee.type.names![index] !== m.sym.type.names![param]) {
      if (slot instanceof Node) list.hoisted.push(slot);
      continue;
    }
    const formal = callee.type.param(index);
    if (slot === undefined) list.addDefault(index);
    else list.values.push(Array.isArray(slot) ? passList(c, slot, formal, n.pos) : passArgument(c, slot, formal));
  }
  // An array that is built by spreading has room for 17, and a large program keeps some 200,000 of these.
  const kids = [head].concat(
    list.values,
    m.extra.map((value) => passToC(c, value)),
  );
  const result = inferredResult(c, callee, n.pos);
  const keepsForm =
    n.kind === NodeKind.Command || (kids.length === n.kids.length && n.kind !== NodeKind.HiddenCallConv);
  const call = draftNode(
    keepsForm ? n.kind : NodeKind.Call,
    n.pos,
    kids,
    result.kind === TypeKind.Sink ? result.elem : result,
  );
  call.flags = n.flags & (NodeFlag.StaticCall | NodeFlag.DotCall);
  return list.hoisted.length > 0 ? new Node(NodeKind.StmtListExpr, n.pos, [...list.hoisted, call], call.type) : call;
}

function foldCall(c: Checker, call: Node, magic: Magic): Node | undefined {
  const args: Node[] = [];
  for (let i = 1; i < call.kids.length; i++) {
    const value = constantValue(c.cx, call.kids[i]);
    if (!value) return undefined;
    args.push(value);
  }
  return isVoid(call.type) ? undefined : foldMagic(c.cx, magic, args, call.type!, call.pos);
}

/** A `compileTime` routine whose result run-time code uses is evaluated now. */
function evaluateEagerly(c: Checker, call: Node): Node {
  const args = call.args;
  if (
    !args.every(
      (arg) =>
        arg.type?.kind === TypeKind.TypeDesc || tryConstant(c, arg.kind === NodeKind.HiddenAddr ? arg.operand : arg),
    )
  )
    return call;
  return fixed(evaluateChecked(c, call));
}

/** An iterator's call has a value only as the source of a loop, or for a template that takes an `iterable`. */
function asIteration(call: Node, use: Use): Node {
  return use & Use.Iterate ? call : call.withType(compound(TypeKind.Iterable, call.type!));
}

export function finishCall(c: Checker, m: Match, n: Node, expected: Type | undefined, use: Use): Node {
  const { sym } = m;
  const namePos = n.callee.pos;
  noteUse(c, sym, namePos);
  if (c.inferring) keepInferences(m);
  const replaced = sym.magic && !isExpander(sym) ? resolveMagic(c, m, n) : undefined;
  if (replaced) return replaced;
  if (expected && sym.generics && isEnabled(c, "infergenerictypes")) {
    const trial = m.fork();
    relate(trial, sym.type.result, expected);
    m.adopt(trial);
  }
  if (isExpander(sym)) return expandCall(c, m, n, expected, use);
  if (sym.magic) for (const key of m.emptied ?? []) if (!m.bindings.has(key)) m.bindings.set(key, Types.empty);
  const callee = sym.generics ? instantiate(c, sym, m.bindings, n.pos) : sym;
  if (
    callee.kind === SymKind.Iterator &&
    callee.key === c.frame.routine?.key &&
    callee.type.traits!.callConv !== "closure"
  ) {
    fail(n.pos, CallErrors.RecursiveIterator(callee.name));
  }
  let call = buildCall(c, m, callee, symNode(callee, namePos), n);
  // A slice of an array counts from the array's own first index.
  if (callee.magic === "Slice" && call.firstArg.kind === NodeKind.HiddenStdConv)
    call = call.copy(call.kids.with(1, call.firstArg.converted));
  if (callee.kind === SymKind.Iterator) return asIteration(call, use);
  const folded = callee.magic && call.kind !== NodeKind.StmtListExpr ? foldCall(c, call, callee.magic) : undefined;
  if (folded) return folded;
  const isEager = !callee.magic && callee.has(SymFlag.CompileTime) && !isVoid(call.type);
  if (!isEager || c.mode & (Mode.Static | Mode.TypeOnly)) return readThrough(call);
  // An instance that makes syntax trees has no result that run-time code could hold.
  return readThrough(callee.origin && usesCompileTimeType(c.cx, call.type!) ? call : evaluateEagerly(c, call));
}

export function finishIndirectCall(c: Checker, m: Match, value: Node, n: Node, use: Use): Node {
  const call = buildCall(c, m, m.sym, value, n);
  return m.sym.type.traits!.iterator && use & Use.Iterate ? call : readThrough(call);
}
