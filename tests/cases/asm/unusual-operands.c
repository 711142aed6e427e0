// Operands that strain the choice of registers: pairs, alternatives, shared bases, the x87 stack, scratch registers.
// TARGETS: elf
// RUN: $CC $OPT $S -o t
// RUN: $RUN ./t
#include "inputs/expect.h"

static __thread int per_thread = 3;

#ifdef __x86_64__
NOINLINE static long neighbours(long *p) {
    long sum;
#ifdef __OPTIMIZE__
    asm("mov %1, %0; add %5, %0; add %10, %0" : "=&r"(sum)
        : "m"(p[1]), "m"(p[2]), "m"(p[3]), "m"(p[4]), "m"(p[0]), "m"(p[6]), "m"(p[7]), "m"(p[8]), "m"(p[9]), "m"(p[10])
        : "rbx", "rcx", "r8", "r9", "r10", "r11", "r12");
#else
    sum = p[1] + p[0] + p[10];
#endif
    return sum;
}

int main(void) {
    unsigned __int128 product;
    asm("mulq %2" : "=A"(product) : "a"(1ull << 63), "rm"(OPAQUE(6ull)) : "cc");
    EXPECT(product >> 64 == 3);
    int n = 5;
    asm("addl %2, %0" : "=r,m"(n) : "0,0"(n), "rm,ri"(2));
    asm("incl %0" : "+m"(per_thread));
    EXPECT(n == 7 && per_thread == 4);
    double sine, cosine;
    long double logarithm;
    for (int i = 0; i < 10; i++) {
        asm volatile("fsincos" : "=t"(cosine), "=u"(sine) : "0"(2.0));
        asm volatile("fyl2x" : "=t"(logarithm) : "0"(8.0L), "u"(2.0L) : "st(1)");
    }
    EXPECT(sine > 0.9 && cosine < 0 && logarithm == 6);
    long numbers[11] = {100, 20, [10] = 3};
    EXPECT(neighbours(OPAQUE(&numbers[0])) == 123);
}
#else
int main(void) {
    volatile char far[70000];
    far[0] = 1;
    unsigned __int128 pair = 1;
    asm("mov %H0, %0" : "+r"(pair));
    register long first asm("x16") = 4, second asm("x17") = 5;
    long other = OPAQUE(7);
    asm("add %0, %0, %2; add %1, %1, %0" : "+r"(first), "+r"(second) : "r"(other));
    EXPECT(first == 11 && second == 16 && pair >> 64 == 1 && far[0] + per_thread == 4);
}
#endif
