// A variable that thousands of branches assign keeps its value where it is passed on the stack.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT $S -o t
// RUN: $RUN ./t
#include "../emission/inputs/expect.h"
#define FOUR(M, n) M(4 * (n)) M(4 * (n) + 1) M(4 * (n) + 2) M(4 * (n) + 3)
#define X16(M, n) FOUR(M, 4 * (n)) FOUR(M, 4 * (n) + 1) FOUR(M, 4 * (n) + 2) FOUR(M, 4 * (n) + 3)
#define X64(M, n) X16(M, 4 * (n)) X16(M, 4 * (n) + 1) X16(M, 4 * (n) + 2) X16(M, 4 * (n) + 3)
#define X256(M, n) X64(M, 4 * (n)) X64(M, 4 * (n) + 1) X64(M, 4 * (n) + 2) X64(M, 4 * (n) + 3)
#define X1024(M, n) X256(M, 4 * (n)) X256(M, 4 * (n) + 1) X256(M, 4 * (n) + 2) X256(M, 4 * (n) + 3)
#define X3072(M) X1024(M, 0) X1024(M, 1) X1024(M, 2)

__attribute__((noipa)) static int same(int x) { return x; }

#define ADD(n) if (x & (n)) sum += same(n);
__attribute__((noipa)) static int chain(int x) { int sum = 0; X3072(ADD) return sum; }

#define ARM(n) if (x == 7 * (n)) found = (n) % 100; else
__attribute__((noipa)) static int arms(int x) { int found; X3072(ARM) found = -1; return found + 1; }

#define CASE(n) case 3 * (n): x = same(x + 1); break;
__attribute__((noipa)) static int cases(int x) { switch (x) { X3072(CASE) } return x; }

int main(void) {
    EXPECT(cases(0) == 1 && cases(4) == 4 && cases(9213) == 9214 && cases(-3) == -3);
    int sum = 0;
    for (int n = 0; n < 3072; n++) sum += 0x405 & n ? n : 0;
    EXPECT(chain(0x405) == sum && chain(0) == 0);
    EXPECT(arms(0) == 1 && arms(7 * 3071) == 72 && arms(7 * 1234) == 35 && arms(8) == 0);
}
