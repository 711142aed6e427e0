// A temporary whose size varies gives its stack back when its full expression ends, and a tag keeps its size.
// TARGETS: runs
// REFERENCE: none
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "inputs/expect.h"

enum { ROUNDS = 50000 };

__attribute__((noipa)) static void temporaries(int size) {
    struct block { char bytes[size]; } one, two, copy;
    __builtin_memset(&one, 1, sizeof one);
    __builtin_memset(&two, 2, sizeof two);
    __attribute__((noipa)) int first(struct block block) { return block.bytes[0]++; }
    __attribute__((noipa)) struct block make(void) { return two; }
    int sum = 0;
    for (int round = 0; first(one) && round < ROUNDS; round += first(one)) {
        copy = round & 1 ? one : two;
        sum += copy.bytes[size - 1];
        copy = ({ struct block inner; inner = one; inner; });
        int both = first(copy) + first(make());
        if (first(two) == 2) sum += both;
        switch (first(one)) case 1: sum++;
    }
    EXPECT(sum == ROUNDS / 2 * 11);
}

int main(void) {
    temporaries(1000);
    int n = OPAQUE(5);
    EXPECT(sizeof(struct pointed { char bytes[n]; } *) == 8 && sizeof(struct pointed) == 5);
    EXPECT(_Alignof(struct aligned { char bytes[n + 1]; }) == 1);
    EXPECT(sizeof(struct aligned) == 6);
    _Alignas(int[n++]) char unused;
    EXPECT(!__builtin_has_attribute(int[n++], packed) && n == 5);
}
