// The text that opens every unit: the names that the standard library and users' `emit` code expect from the compiler,
// and the shorthands that keep generated code small.
import { isCollected, type Settings, type CodeOptions } from "../ir/settings.ts";
import type { Target } from "../ir/target.ts";
import type { CallConv } from "../ir/type.ts";
import { CPP_EXCEPTIONS, CPP_NAMES, CPP_OBJECTS } from "./c/cpp/prelude.ts";
import { TINY_C_SUPPLEMENT } from "./tiny-c.ts";

/** The first two cover for the names that only one of gcc and clang knows. */
const DIAGNOSTICS = [
  ...["pragmas", "unknown-warning-option"],
  ...["incompatible-pointer-types", "int-conversion", "implicit-function-declaration"],
  ...["parentheses", "parentheses-equality"],
  ...["label", "variable", "but-set-variable", "function", "value"].map((what) => `unused-${what}`),
]
  .map((name) => `#pragma GCC diagnostic ignored "-W${name}"\n`)
  .join("");

const CONVENTIONS: readonly CallConv[] = [
  ...(["nimcall", "closure", "noconv"] as const),
  ...(["cdecl", "stdcall", "safecall", "syscall", "fastcall", "thiscall"] as const),
];

/** What stands before the name of a routine, or the `*` of a pointer to one. */
export function conventionAttribute({ conventions }: Target, callConv: CallConv): string {
  return conventions[callConv] ? `__attribute__((${conventions[callConv]})) ` : "";
}

function conventionMacros(target: Target, callConv: CallConv): string {
  const [name, attribute] = [`N_${callConv.toUpperCase()}`, conventionAttribute(target, callConv)];
  return `#define ${name}(r,f) r ${attribute}f\n#define ${name}_PTR(r,f) r(${attribute}*f)\n`;
}

const INTEGERS = [8, 16, 32, 64]
  .map((bits) => `typedef int${bits}_t NI${bits};typedef uint${bits}_t NU${bits};\n`)
  .join("");

const CHECKED_ARITHMETIC = ["Add", "Sub", "Mul"]
  .flatMap((name) =>
    ["", "64"].map((bits) => `#define nim${name}Int${bits} __builtin_${name.toLowerCase()}_overflow\n`),
  )
  .join("");

const LINKAGE = `#define N_LIB_PRIVATE __attribute__((visibility("hidden")))
#define N_LIB_EXPORT __attribute__((visibility("default")))
#define N_LIB_IMPORT extern
`;

const WINDOWS_LINKAGE = `#define N_LIB_PRIVATE
#define N_LIB_EXPORT __declspec(dllexport)
#define N_LIB_IMPORT __declspec(dllimport)
`;

const C_NAMES = `typedef _Bool NIM_BOOL;
#define NIM_TRUE 1
#define NIM_FALSE 0
#define NIM_NIL ((void*)0)
#define NIM_CONST const
#define NIM_EXTERNC
#define NIM_STATIC_ASSERT _Static_assert
#define Q_ANY
#define Q_LEAST_ALIGN _Alignof
`;

/**
 * These take the place of `nimbase.h`, so a header that includes that file gets no second definitions. Where fields
 * are aligned to less than their size, `__alignof__` gives more than a field's alignment.
 */
const libraryNames = (target: Target, dialect: string, bits = target.wordBits): string => `#define NIMBASE_H
#ifndef _GNU_SOURCE
#define _GNU_SOURCE 1
#endif
#include <stddef.h>
#include <stdint.h>
#include <stdbool.h>
#include <limits.h>
${DIAGNOSTICS}${INTEGERS}typedef NI${bits} NI;typedef NU${bits} NU;typedef float NF32;typedef double NF64,NF;
typedef char NIM_CHAR,*NCSTRING;
${dialect}NIM_STATIC_ASSERT(sizeof(NI)==sizeof(void*),"--cpu names a processor of ${bits} bits, but the C compiler is for another");
#define NIM_INTBITS ${bits}
#define NIM_NOALIAS __restrict
#define NIM_THREADVAR __thread
#define NIM_ALIGN(n) __attribute__((aligned(n)))
#define NIM_ALIGNOF ${target.largestAlign < 8 ? "Q_LEAST_ALIGN" : "__alignof__"}
#define NIM_LIKELY(x) __builtin_expect(x,1)
#define NIM_UNLIKELY(x) __builtin_expect(x,0)
#define NIM_STRLIT_FLAG ((NI)1<<${bits - 2})
${target.name.endsWith(".windows") ? WINDOWS_LINKAGE : LINKAGE}\
#define N_LIB_EXPORT_VAR N_LIB_EXPORT
#define CLANG_NO_SANITIZE_ADDRESS __attribute__((no_sanitize_address))
#define N_INLINE(r,f) inline r f
#define N_NOINLINE(r,f) __attribute__((noinline)) r f
#define N_INLINE_PTR(r,f) r(*f)
#define N_NOINLINE_PTR(r,f) r(*f)
#define N_RAW_NIMCALL
#define NIM_POSIX_INIT __attribute__((constructor))
#define NIM_CAST(T,p) (((union{T x_;}*)(p))->x_)
#define IL64(x) x##LL
#define SEQ_DECL_SIZE
${CONVENTIONS.map((callConv) => conventionMacros(target, callConv)).join("")}\
${CHECKED_ARITHMETIC}typedef struct{void*ClP_0,*ClE_0;}NClosure;
typedef struct{NI line;char*file;}NItem;
typedef struct TFrame{struct TFrame*prev;char*procname;NI line;char*filename;NI16 len,calldepth;int at;NI frameMsgLen;
const NItem*items[2];}TFrame;
`;

const SPAN = "typedef struct{void*p;NI len;}NSpan;\n";

/** Without optimisation, gcc spends a tenth of its time on `Q_CK`, and a third less if it is one instruction to it. */
const SHORTHANDS = `${SPAN}\
#define Q_TEXT(x) #x
#define Q_PREFIXED(p,n) __asm__(Q_TEXT(p) n)
#define Q_SYMBOL(n) Q_PREFIXED(__USER_LABEL_PREFIX__,n)
#define Q_INLINE inline __attribute__((gnu_inline))
#define Q_ZERO(x) __builtin_memset((void*)&(x),0,sizeof(x))
#define Q_BITS(a,b) Q_ZERO(a);__builtin_memcpy((void*)&a,&b,sizeof a<sizeof b?sizeof a:sizeof b);
#ifdef __OPTIMIZE__
#define Q_RARE(x) __builtin_expect(!!(x),0)
#else
#define Q_RARE(x) (x)
#endif
#if defined(__x86_64__)&&defined(__GNUC__)&&!defined(__clang__)&&!defined(__OPTIMIZE__)&&!defined(Q_NO_ASM)
#define Q_CK(l) __asm__ goto("cmp{b $0,%0| %0,0};jne %l1"::"m"(nqError):"cc":l);
#else
#define Q_CK(l) if(Q_RARE(nqError))goto l;
#endif
#define Q_ADD(a,b,r,l) if(__builtin_add_overflow((__typeof__(r))(a),(__typeof__(r))(b),&r))goto l;
#define Q_SUB(a,b,r,l) if(__builtin_sub_overflow((__typeof__(r))(a),(__typeof__(r))(b),&r))goto l;
#define Q_MUL(a,b,r,l) if(__builtin_mul_overflow((__typeof__(r))(a),(__typeof__(r))(b),&r))goto l;
#define Q_IF(c,l) if(Q_RARE(c))goto l;
#define Q_IX(i,n) (NU64)(I_=i)>=(NU64)(N_=n)
#define Q_ENTER(n,b,d) TFrame FR_;FR_.procname=n;FR_.len=0;FR_.items[0]=&b;Q_LINE(d)
#define Q_LEAVE nqFrame=FR_.prev;
#define Q_LINE(d) FR_.at=2*d;
#define Q_OTHER(b) FR_.items[1]=&b;
#define Q_THERE(d) FR_.at=2*d+1;
#define Q_START(words,align) (align>words*sizeof(NI)?align:words*sizeof(NI))
#define Q_BYTES(s) for(NI i_=0;i_<(NI)sizeof(s);i_++)
`;

/** `NS` is a string or a sequence. `Q_LIT` and `Q_ITEMS` define a constant's payload, and `Q_REFER` points at one. */
const OWNED_SEQUENCES = `typedef struct{NI cap;char data[];}NimStrPayload;
typedef struct{NI len;NimStrPayload*p;}NimStringV2,NS;
#define Q_LIT(n,t) static const struct{NI cap;char data[sizeof t];}n={sizeof t-1|NIM_STRLIT_FLAG,t};
#define Q_ITEMS(n,T,c,...) static const struct{NI cap;T data[c];}n={c|NIM_STRLIT_FLAG,{__VA_ARGS__}};
#define Q_REFER(n,c) {c,(NimStrPayload*)&n}
#define Q_STR(n,p) static const NS n={sizeof p.data-1,(NimStrPayload*)&p};
#define Q_AT(T,s) ((T*)((char*)(s).p+Q_START(1,NIM_ALIGNOF(T))))
#define Q_CSTRING(s) ((s).len?(s).p->data:(char*)"")
`;

/** A constant has a cell's header, with a count that never falls to zero and a type with nothing to trace. */
const COLLECTED_SEQUENCES = `typedef struct NSequence{NI len,reserved;char data[];}TGenericSeq,*NS;
static NI nqLeafType[16];
#define Q_CELL(n,T,c,size,...) static struct{NI count,*type,len,reserved;T data[size];}n=\\
{NIM_STRLIT_FLAG>>2,nqLeafType,c,c|NIM_STRLIT_FLAG,__VA_ARGS__};
#define Q_LIT(n,t) Q_CELL(n,char,sizeof t-1,sizeof t,t)
#define Q_ITEMS(n,T,c,...) Q_CELL(n,T,c,c,{__VA_ARGS__})
#define Q_REFER(n,c) Q_STR(n)
#define Q_STR(n) ((NS)&n.len)
#define Q_AT(T,s) ((T*)((char*)(s)+Q_START(2,NIM_ALIGNOF(T))))
#define Q_LEN(s) ((s)?(s)->len:0)
#define Q_CSTRING(s) ((s)?(s)->data:(char*)"")
`;

const isLibrary = ({ app }: Settings): boolean => app === "lib" || app === "staticlib";

/** The storage class of a thread variable. */
export function threadLocal(settings: Settings): string {
  if (!settings.threads) return "";
  return isLibrary(settings) ? "__thread " : "Q_THREAD ";
}

/** The error flag and the top of the stack trace: variables of `system` that generated code uses directly. */
export const RUNTIME_VARIABLES: Readonly<Record<string, string>> = { nimInErrorMode: "nqError", framePtr: "nqFrame" };

export function runtimeVariables(settings: Settings, storage: string): string {
  const prefix = storage + threadLocal(settings);
  return `${prefix}NIM_BOOL nqError;${prefix}TFrame*nqFrame;\n`;
}

/** The quickest access works only in an executable, and `-fPIC` may be making a library of any program. */
const THREAD_STORAGE = `#if defined(__PIC__)&&!defined(__PIE__)
#define Q_THREAD __thread
#else
#define Q_THREAD __thread __attribute__((tls_model("local-exec")))
#endif
`;

/** Opens the file of `--header`, which both C and C++ may include, also beside that of another program. */
export function headerPrelude(settings: Settings, target: Target): string {
  const names = libraryNames(target, `#ifdef __cplusplus\n${CPP_NAMES}#else\n${C_NAMES}#endif\n`);
  const types = `${SPAN}${isCollected(settings.mm) ? COLLECTED_SEQUENCES : OWNED_SEQUENCES}`;
  return `#ifndef NIMBASE_H\n#pragma GCC diagnostic push\n${names}${types}#pragma GCC diagnostic pop\n#endif\n`;
}

export function prelude(settings: Settings, target: Target, { switches }: CodeOptions, isCpp: boolean): string {
  const sequences = isCollected(settings.mm) ? COLLECTED_SEQUENCES : OWNED_SEQUENCES;
  // gcc copies the source's name into the assembly around each `asm`, unescaped, and `#line` may give it any name. In
  // C++, an `asm` that jumps runs no destructors.
  const noAsm = switches.linedir === "on" || isCpp ? "#define Q_NO_ASM\n" : "";
  const shared =
    libraryNames(target, isCpp ? CPP_NAMES : C_NAMES) +
    TINY_C_SUPPLEMENT +
    SHORTHANDS +
    sequences +
    THREAD_STORAGE +
    runtimeVariables(settings, "extern ");
  return noAsm + shared + (isCpp ? CPP_OBJECTS : "") + (switches.exceptions === "cpp" ? CPP_EXCEPTIONS : "");
}
