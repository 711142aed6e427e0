/* MMX, done in SSE registers; and the means by which all the intrinsic headers are written. */
#ifndef __ATTRCC_MMINTRIN_H
#define __ATTRCC_MMINTRIN_H

typedef int __m64 __attribute__((__vector_size__(8), __may_alias__));
typedef float __m128 __attribute__((__vector_size__(16), __may_alias__));
typedef double __m128d __attribute__((__vector_size__(16), __may_alias__));
typedef long long __m128i __attribute__((__vector_size__(16), __may_alias__));
typedef float __m128_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));
typedef double __m128d_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));
typedef long long __m128i_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));

typedef float __v4sf __attribute__((__vector_size__(16)));
typedef double __v2df __attribute__((__vector_size__(16)));
typedef long long __v2di __attribute__((__vector_size__(16)));
typedef unsigned long long __v2du __attribute__((__vector_size__(16)));
typedef int __v4si __attribute__((__vector_size__(16)));
typedef unsigned __v4su __attribute__((__vector_size__(16)));
typedef short __v8hi __attribute__((__vector_size__(16)));
typedef unsigned short __v8hu __attribute__((__vector_size__(16)));
typedef char __v16qi __attribute__((__vector_size__(16)));
typedef signed char __v16qs __attribute__((__vector_size__(16)));
typedef unsigned char __v16qu __attribute__((__vector_size__(16)));

#define __INTRINSIC extern __inline__ __attribute__((__gnu_inline__, __always_inline__, __artificial__))
/* The scalar at an address, which may be part of an object of any type and alignment. */
#define __ANY(type, address) (((struct __attribute__((__packed__, __may_alias__)) { type __it; } *)(address))->__it)
/* What C's vector operators can say needs no assembler, and the optimiser understands it. */
#define __OPERATOR(name, type, lanes, operator) \
    __INTRINSIC type name(type __a, type __b) { return (type)((lanes)__a operator (lanes)__b); }
#define __BINARY(name, type, instruction) \
    __INTRINSIC type name(type __a, type __b) { __asm__(instruction " %1, %0" : "+x"(__a) : "x"(__b)); return __a; }
#define __UNARY(name, result, type, instruction) \
    __INTRINSIC result name(type __a) { result __r; __asm__(instruction " %1, %0" : "=x"(__r) : "x"(__a)); return __r; }
#define __WITH_IMMEDIATE(type, instruction, a, b, n) __extension__({ \
    type __pair[2] = {a, b}; __asm__(instruction " %2, %1, %0" : "+x"(__pair[0]) : "x"(__pair[1]), "i"(n)); __pair[0]; })
#define __WIDE(a) (__extension__(__m128i){(long long)(a), 0})
/* `then` is an instruction that brings the result into the low half. */
#define __MMX(name, instruction, then) __INTRINSIC __m64 name(__m64 __a, __m64 __b) { \
    __m128i __r = __WIDE(__a); __asm__(instruction " %1, %0" then : "+x"(__r) : "x"(__WIDE(__b))); return (__m64)__r[0]; }

__INTRINSIC void _mm_empty(void) {}
#define _m_empty _mm_empty
__INTRINSIC __m64 _mm_setzero_si64(void) { return (__m64)0LL; }
__INTRINSIC __m64 _mm_cvtsi32_si64(int __a) { return (__m64)(long long)(unsigned)__a; }
__INTRINSIC int _mm_cvtsi64_si32(__m64 __a) { return __a[0]; }
__INTRINSIC __m64 _mm_cvtsi64_m64(long long __a) { return (__m64)__a; }
__INTRINSIC long long _mm_cvtm64_si64(__m64 __a) { return (long long)__a; }
#define _mm_cvtsi64x_si64 _mm_cvtsi64_m64
#define _mm_set_pi64x _mm_cvtsi64_m64
#define _mm_cvtsi64_si64x _mm_cvtm64_si64
__INTRINSIC __m64 _mm_set_pi32(int __a, int __b) { return (__m64)((__m128i)__extension__(__v4si){__b, __a})[0]; }
__INTRINSIC __m64 _mm_setr_pi32(int __a, int __b) { return (__m64)((__m128i)__extension__(__v4si){__a, __b})[0]; }
__INTRINSIC __m64 _mm_set1_pi32(int __a) { return (__m64)((__m128i)__extension__(__v4si){__a, __a})[0]; }
__INTRINSIC __m64 _mm_set_pi16(short __a, short __b, short __c, short __d) {
    return (__m64)((__m128i)__extension__(__v8hi){__d, __c, __b, __a})[0];
}
__INTRINSIC __m64 _mm_setr_pi16(short __a, short __b, short __c, short __d) {
    return (__m64)((__m128i)__extension__(__v8hi){__a, __b, __c, __d})[0];
}
__INTRINSIC __m64 _mm_set1_pi16(short __a) { return (__m64)((__m128i)__extension__(__v8hi){__a, __a, __a, __a})[0]; }
__INTRINSIC __m64 _mm_set_pi8(char __a, char __b, char __c, char __d, char __e, char __f, char __g, char __h) {
    return (__m64)((__m128i)__extension__(__v16qi){__h, __g, __f, __e, __d, __c, __b, __a})[0];
}
__INTRINSIC __m64 _mm_setr_pi8(char __a, char __b, char __c, char __d, char __e, char __f, char __g, char __h) {
    return (__m64)((__m128i)__extension__(__v16qi){__a, __b, __c, __d, __e, __f, __g, __h})[0];
}
__INTRINSIC __m64 _mm_set1_pi8(char __a) {
    return (__m64)((__m128i)__extension__(__v16qi){__a, __a, __a, __a, __a, __a, __a, __a})[0];
}
__MMX(_mm_add_pi8, "paddb", "")
__MMX(_mm_add_pi16, "paddw", "")
__MMX(_mm_add_pi32, "paddd", "")
__MMX(_mm_add_si64, "paddq", "")
__MMX(_mm_adds_pi8, "paddsb", "")
__MMX(_mm_adds_pi16, "paddsw", "")
__MMX(_mm_adds_pu8, "paddusb", "")
__MMX(_mm_adds_pu16, "paddusw", "")
__MMX(_mm_sub_pi8, "psubb", "")
__MMX(_mm_sub_pi16, "psubw", "")
__MMX(_mm_sub_pi32, "psubd", "")
__MMX(_mm_sub_si64, "psubq", "")
__MMX(_mm_subs_pi8, "psubsb", "")
__MMX(_mm_subs_pi16, "psubsw", "")
__MMX(_mm_subs_pu8, "psubusb", "")
__MMX(_mm_subs_pu16, "psubusw", "")
__MMX(_mm_madd_pi16, "pmaddwd", "")
__MMX(_mm_mulhi_pi16, "pmulhw", "")
__MMX(_mm_mullo_pi16, "pmullw", "")
__MMX(_mm_and_si64, "pand", "")
__MMX(_mm_andnot_si64, "pandn", "")
__MMX(_mm_or_si64, "por", "")
__MMX(_mm_xor_si64, "pxor", "")
__MMX(_mm_cmpeq_pi8, "pcmpeqb", "")
__MMX(_mm_cmpeq_pi16, "pcmpeqw", "")
__MMX(_mm_cmpeq_pi32, "pcmpeqd", "")
__MMX(_mm_cmpgt_pi8, "pcmpgtb", "")
__MMX(_mm_cmpgt_pi16, "pcmpgtw", "")
__MMX(_mm_cmpgt_pi32, "pcmpgtd", "")
__MMX(_mm_unpacklo_pi8, "punpcklbw", "")
__MMX(_mm_unpacklo_pi16, "punpcklwd", "")
__MMX(_mm_unpacklo_pi32, "punpckldq", "")
__MMX(_mm_unpackhi_pi8, "punpcklbw", "; psrldq $8, %0")
__MMX(_mm_unpackhi_pi16, "punpcklwd", "; psrldq $8, %0")
__MMX(_mm_unpackhi_pi32, "punpckldq", "; psrldq $8, %0")
__MMX(_mm_packs_pi16, "packsswb", "; pshufd $8, %0, %0")
__MMX(_mm_packs_pi32, "packssdw", "; pshufd $8, %0, %0")
__MMX(_mm_packs_pu16, "packuswb", "; pshufd $8, %0, %0")
__MMX(_mm_sll_pi16, "psllw", "")
__INTRINSIC __m64 _mm_slli_pi16(__m64 __a, int __b) { return _mm_sll_pi16(__a, _mm_cvtsi32_si64(__b)); }
__MMX(_mm_sll_pi32, "pslld", "")
__INTRINSIC __m64 _mm_slli_pi32(__m64 __a, int __b) { return _mm_sll_pi32(__a, _mm_cvtsi32_si64(__b)); }
__MMX(_mm_sll_si64, "psllq", "")
__INTRINSIC __m64 _mm_slli_si64(__m64 __a, int __b) { return _mm_sll_si64(__a, _mm_cvtsi32_si64(__b)); }
__MMX(_mm_srl_pi16, "psrlw", "")
__INTRINSIC __m64 _mm_srli_pi16(__m64 __a, int __b) { return _mm_srl_pi16(__a, _mm_cvtsi32_si64(__b)); }
__MMX(_mm_srl_pi32, "psrld", "")
__INTRINSIC __m64 _mm_srli_pi32(__m64 __a, int __b) { return _mm_srl_pi32(__a, _mm_cvtsi32_si64(__b)); }
__MMX(_mm_srl_si64, "psrlq", "")
__INTRINSIC __m64 _mm_srli_si64(__m64 __a, int __b) { return _mm_srl_si64(__a, _mm_cvtsi32_si64(__b)); }
__MMX(_mm_sra_pi16, "psraw", "")
__INTRINSIC __m64 _mm_srai_pi16(__m64 __a, int __b) { return _mm_sra_pi16(__a, _mm_cvtsi32_si64(__b)); }
__MMX(_mm_sra_pi32, "psrad", "")
__INTRINSIC __m64 _mm_srai_pi32(__m64 __a, int __b) { return _mm_sra_pi32(__a, _mm_cvtsi32_si64(__b)); }

#endif
