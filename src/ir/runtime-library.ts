// The names by which generated code knows the standard library's `compilerproc`s.

export type RuntimeType = "Exception" | "Barrier" | "TNimType" | "TNimTypeV2" | "TNimNode";

type Allocation =
  | "nimNewObj"
  | "nimRawDispose"
  | "nimDestroyAndDispose"
  | "nimIncRef"
  | "alignedDealloc"
  | "GC_runOrc"
  | `nimDecRefIsLast${"" | "Dyn" | "CyclicDyn" | "CyclicStatic"}`
  | `nimTraceRef${"" | "Dyn"}`;

type Collection =
  | "newObj"
  | "unsureAsgnRef"
  | "nimGCvisit"
  | "nimGCref"
  | "nimGCunref"
  | "initStackBottomWith"
  | `nimRegister${"Global" | "ThreadLocal"}Marker`;

type Strings =
  | "rawNewString"
  | "mnewString"
  | "copyString"
  | "nimAsgnStrV2"
  | "nimDestroyStrV1"
  | "nimPrepareStrMutationV2"
  | "prepareAdd"
  | "resizeString"
  | "appendString"
  | "appendChar"
  | "addChar"
  | "nimAddCharV1"
  | `setLengthStr${"" | "V2"}`
  | "eqStrings"
  | "cmpStrings"
  | "eqCstrings"
  | "cstrToNimstr"
  | "nimBoolToStr"
  | "nimCharToStr"
  | "echoBinSafe";

type Containers =
  | "newSeq"
  | "nimNewSeqOfCap"
  | "newSeqPayloadUninit"
  | "prepareSeqAddUninit"
  | "incrSeqV3"
  | "setLengthSeqV2"
  | "cardSet";

type Reflection =
  | "isObj"
  | "genericDeepCopy"
  | `repr${"Int" | "Float" | "Bool" | "Char" | "Str" | "Enum" | "Set" | "OpenArray" | "Any"}`;

type Exceptions =
  | `${"get" | "push" | "pop" | "nimBorrow"}CurrentException`
  | "closureIterSetExc"
  | "raiseExceptionEx"
  | "reraiseException"
  | "raiseDefect"
  | "nimTestErrorFlag"
  | "nimFrame"
  | "nimProfile";

type Defects =
  | "raiseOverflow"
  | "raiseDivByZero"
  | `raiseIndexError${"" | "2" | "3" | "4"}`
  | `raiseRangeError${"I" | "F" | "NoArgs"}`
  | `raiseFieldError${"" | "2" | "Str"}`
  | "raiseObjectConversionError"
  | "raiseFloatInvalidOp"
  | "raiseFloatOverflow"
  | "chckNilDisp";

type Tasks =
  | "nimSpawn3"
  | "nimSpawn4"
  | "nimArgsPassingDone"
  | "nimFlowVarCreateSemaphore"
  | "nimFlowVarSignal"
  | "openBarrier"
  | "closeBarrier"
  | "barrierEnter"
  | "barrierLeave";

type Libraries = "nimLoadLibrary" | "nimLoadLibraryError" | "nimGetProcAddr";

/** Those that only the JavaScript target has. */
type JavaScript =
  | "makeNimstrLit"
  | "toJSStr"
  | "rawEcho"
  | "setConstr"
  | `Set${"Card" | "Eq" | "Le" | "Mul" | "Plus" | "Minus" | "Xor"}`
  | `repr${"Pointer" | "JsonStringify"}`
  | "raiseException"
  | "raiseRangeError"
  | "chckObj";

export type RuntimeRoutine =
  JavaScript | Allocation | Collection | Strings | Containers | Reflection | Exceptions | Defects | Tasks | Libraries;
