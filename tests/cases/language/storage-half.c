// Arm's __fp16 only stores: it computes as float, and goes through '...' as double. On Apple's Arm, so does _Float16.
// TARGETS: aarch64+elf aarch64+macho
// RUN[elf]: $CC $OPT $S -o t; $RUN ./t
// RUN[macho]: $CC $OPT -DAPPLE -S $S -o - | FileCheck $S
#ifdef APPLE
void take(int, ...);
// CHECK-LABEL: _give:
// CHECK: str d{{[0-9]+}}
void give(_Float16 half) { take(1, half); }

// CHECK-LABEL: _fetch:
// CHECK: fcvt h{{[0-9]+}}, d
_Float16 fetch(__builtin_va_list list) { return __builtin_va_arg(list, _Float16); }
#else
#include <stdio.h>
#include "../extensions/inputs/expect.h"

__attribute__((noipa)) __fp16 twice(__fp16 half) { return half + half; }

int main(void) {
    __fp16 half = OPAQUE(0.75f);
    char text[8];
    snprintf(text, sizeof text, "%.2f", twice(half));
    EXPECT(!__builtin_strcmp(text, "1.50") && sizeof half == 2 && HAS_TYPE(half + half, float) && HAS_TYPE(-half, float));
    EXPECT(!HAS_TYPE(half, _Float16) && ++half == 1.75f);
}
#endif
