// Effects are inferred from a typed body and held to what the routine declares.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Types } from "../../../src/ir/builtin-types.ts";
import { emptyNode, NO_POS, Node, NodeKind, symNode, typeNode } from "../../../src/ir/node.ts";
import { SymFlag, SymKind } from "../../../src/ir/symbol.ts";
import { Type, TypeKind } from "../../../src/ir/type.ts";
import { ALL, compilerProcs, inferredEffects, settings } from "../../../src/queries/catalog.ts";
import { analyze, effectsFit, routineValueType } from "../../../src/queries/effects/index.ts";
import { int, symbol, world } from "../types/world.ts";

const { cx, object } = world();
cx.publish(settings, ALL, { libDir: "/lib", legacy: [], switches: {} });
const exception = object("Exception");
const [defect, valueError] = ["Defect", "ValueError"].map((name) => object(name, [], { base: exception }));
const keyError = object("KeyError", [], { base: valueError });
for (const type of [exception, defect, object("RootEffect")]) {
  cx.publish(compilerProcs, type.decl.name, symbol(type.decl.name, SymKind.Type, type));
}

const node = (kind, ...kids) => new Node(kind, NO_POS, kids);
const use = (sym) => symNode(sym, NO_POS);
const raise = (type) => node(NodeKind.RaiseStmt, new Node(NodeKind.NilLit, NO_POS, [], type));
const call = (sym, ...args) => node(NodeKind.Call, use(sym), ...args);
const procType = (traits) =>
  Type.of({ kind: TypeKind.Proc, kids: [Types.void], traits: { callConv: "nimcall", ...traits } });
const routine = (name, traits = {}, parts = {}) => symbol(name, SymKind.Proc, procType(traits), parts);

function check(sym, statements, experimental = []) {
  const definition = { sym, body: node(NodeKind.StmtList, ...statements), captures: [] };
  const { effects, diagnostics } = analyze(cx, definition, { experimental });
  cx.publish(inferredEffects, sym.key, effects);
  return { ...effects, messages: diagnostics.map(({ message }) => message.split("\n")[0]) };
}

test("a handler removes what it catches, and defects are not tracked", () => {
  const body = node(NodeKind.StmtList, raise(keyError), raise(defect));
  const handling = (type) =>
    node(NodeKind.TryStmt, body, node(NodeKind.ExceptBranch, typeNode(type, NO_POS), emptyNode(NO_POS)));
  assert.deepEqual(check(routine("catches"), [handling(valueError)]).raises, []);
  assert.deepEqual(check(routine("misses"), [handling(defect)]).raises, [keyError]);
});

test("a callee may do anything until its body has been checked", () => {
  const [later, caller] = [routine("later"), routine("caller", { raises: [] })];
  assert.deepEqual(check(caller, [call(later)]).messages, ["later() can raise an unlisted exception: Exception"]);
  check(later, []);
  assert.deepEqual(check(caller, [call(later)]).messages, []);
});

test("a global is a side effect, and unsafe for threads if it holds managed memory", () => {
  const reading = (type) => [use(symbol("g", SymKind.Var, type, { flags: SymFlag.Global }))];
  assert.deepEqual(check(routine("f", { noSideEffect: true }), reading(Types.int)).messages, [
    "'f' can have side effects",
  ]);
  assert.equal(check(routine("number"), reading(Types.int)).gcUnsafe, false);
  assert.equal(check(routine("text"), reading(Types.string)).gcUnsafe, true);
});

test("effectsOf moves a parameter's effects to the caller", () => {
  const action = symbol("action", SymKind.Param, procType({}), { flags: SymFlag.EffectsOf });
  const [apply, thrower] = [routine("apply", {}, { params: [action] }), routine("thrower")];
  check(thrower, [raise(keyError)]);
  assert.deepEqual(check(apply, [call(action)]).raises, []);
  assert.deepEqual(check(routine("user"), [call(apply, use(thrower))]).raises, [keyError]);
});

test("a routine fits a proc type by its inferred effects, which bind no other routine", () => {
  const [loud, quiet] = [routine("loud"), routine("quiet")];
  check(loud, [raise(keyError)]);
  check(quiet, []);
  const traitsOf = (sym) => routineValueType(cx, sym).traits;
  assert.ok(effectsFit(cx, { raises: [valueError] }, traitsOf(loud)));
  assert.ok(!effectsFit(cx, { raises: [] }, traitsOf(loud)));
  assert.ok(effectsFit(cx, traitsOf(quiet), traitsOf(loud)));
});

test("under strictDefs a let is assigned once, on every path, before it is read", () => {
  const x = use(symbol("x", SymKind.Let, Types.int));
  const declaration = node(NodeKind.LetSection, node(NodeKind.IdentDefs, x, emptyNode(NO_POS), emptyNode(NO_POS)));
  const assign = node(NodeKind.Asgn, x, int(1));
  const branch = node(NodeKind.ElifBranch, use(symbol("c", SymKind.Param, Types.bool)), assign);
  const messages = (...rest) => check(routine("p"), [declaration, ...rest], ["strictdefs"]).messages;
  assert.deepEqual(messages(node(NodeKind.IfStmt, branch, node(NodeKind.Else, assign)), x), []);
  assert.deepEqual(messages(node(NodeKind.IfStmt, branch), x), ["'let' symbol requires an initialization"]);
  assert.deepEqual(messages(assign, assign), ["'x' cannot be assigned to"]);
});
