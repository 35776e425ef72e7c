## Prints what macros see of a module's routines and types, a node a line, for compare-macro-views.ts.
import std/[macros, strutils]

proc valueOf(n: NimNode): string =
  case n.kind
  of nnkSym, nnkIdent, nnkStrLit .. nnkTripleStrLit: n.strVal
  of nnkCharLit .. nnkUInt64Lit: $n.intVal
  of nnkFloatLit .. nnkFloat64Lit: $n.floatVal
  else: ""

proc describe(n: NimNode, depth: int, lines: var string) =
  let isSym = n.kind == nnkSym
  let owner = if isSym and n.symKind != nskModule: n.owner else: nil
  let place = n.lineInfoObj
  let fields = [
    $depth,
    ($n.kind)[3 ..^ 1],
    n.valueOf.escape("", ""),
    if isSym: $n.symKind else: "",
    if owner.kind == nnkSym: $owner.symKind else: "",
    $n.typeKind,
    place.filename[place.filename.rfind('/') + 1 ..^ 1] & ":" & $place.line,
    $place.column,
  ]
  lines.add "\n@node\t" & fields.join("\t")
  if n.kind notin {nnkOpenSymChoice, nnkClosedSymChoice}:
    for kid in n: describe(kid, depth + 1, lines)

proc show(sym: NimNode, view: string, tree: NimNode) =
  let impl = sym.getImpl
  var name = sym.strVal & ":" & $impl[0].lineInfoObj.line
  # A macro may make several routines of one declaration.
  if impl.kind in RoutineNodes and impl.params.len > 1: name.add " " & impl.params[1][^2].repr.splitLines[0]
  var lines = "@view\t" & view & "\t" & name
  describe(tree, 0, lines)
  echo lines

proc showDeclared*(choice: NimNode, file: string) {.compileTime.} =
  for sym in (if choice.kind == nnkSym: newStmtList(choice) else: choice):
    let impl = sym.getImpl
    if impl.kind == nnkNilLit or impl.lineInfoObj.filename != file: continue
    let isOpen = impl.kind in {nnkTemplateDef, nnkMacroDef} or
      impl.kind in RoutineNodes and impl[2].kind != nnkEmpty or
      impl.kind == nnkTypeDef and impl[1].kind != nnkEmpty
    show(sym, (if isOpen: "getImpl of open " else: "getImpl of ") & (if impl.kind == nnkTypeDef: "type" else: "routine"), impl)
    if isOpen: continue
    show(sym, "getType", sym.getType)
    show(sym, "getTypeInst", sym.getTypeInst)
    show(sym, "getTypeImpl", sym.getTypeImpl)

proc collectNames(n: NimNode, names: var seq[string]) =
  case n.kind
  of RoutineNodes - {nnkLambda, nnkDo}, nnkTypeDef:
    var name = n[0]
    while name.kind in {nnkPragmaExpr, nnkPostfix}: name = name[ord(name.kind == nnkPostfix)]
    if name.kind in {nnkIdent, nnkAccQuoted} and $name notin names: names.add $name
  of nnkStmtList, nnkTypeSection, nnkWhenStmt, nnkElifBranch, nnkElse:
    for kid in n: collectNames(kid, names)
  else: discard

macro showModule*(file: static string) =
  ## The caller has imported all that `file` declares.
  var names: seq[string]
  collectNames(parseStmt(staticRead(file)), names)
  result = newStmtList()
  for name in names:
    let id = ident(name)
    result.add quote do:
      when declared(`id`):
        static: showDeclared(bindSym(`name`), `file`)
