// The operations on a `seq` that depend on its element type.
import type { Operation } from "../../ir/emitted.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import type { Type } from "../../ir/type.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { runtime } from "./callees.ts";
import { store } from "./collector.ts";
import { startingValue } from "./constants.ts";
import { isClass } from "./cpp/dialect.ts";
import { unconstructed } from "./cpp/objects.ts";
import { newElement } from "./cpp/sequences.ts";
import { copyText, destroyText, duplicateText, lifted, STRING_PAYLOAD, traceText } from "./hooks.ts";
import { lvalue, type Lvalue, pointedAt } from "./names.ts";
import type { Output } from "./output.ts";
import { reflection } from "./reflection.ts";
import { cType } from "./types.ts";

const OWNS_PAYLOAD = "a.p&&!(a.p->cap&NIM_STRLIT_FLAG)";

export function sequenceHeading(out: Output, id: string, operation: Operation, type: Type): string {
  if (operation === "dup") return `NS ${id}(NS b)`;
  if (operation === "grow") return `void*${id}(NS*a,NI size,NI align)`;
  if (operation === "add") return `void ${id}(NS*a,${cType(out, type.elem)} b)`;
  const second = operation === "trace" ? "void*env" : operation === "setLen" ? "NI length" : "NS b";
  return operation === "destroy" ? `void ${id}(NS a)` : `void ${id}(NS*a,${second})`;
}

function stringOperation(out: Output, operation: Operation): string {
  if (operation === "destroy") return `if(a&&!(a->cap&NIM_STRLIT_FLAG))${runtime(out, "nimDestroyStrV1")}((NS){0,a});`;
  const [reserve, append] = [runtime(out, "prepareAdd"), runtime(out, "appendString")];
  return `NS literal={b->cap&~NIM_STRLIT_FLAG,b};${reserve}(a,literal.len);${append}(a,literal);`;
}

export function sequenceOperation(out: Output, operation: Operation, type: Type): string {
  const { elem } = type;
  if (type === STRING_PAYLOAD) return stringOperation(out, operation);
  const c = cType(out, elem);
  const managed = out.types.isManaged(elem);
  const extent = operation === "grow" ? "size,align" : `sizeof(${c}),NIM_ALIGNOF(${c})`;
  const at = (seq: string): Lvalue => lvalue(`Q_AT(${c},${seq})[i]`);
  const loop = (from: string, to: string, body: string): string => body && `for(NI i=${from};i<${to};i++){${body}}`;
  const reserve = (length: string): string =>
    `if(!a->p||(a->p->cap&~NIM_STRLIT_FLAG)<${length})a->p=(NimStrPayload*)${runtime(out, "prepareSeqAddUninit")}(n,a->p,${length}-n,${extent});`;
  const copyBits = (target: string): string =>
    `__builtin_memmove(Q_AT(${c},${target}),Q_AT(${c},b),b.len*sizeof(${c}));`;
  switch (operation) {
    case "destroy":
      return `if(${OWNS_PAYLOAD}){${loop("0", "a.len", destroyText(out, elem, at("a")))}${runtime(out, "alignedDealloc")}(a.p,NIM_ALIGNOF(${c}));}`;
    case "trace":
      return loop("0", "a->len", traceText(out, elem, at("*a"), "env"));
    case "add":
      return `NI n=a->len;${reserve("n+1")}a->len=n+1;Q_AT(${c},*a)[n]=b;`;
    case "grow":
      return `NI n=a->len;${reserve("n+1")}a->len=n+1;return(char*)a->p+Q_START(1,align)+n*size;`;
    case "setLen": {
      const dropped = destroyText(out, elem, at("*a"));
      const shrink = dropped && `for(NI i=n-1;i>=length;i--){a->len=i;${dropped}}`;
      const start = startingValue(out, elem, true);
      const fill = start
        ? loop("n", "length", `${c} start=${start};${duplicateText(out, elem, at("*a"), lvalue("start"))}`)
        : `__builtin_memset(Q_AT(${c},*a)+n,0,(length-n)*sizeof(${c}));`;
      return `NI n=a->len;if(length>n){${reserve("length")}${fill}}${shrink}a->len=length;`;
    }
    case "dup": {
      const elements = managed ? loop("0", "b.len", duplicateText(out, elem, at("r"), at("b"))) : copyBits("r");
      return `NS r={b.len};if(b.len){r.p=(NimStrPayload*)${runtime(out, "newSeqPayloadUninit")}(b.len,${extent});${elements}}return r;`;
    }
    default:
      if (!managed) return `NI n=0;if(b.len){${reserve("b.len")}${copyBits("*a")}}a->len=b.len;`;
      return `if(a->p==b.p)return;${lifted(out, "setLen", type)}(a,b.len);${loop("0", "b.len", copyText(out, elem, at("*a"), at("b")))}`;
  }
}

/** The same for a sequence that is a collector's cell, which is never destroyed. */
export function collectedSequenceOperation(out: Output, operation: Operation, type: Type): string {
  const { elem } = type;
  const c = cType(out, elem);
  const info = `&${reflection(out, type)}`;
  const grow = (routine: RuntimeRoutine, ...more: string[]): string =>
    store(out, type, pointedAt("a"), `(NS)${runtime(out, routine)}(${["(void*)*a", info, ...more].join()})`);
  switch (operation) {
    case "add":
      return `${grow("incrSeqV3")}NI n=(*a)->len++;${store(out, elem, unconstructed(out, elem, lvalue(`Q_AT(${c},*a)[n]`)), "b")}`;
    case "setLen": {
      const isZero = !isClass(out, elem) && !startingValue(out, elem, true);
      const fill = isZero ? "" : `for(NI i=n;i<length;i++){${newElement(out, elem, lvalue(`Q_AT(${c},*a)[i]`))}}`;
      return `NI n=Q_LEN(*a);${grow("setLengthSeqV2", "length")}${fill}`;
    }
    default: {
      const elements = out.types.has(elem, Trait.Managed | Trait.Cell | Trait.Class)
        ? `for(NI i=0;i<b->len;i++){${duplicateText(out, elem, unconstructed(out, elem, lvalue(`Q_AT(${c},r)[i]`)), lvalue(`Q_AT(${c},b)[i]`))}}`
        : `__builtin_memcpy(Q_AT(${c},r),Q_AT(${c},b),b->len*sizeof(${c}));`;
      // `shallow` sets the sign bit of the capacity.
      return `if(!b||b->reserved<0)return b;NS r=(NS)${runtime(out, "newSeq")}(${info},b->len);${elements}return r;`;
    }
  }
}
