// A nested function may jump into the scope of an array that it is called from, and a wide integer extends a pointer's sign.
// TARGETS: elf
// RUN: $CC $OPT -w $S -o t
// RUN: $RUN ./t
#include "../extensions/inputs/expect.h"

int main(void) {
    __label__ out;
    void leave(void) { goto out; }
    char bytes[OPAQUE(50)];
    bytes[3] = 9;
    OPAQUE(&leave)();
    return 1;
out:
    EXPECT(bytes[3] == 9 && (__int128)(char *)OPAQUE(-1l) == -1 && (__int128)(char *)-1l == -1);
}
