/* All the vector intrinsics that there are: SSE to SSE4.2, and AES. There are none for AVX. */
#ifndef __ATTRCC_IMMINTRIN_H
#define __ATTRCC_IMMINTRIN_H

#include <smmintrin.h>

#include <wmmintrin.h>

#endif
