/* Counting bits. */
#ifndef __ATTRCC_POPCNTINTRIN_H
#define __ATTRCC_POPCNTINTRIN_H

#include <mmintrin.h>

__INTRINSIC int _mm_popcnt_u32(unsigned __a) { return __builtin_popcount(__a); }
__INTRINSIC long long _mm_popcnt_u64(unsigned long long __a) { return __builtin_popcountll(__a); }

#endif
