// Two operands may name one register if they are the same variable.
// TARGETS: runs
// REFERENCE: none
// RUN: $CC $OPT $S -o t$EXE
// RUN: $RUN ./t$EXE
// RUN[x86_64]: not $CC $OPT -DDIFFERENT -c $S
#include "../extensions/inputs/expect.h"

NOINLINE long long bump(long long *value) { return ++*value; }

int main(void) {
    long long value = OPAQUE(3), other = OPAQUE(4), result;
#ifdef __aarch64__
    register long long first asm("x0") = value;
    asm("add %0, %1, %1" : "+r"(first) : "r"(first));
    EXPECT(first == 6);
#else
    asm("addq %1, %0" : "+a"(value) : "a"(value) : "cc");
    asm("addq %2, %0" : "=a"(result) : "0"(value), "a"(value) : "cc");
    asm("leaq (%1,%2), %0" : "=r"(other) : "c"(other), "c"(other));
    long long changed = 1;
    asm("movq %3, %0" : "=r"(changed) : "r"(changed), "r"(bump(&changed)), "r"(changed));
    EXPECT(changed == 2 && value == 6 && result == 12 && other == 8);
#endif
#ifdef DIFFERENT
    asm("addq %1, %0" : "+a"(value) : "a"(other));
#endif
}
