// In a function that calls setjmp, what is read after the second return keeps its value, and the rest is still optimised.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT $S -o t
// RUN: $RUN ./t
#include <setjmp.h>
#include "../emission/inputs/expect.h"
void never_defined(void);
static jmp_buf back;
static volatile int limit = 10;

__attribute__((noipa)) static void leave(int sum) { longjmp(back, sum); }

int main(void) {
    int before = limit * 3, sum, zero;
    switch (setjmp(back)) {
    case 0:
        sum = zero = 0;
        for (int i = 0; i < limit; i++) sum += i + before;
        if (zero) never_defined();
        leave(sum);
    case 345:
        EXPECT(before == 30);
        return 0;
    }
    return 1;
}
