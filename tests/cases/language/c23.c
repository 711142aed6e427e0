// Under -std=c23 the new keywords, inference, constexpr, typed enumerations and empty parameter lists work.
// TARGETS: runs
// REFERENCE: clang
// RUN: $CC $OPT -std=c23 -pedantic-errors $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"
#include <stdarg.h>

constexpr int count = 3;
enum small : unsigned char { FIRST = 254, LAST };
static_assert(sizeof(enum small) == 1 && sizeof LAST == 1 && HAS_TYPE(true, bool) && alignof(short) == 2);
static int none() { return 4; }
static int first(...) {
    va_list list;
    va_start(list);
    return va_arg(list, int);
}

int main() {
    constexpr int twice = count * 2;
    int table[twice] = {}, varying[OPAQUE(2)] = {};
    auto real = 1.5;
    typeof_unqual(count) changing = count;
    int *pointer = nullptr;
    switch (++changing + 2) {
    case twice: break;
    default: return 1;
    }
    EXPECT(HAS_TYPE(real, double) && !pointer && !table[5] && !varying[1] && none() == 4 && first(7) == 7 && LAST == 255);
}
