// Exceptions that cross between Nim and C++. Nim's code still unwinds by the error flag. What C++ throws is caught close
// to the call, and goes on inside an `Exception`; what is in flight when Nim's code returns to C++ is thrown.
import { compound, Types } from "../../../ir/builtin-types.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import type { Code, Statement } from "../../../ir/lowered/statements.ts";
import { isImported } from "../../../ir/lowered/types.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { runtimeType } from "../../../queries/lower/callees.ts";
import { runtime } from "../callees.ts";
import { store } from "../collector.ts";
import { destroyText, duplicateText } from "../hooks.ts";
import { fieldName, lvalue } from "../names.ts";
import type { Output } from "../output.ts";
import { allocation } from "../primitives.ts";
import { typeInfo } from "../type-info.ts";
import { cType } from "../types.ts";
import type { Writer } from "../writer.ts";
import { isClass, isDeduced } from "./dialect.ts";
import { cppType } from "./types.ts";

export const catchesCpp = (out: Output): boolean => out.code.switches.exceptions === "cpp";

/** The lists of statements in one, but for those of a block or `try`, which have scopes of their own. */
function branchesOf(statement: Statement): readonly Code[] {
  if (statement.kind === "if") return [statement.then, statement.otherwise];
  if (statement.kind === "switch") return [...statement.branches.map(({ body }) => body), statement.otherwise];
  return statement.kind === "loop" ? [statement.body] : [];
}

function scopesOf(statement: Statement): readonly Code[] {
  if (statement.kind === "try") return [statement.body, ...statement.handlers.map(({ body }) => body)];
  if (statement.kind === "finally") return [statement.body, statement.section];
  return statement.kind === "block" || statement.kind === "resumable" ? [statement.body] : [];
}

const yields = (statement: Statement): boolean =>
  statement.kind === "yield" || [...branchesOf(statement), ...scopesOf(statement)].some((code) => code.some(yields));

const isEmit = (statement: Statement): boolean => statement.kind === "verbatim" && statement.language === "emit";

function declares(statement: Statement): boolean {
  if (statement.kind === "call" && statement.placement) return true;
  return (
    isEmit(statement) || ("target" in statement && statement.target !== undefined && isDeduced(statement.target.type))
  );
}

function mayThrow(fn: Writer, statement: Statement): boolean {
  if (statement.kind === "call" && statement.mayThrow) return true;
  if (isEmit(statement)) return !inLibrary(fn.out.settings, fn.routine.sym.module);
  if ("target" in statement && statement.target && isClass(fn.out, statement.target.type)) return true;
  return branchesOf(statement).some((code) => code.some((each) => mayThrow(fn, each)));
}

/**
 * Prints code so that what it throws goes to the current scope's failure label. What an `emit` or a call declares gets braces,
 * since no jump may pass it. A closure iterator cannot resume inside either.
 */
export function printGuarded(fn: Writer, code: Code, print: (statement: Statement) => void, always = false): void {
  const outer = fn.guarded;
  const printRun = (run: Code): void => {
    const catches = fn.scope !== outer && catchesCpp(fn.out) && run.some((each) => always || mayThrow(fn, each));
    const hasBraces = catches || run.some(declares);
    if (hasBraces) fn.emit(catches ? "try{" : "{");
    if (catches) fn.guarded = fn.scope;
    run.forEach(print);
    fn.guarded = outer;
    const frame = fn.routine.traceName === undefined ? "" : "nqFrame=&FR_;";
    if (catches) fn.failing((label) => `}catch(...){${frame}nqCaught();goto ${label};}`);
    else if (hasBraces) fn.emit("}");
  };
  let start = 0;
  for (const [index, statement] of fn.routine.frame ? code.entries() : []) {
    if (!yields(statement)) continue;
    printRun(code.slice(start, index));
    print(statement);
    start = index + 1;
  }
  printRun(code.slice(start));
}

export const isForeignException = (type: Type): boolean => type.kind === TypeKind.Ptr || isImported(type);

/** A pointer to what C++ has thrown, if that is the current exception and has this type; for a pointer, that itself. */
export const caughtAs = (out: Output, type: Type): string =>
  `${out.types.plain(type).kind === TypeKind.Ptr ? "qCaughtPointer" : "qCaught"}<${cppType(out, type)}>()`;

/** How a `NimException` takes over the reference `e`, gives a copy of it in `copy`, and drops it. */
function ownership(out: Output, type: Type): { hold: string; copy: string; drop: string } {
  const isTraced = out.collected && out.settings.mm !== "none";
  return {
    hold: isTraced ? `${runtime(out, "nimGCref")}(e);` : "",
    copy: duplicateText(out, type, lvalue("copy", true), lvalue("thrown.e")),
    drop: isTraced ? `${runtime(out, "nimGCunref")}(e);` : destroyText(out, type, lvalue("e")),
  };
}

/** The definitions of what `CPP_EXCEPTIONS` declares. Each thread lists the C++ exceptions that its own stand for. */
export function exceptionSupport(out: Output): string {
  const object = runtimeType(out.types, "Exception");
  const [c, type] = [cType(out, object), compound(TypeKind.Ref, object)];
  const [borrow, get, pop, push] = (["nimBorrow", "get", "pop", "push"] as const).map((verb) =>
    runtime(out, `${verb}CurrentException`),
  );
  const message = fieldsOf(out.types.layout(object).members).find(({ name }) => name === "msg")!;
  const named = store(
    out,
    Types.string,
    lvalue(`e->${fieldName(message, false)}`),
    `${runtime(out, "cstrToNimstr")}(text)`,
  );
  const { hold, copy, drop } = ownership(out, type);
  return `#include <exception>
#include <stdio.h>
#include <stdlib.h>
struct NimException{${c}*e;NimException(${c}*e):e(e){${hold}}NimException(NimException&&from):e(from.e){from.e=0;}
~NimException(){if(e){${drop}}}};
namespace{struct Foreign{${c}*e;std::exception_ptr error;const char*what;Foreign*next;};
__thread Foreign*foreign;
char foreignName[]="C++ exception";
Foreign*find(void*e){for(Foreign*f=foreign;f&&nqIsForeign(e);f=f->next)if(f->e==e)return f;return 0;}}
${out.linkage}bool nqIsForeign(void*e){return e&&((${c}*)e)->name==foreignName;}
${out.linkage}void nqForget(){for(Foreign**at=&foreign;*at;){Foreign*f=*at;${c}*e=${borrow}();
while(e&&e!=f->e)e=e->up;if(nqIsForeign(e))at=&f->next;else{*at=f->next;delete f;}}}
${out.linkage}void nqRethrow(){if(Foreign*f=find(${borrow}()))std::rethrow_exception(f->error);}
${out.linkage}void nqCaught(){const char*what=0;std::exception_ptr error=std::current_exception();
if(!error)throw;
nqError=0;
try{throw;}catch(NimException&thrown){${c}*copy;${copy}${push}(copy);nqError=1;return;}
catch(std::exception&thrown){what=thrown.what();}catch(...){}
${c}*e=(${c}*)${allocation(out, type)};*(void**)e=&${typeInfo(out, object)};e->name=foreignName;
const char*text=what?what:"";${named}${push}(e);foreign=new Foreign{e,error,what,foreign};nqError=1;}
${out.linkage}void nqThrow(){nqError=0;NimException thrown(${get}());Foreign*f=find(thrown.e);${pop}();
if(!f)throw Q_MOVE(NimException,thrown);
std::exception_ptr error=f->error;nqForget();std::rethrow_exception(error);}
${out.linkage}void nqTestErrorFlag(){if(!nqError)return;if(Foreign*f=find(${borrow}())){
if(f->what)fprintf(stderr,"Error: unhandled cpp exception: %s\\n",f->what);
else fputs("Error: unhandled unknown cpp exception\\n",stderr);
exit(1);}${runtime(out, "nimTestErrorFlag")}();}
static void reportUncaught(){if(std::current_exception())try{throw;}catch(...){nqCaught();nqTestErrorFlag();}abort();}
`;
}

/** For the start of `main`. */
export const REPORT_UNCAUGHT = "std::set_terminate(reportUncaught);";
