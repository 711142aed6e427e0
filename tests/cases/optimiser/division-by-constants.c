// Division and remainder by a constant agree with the instruction, for every sign and at the ends of each type.
// TARGETS: runs
// OPTS: -O2
// RUN: $CC $OPT $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../emission/inputs/expect.h"

#define BY(type, divisor) { \
    volatile type by = (type)(divisor); \
    type n = (type)value, small = n & 0xfff; \
    EXPECT(n / (type)(divisor) == n / by && n % (type)(divisor) == n % by && small / (type)(divisor) == small / by); }
#define ALL(divisor) BY(int, divisor) BY(unsigned, divisor) BY(long long, divisor) BY(unsigned long long, divisor)

__attribute__((noinline)) static void check(unsigned long long value) {
    ALL(1) ALL(2) ALL(3) ALL(7) ALL(10) ALL(14) ALL(64) ALL(641) ALL(1000000007) ALL(0x7fffffff) ALL(0x80000000)
    ALL(-2) ALL(-3) ALL(-7) ALL(-64) ALL(0x7fffffffffffffff - 2) ALL(0x100000003)
}

int main(void) {
    for (int shift = 0; shift < 64; shift++)
        for (int near = -8; near <= 8; near++) check((1ull << shift) + near), check(-(1ull << shift) + near);
    for (unsigned long long random = 1, round = 0; round < 3000; round++) check(random = random * 6364136223846793005 + 1);
}
