// The names of a node's children. Which kinds have a part is not checked, as macros may build trees of any shape: a part
// that a node lacks reads as `undefined`, or as another part.
import type { Node } from "./node.ts";

/** The children of a routine definition or lambda. `Result` exists only once checked. */
export enum RoutinePart {
  Name,
  Pattern,
  Generics,
  Params,
  Pragmas,
  Reserved,
  Body,
  Result,
}

export abstract class NodeParts {
  abstract readonly kids: readonly Node[];

  get last(): Node {
    return this.kids[this.kids.length - 1];
  }

  // Calls of every spelling, `Infix` and `Postfix` among them: `callee(args)`.
  get callee(): Node {
    return this.kids[0];
  }
  get args(): Node[] {
    return this.kids.slice(1);
  }
  get firstArg(): Node {
    return this.kids[1];
  }
  get secondArg(): Node {
    return this.kids[2];
  }

  // A node around one other: `Par`, `Addr`, `DerefExpr`, `ReturnStmt`, `RefTy` and their like.
  get operand(): Node {
    return this.kids[0];
  }

  // `DotExpr` is `receiver.member`, and `BracketExpr` is `receiver[indices]`.
  get receiver(): Node {
    return this.kids[0];
  }
  get member(): Node {
    return this.kids[1];
  }
  get index(): Node {
    return this.kids[1];
  }
  get indices(): Node[] {
    return this.kids.slice(1);
  }

  // `Asgn` is `target = source`.
  get target(): Node {
    return this.kids[0];
  }
  get source(): Node {
    return this.kids[1];
  }

  // `ExprColonExpr` and `ExprEqExpr` are `label: labelledValue`. A block and a `break` have a label too.
  get label(): Node {
    return this.kids[0];
  }
  get labelledValue(): Node {
    return this.kids[1];
  }

  // `Conv` and `Cast` are `typeExpr(converted)`, and `ObjConstr` is `typeExpr(fieldEntries)`.
  get typeExpr(): Node {
    return this.kids[0];
  }
  get converted(): Node {
    return this.kids[1];
  }
  get fieldEntries(): Node[] {
    return this.kids.slice(1);
  }

  // `Range`, and `low .. high` as a call.
  get low(): Node {
    return this.kids[this.kids.length - 2];
  }
  get high(): Node {
    return this.kids[this.kids.length - 1];
  }

  // `PragmaExpr` is `annotated {.annotation.}`, and `PragmaBlock` is `{.blockPragmas.}: body`.
  get annotated(): Node {
    return this.kids[0];
  }
  get annotation(): Node {
    return this.kids[1];
  }
  get blockPragmas(): Node {
    return this.kids[0];
  }

  // `ComesFrom`: what a template or macro gave, and its symbol.
  get expansion(): Node {
    return this.kids[0];
  }
  get expander(): Node {
    return this.kids[1];
  }

  // Branches, loops and blocks end with their body. `leading` is what stands before the last child: the labels of an `of`,
  // the types of an `except`, the statements before a list's value.
  get condition(): Node {
    return this.kids[0];
  }
  get body(): Node {
    return this.kids[this.kids.length - 1];
  }
  get leading(): Node[] {
    return this.kids.slice(0, -1);
  }

  // `CaseStmt` and `RecCase` are a selector and branches; `TryStmt` is a body and branches.
  get selector(): Node {
    return this.kids[0];
  }
  get tryBody(): Node {
    return this.kids[0];
  }
  get branches(): Node[] {
    return this.kids.slice(1);
  }

  // `ForStmt` is `for loopVariables in iterated: body`.
  get loopVariables(): Node[] {
    return this.kids.slice(0, -2);
  }
  get iterated(): Node {
    return this.kids[this.kids.length - 2];
  }

  // `IdentDefs`, `VarTuple` and `ConstDef` are `names: writtenType = initial`. Every definition starts with a name.
  get name(): Node {
    return this.kids[0];
  }
  get names(): Node[] {
    return this.kids.slice(0, -2);
  }
  get writtenType(): Node {
    return this.kids[this.kids.length - 2];
  }
  get initial(): Node {
    return this.kids[this.kids.length - 1];
  }

  // A routine or lambda is `name{pattern}[generics](formals) {.pragmas.} = routineBody`.
  get pattern(): Node {
    return this.kids[RoutinePart.Pattern];
  }
  get generics(): Node {
    return this.kids[RoutinePart.Generics];
  }
  get formals(): Node {
    return this.kids[RoutinePart.Params];
  }
  get pragmas(): Node {
    return this.kids[RoutinePart.Pragmas];
  }
  get routineBody(): Node {
    return this.kids[RoutinePart.Body];
  }

  // `FormalParams` is `(paramGroups): resultType`.
  get resultType(): Node {
    return this.kids[0];
  }
  get paramGroups(): Node[] {
    return this.kids.slice(1);
  }

  // `TypeDef` is `name[typeParams] = typeBody`, and `ObjectTy` is `object inheritance fieldList`.
  get typeParams(): Node {
    return this.kids[1];
  }
  get typeBody(): Node {
    return this.kids[2];
  }
  get inheritance(): Node {
    return this.kids[1];
  }
  get fieldList(): Node {
    return this.kids[2];
  }

  // `ProcTy` and `IteratorTy`, unless they stand for the whole class, hold their `FormalParams`.
  get signature(): Node {
    return this.kids[0];
  }

  // `FromStmt`, `ImportExceptStmt` and `ExportExceptStmt` name a module and some of its symbols.
  get modulePath(): Node {
    return this.kids[0];
  }
  get listedNames(): Node[] {
    return this.kids.slice(1);
  }
}
