// The output of -E compiles to the same object, keeps lines and system headers, and holds comments and macros on request.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT -c $S -o direct.o; $CC $OPT -E $S -o t.i; $CC $OPT -Wall -Wextra -Werror -c t.i -o split.o
// RUN: for o in direct split; do llvm-objdump -s -j .text -j .data $o.o | tail -n +4 > $o.txt; done; diff direct.txt split.txt
// RUN: $CC -E -DBROKEN $S -o broken.i; not $CC -c broken.i 2> errors; FileCheck $S < errors
// RUN: $CC -E -C -dD $S -o kept.i; grep -F '/* a remark */' kept.i; grep -x '#define NEGATE(x) -x' kept.i; $CC -c kept.i
// RUN: printf 'char s[] = "??/n"; _Static_assert(sizeof s == 2, "");\n' > t.c; $CC -std=c11 -c t.c; not $CC -c t.c
#include <stdio.h>
#define NEGATE(x) -x
#pragma pack(1)
struct packed { char c; int n; } value = {1, -NEGATE(-2)}; /* a remark */
const char *raw = R"end(a "b"
c)end";
int line(void) { return printf("%d", __LINE__); }
#ifdef BROKEN
int broken = absent;
// CHECK: round-trip.c:[[@LINE-1]]:{{.*}}absent
#endif
