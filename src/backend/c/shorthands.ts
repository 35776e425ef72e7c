// The macros through which printed code does what takes more than plain C.

/** `Q_EXACT` checks arithmetic on operands of any integer types. The state of `Q_ONCE` is 0, 1 while it runs, then 2. */
export const PRINTER_SHORTHANDS = `#define Q_EXACT(f,a,b,r,l) if(__builtin_##f##_overflow(a,b,&r))goto l;
#if defined(__ATOMIC_ACQUIRE)&&defined(__GCC_HAVE_SYNC_COMPARE_AND_SWAP_4)
#define Q_IS_DONE(s) (__atomic_load_n(&s,__ATOMIC_ACQUIRE)==2)
#define Q_ONCE(s,mine,f) if(__sync_bool_compare_and_swap(&s,0,1)){mine=1;f;__atomic_store_n(&s,2,__ATOMIC_RELEASE);}\\
else while(!mine&&!Q_IS_DONE(s));
#else
#define Q_IS_DONE(s) (s==2)
#define Q_ONCE(s,mine,f) if(!s){s=1;f;s=2;}
#endif
`;
