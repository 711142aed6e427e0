// The options that forbid registers or indirect jumps are obeyed, or the code is refused.
// TARGETS: elf
// REFERENCE: none
// RUN: $CC $OPT -mgeneral-regs-only -fno-jump-tables -S $S -o t.s; $CC t.s -o t; $RUN ./t; sed -i /$(basename $S)/d t.s
// RUN[x86_64]: not grep -E 'xmm|jmpq? \*' t.s
// RUN[aarch64]: not grep -E '\b[vqds][0-9]+\b|\bbr\b' t.s
// RUN: echo 'double twice(double x) { return x + x; }' > real.c
// RUN: not $CC $OPT -mgeneral-regs-only -c real.c 2>&1 | FileCheck $S --check-prefix=REAL
// RUN[x86_64]: $CC $OPT -mno-80387 -c real.c; sed -i 's/double/long double/g' real.c
// RUN[x86_64]: for flag in -mno-80387 -msoft-float; do not $CC $OPT $flag -c real.c 2>&1 | FileCheck $S --check-prefix=X87; done
// REAL: error: a floating or vector value needs registers that the options have turned off
// X87: error: 'long double' needs the x87 unit, which the options have turned off
#include <stdarg.h>
#include "../extensions/inputs/expect.h"

struct point { double x, y; };
struct large { char bytes[100]; };

NOINLINE void copy(struct point *p, struct large *q) { p[0] = p[1]; q[0] = q[1]; q[1] = (struct large){0}; }

NOINLINE void reset(struct point *p) { struct point zero = {0}; p[0] = zero; p[0].x = p[1].y; p[1].x = 2; }

NOINLINE int pick(int key, ...) {
    va_list list;
    va_start(list, key);
    int value = va_arg(list, int);
    va_end(list);
    switch (key) {
    case 0: return value + 3;
    case 1: return value * 5;
    case 2: return value - 7;
    case 3: return value ^ 9;
    case 4: return value << 2;
    case 5: return value / 3;
    case 6: return ~value;
    default: return 0;
    }
}

int main(void) {
    static struct point points[] = {{0, 0}, {1, 2}}, expected[] = {{2, 0}, {2, 2}};
    static struct large blocks[] = {{{1}}, {{2}}};
    copy(points, blocks);
    EXPECT(!memcmp(points, points + 1, sizeof *points) && blocks[0].bytes[0] == 2 && pick(4, 3) == 12 && pick(7, 3) == 0);
    EXPECT(__builtin_popcountll(OPAQUE(0xf00000017fffffffull)) == 36 && __builtin_popcount(OPAQUE(-1)) == 32);
    reset(points);
    EXPECT(!memcmp(points, &expected, sizeof expected));
    EXPECT(__builtin_parity(OPAQUE(7)) == 1);
}
