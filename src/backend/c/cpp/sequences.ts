// The operations on a `seq` of C++ objects, which are constructed, moved and destroyed one by one.
import type { Operation } from "../../../ir/emitted.ts";
import type { Type } from "../../../ir/type.ts";
import { runtime } from "../callees.ts";
import { store } from "../collector.ts";
import { clear, startingValue } from "../constants.ts";
import { duplicateText, lifted } from "../hooks.ts";
import { lvalue, type Lvalue } from "../names.ts";
import type { Output } from "../output.ts";
import { cType } from "../types.ts";
import { disposal, moved, unconstructed } from "./objects.ts";

/** Makes the element `place` in bare memory, with its fields' defaults. */
export function newElement(out: Output, elem: Type, place: Lvalue): string {
  const [start, target] = [startingValue(out, elem, true), unconstructed(out, elem, place)];
  if (!start) return clear(out, elem, target);
  return `{${cType(out, elem)} start=${start};${duplicateText(out, elem, target, lvalue("start"))}}`;
}

export function classSequenceOperation(out: Output, operation: Operation, type: Type): string {
  const { elem } = type;
  const c = cType(out, elem);
  const at = (seq: string): Lvalue => lvalue(`Q_AT(${c},${seq})[i]`);
  const fresh = (seq: string): Lvalue => unconstructed(out, elem, at(seq));
  const payload = (capacity: string): string =>
    `(NimStrPayload*)${runtime(out, "newSeqPayloadUninit")}(${capacity},sizeof(${c}),NIM_ALIGNOF(${c}))`;
  const free = (p: string): string => `${runtime(out, "alignedDealloc")}(${p},NIM_ALIGNOF(${c}));`;
  const reserve = (length: string): string => {
    const relocate = `for(NI i=0;i<n;i++){${store(out, elem, fresh("r"), moved(out, elem, at("*a").text))}qEnd(${at("*a").text});}`;
    const larger = `NS r={n,${payload(`${length}>n+n/2?${length}:n+n/2`)}};${relocate}if(a->p)${free("a->p")}a->p=r.p;`;
    return `if(!a->p||a->p->cap<${length}){${larger}}`;
  };
  switch (operation) {
    case "destroy":
      return `if(a.p&&!(a.p->cap&NIM_STRLIT_FLAG)){for(NI i=0;i<a.len;i++){${disposal(out, elem, at("a"), true)}}${free("a.p")}}`;
    case "add":
      return `NI n=a->len;${reserve("n+1")}NI i=n;${store(out, elem, fresh("*a"), moved(out, elem, "b"))}a->len=n+1;`;
    case "setLen": {
      const grow = `if(length>n){${reserve("length")}for(NI i=n;i<length;a->len=++i){${newElement(out, elem, at("*a"))}}}`;
      return `NI n=a->len;${grow}for(NI i=n-1;i>=length;i--){a->len=i;${disposal(out, elem, at("*a"), true)}}`;
    }
    case "dup": {
      const elements = `for(NI i=0;i<b.len;i++){${duplicateText(out, elem, fresh("r"), at("b"))}}`;
      return `NS r={b.len};if(b.len){r.p=${payload("b.len")};${elements}}return r;`;
    }
    default:
      return `if(a->p==b.p)return;NS old=*a;*a=${lifted(out, "dup", type)}(b);${lifted(out, "destroy", type)}(old);`;
  }
}
