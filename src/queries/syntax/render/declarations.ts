// The layouts of routines, sections and types.
import { normalize } from "../../../ir/names.ts";
import { type Node, NodeKind, RoutinePart } from "../../../ir/node.ts";
import { TypeFlag } from "../../../ir/type.ts";
import { isLetter } from "../lexer/characters.ts";
import { KEYWORDS } from "../lexer/token.ts";
import { type Composer, isPresent, type Layout, type Layouts, padded, type Place } from "./composer.ts";
import { COMMENTS, type Doc, indented, join, lines, measuredAs, PARAGRAPH, tall, verbatim } from "./document.ts";
import { pair, wrapped } from "./expressions.ts";

const groups = (nodes: readonly Node[], c: Composer): Doc => c.list(nodes, "first-item", "; ");

/** A checked routine's name is a symbol, which has lost its backticks. */
function routineName(n: Node | undefined, c: Composer): Doc {
  const name = n?.sym?.name;
  return name === undefined || (isLetter(name.charCodeAt(0)) && !KEYWORDS.has(normalize(name)))
    ? c.of(n)
    : join("`", c.of(n), "`");
}

const routine =
  (keyword: string): Layout =>
  ({ kids }, c) => {
    const body = kids.at(RoutinePart.Body);
    const pattern = kids.at(RoutinePart.Pattern);
    return tall(
      keyword,
      routineName(kids.at(RoutinePart.Name), c),
      isPresent(pattern) ? join("{", COMMENTS, c.body(pattern), "}") : "",
      ...kids.slice(RoutinePart.Generics, RoutinePart.Reserved).map((part) => c.of(part)),
      isPresent(body) ? join(" = ", indented(COMMENTS), c.body(body), PARAGRAPH) : indented(COMMENTS),
    );
  };

const lambda: Layout = ({ kids }, c) =>
  join(
    "proc ",
    c.of(kids.at(RoutinePart.Params)),
    c.of(kids.at(RoutinePart.Pragmas)),
    " = ",
    c.of(kids.at(RoutinePart.Body)),
  );

const doBlock: Layout = ({ kids }, c) => {
  const params = kids.at(RoutinePart.Params)?.kids ?? [];
  const signature = join(
    params.length > 1 ? join("(", groups(params.slice(1), c), ")") : "",
    c.optional(" -> ", params.at(0)),
  );
  return join("do ", signature, c.of(kids.at(RoutinePart.Pragmas)), ":", c.of(kids.at(RoutinePart.Body)));
};

function genericParameters(n: Node, c: Composer): Doc {
  const written = n.kids.filter((kid) => !((kid.type?.decl?.flags ?? TypeFlag.None) & TypeFlag.Implicit));
  return written.length > 0 ? join("[", groups(written, c), "]") : "";
}

const definition: Layout = (n, c, place) =>
  join(c.list(n.names), c.optional(": ", n.writtenType, place), c.optional(" = ", n.initial, place));

const tuplePattern: Layout = (n, c, place) =>
  join("(", c.list(n.kids.slice(0, isPresent(n.kids.at(-1)) ? -2 : -1)), ")", c.optional(" = ", n.kids.at(-1), place));

const section =
  (keyword: string, place?: Place): Layout =>
  (n, c) =>
    n.kids.length === 0 ? "" : tall(keyword, COMMENTS, indented(lines(n.kids.map((kid) => c.of(kid, place)))));

/** A single variable stays on the line of its keyword. */
const variables =
  (keyword: string): Layout =>
  (n, c, place) =>
    n.kids.length === 1 ? join(keyword, c.of(n.kids[0])) : section(keyword)(n, c, place);

const typeDefinition: Layout = ({ kids }, c) => {
  const name = kids.at(0);
  const [plain, pragma] = name?.kind === NodeKind.PragmaExpr ? name.kids : [name];
  return join(c.of(plain), c.of(kids.at(1)), c.of(pragma), " ", c.optional("= ", kids.at(2)));
};

/** Without children, the keyword alone is a type class. */
const keywordType =
  (keyword: string, parts: Layout): Layout =>
  (n, c, place) =>
    n.kids.length === 0 ? keyword : join(`${keyword} `, parts(n, c, place));

const signatureType =
  (keyword: string): Layout =>
  (n, c) =>
    n.kids.length === 0 ? padded(1, keyword) : join(`${keyword} `, pair("")(n, c, "elsewhere"));

const objectType = keywordType("object", ({ kids }, c) =>
  join(c.of(kids[0]), c.of(kids.at(1)), COMMENTS, indented(c.of(kids.at(2)))),
);

const conceptType: Layout = ({ kids }, c) =>
  tall(
    "concept ",
    ...(kids.at(0)?.kids ?? []).map((param) => c.of(param)),
    c.of(kids.at(1)),
    c.of(kids.at(2)),
    COMMENTS,
    indented(c.body(kids.at(3))),
  );

export const DECLARATION_LAYOUTS: Layouts = {
  [NodeKind.ProcDef]: routine("proc "),
  [NodeKind.FuncDef]: routine("func "),
  [NodeKind.MethodDef]: routine("method "),
  [NodeKind.ConverterDef]: routine("converter "),
  [NodeKind.IteratorDef]: routine("iterator "),
  [NodeKind.MacroDef]: routine("macro "),
  [NodeKind.TemplateDef]: routine("template "),
  [NodeKind.Lambda]: lambda,
  [NodeKind.Do]: doBlock,
  [NodeKind.GenericParams]: genericParameters,
  [NodeKind.FormalParams]: (n, c) => join("(", groups(n.paramGroups, c), ")", c.optional(": ", n.resultType)),
  [NodeKind.IdentDefs]: definition,
  [NodeKind.ConstDef]: definition,
  [NodeKind.VarTuple]: tuplePattern,
  [NodeKind.VarSection]: variables("var "),
  [NodeKind.LetSection]: variables("let "),
  [NodeKind.UsingStmt]: variables("using "),
  [NodeKind.ConstSection]: section("const ", "constant"),
  [NodeKind.TypeSection]: section("type "),
  [NodeKind.TypeDef]: typeDefinition,
  [NodeKind.ObjectTy]: (n, c, place) => measuredAs("object ".length, objectType(n, c, place)),
  [NodeKind.RecList]: (n, c) => tall(lines(n.kids.map((kid) => c.of(kid)))),
  [NodeKind.OfInherit]: wrapped("of "),
  [NodeKind.EnumTy]: keywordType("enum", (n, c) =>
    join(c.of(n.kids[0]), COMMENTS, indented(c.list(n.kids.slice(1), "margin"), COMMENTS)),
  ),
  [NodeKind.EnumFieldDef]: pair(" = "),
  [NodeKind.TupleTy]: (n, c) => join("tuple[", c.list(n.kids), "]"),
  [NodeKind.TupleClassTy]: () => "tuple",
  [NodeKind.TypeClassTy]: conceptType,
  [NodeKind.ProcTy]: signatureType("proc"),
  [NodeKind.IteratorTy]: signatureType("iterator"),
  [NodeKind.RefTy]: keywordType("ref", wrapped("")),
  [NodeKind.PtrTy]: keywordType("ptr", wrapped("")),
  [NodeKind.VarTy]: keywordType("var", wrapped("")),
  [NodeKind.OutTy]: keywordType("out", wrapped("")),
  [NodeKind.DistinctTy]: keywordType("distinct", pair("")),
  [NodeKind.With]: (n, c) => join(verbatim(" with"), " ", c.list(n.kids)),
  [NodeKind.Without]: (n, c) => join(verbatim(" without"), " ", c.list(n.kids)),
  [NodeKind.StaticTy]: wrapped("static[", "]"),
  [NodeKind.TypeOfExpr]: wrapped("typeof(", ")"),
};
