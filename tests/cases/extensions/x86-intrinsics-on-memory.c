// An unaligned vector may be compared straight from memory, and an intrinsic may reach an object of any type.
// TARGETS: x86_64+runs
// REFERENCE: clang
// RUN: $CC $OPT $S -o t$EXE
// RUN: $RUN ./t$EXE
#include <emmintrin.h>
#include "inputs/expect.h"

NOINLINE int below(__m128 x, const float *p) { return _mm_movemask_ps(_mm_cmplt_ps(x, _mm_loadu_ps(p))); }
NOINLINE int above(__m128 x, const float *p) { return _mm_movemask_ps(_mm_cmpgt_ps(_mm_loadu_ps(p), x)); }
NOINLINE int equal(__m128d x, const double *p) { return _mm_movemask_pd(_mm_cmpeq_pd(x, _mm_loadu_pd(p))); }

NOINLINE float streamed(float *real, int *same) { *real = 1; _mm_stream_si32(same, 0); return *real; }
NOINLINE i64 loaded(i64 *whole, double *same) {
    *whole = 5;
    __m128d both = _mm_loadh_pd(_mm_setzero_pd(), same);
    *whole = 6;
    return ((__m128i)both)[1];
}

int main(void) {
    _Alignas(16) float floats[] = {0, 1, 2, 3, 4};
    _Alignas(16) double doubles[] = {0, 1, 2};
    EXPECT(below(_mm_set1_ps(2), OPAQUE(floats + 1)) == 12 && above(_mm_set1_ps(3), OPAQUE(floats + 1)) == 8);
    EXPECT(equal(_mm_set1_pd(2), OPAQUE(doubles + 1)) == 2);
    i64 whole;
    EXPECT(streamed(floats, OPAQUE((void *)floats)) == 0 && loaded(&whole, OPAQUE((void *)&whole)) == 5);
}
