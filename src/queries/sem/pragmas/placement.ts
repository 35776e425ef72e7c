// Which of the language's pragmas, by their style-folded names, each kind of declaration may have.

const CONVENTIONS = "nimcall closure inline noinline cdecl stdcall safecall syscall fastcall thiscall noconv";
const EXTERNAL = "importc importcpp importobjc importjs exportc exportcpp extern";
const REMARKS = "deprecated error used";
const HYGIENE = "inject gensym";
const DECLARED = `${EXTERNAL} ${REMARKS} ${HYGIENE} exportnims nodecl magic`;
const OF_LIBRARY = "compilerproc core";
const CONTRACT = `${CONVENTIONS} nosideeffect gcsafe raises tags forbids effectsof locks requires ensures`;
const LAMBDA = `${CONTRACT} sideeffect noreturn nosinks dynlib header thread asmnostackframe codegendecl noinit compiletime`;
const PROC = `${LAMBDA} ${DECLARED} ${OF_LIBRARY} importcompilerproc nonreloadable procvar varargs borrow discardable
  delegator constructor virtual member liftlocals stacktrace linetrace nodestroy enforcenoraises systemraisesdefect quirky`;

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

export const PLACEMENT = {
  proc: words(PROC),
  method: words(`${PROC} base`),
  lambda: words(LAMBDA),
  iterator: words(`${DECLARED} ${CONTRACT} sideeffect borrow discardable`),
  macro: words(`${DECLARED} ${CONVENTIONS} ${OF_LIBRARY} nosideeffect nonreloadable discardable delegator`),
  template: words(`${REMARKS} ${HYGIENE} exportnims dirty delegator pragma redefine callsite`),
  "proc type": words(`${CONTRACT} varargs thread`),
  parameter: words(`${HYGIENE} exportc exportcpp codegendecl noalias byref bycopy keywordonly`),
  variable: words(`${DECLARED} ${OF_LIBRARY} header dynlib codegendecl volatile register threadvar global noinit
    compiletime liftlocals guard goto cursor noalias align`),
  "loop variable": words(HYGIENE),
  constant: words(`${DECLARED} ${OF_LIBRARY} header intdefine strdefine booldefine define`),
  type: words(`${DECLARED} ${OF_LIBRARY} header codegendecl acyclic pure final inheritable size shallow incompletestruct
    completestruct bycopy byref requiresinit unchecked union packed cppnonpod borrow gcsafe partial package explain
    sendable noinit positional`),
  field: words(`${EXTERNAL} ${REMARKS} guard bitsize cursor requiresinit noalias align noinit`),
  "enum field": words("deprecated"),
};

export type Target = keyof typeof PLACEMENT;

const ROUTINES: ReadonlySet<Target> = new Set(["proc", "method", "lambda", "iterator", "macro", "template"]);

export const isRoutineTarget = (target: Target): boolean => ROUTINES.has(target);
