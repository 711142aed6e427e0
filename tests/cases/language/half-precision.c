// _Float16 arithmetic keeps the precision of float until an assignment or a cast.
// TARGETS: elf
// RUN: $CC $OPT $S -o t
// RUN: $RUN ./t
#include "../extensions/inputs/expect.h"

int main(void) {
    _Float16 large = OPAQUE((_Float16)2048), one = OPAQUE((_Float16)1), stored = large + one;
    EXPECT(HAS_TYPE(large + one, _Float16) && large + one + one == 2050 && (float)(large + one) == 2049);
    EXPECT(stored == 2048 && (_Float16)(large + one) + one == 2049 && large * large / large == 2048);
}
