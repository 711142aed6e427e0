/* SSE3. */
#ifndef __ATTRCC_PMMINTRIN_H
#define __ATTRCC_PMMINTRIN_H

#include <emmintrin.h>

__BINARY(_mm_addsub_ps, __m128, "addsubps")
__BINARY(_mm_hadd_ps, __m128, "haddps")
__BINARY(_mm_hsub_ps, __m128, "hsubps")
__BINARY(_mm_addsub_pd, __m128d, "addsubpd")
__BINARY(_mm_hadd_pd, __m128d, "haddpd")
__BINARY(_mm_hsub_pd, __m128d, "hsubpd")
__INTRINSIC __m128 _mm_movehdup_ps(__m128 __a) {
    return (__m128)__builtin_shufflevector((__v4sf)__a, (__v4sf)__a, 1, 1, 3, 3);
}
__INTRINSIC __m128 _mm_moveldup_ps(__m128 __a) {
    return (__m128)__builtin_shufflevector((__v4sf)__a, (__v4sf)__a, 0, 0, 2, 2);
}
__INTRINSIC __m128d _mm_movedup_pd(__m128d __a) {
    return (__m128d)__builtin_shufflevector((__v2df)__a, (__v2df)__a, 0, 0);
}
#define _mm_loaddup_pd _mm_load1_pd
#define _mm_lddqu_si128 _mm_loadu_si128

#define _MM_DENORMALS_ZERO_OFF 0x0000
#define _MM_DENORMALS_ZERO_ON 0x0040
#define _MM_DENORMALS_ZERO_MASK 0x0040
#define _MM_GET_DENORMALS_ZERO_MODE() (_mm_getcsr() & _MM_DENORMALS_ZERO_MASK)
#define _MM_SET_DENORMALS_ZERO_MODE(bits) _mm_setcsr((_mm_getcsr() & ~_MM_DENORMALS_ZERO_MASK) | (bits))

#endif
