// Variables of disjoint scopes share stack, and those that are alive together never do, while unwinding either.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT -fexceptions -pthread $S -o t
// RUN: $RUN ./t
#include <pthread.h>
#include "../emission/inputs/expect.h"
#define APART __attribute__((noipa))

APART static __UINTPTR_TYPE__ fill(char *p, int with) { for (int i = 0; i < 64; i++) p[i] = with; return ADDRESS(p); }
APART static void leave(void) { pthread_exit(0); }
static int seen;

static inline void note(char (*held)[64]) {
    char scratch[64];
    fill(scratch, 9);
    seen = (*held)[10];
}

static void *work(void *unused) {
    {
        __attribute__((cleanup(note))) char held[64];
        fill(held, 5);
        leave();
    }
    return unused;
}

// Once the loop is unrolled, a store of what the variable held in its last life is still needed.
APART static int entered_again(const int *at, int x, int y) {
    int sum = 0;
    for (int k = 0; k < 2; k++) {
        { int a[2]; a[1] = x; sum += a[at[k]]; }
        { int b[2]; b[1] = y; sum += b[at[k]]; }
    }
    return sum;
}

int main(void) {
    EXPECT(entered_again((int[]){1, 1}, 1, 20) == 42);
    __UINTPTR_TYPE__ first, second;
    char outer[64];
    fill(outer, 1);
    { char a[64]; first = fill(a, 2); }
    { char b[64]; second = fill(b, 3); }
    EXPECT(first == second && outer[63] == 1);
    pthread_t thread;
    EXPECT(!pthread_create(&thread, 0, work, 0) && !pthread_join(thread, 0) && seen == 5);
}
