// The small functions that printed code needs besides those of the library's run-time system.
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";

/** The text after a function's name. `call` gives the name of one of the library's routines. */
type Helper = (call: (routine: RuntimeRoutine) => string) => string;

export const HELPERS = {
  // Each gives the exact result of checked arithmetic back.
  fit: (call) => `(r){if(r>2147483647||r<-2147483648)${call("raiseOverflow")}();return r}`,
  fit64: (call) => `(r){if(BigInt.asIntN(64,r)!==r)${call("raiseOverflow")}();return r}`,
  fitIn: (call) => `(r,low,high){if(r<low||r>high)${call("raiseOverflow")}();return r}`,
  badIndex: (call) => `(i,n){${call("raiseIndexError")}(i,0,n-1)}`,
  truncate: () => "(x){return isFinite(x)?BigInt(Math.trunc(x)):0n}",
  /** The bits of a number as those of another kind. The classes are typed arrays. */
  reinterpret: () => "(x,From,To){var b=new ArrayBuffer(8);new From(b)[0]=x;return new To(b)[0]}",
  /** The float with the fewest digits that is the same `float32`. */
  shortest: () => "(x){if(x)for(var n=1;n<10;n++){var y=+x.toPrecision(n);if(Math.fround(y)===x)return y}return x}",
  isBefore: () => "(a,i,b,j){return a===b?i<j:a<b}",

  append: () => "(a,b){for(var i=0,n=b.length;i<n;i++)a.push(b[i])}",
  appendCString: () => "(a,b){return b==null?a:a==null?b:a+b}",
  resizeString: () => "(a,n){while(a.length<n)a.push(0);a.length=n}",
  /** JavaScript may give any list for a `seq`, or none. */
  copyList: () => "(a){return Array.isArray(a)?a.slice():a&&Array.from(a)}",
  /** A copy of some elements, for code that only reads them. */
  slice: () => "(a,at,n){return(ArrayBuffer.isView(a)?a.subarray:Array.prototype.slice).call(a,at,at+n)}",
  /** The elements themselves. */
  window: () =>
    `(a,at,n=a.length-at){if(ArrayBuffer.isView(a))return a.subarray(at,at+n);
var isIndex=k=>typeof k=="string"&&k<n;
return new Proxy([],{get:(t,k)=>k=="length"?n:isIndex(k)?a[at+ +k]:t[k],has:(t,k)=>isIndex(k)||k in t,set:(t,k,v)=>(a[at+ +k]=v,true)})}`,

  overwriteSet: () => "(a,b){if(a!==b){for(var k in a)delete a[k];Object.assign(a,b)}}",
  bitsOfSet: () => "(s,low){var r=0n;for(var k in s)r|=1n<<BigInt(k-low);return r}",
  setOfBits: () => "(x,low,n){for(var s={},i=0;i<n;i++)if(BigInt(x)>>BigInt(i)&1n)s[i+low]=true;return s}",
} as const satisfies Readonly<Record<string, Helper>>;

export type HelperName = keyof typeof HELPERS;
