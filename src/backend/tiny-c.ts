// What generated code uses of GNU C and the Tiny C Compiler lacks.

/**
 * Checked arithmetic takes operands of any integer types, so it works on two words: `l_` is the low one, and `h_` the high
 * one, which is -1 for a negative number. The C library's headers define attributes away for a compiler that they do not know.
 * tcc folds no negation of an infinity or NaN, so these, which always stand in brackets, let a sign fall on a number.
 */
export const TINY_C_SUPPLEMENT = `#ifdef __TINYC__
#undef __attribute__
#ifndef __USER_LABEL_PREFIX__
#define __USER_LABEL_PREFIX__
#endif
#define Q_STORED(r) (*(r)=l_,(NU64)*(r)!=l_||-(*(r)<0)!=h_)
#define Q_SIZE(x) ((x)<0?-(NU64)(x):(NU64)(x))
#define __builtin_add_overflow(a,b,r) ({NU64 l_=(NU64)(a)+(NU64)(b);int h_=(l_<(NU64)(a))-((a)<0)-((b)<0);Q_STORED(r);})
#define __builtin_sub_overflow(a,b,r) ({NU64 l_=(NU64)(a)-(NU64)(b);int h_=((b)<0)-((a)<0)-((NU64)(a)<(NU64)(b));Q_STORED(r);})
#define __builtin_mul_overflow(a,b,r) ({NU64 x_=Q_SIZE(a),y_=Q_SIZE(b),l_=(NU64)(a)*(NU64)(b);\\
int h_=(x_|y_)>>32&&x_&&x_*y_/x_!=y_?1:-(l_&&((a)<0)!=((b)<0));Q_STORED(r);})
#define __builtin_popcountll(x) ({int n_=0;for(NU64 x_=x;x_;x_&=x_-1)n_++;n_;})
#define __builtin_inf() 1e308*10
#define __builtin_inff() 1e38f*10
#define __builtin_nan(_) 0?0:__nan__
#define __builtin_nanf(_) 0?0:__nan__
#define __builtin_isinf(x) ((x)==1e999||(x)==-1e999)
char*__builtin_strstr(const char*,const char*)__asm__("strstr");
#endif
`;
