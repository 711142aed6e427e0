/* Aligned allocation. */
#ifndef __ATTRCC_MM_MALLOC_H
#define __ATTRCC_MM_MALLOC_H

#include <stdlib.h>

#ifdef _WIN32
#include <malloc.h>
#define _mm_malloc(size, alignment) __mingw_aligned_malloc(size, alignment)
#define _mm_free(block) __mingw_aligned_free(block)
#else
extern int posix_memalign(void **, size_t, size_t);

static __inline__ void *_mm_malloc(size_t __size, size_t __alignment) {
    void *__block;
    return posix_memalign(&__block, __alignment < sizeof __block ? sizeof __block : __alignment, __size) ? 0 : __block;
}

static __inline__ void _mm_free(void *__block) { free(__block); }
#endif

#endif
