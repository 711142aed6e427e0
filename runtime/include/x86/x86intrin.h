/* The vector intrinsics, and those for single x86 instructions on integers. */
#ifndef __ATTRCC_X86INTRIN_H
#define __ATTRCC_X86INTRIN_H

#include <immintrin.h>

__INTRINSIC int __bsfd(int __a) { return __builtin_ctz(__a); }
__INTRINSIC int __bsfq(long long __a) { return __builtin_ctzll(__a); }
__INTRINSIC int __bsrd(int __a) { return 31 - __builtin_clz(__a); }
__INTRINSIC int __bsrq(long long __a) { return 63 - __builtin_clzll(__a); }
__INTRINSIC int __bswapd(int __a) { return __builtin_bswap32(__a); }
__INTRINSIC long long __bswapq(long long __a) { return __builtin_bswap64(__a); }
#define __ROTATIONS(suffix, type, last) \
    __INTRINSIC type __rol##suffix(type __a, int __n) { return __a << (__n & last) | __a >> (-__n & last); } \
    __INTRINSIC type __ror##suffix(type __a, int __n) { return __a >> (__n & last) | __a << (-__n & last); }
__ROTATIONS(b, unsigned char, 7)
__ROTATIONS(w, unsigned short, 15)
__ROTATIONS(d, unsigned, 31)
__ROTATIONS(q, unsigned long long, 63)

__INTRINSIC unsigned long long __rdtsc(void) {
    unsigned __low, __high;
    __asm__ __volatile__("rdtsc" : "=a"(__low), "=d"(__high));
    return (unsigned long long)__high << 32 | __low;
}

__INTRINSIC unsigned long long __rdtscp(unsigned *__processor) {
    unsigned __low, __high;
    __asm__ __volatile__("rdtscp" : "=a"(__low), "=d"(__high), "=c"(*__processor));
    return (unsigned long long)__high << 32 | __low;
}

#define _bit_scan_forward(a) __bsfd(a)
#define _bit_scan_reverse(a) __bsrd(a)
#define _bswap(a) __bswapd(a)
#define _bswap64(a) __bswapq(a)
#define _popcnt32(a) _mm_popcnt_u32(a)
#define _popcnt64(a) _mm_popcnt_u64(a)
#define _rdtsc() __rdtsc()
#define _rotl(a, n) __rold(a, n)
#define _rotr(a, n) __rord(a, n)
#define _rotwl(a, n) __rolw(a, n)
#define _rotwr(a, n) __rorw(a, n)
#define __pause() _mm_pause()

#endif
