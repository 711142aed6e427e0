// A compound literal takes '_Alignas', and a cast leaves a typedef's alignment behind.
// TARGETS: runs
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"

typedef int lanes __attribute__((vector_size(16)));
typedef long long roomy __attribute__((aligned(32)));

char *first = (_Alignas(256) char[]){1}, *second = (_Alignas(256) char[]){2};
lanes *vector = &(lanes){1, 2};

int main(void) {
    char *near = &(_Alignas(64) char){3}, *next = &(_Alignas(64) char){4};
    EXPECT(OPAQUE((u64)first | (u64)second) % 256 == 0 && *first == 1 && *second == 2);
    EXPECT(OPAQUE((u64)near | (u64)next) % 64 == 0 && *near == 3 && *next == 4);
    EXPECT(++(*vector)[1] == 3 && _Alignof(typeof((roomy)1)) == 8);
}
