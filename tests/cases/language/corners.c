// A nested function may jump into the scope of an array, a label may be in dead code, and a pointer widens by its sign.
// TARGETS: elf
// RUN: $CC $OPT -w $S -o t
// RUN: $RUN ./t
#include "../extensions/inputs/expect.h"

NOINLINE static int past_dead_label(void) {
    void *volatile targets[] = {&&dead, &&live};
    int size = sizeof(({ dead: 1; }));
    goto *targets[1];
live:
    return size;
}

int main(void) {
    __label__ out;
    void leave(void) { goto out; }
    char bytes[OPAQUE(50)];
    bytes[3] = 9;
    OPAQUE(&leave)();
    return 1;
out:
    EXPECT(bytes[3] == 9 && past_dead_label() == 4);
    EXPECT((__int128)(char *)OPAQUE(-1l) == -1 && (__int128)(char *)-1l == -1);
}
