// An atomic operation ignores what the upper part of a register still holds of a wider value.
// TARGETS: runs
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "inputs/expect.h"

#define CHECK(T) { \
    static T cell = -2; \
    long long wide = OPAQUE(0x55555555fffffffell), other = OPAQUE(0x7777777700000005ll); \
    EXPECT(__sync_bool_compare_and_swap(&cell, (T)wide, (T)other) && cell == 5); \
    EXPECT(__sync_val_compare_and_swap(&cell, (T)other, (T)wide) == 5 && cell == (T)-2); \
    T expected = wide; \
    EXPECT(__atomic_compare_exchange_n(&cell, &expected, 9, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) && cell == 9); \
    EXPECT(__atomic_add_fetch(&cell, (T)other, __ATOMIC_SEQ_CST) == 14); \
    EXPECT(__atomic_exchange_n(&cell, (T)wide, __ATOMIC_SEQ_CST) == 14 && cell == (T)-2); \
}

struct pair { int expected, desired; };

__attribute__((noipa)) int replace(int *cell, struct pair pair) {
    return __sync_bool_compare_and_swap(cell, pair.expected, pair.desired);
}

int main(void) {
    CHECK(signed char) CHECK(unsigned short) CHECK(int) CHECK(unsigned)
    int cell = 1;
    EXPECT(replace(&cell, (struct pair){1, 2}) && cell == 2);
}
