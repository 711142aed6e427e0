/* SSE2. */
#ifndef __ATTRCC_EMMINTRIN_H
#define __ATTRCC_EMMINTRIN_H

#include <xmmintrin.h>


/* Arithmetic and logic. */
__OPERATOR(_mm_add_pd, __m128d, __v2df, +)
__INTRINSIC __m128d _mm_add_sd(__m128d __a, __m128d __b) { __a[0] += __b[0]; return __a; }
__OPERATOR(_mm_sub_pd, __m128d, __v2df, -)
__INTRINSIC __m128d _mm_sub_sd(__m128d __a, __m128d __b) { __a[0] -= __b[0]; return __a; }
__OPERATOR(_mm_mul_pd, __m128d, __v2df, *)
__INTRINSIC __m128d _mm_mul_sd(__m128d __a, __m128d __b) { __a[0] *= __b[0]; return __a; }
__OPERATOR(_mm_div_pd, __m128d, __v2df, /)
__INTRINSIC __m128d _mm_div_sd(__m128d __a, __m128d __b) { __a[0] /= __b[0]; return __a; }
__OPERATOR(_mm_and_pd, __m128d, __v2du, &)
__OPERATOR(_mm_or_pd, __m128d, __v2du, |)
__OPERATOR(_mm_xor_pd, __m128d, __v2du, ^)
__INTRINSIC __m128d _mm_andnot_pd(__m128d __a, __m128d __b) { return (__m128d)(~(__v2du)__a & (__v2du)__b); }
__BINARY(_mm_min_pd, __m128d, "minpd")
__BINARY(_mm_min_sd, __m128d, "minsd")
__BINARY(_mm_max_pd, __m128d, "maxpd")
__BINARY(_mm_max_sd, __m128d, "maxsd")
__UNARY(_mm_sqrt_pd, __m128d, __m128d, "sqrtpd")

/* Comparisons. */
__OPERATOR(_mm_cmpeq_pd, __m128d, __v2df, ==)
__INTRINSIC int _mm_comieq_sd(__m128d __a, __m128d __b) { return __a[0] == __b[0]; }
#define _mm_ucomieq_sd _mm_comieq_sd
__OPERATOR(_mm_cmpneq_pd, __m128d, __v2df, !=)
__INTRINSIC int _mm_comineq_sd(__m128d __a, __m128d __b) { return __a[0] != __b[0]; }
#define _mm_ucomineq_sd _mm_comineq_sd
__OPERATOR(_mm_cmplt_pd, __m128d, __v2df, <)
__INTRINSIC __m128d _mm_cmpnlt_pd(__m128d __a, __m128d __b) { return (__m128d)~(__a < __b); }
__INTRINSIC int _mm_comilt_sd(__m128d __a, __m128d __b) { return __a[0] < __b[0]; }
#define _mm_ucomilt_sd _mm_comilt_sd
__OPERATOR(_mm_cmple_pd, __m128d, __v2df, <=)
__INTRINSIC __m128d _mm_cmpnle_pd(__m128d __a, __m128d __b) { return (__m128d)~(__a <= __b); }
__INTRINSIC int _mm_comile_sd(__m128d __a, __m128d __b) { return __a[0] <= __b[0]; }
#define _mm_ucomile_sd _mm_comile_sd
__OPERATOR(_mm_cmpgt_pd, __m128d, __v2df, >)
__INTRINSIC __m128d _mm_cmpngt_pd(__m128d __a, __m128d __b) { return (__m128d)~(__a > __b); }
__INTRINSIC int _mm_comigt_sd(__m128d __a, __m128d __b) { return __a[0] > __b[0]; }
#define _mm_ucomigt_sd _mm_comigt_sd
__OPERATOR(_mm_cmpge_pd, __m128d, __v2df, >=)
__INTRINSIC __m128d _mm_cmpnge_pd(__m128d __a, __m128d __b) { return (__m128d)~(__a >= __b); }
__INTRINSIC int _mm_comige_sd(__m128d __a, __m128d __b) { return __a[0] >= __b[0]; }
#define _mm_ucomige_sd _mm_comige_sd
__INTRINSIC __m128d _mm_cmpord_pd(__m128d __a, __m128d __b) { return (__m128d)((__a == __a) & (__b == __b)); }
__INTRINSIC __m128d _mm_cmpunord_pd(__m128d __a, __m128d __b) { return (__m128d)((__a != __a) | (__b != __b)); }
__INTRINSIC __m128d _mm_move_sd(__m128d __a, __m128d __b) {
    return (__m128d)__builtin_shufflevector((__v2df)__a, (__v2df)__b, 2, 1);
}
__INTRINSIC __m128d _mm_cmpeq_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpeq_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpneq_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpneq_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmplt_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmplt_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmple_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmple_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpgt_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpgt_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpge_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpge_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpnlt_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpnlt_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpnle_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpnle_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpngt_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpngt_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpnge_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpnge_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpord_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpord_pd(__a, __b)); }
__INTRINSIC __m128d _mm_cmpunord_sd(__m128d __a, __m128d __b) { return _mm_move_sd(__a, _mm_cmpunord_pd(__a, __b)); }
__INTRINSIC int _mm_movemask_pd(__m128d __a) { return __builtin_ia32_movmskpd(__a); }

/* Making, loading and storing. */
__INTRINSIC __m128d _mm_set_pd(double __a, double __b) { return (__m128d)__extension__(__v2df){__b, __a}; }
__INTRINSIC __m128d _mm_setr_pd(double __a, double __b) { return (__m128d)__extension__(__v2df){__a, __b}; }
__INTRINSIC __m128d _mm_set1_pd(double __a) { return (__m128d)__extension__(__v2df){__a, __a}; }
__INTRINSIC __m128d _mm_set_sd(double __a) { return __extension__(__m128d){__a}; }
__INTRINSIC __m128d _mm_setzero_pd(void) { return _mm_set1_pd(0); }
#define _mm_undefined_pd _mm_setzero_pd
__INTRINSIC __m128d _mm_load_pd(const double *__a) { return *(const __m128d *)__a; }
__INTRINSIC __m128d _mm_loadu_pd(const double *__a) { return *(const __m128d_u *)__a; }
__INTRINSIC __m128d _mm_load_sd(const double *__a) { return _mm_set_sd(__ANY(double, __a)); }
__INTRINSIC __m128d _mm_load1_pd(const double *__a) { return _mm_set1_pd(__ANY(double, __a)); }
__INTRINSIC __m128d _mm_loadr_pd(const double *__a) { return _mm_set_pd(__ANY(double, __a), __ANY(double, __a + 1)); }
__INTRINSIC void _mm_store_pd(double *__a, __m128d __b) { *(__m128d *)__a = __b; }
__INTRINSIC void _mm_storeu_pd(double *__a, __m128d __b) { *(__m128d_u *)__a = __b; }
__INTRINSIC void _mm_store_sd(double *__a, __m128d __b) { __ANY(double, __a) = __b[0]; }
__INTRINSIC void _mm_store1_pd(double *__a, __m128d __b) { _mm_store_pd(__a, _mm_set1_pd(__b[0])); }
__INTRINSIC void _mm_storer_pd(double *__a, __m128d __b) { _mm_store_pd(__a, __builtin_shufflevector(__b, __b, 1, 0)); }
#define _mm_set_pd1 _mm_set1_pd
#define _mm_load_pd1 _mm_load1_pd
#define _mm_store_pd1 _mm_store1_pd
#define _mm_stream_pd _mm_store_pd
__INTRINSIC __m128d _mm_unpacklo_pd(__m128d __a, __m128d __b) {
    return (__m128d)__builtin_shufflevector((__v2df)__a, (__v2df)__b, 0, 2);
}
__INTRINSIC __m128d _mm_unpackhi_pd(__m128d __a, __m128d __b) {
    return (__m128d)__builtin_shufflevector((__v2df)__a, (__v2df)__b, 1, 3);
}

/* Conversions. */
__INTRINSIC double _mm_cvtsd_f64(__m128d __a) { return __a[0]; }
__INTRINSIC __m128d _mm_cvtsi32_sd(__m128d __a, int __b) { __a[0] = (double)__b; return __a; }
__INTRINSIC int _mm_cvtsd_si32(__m128d __a) { int __r; __asm__("cvtsd2si %1, %0" : "=r"(__r) : "x"(__a)); return __r; }
__INTRINSIC int _mm_cvttsd_si32(__m128d __a) {
    int __r; __asm__("cvttsd2si %1, %0" : "=r"(__r) : "x"(__a)); return __r;
}
__INTRINSIC __m128d _mm_cvtsi64_sd(__m128d __a, long long __b) { __a[0] = (double)__b; return __a; }
__INTRINSIC long long _mm_cvtsd_si64(__m128d __a) {
    long long __r; __asm__("cvtsd2si %1, %0" : "=r"(__r) : "x"(__a)); return __r;
}
__INTRINSIC long long _mm_cvttsd_si64(__m128d __a) {
    long long __r; __asm__("cvttsd2si %1, %0" : "=r"(__r) : "x"(__a)); return __r;
}
__UNARY(_mm_cvtepi32_pd, __m128d, __m128i, "cvtdq2pd")
__UNARY(_mm_cvtpd_epi32, __m128i, __m128d, "cvtpd2dq")
__UNARY(_mm_cvttpd_epi32, __m128i, __m128d, "cvttpd2dq")
__UNARY(_mm_cvtpd_ps, __m128, __m128d, "cvtpd2ps")
__UNARY(_mm_cvtps_pd, __m128d, __m128, "cvtps2pd")
__UNARY(_mm_cvtps_epi32, __m128i, __m128, "cvtps2dq")
__UNARY(_mm_cvttps_epi32, __m128i, __m128, "cvttps2dq")
__INTRINSIC __m128 _mm_cvtepi32_ps(__m128i __a) { return __builtin_convertvector((__v4si)__a, __m128); }
__INTRINSIC __m128 _mm_cvtsd_ss(__m128 __a, __m128d __b) { __a[0] = (float)__b[0]; return __a; }
__INTRINSIC __m128d _mm_cvtss_sd(__m128d __a, __m128 __b) { __a[0] = __b[0]; return __a; }
__INTRINSIC __m128d _mm_castps_pd(__m128 __a) { return (__m128d)__a; }
__INTRINSIC __m128i _mm_castps_si128(__m128 __a) { return (__m128i)__a; }
__INTRINSIC __m128 _mm_castpd_ps(__m128d __a) { return (__m128)__a; }
__INTRINSIC __m128i _mm_castpd_si128(__m128d __a) { return (__m128i)__a; }
__INTRINSIC __m128 _mm_castsi128_ps(__m128i __a) { return (__m128)__a; }
__INTRINSIC __m128d _mm_castsi128_pd(__m128i __a) { return (__m128d)__a; }
__BINARY(_mm_sqrt_sd, __m128d, "sqrtsd")
__INTRINSIC __m128d _mm_loadl_pd(__m128d __a, const double *__b) { __a[0] = __ANY(double, __b); return __a; }
__INTRINSIC void _mm_storel_pd(double *__a, __m128d __b) { __ANY(double, __a) = __b[0]; }
__INTRINSIC __m128d _mm_loadh_pd(__m128d __a, const double *__b) { __a[1] = __ANY(double, __b); return __a; }
__INTRINSIC void _mm_storeh_pd(double *__a, __m128d __b) { __ANY(double, __a) = __b[1]; }
#define _MM_SHUFFLE2(b, a) ((b) << 1 | (a))
#define _mm_shuffle_pd(a, b, n) __builtin_shufflevector((__m128d)(a), (__m128d)(b), (n) & 1, ((n) >> 1 & 1) + 2)

/* Integers: making, loading and storing. */
__INTRINSIC __m128i _mm_set_epi64x(long long __a, long long __b) { return (__m128i)__extension__(__v2di){__b, __a}; }
__INTRINSIC __m128i _mm_set1_epi64x(long long __a) { return (__m128i)__extension__(__v2di){__a, __a}; }
__INTRINSIC __m128i _mm_set_epi32(int __a, int __b, int __c, int __d) {
    return (__m128i)__extension__(__v4si){__d, __c, __b, __a};
}
__INTRINSIC __m128i _mm_setr_epi32(int __a, int __b, int __c, int __d) {
    return (__m128i)__extension__(__v4si){__a, __b, __c, __d};
}
__INTRINSIC __m128i _mm_set1_epi32(int __a) { return (__m128i)__extension__(__v4si){__a, __a, __a, __a}; }
__INTRINSIC __m128i _mm_set_epi16(short __a, short __b, short __c, short __d, short __e, short __f, short __g, short
        __h) {
    return (__m128i)__extension__(__v8hi){__h, __g, __f, __e, __d, __c, __b, __a};
}
__INTRINSIC __m128i _mm_setr_epi16(short __a, short __b, short __c, short __d, short __e, short __f, short __g, short
        __h) {
    return (__m128i)__extension__(__v8hi){__a, __b, __c, __d, __e, __f, __g, __h};
}
__INTRINSIC __m128i _mm_set1_epi16(short __a) {
    return (__m128i)__extension__(__v8hi){__a, __a, __a, __a, __a, __a, __a, __a};
}
__INTRINSIC __m128i _mm_set_epi8(char __a, char __b, char __c, char __d, char __e, char __f, char __g, char __h, char
        __i, char __j, char __k, char __l, char __m, char __n, char __o, char __p) {
    return (__m128i)__extension__(__v16qi){__p, __o, __n, __m, __l, __k, __j, __i, __h, __g, __f, __e, __d, __c, __b,
        __a};
}
__INTRINSIC __m128i _mm_setr_epi8(char __a, char __b, char __c, char __d, char __e, char __f, char __g, char __h, char
        __i, char __j, char __k, char __l, char __m, char __n, char __o, char __p) {
    return (__m128i)__extension__(__v16qi){__a, __b, __c, __d, __e, __f, __g, __h, __i, __j, __k, __l, __m, __n, __o,
        __p};
}
__INTRINSIC __m128i _mm_set1_epi8(char __a) {
    return (__m128i)__extension__(__v16qi){__a, __a, __a, __a, __a, __a, __a, __a, __a, __a, __a, __a, __a, __a, __a,
        __a};
}
__INTRINSIC __m128i _mm_set_epi64(__m64 __a, __m64 __b) { return _mm_set_epi64x((long long)__a, (long long)__b); }
__INTRINSIC __m128i _mm_setr_epi64(__m64 __a, __m64 __b) { return _mm_set_epi64(__b, __a); }
__INTRINSIC __m128i _mm_set1_epi64(__m64 __a) { return _mm_set_epi64(__a, __a); }
__INTRINSIC __m128i _mm_setzero_si128(void) { return _mm_set1_epi32(0); }
#define _mm_undefined_si128 _mm_setzero_si128
__INTRINSIC __m128i _mm_cvtsi32_si128(int __a) { return _mm_set_epi32(0, 0, 0, __a); }
__INTRINSIC __m128i _mm_cvtsi64_si128(long long __a) { return __WIDE(__a); }
__INTRINSIC int _mm_cvtsi128_si32(__m128i __a) { return ((__v4si)__a)[0]; }
__INTRINSIC long long _mm_cvtsi128_si64(__m128i __a) { return __a[0]; }
#define _mm_cvtsi64x_sd _mm_cvtsi64_sd
#define _mm_cvtsd_si64x _mm_cvtsd_si64
#define _mm_cvttsd_si64x _mm_cvttsd_si64
#define _mm_cvtsi64x_si128 _mm_cvtsi64_si128
#define _mm_cvtsi128_si64x _mm_cvtsi128_si64
__INTRINSIC __m128i _mm_move_epi64(__m128i __a) { return __WIDE(__a[0]); }
__INTRINSIC __m64 _mm_movepi64_pi64(__m128i __a) { return (__m64)__a[0]; }
__INTRINSIC __m128i _mm_movpi64_epi64(__m64 __a) { return __WIDE(__a); }
__INTRINSIC __m128i _mm_load_si128(const __m128i *__a) { return *__a; }
__INTRINSIC void _mm_store_si128(__m128i *__a, __m128i __b) { *__a = __b; }
#define _mm_stream_si128 _mm_store_si128
__INTRINSIC void _mm_stream_si32(int *__a, int __b) { __ANY(int, __a) = __b; }
__INTRINSIC void _mm_stream_si64(long long *__a, long long __b) { __ANY(long long, __a) = __b; }
__INTRINSIC __m128i _mm_loadu_si128(const void *__a) { return *(const __m128i_u *)__a; }
__INTRINSIC void _mm_storeu_si128(void *__a, __m128i __b) { *(__m128i_u *)__a = __b; }
__INTRINSIC __m128i _mm_loadu_si16(const void *__a) {
    unsigned short __r; __builtin_memcpy(&__r, __a, 2); return __WIDE(__r);
}
__INTRINSIC void _mm_storeu_si16(void *__a, __m128i __b) {
    unsigned short __r = (unsigned short)__b[0]; __builtin_memcpy(__a, &__r, 2);
}
__INTRINSIC __m128i _mm_loadu_si32(const void *__a) {
    unsigned __r; __builtin_memcpy(&__r, __a, 4); return __WIDE(__r);
}
__INTRINSIC void _mm_storeu_si32(void *__a, __m128i __b) {
    unsigned __r = (unsigned)__b[0]; __builtin_memcpy(__a, &__r, 4);
}
__INTRINSIC __m128i _mm_loadu_si64(const void *__a) {
    long long __r; __builtin_memcpy(&__r, __a, 8); return __WIDE(__r);
}
__INTRINSIC void _mm_storeu_si64(void *__a, __m128i __b) {
    long long __r = (long long)__b[0]; __builtin_memcpy(__a, &__r, 8);
}
__INTRINSIC __m128i _mm_loadl_epi64(const void *__a) { return _mm_loadu_si64(__a); }
__INTRINSIC void _mm_storel_epi64(void *__a, __m128i __b) { _mm_storeu_si64(__a, __b); }
__INTRINSIC void _mm_maskmoveu_si128(__m128i __a, __m128i __b, char *__c) {
    int __k; for (__k = 0; __k < 16; __k++) if (((__v16qs)__b)[__k] < 0) __c[__k] = ((__v16qi)__a)[__k];
}

/* Integers: arithmetic, logic and comparisons. */
__OPERATOR(_mm_add_epi8, __m128i, __v16qu, +)
__OPERATOR(_mm_sub_epi8, __m128i, __v16qu, -)
__OPERATOR(_mm_add_epi16, __m128i, __v8hu, +)
__OPERATOR(_mm_sub_epi16, __m128i, __v8hu, -)
__OPERATOR(_mm_add_epi32, __m128i, __v4su, +)
__OPERATOR(_mm_sub_epi32, __m128i, __v4su, -)
__OPERATOR(_mm_add_epi64, __m128i, __v2du, +)
__OPERATOR(_mm_sub_epi64, __m128i, __v2du, -)
__OPERATOR(_mm_mullo_epi16, __m128i, __v8hu, *)
__OPERATOR(_mm_and_si128, __m128i, __v2du, &)
__OPERATOR(_mm_or_si128, __m128i, __v2du, |)
__OPERATOR(_mm_xor_si128, __m128i, __v2du, ^)
__INTRINSIC __m128i _mm_andnot_si128(__m128i __a, __m128i __b) { return ~__a & __b; }
__OPERATOR(_mm_cmpeq_epi8, __m128i, __v16qs, ==)
__OPERATOR(_mm_cmpgt_epi8, __m128i, __v16qs, >)
__OPERATOR(_mm_cmplt_epi8, __m128i, __v16qs, <)
__OPERATOR(_mm_cmpeq_epi16, __m128i, __v8hi, ==)
__OPERATOR(_mm_cmpgt_epi16, __m128i, __v8hi, >)
__OPERATOR(_mm_cmplt_epi16, __m128i, __v8hi, <)
__OPERATOR(_mm_cmpeq_epi32, __m128i, __v4si, ==)
__OPERATOR(_mm_cmpgt_epi32, __m128i, __v4si, >)
__OPERATOR(_mm_cmplt_epi32, __m128i, __v4si, <)
__INTRINSIC int _mm_movemask_epi8(__m128i __a) { return __builtin_ia32_pmovmskb128((__v16qi)__a); }
__BINARY(_mm_adds_epi8, __m128i, "paddsb")
__BINARY(_mm_adds_epi16, __m128i, "paddsw")
__BINARY(_mm_adds_epu8, __m128i, "paddusb")
__BINARY(_mm_adds_epu16, __m128i, "paddusw")
__BINARY(_mm_subs_epi8, __m128i, "psubsb")
__BINARY(_mm_subs_epi16, __m128i, "psubsw")
__BINARY(_mm_subs_epu8, __m128i, "psubusb")
__BINARY(_mm_subs_epu16, __m128i, "psubusw")
__BINARY(_mm_avg_epu8, __m128i, "pavgb")
__BINARY(_mm_avg_epu16, __m128i, "pavgw")
__BINARY(_mm_madd_epi16, __m128i, "pmaddwd")
__BINARY(_mm_max_epi16, __m128i, "pmaxsw")
__BINARY(_mm_max_epu8, __m128i, "pmaxub")
__BINARY(_mm_min_epi16, __m128i, "pminsw")
__BINARY(_mm_min_epu8, __m128i, "pminub")
__BINARY(_mm_mulhi_epi16, __m128i, "pmulhw")
__BINARY(_mm_mulhi_epu16, __m128i, "pmulhuw")
__BINARY(_mm_mul_epu32, __m128i, "pmuludq")
__BINARY(_mm_sad_epu8, __m128i, "psadbw")
__BINARY(_mm_packs_epi16, __m128i, "packsswb")
__BINARY(_mm_packs_epi32, __m128i, "packssdw")
__BINARY(_mm_packus_epi16, __m128i, "packuswb")
__MMX(_mm_mul_su32, "pmuludq", "")

/* Shifts. A count past the width gives zeros, or copies of the sign. */
__INTRINSIC __m128i _mm_slli_epi16(__m128i __a, int __b) {
    return (unsigned)__b < 16 ? (__m128i)((__v8hu)__a << __b) : _mm_setzero_si128();
}
__BINARY(_mm_sll_epi16, __m128i, "psllw")
__INTRINSIC __m128i _mm_srli_epi16(__m128i __a, int __b) {
    return (unsigned)__b < 16 ? (__m128i)((__v8hu)__a >> __b) : _mm_setzero_si128();
}
__BINARY(_mm_srl_epi16, __m128i, "psrlw")
__INTRINSIC __m128i _mm_srai_epi16(__m128i __a, int __b) {
    return (__m128i)((__v8hi)__a >> ((unsigned)__b < 16 ? __b : 15));
}
__BINARY(_mm_sra_epi16, __m128i, "psraw")
__INTRINSIC __m128i _mm_slli_epi32(__m128i __a, int __b) {
    return (unsigned)__b < 32 ? (__m128i)((__v4su)__a << __b) : _mm_setzero_si128();
}
__BINARY(_mm_sll_epi32, __m128i, "pslld")
__INTRINSIC __m128i _mm_srli_epi32(__m128i __a, int __b) {
    return (unsigned)__b < 32 ? (__m128i)((__v4su)__a >> __b) : _mm_setzero_si128();
}
__BINARY(_mm_srl_epi32, __m128i, "psrld")
__INTRINSIC __m128i _mm_srai_epi32(__m128i __a, int __b) {
    return (__m128i)((__v4si)__a >> ((unsigned)__b < 32 ? __b : 31));
}
__BINARY(_mm_sra_epi32, __m128i, "psrad")
__INTRINSIC __m128i _mm_slli_epi64(__m128i __a, int __b) {
    return (unsigned)__b < 64 ? (__m128i)((__v2du)__a << __b) : _mm_setzero_si128();
}
__BINARY(_mm_sll_epi64, __m128i, "psllq")
__INTRINSIC __m128i _mm_srli_epi64(__m128i __a, int __b) {
    return (unsigned)__b < 64 ? (__m128i)((__v2du)__a >> __b) : _mm_setzero_si128();
}
__BINARY(_mm_srl_epi64, __m128i, "psrlq")
/* The 16 bytes from byte `n` of `low` followed by `high`. */
#define __WINDOW(low, high, n) (__m128i)__builtin_shufflevector((__v16qi)(low), (__v16qi)(high), n, n + 1, n + 2, \
    n + 3, n + 4, n + 5, n + 6, n + 7, n + 8, n + 9, n + 10, n + 11, n + 12, n + 13, n + 14, n + 15)
#define __BYTES(n) ((unsigned)(n) < 16 ? (n) : 16)
#define _mm_srli_si128(a, n) (__WINDOW(a, _mm_setzero_si128(), __BYTES(n)))
#define _mm_slli_si128(a, n) (__WINDOW(_mm_setzero_si128(), a, 16 - __BYTES(n)))
#define _mm_bsrli_si128 _mm_srli_si128
#define _mm_bslli_si128 _mm_slli_si128

/* Moving lanes. */
__INTRINSIC __m128i _mm_unpacklo_epi8(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v16qu)__a, (__v16qu)__b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22,
        7, 23);
}
__INTRINSIC __m128i _mm_unpackhi_epi8(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v16qu)__a, (__v16qu)__b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29,
        14, 30, 15, 31);
}
__INTRINSIC __m128i _mm_unpacklo_epi16(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v8hu)__a, (__v8hu)__b, 0, 8, 1, 9, 2, 10, 3, 11);
}
__INTRINSIC __m128i _mm_unpackhi_epi16(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v8hu)__a, (__v8hu)__b, 4, 12, 5, 13, 6, 14, 7, 15);
}
__INTRINSIC __m128i _mm_unpacklo_epi32(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v4su)__a, (__v4su)__b, 0, 4, 1, 5);
}
__INTRINSIC __m128i _mm_unpackhi_epi32(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v4su)__a, (__v4su)__b, 2, 6, 3, 7);
}
__INTRINSIC __m128i _mm_unpacklo_epi64(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v2du)__a, (__v2du)__b, 0, 2);
}
__INTRINSIC __m128i _mm_unpackhi_epi64(__m128i __a, __m128i __b) {
    return (__m128i)__builtin_shufflevector((__v2du)__a, (__v2du)__b, 1, 3);
}
#define __FOUR_LANES(n, base) __LANE(n, 0) + base, __LANE(n, 1) + base, __LANE(n, 2) + base, __LANE(n, 3) + base
#define __PERMUTE(lanes, a) (lanes)(a), __extension__(lanes){0}
#define _mm_shuffle_epi32(a, n) ((__m128i)__builtin_shufflevector(__PERMUTE(__v4si, a), __FOUR_LANES(n, 0)))
#define _mm_shufflelo_epi16(a, n) \
    ((__m128i)__builtin_shufflevector(__PERMUTE(__v8hi, a), __FOUR_LANES(n, 0), 4, 5, 6, 7))
#define _mm_shufflehi_epi16(a, n) \
    ((__m128i)__builtin_shufflevector(__PERMUTE(__v8hi, a), 0, 1, 2, 3, __FOUR_LANES(n, 4)))
#define __INSERT(lanes, a, b, n) __extension__({ lanes __into = (lanes)(a); __into[n] = (b); (__m128i)__into; })
#define _mm_extract_epi16(a, n) ((int)((__v8hu)(a))[(n) & 7])
#define _mm_insert_epi16(a, b, n) __INSERT(__v8hu, a, (unsigned short)(b), (n) & 7)

/* What SSE and SSE2 do with MMX values, by way of the 128-bit forms. */
#define __LOW(a) _mm_movepi64_pi64(a)
__INTRINSIC __m64 _mm_cvtps_pi32(__m128 __a) { return __LOW(_mm_cvtps_epi32(__a)); }
__INTRINSIC __m64 _mm_cvttps_pi32(__m128 __a) { return __LOW(_mm_cvttps_epi32(__a)); }
__INTRINSIC __m64 _mm_cvtpd_pi32(__m128d __a) { return __LOW(_mm_cvtpd_epi32(__a)); }
__INTRINSIC __m64 _mm_cvttpd_pi32(__m128d __a) { return __LOW(_mm_cvttpd_epi32(__a)); }
__INTRINSIC __m64 _mm_cvtps_pi16(__m128 __a) { __m128i __r = _mm_cvtps_epi32(__a); return __LOW(_mm_packs_epi32(__r, __r)); }
__INTRINSIC __m64 _mm_cvtps_pi8(__m128 __a) { return _mm_packs_pi16(_mm_cvtps_pi16(__a), _mm_setzero_si64()); }
__INTRINSIC __m128d _mm_cvtpi32_pd(__m64 __a) { return _mm_cvtepi32_pd(__WIDE(__a)); }
__INTRINSIC __m128 _mm_cvtpi32_ps(__m128 __a, __m64 __b) { __a[0] = (float)__b[0], __a[1] = (float)__b[1]; return __a; }
__INTRINSIC __m128 _mm_cvtpi32x2_ps(__m64 __a, __m64 __b) { return _mm_cvtepi32_ps(_mm_setr_epi64(__a, __b)); }
#define __FOUR_FLOATS(name, lanes) __INTRINSIC __m128 name(__m64 __a) { \
    lanes __v = (lanes)__WIDE(__a); return _mm_setr_ps(__v[0], __v[1], __v[2], __v[3]); }
__FOUR_FLOATS(_mm_cvtpi16_ps, __v8hi)
__FOUR_FLOATS(_mm_cvtpu16_ps, __v8hu)
__FOUR_FLOATS(_mm_cvtpi8_ps, __v16qs)
__FOUR_FLOATS(_mm_cvtpu8_ps, __v16qu)
#define _mm_cvt_pi2ps _mm_cvtpi32_ps
#define _mm_cvt_ps2pi _mm_cvtps_pi32
#define _mm_cvtt_ps2pi _mm_cvttps_pi32
#define _mm_extract_pi16(a, n) _mm_extract_epi16(__WIDE(a), (n) & 3)
#define _mm_insert_pi16(a, b, n) __LOW(_mm_insert_epi16(__WIDE(a), b, (n) & 3))
#define _mm_shuffle_pi16(a, n) __LOW(_mm_shufflelo_epi16(__WIDE(a), n))
__INTRINSIC void _mm_maskmove_si64(__m64 __a, __m64 __b, char *__c) { _mm_maskmoveu_si128(__WIDE(__a), __WIDE(__b), __c); }
__INTRINSIC void _mm_stream_pi(__m64 *__a, __m64 __b) { *__a = __b; }

__INTRINSIC void _mm_lfence(void) { __asm__ __volatile__("lfence" : : : "memory"); }
__INTRINSIC void _mm_mfence(void) { __asm__ __volatile__("mfence" : : : "memory"); }
__INTRINSIC void _mm_clflush(const void *__a) { __asm__ __volatile__("clflush (%0)" : : "r"(__a) : "memory"); }

#endif
