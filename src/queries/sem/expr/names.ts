// A name or symbol used as a value.
import { skipModifiers, skipRange, typeDescOf, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { NameErrors } from "../../../ir/messages/names.ts";
import { RoutineErrors } from "../../../ir/messages/routines.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { normalize } from "../../../ir/names.ts";
import {
  isLiteral,
  isStringLiteral,
  Node,
  NodeFlag,
  NodeKind,
  type Pos,
  relocated,
  symNode,
} from "../../../ir/node.ts";
import { isRoutineKind, isVariable, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { routineValueType } from "../../effects/index.ts";
import { typeToString } from "../../types/render.ts";
import { isRelativeConstant } from "../../types/source-line.ts";
import { enumLayout, knownLayout } from "../../types/structure.ts";
import { injectedMeaning } from "../binder.ts";
import { type Checker, type Frame, Mode } from "../checker.ts";
import { isStaticParam } from "../generics/parameters.ts";
import { failUninferred } from "../generics/uninferred.ts";
import {
  choiceNode,
  failAmbiguous,
  failUndeclared,
  isExpander,
  isNamed,
  isOverloadable,
  meaningsOf,
  nameOf,
} from "../lookup.ts";
import { contextualConstant } from "../magics/environment.ts";
import { defaultOf } from "../overload/match.ts";
import { failQuietly, isRequested, noteUse, warn } from "../report.ts";
import { keepsItsName, standingFor } from "../templates/written-forms.ts";
import { hasEmptyElement } from "../types/validity.ts";
import { Use } from "./check.ts";
import { readThrough } from "./places.ts";
import { settleOverloadedValue } from "./routine-values.ts";

function useConstant(c: Checker, sym: Sym, pos: Pos, use: Use): Node {
  const value = sym.value ?? failQuietly(pos);
  if (isRelativeConstant(value)) return relocated(value, pos);
  const isScalar = isLiteral(value) && !isStringLiteral(value) && !(use & Use.Place);
  if (isScalar && keepsItsName(c, sym.type)) return standingFor(c, relocated(value, pos), symNode(sym, pos));
  return isScalar || hasEmptyElement(sym.type) ? relocated(value, pos) : symNode(sym, pos);
}

/** Code that a macro moved to another routine means that routine's `result`. */
function currentResult(c: Checker, sym: Sym): Sym {
  let owner: Frame | undefined = c.frame;
  while (owner && owner.result?.key !== sym.key) owner = owner.parent;
  owner ??= c.frame;
  owner.usesResult = true;
  return owner.result ?? sym;
}

function useVariable(c: Checker, sym: Sym, pos: Pos): Node {
  if (sym.kind === SymKind.Result) {
    sym = currentResult(c, sym);
    if (isRequested(c, "warning", "ResultUsed")) warn(c, pos, Warnings.ResultUsed());
    if (sym.type.open && sym.type.kind < TypeKind.Anything)
      fail(sym.pos, GenericErrors.OpenResultType(typeToString(sym.type)));
    if (sym.type.open) fail(pos, RoutineErrors.ResultNotYetInferred());
  }
  if (sym.magic === "Nimvm") fail(pos, NameErrors.MisplacedNimvm());
  const { type } = sym;
  if (type.kind === TypeKind.Error) failQuietly(pos);
  if (type.kind === TypeKind.Void) return new Node(NodeKind.StmtList, pos, [], type);
  if (type.kind === TypeKind.Static && type.node) return relocated(type.node, pos);
  if (type.kind === TypeKind.Sink) return symNode(sym, pos, skipModifiers(type));
  return readThrough(symNode(sym, pos));
}

const needsNoArguments = (sym: Sym): boolean =>
  sym.type.params.every((type, i) => type.kind === TypeKind.Varargs || defaultOf(sym, i) !== undefined);

/** A template or macro that its bare name calls. */
const isCalledByName = (sym: Sym, use: Use): boolean =>
  isExpander(sym) &&
  !sym.notes?.isPragma &&
  (use & Use.Operand ? !sym.generics && sym.params!.every(({ value }) => value) : needsNoArguments(sym));

export function useSymbol(c: Checker, written: Sym, pos: Pos, expected?: Type, use = Use.Value): Node {
  const sym = c.run.rebound.get(written.key) ?? written;
  if (isCalledByName(sym, use))
    return c.run.recursion.checkCall(c, new Node(NodeKind.Call, pos, [symNode(sym, pos)]), expected, use);
  noteUse(c, sym, pos);
  switch (sym.kind) {
    case SymKind.Const:
      return (sym.magic ? contextualConstant(c, sym, pos) : undefined) ?? useConstant(c, sym, pos, use);
    case SymKind.EnumField:
      return symNode(sym, pos);
    case SymKind.Type:
      return symNode(
        sym,
        pos,
        sym.type.kind === TypeKind.TypeDesc && sym.type.kids.length > 0 ? sym.type : typeDescOf(sym.type),
      );
    case SymKind.GenericParam:
      return symNode(sym, pos, isStaticParam(sym.type) ? sym.type : typeDescOf(sym.type));
    case SymKind.Module:
    case SymKind.Label:
      return symNode(sym, pos, Types.void);
    case SymKind.Field:
      return c.mode & Mode.TypeOnly ? symNode(sym, pos) : fail(pos, NameErrors.FieldWithoutObject(sym.name));
    default:
      break;
  }
  if (!isRoutineKind(sym.kind)) return useVariable(c, sym, pos);
  if (isExpander(sym)) {
    if (use & Use.Operand || c.mode & Mode.TypeOnly) return symNode(sym, pos);
    return c.run.recursion.checkCall(c, new Node(NodeKind.Call, pos, [symNode(sym, pos)]), expected, use);
  }
  if (!sym.generics) return symNode(sym, pos, routineValueType(c.cx, sym));
  if (use & Use.Joined && !expected && sym.generics.length > 0) failUninferred(sym, sym.generics[0], pos);
  return use & Use.Operand ? symNode(sym, pos) : settleOverloadedValue(c, symNode(sym, pos), expected);
}

/** A type or module is never the value of an enum. A variable of another type gives way only to a pure enum's field. */
const yieldsToField = (sym: Sym, wanted: Type): boolean =>
  sym.kind === SymKind.Type ||
  sym.kind === SymKind.Module ||
  ((wanted.decl!.flags & TypeFlag.Pure) !== 0 &&
    (isVariable(sym) || sym.kind === SymKind.Const) &&
    skipRange(skipModifiers(sym.type)).canon !== wanted.canon);

export function checkName(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  const injected = n.flags & (NodeFlag.Yielding | NodeFlag.MayYield) ? injectedMeaning(c, n) : undefined;
  let found = injected ? [injected] : meaningsOf(c, n);
  // Where an enum's value is wanted, its field is meant even if something else has the name.
  if (
    expected?.kind === TypeKind.Enum &&
    n.kind === NodeKind.Ident &&
    found.every((sym) => yieldsToField(sym, expected))
  ) {
    const field =
      knownLayout(c.cx, expected)?.kind === "enum"
        ? enumLayout(c.cx, expected).values.find(({ sym }) => isNamed(n, normalize(sym.name)))
        : undefined;
    if (field && found.length > 0) found = [field.sym];
  }
  if (found.length === 0) {
    if (nameOf(n) === "_") fail(n.pos, NameErrors.UnderscoreUsed());
    failUndeclared(c, n.pos, nameOf(n), use & Use.Place ? { as: "place" } : { as: "value", expected });
  }
  if (found.length === 1) return useSymbol(c, found[0], n.pos, expected, use);
  const isContested = n.kind === NodeKind.Ident && !expected && !(use & Use.Operand);
  if (isContested && found.every((sym) => isExpander(sym) && sym.module !== c.module && !sym.owner))
    failAmbiguous(found, n.pos);
  const bare = found.filter((sym) => isExpander(sym) && sym.type.kids.length === 1 && !sym.notes?.isPragma);
  if (bare.length > 0 && (bare[0] === found[0] || !(use & Use.Operand)) && expected?.kind !== TypeKind.Proc) {
    return c.run.recursion.checkCall(c, new Node(NodeKind.Call, n.pos, [n]), expected, use);
  }
  if (!found.some(isOverloadable)) {
    const isSameType = found.every((sym) => sym.kind === SymKind.Type && sym.type.canon === found[0].type.canon);
    if (isSameType) return useSymbol(c, found[0], n.pos, expected, use);
    if (!(use & Use.Operand) && !expected) failAmbiguous(found, n.pos);
  }
  const choice = choiceNode(found, n.pos);
  return use & Use.Operand ? choice : settleOverloadedValue(c, choice, expected);
}
