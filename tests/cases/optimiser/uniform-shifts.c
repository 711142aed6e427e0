// Shifting zero, or all ones arithmetically, changes nothing whatever the count. Other shifts of all ones do.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT $S -o t
// RUN: $RUN ./t
#include "../emission/inputs/expect.h"
void never_defined(void);
volatile int four = 4;

int main(void) {
    int count = four;
    if (0 << count || 0u >> count || -1 >> count != -1) never_defined();
    EXPECT(~0u >> count == 0x0fffffff && ~0u << count == 0xfffffff0);
}
