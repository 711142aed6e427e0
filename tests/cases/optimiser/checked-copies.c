// A fortified copy loses its check where it is sure to fit or the room is unknown, and keeps it elsewhere.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT -D_FORTIFY_SOURCE=2 -c $S -o t.o
// RUN: $DIR/../emission/inputs/object-has t.o memcpy.present 'not __memcpy_chk.present' 'not __memset_chk.present' __memmove_chk.present
// RUN: $CC t.o -o t
// RUN: $RUN ./t
#include <string.h>
#include "../emission/inputs/expect.h"
char row[300];

__attribute__((noipa)) void unknown_room(char *to, size_t n) { memcpy(to, "abc", n); }
__attribute__((noipa)) void sure_to_fit(unsigned char n) { memset(row, 'x', n); }
__attribute__((noipa)) void may_not_fit(size_t n) { memmove(row + 1, row, n); }

int main(void) {
    sure_to_fit(5), unknown_room(row, 2), may_not_fit(3);
    EXPECT(same_text(row, "aabxx"));
}
