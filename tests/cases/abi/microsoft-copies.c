// Microsoft's convention passes a large argument as a pointer to a copy, which is aligned to 16 bytes.
// TARGETS: x86_64+runs
// RUN: $CC $OPT $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "inputs/expect.h"

struct odd { char bytes[3]; };
#define MICROSOFT __attribute__((ms_abi))

MICROSOFT static u64 misalignment(u64 a, u64 b, u64 c, u64 d) { return (a | b | c | d) % 16; }

int main(void) {
    MICROSOFT u64 (*volatile call)(struct odd, struct odd, struct odd, struct odd) = (void *)misalignment;
    struct odd odd = {{1}};
    EXPECT(call(odd, odd, odd, odd) == 0);
}
