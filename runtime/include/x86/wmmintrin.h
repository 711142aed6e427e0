/* AES, and multiplication without carries. */
#ifndef __ATTRCC_WMMINTRIN_H
#define __ATTRCC_WMMINTRIN_H

#include <emmintrin.h>

__BINARY(_mm_aesenc_si128, __m128i, "aesenc")
__BINARY(_mm_aesenclast_si128, __m128i, "aesenclast")
__BINARY(_mm_aesdec_si128, __m128i, "aesdec")
__BINARY(_mm_aesdeclast_si128, __m128i, "aesdeclast")
__UNARY(_mm_aesimc_si128, __m128i, __m128i, "aesimc")
#define _mm_aeskeygenassist_si128(a, n) __WITH_IMMEDIATE(__m128i, "aeskeygenassist", {0}, a, n)
#define _mm_clmulepi64_si128(a, b, n) __WITH_IMMEDIATE(__m128i, "pclmulqdq", a, b, n)

#endif
