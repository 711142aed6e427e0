// A later value replaces just what it designates, in a static object and an automatic one alike.
// TARGETS: runs
// REFERENCE: none
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"

union either { struct { char a, b; } pair; int whole; };
struct tagged { int tag; union either value; };
struct inner { int p, q; };
struct outer { int x, y; struct inner in; };
static const struct outer given = {1, 2, {3, 4}};

#define CASES(storage) { \
    storage struct { char s[8]; } text = {.s = "abcdefg", .s[0] = 'x', .s[2 ... 4] = 0}; \
    EXPECT(!__builtin_memcmp(text.s, "xb\0\0\0fg", 8)); \
    storage union either braced[1] = {[0].whole = -1, [0] = {1}, [0].pair.b = 2}; \
    EXPECT(braced[0].pair.a == 1 && braced[0].pair.b == 2); \
    storage struct tagged positional = {.value.whole = -1, .tag = 0, 1}; \
    EXPECT(positional.value.pair.a == 1 && positional.value.pair.b == 0); \
    storage struct { struct outer a; } kept = {.a = given, .a.y = 7, .a.in = {9}}; \
    EXPECT(kept.a.x == 1 && kept.a.y == 7 && kept.a.in.p == 9 && kept.a.in.q == 0); \
}

// Zeros cost nothing, however many.
struct { union either first, rest[1 << 25]; } large = {.first.whole = 0, .rest = {[0 ...(1 << 25) - 1] = {0}}};

int main(void) { CASES(static) CASES(auto) }
