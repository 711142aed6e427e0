// A loop calls a const or pure function once, and any other in every round.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT '-DWITH(...)=__attribute__((__VA_ARGS__))' -c $S -o with.o
// RUN: $CC $OPT '-DWITH(...)=' -c $S -o without.o
// RUN: $CC -DCALLS=1 $S with.o -o with
// RUN: $CC -DCALLS=50 $S without.o -o without
// RUN: $RUN ./with
// RUN: $RUN ./without
#ifndef CALLS
WITH(const) int computes(int);
WITH(pure) int reads(const int *);

void fill(int *to, int count, int x) { for (int i = 0; i < count; i++) to[i] = computes(x); }

int sum(int count, const int *p) {
    int total = 0;
    for (int i = 0; i < count; i++) total += reads(p);
    return total;
}
#else
#include "../emission/inputs/expect.h"
void fill(int *, int, int);
int sum(int, const int *), calls;
int computes(int x) { return calls++, x + 1; }
int reads(const int *p) { return calls++, *p; }

int main(void) {
    int row[50];
    fill(row, 0, 2);
    fill(row, 50, 2);
    EXPECT(row[49] == 3 && calls == CALLS);
    calls = 0;
    EXPECT(sum(50, row) == 150 && calls == CALLS);
}
#endif
