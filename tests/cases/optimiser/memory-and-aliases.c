// What is known of memory is forgotten wherever a store, a call or a loop may change it.
// TARGETS: runs
// OPTS: -O2
// RUN: $CC $OPT $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../emission/inputs/expect.h"
#define APART __attribute__((noipa))
void *memcpy(void *, const void *, __SIZE_TYPE__);

struct Header { char kind; };
struct Table { char kind; int size; };
struct Bits { unsigned low : 3, high : 20; char after; };
typedef struct { long long at[5]; } Large;
union Pun { float real; unsigned bits; };

APART static int headers(struct Header *h, struct Table *t) { t->kind = 1; h->kind = 2; return t->kind; }
APART static int fields(struct Bits *a, struct Bits *b) { a->low = 1; b->high = 5; a->low++; return b->high * 10 + b->low; }
APART static unsigned punned(union Pun *a, union Pun *b) { a->bits = 0; b->real = 1; return a->bits; }
APART static int member_and_pointer(struct Table *t, int *p) { t->size = 1; *p = 2; return t->size; }

APART static int in_a_later_block(int *p, int *q, int n) {
    int sum = *p;
    for (int i = 0; i < n; i++) {
        sum += *p;
        if (i & 1) { if (i & 2) *q += 10; }
    }
    return sum;
}

__attribute__((const, noinline)) static Large filled(long long x) { return (Large){{x, x, x, x, x + 1}}; }
__attribute__((const, noinline)) static long long last(Large it) { return it.at[4]++; }
APART static long long through_memory(long long x) {
    Large it = filled(x);
    long long first = last(it);
    it.at[4] = 7;
    return first * 100 + last(it) * 10 + last(it);
}

static int hidden[4];
APART static void callback(void (*f)(void)) { f(); }
static void bump(void) { hidden[2]++; }
APART static int through_a_callback(int i) { hidden[i] = 1; callback(bump); return hidden[i]; }

APART static int by_an_integer(int far) {
    int a = 1, b = 2;
    *(int *)((__UINTPTR_TYPE__)&a + far * ((__UINTPTR_TYPE__)&b - (__UINTPTR_TYPE__)&a)) = 3;
    return a * 10 + b;
}

APART static int by_a_result(int n) {
    int a[2] = {1, 2}, b[2] = {3, 4};
    ((int *)memcpy(a, b, n))[1] = 5;
    return a[0] * 10 + a[1];
}

APART static int never_entered(int *p, int n, int by) { int sum = 0; for (int i = 0; i < n; i++) if (p) sum += *p / by; return sum; }

int main(void) {
    struct Table table;
    struct Bits bits = {0};
    union Pun pun;
    int cell = 1;
    EXPECT(headers((struct Header *)&table, &table) == 2 && fields(&bits, &bits) == 52 && punned(&pun, &pun) == 0x3f800000);
    EXPECT(member_and_pointer(&table, &table.size) == 2 && in_a_later_block(&cell, &cell, 6) == 27);
    EXPECT(through_memory(2) == 377 && through_a_callback(2) == 2 && by_an_integer(1) == 13 && by_a_result(4) == 35);
    EXPECT(never_entered(0, 3, 0) == 0);
}
