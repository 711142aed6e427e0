// Names, tags and types follow C's rules of scope, and redeclarations merge.
// TARGETS: runs
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"

typedef int T, Function(int), Row[3];
extern int later[];
int later[4], tentative, tentative;
static int hidden = 5;
extern int hidden;
static Function twice;
static int twice(int T) { return T * 2; }
static int takes(int (T), T (*rows)[3]) { return sizeof *rows; }
static int (*pick(int which))(int) { return which ? twice : 0; }
static int sized(enum { SMALL = 2 } kind, struct inner { char bytes[5]; } *unused) { return SMALL + sizeof(struct inner); }
struct tag { int outer; };
enum big { NEGATIVE = -1, LARGE = 0x80000000 };
enum plain { ONLY };

_Static_assert(sizeof later == 16 && sizeof(enum big) == 8 && HAS_TYPE(NEGATIVE, int) && sizeof LARGE == 8, "");
_Static_assert((enum plain)-1 > 0 && HAS_TYPE((const Row *)0, const int (*)[3]) && HAS_TYPE(**twice, Function *), "");

static int varying(int n) {
    typedef union { char bytes[n]; short half; } Either;
    struct { char first; int list[n]; unsigned a : 3, b : 9; Either tail; } s;
    int (*rows)[n] = 0, outer[2][n];
    int measure(void) { return sizeof outer + sizeof s.list; }
    s.a = 5, s.b = 300, s.list[n - 1] = -1, s.tail.half = -1;
    n = 100;
    EXPECT(sizeof(Either) == 4 && sizeof s == 24 && s.a == 5 && s.b == 300 && (char *)(rows + 2) - (char *)rows == 24);
    return measure();
}

int main(void) {
    T T = sizeof(T) + 1;
    EXPECT(T == 5 && pick(1)(hidden) == 10 && takes(0, 0) == 12 && sized(0, 0) == 7 && varying(OPAQUE(3)) == 36);
    {
        struct tag;
        struct user { struct tag *link; };
        struct tag { char inner[9]; };
        EXPECT(sizeof *((struct user *)0)->link == 9);
    }
    if (sizeof(enum { ONLY = 7 })) EXPECT(ONLY == 7);
    EXPECT(ONLY == 0 && sizeof(struct tag) == 4);
    for (int T = 0; T < 1; T++) { int T = 9; tentative = T; }
    { int tentative = 1; { extern int tentative; EXPECT(tentative == 9); } }
T:  return 0;
}
