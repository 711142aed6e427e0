/* SSE4.2, which is in the header of SSE4.1. */
#ifndef __ATTRCC_NMMINTRIN_H
#define __ATTRCC_NMMINTRIN_H

#include <smmintrin.h>

#endif
