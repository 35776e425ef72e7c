// What a unit of C++ needs beyond the prelude that it shares with C. It includes no header of C++, for speed.

const DIAGNOSTICS = ["narrowing", "c++11-narrowing", "write-strings", "invalid-offsetof", "class-memaccess"]
  .map((name) => `#pragma GCC diagnostic ignored "-W${name}"\n`)
  .join("");

export const CPP_NAMES = `${DIAGNOSTICS}typedef bool NIM_BOOL;
#define NIM_TRUE true
#define NIM_FALSE false
#define NIM_NIL nullptr
#define NIM_CONST
#define NIM_EXTERNC extern "C"
#define NIM_STATIC_ASSERT static_assert
#define NIM_THREAD_LOCAL thread_local
#define COMMA ,
#define Q_ANY ...
#define Q_LEAST_ALIGN alignof
`;

/**
 * A `QSlot` is room for an object that is constructed later, so it can be declared where no jump passes over it. Its
 * `p` is null before that.
 */
export const CPP_OBJECTS = `struct QAt{};
inline void*operator new(size_t,QAt,void*p)noexcept{return p;}
inline void operator delete(void*,QAt,void*)noexcept{}
#define Q_PUT(p) ::new(QAt(),(void*)(p))
#define Q_MAKE(s,T,...) s.p=Q_PUT(s.clear())T(__VA_ARGS__);
#define Q_MAKE_STATIC(s,T,...) {Q_MAKE(s,T,__VA_ARGS__)static QEnding<T> end_={&s};}
#define Q_MOVE(T,x) static_cast<T&&>(x)
template<class T>void qEnd(T&x){x.~T();}
template<class T>auto qStart(T*p,int)->decltype((void)::new T()){Q_PUT(p)T();}
template<class T>void qStart(T*,long){}
template<class T>auto qEndStarted(T*p,int)->decltype((void)::new T()){p->~T();}
template<class T>void qEndStarted(T*,long){}
template<class T>struct QSlot{alignas(T)char bytes[sizeof(T)];T*p;
void*clear(){T*old=p;p=0;if(old)old->~T();return bytes;}};
template<class T>struct QLocal:QSlot<T>{QLocal(){this->p=0;}~QLocal(){this->clear();}};
template<class T>struct QEnding{QSlot<T>*slot;~QEnding(){slot->clear();}};
template<class T,bool Moves>struct QPassed{typedef T&type;};
template<class T>struct QPassed<T,true>{typedef T&&type;};
#define Q_PASS(T,x) static_cast<QPassed<T,__is_constructible(T,T&&)&&!__is_constructible(T,T&)>::type>(x)
`;

/** The functions are defined beside `main`: see exceptions.ts. */
export const CPP_EXCEPTIONS = `extern "C"{void nqCaught();void nqThrow();void nqRethrow();void nqForget();
bool nqIsForeign(void*);void nqTestErrorFlag();}
template<class T>T*qCaught(){try{nqRethrow();}catch(T&e){return __builtin_addressof(e);}catch(...){}return 0;}
template<class T>T qCaughtPointer(){try{nqRethrow();}catch(T e){return e;}catch(...){}return 0;}
`;
