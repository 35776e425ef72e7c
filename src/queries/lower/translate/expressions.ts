// Values that are only read. Each function emits the statements that an expression needs, and gives a value without
// effects; a temporary that it makes is destroyed with the current scope.
import { isFloat, isMutableView, isOpenArray, skipModifiers } from "../../../ir/builtin-types.ts";
import { notImplemented } from "../../../ir/diagnostic.ts";
import { isImported } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { isFloatLiteral, isIntLiteral, isLiteral, isStringLiteral, type Node, NodeKind } from "../../../ir/node.ts";
import { isRoutineKind, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { pathOf } from "../analysis/paths.ts";
import { atCompileTime } from "../compile-time/facts.ts";
import { constructSet } from "../magics/sets.ts";
import { hasValue, isCompound, ownsFields } from "../simplify/tree.ts";
import type { TypeFacts } from "../type-facts.ts";
import type { Builder } from "./builder.ts";
import { calledRoutine, lowerCall } from "./calls.ts";
import { closureValue, construct } from "./constructors.ts";
import { convertValue, reinterpret } from "./conversions.ts";
import { take } from "./ownership.ts";
import { place, viewOf } from "./places.ts";
import { run } from "./statements.ts";
import { addressOf, floatValue, integerValue, textValue, zeroOf } from "./values.ts";

/** Runs all but the last expression of a statement list, and gives that one. */
export function lastOf(fn: Builder, n: Node): Node {
  while (n.kind === NodeKind.StmtList && n.kids.length > 0 && hasValue(n)) {
    for (const statement of n.leading) run(fn, statement);
    n = n.last;
  }
  return n;
}

/** Whether every branch of a compound expression just names something that outlives it. */
function onlySelects(n: Node): boolean {
  if (!hasValue(n)) return true;
  if (n.kind === NodeKind.IfStmt) return n.kids.slice(1).every(onlySelects) && declaresNothing(n.kids[0]);
  if (n.kind === NodeKind.CaseStmt) return n.branches.every((branch) => onlySelects(branch.last));
  return n.kind === NodeKind.BlockStmt ? onlySelects(n.body) : isLiteral(n) || pathOf(n) !== undefined;
}

const declaresNothing = (n: Node): boolean => n.kind !== NodeKind.IdentDefs && n.kids.every(declaresNothing);

const keep = (fn: Builder, n: Node): Value => fn.owned(n.type!, take(fn, n));

/** Whether `n` is built from literals alone. */
export function isConstant(types: TypeFacts, n: Node): boolean {
  switch (n.kind) {
    case NodeKind.ObjConstr:
      if (types.plain(n.type!).kind === TypeKind.Ref || isImported(types.plain(n.type!))) return false;
      return n.kids.every((field) => isConstant(types, field.labelledValue));
    case NodeKind.Bracket:
    case NodeKind.Curly:
    case NodeKind.Range:
    case NodeKind.TupleConstr:
      return n.kids.every((kid) => isConstant(types, kid));
    default:
      return isLiteral(n);
  }
}

export function constantOf({ types }: Builder, n: Node): Value {
  const type = n.type!;
  const plain = types.plain(type);
  if (n.kind === NodeKind.NilLit) return zeroOf(type);
  if (isStringLiteral(n) && !isOpenArray(plain)) return textValue(n.text, type);
  if (!isIntLiteral(n) && !isFloatLiteral(n)) return { kind: "literal", type, tree: n };
  if (n.kind === NodeKind.Float32Lit && !atCompileTime(types)) return floatValue(Math.fround(n.float), type);
  return isFloat(plain) ? floatValue(Number(n.value), type) : integerValue(BigInt(n.value!), type);
}

function nameValue(fn: Builder, n: Node): Value {
  const [sym, type] = [n.sym!, n.type!];
  if (sym.kind === SymKind.Const && !sym.external?.imported) return { kind: "constant", type, sym };
  return isRoutineKind(sym.kind) ? { kind: "routine", type, sym: calledRoutine(fn.types, sym, n.pos) } : place(fn, n);
}

export function read(fn: Builder, expression: Node): Value {
  const n = lastOf(fn, expression);
  if (!hasValue(n)) {
    run(fn, n);
    return hasValue(expression) ? fn.temp(expression.type!) : integerValue(0n);
  }
  const type = n.type!;
  if (isLiteral(n)) return constantOf(fn, n);
  if (isCompound(n)) {
    if (fn.manages(type) && !onlySelects(n)) return keep(fn, n);
    const value = fn.temp(type);
    run(fn, n, (result) => fn.assign(value, (fn.manages(type) ? read : take)(fn, result)));
    return value;
  }
  switch (n.kind) {
    case NodeKind.Sym:
      return nameValue(fn, n);
    case NodeKind.DotExpr:
    case NodeKind.BracketExpr:
    case NodeKind.DerefExpr:
      return place(fn, n);
    case NodeKind.Addr:
      if (isOpenArray(skipModifiers(type))) return viewOf(fn, n);
      return addressOf(place(fn, n.operand, isMutableView(type) ? "write" : "address"), type);
    case NodeKind.Conv:
      if (isOpenArray(skipModifiers(type))) return viewOf(fn, n);
      return fn.lines.within(n, () => convertValue(fn, n, read(fn, n.operand), type));
    case NodeKind.Cast:
      return fn.lines.within(n, () => reinterpret(fn, n));
    case NodeKind.Call:
      return lowerCall(fn, n, "read") ?? zeroOf(type);
    case NodeKind.Curly:
      return constructSet(fn, n);
    case NodeKind.Bracket:
    case NodeKind.TupleConstr:
    case NodeKind.ObjConstr:
      if (isOpenArray(type)) return viewOf(fn, n);
      return ownsFields(n) && fn.manages(type) ? keep(fn, n) : construct(fn, n, false);
    case NodeKind.Closure:
      return n.kids[0].sym!.kind === SymKind.Iterator && fn.manages(type) ? keep(fn, n) : closureValue(fn, n, false);
    case NodeKind.Type:
      return zeroOf(type);
    default:
      return notImplemented(n.pos, `${NodeKind[n.kind]} as a value at run time`);
  }
}
