// Calls between our code and Clang's run correctly on the targets that only the test loader can run.
// TARGETS: macho aarch64+coff
// RUN: for side in CALLER CALLEE; do $CC $OPT -D$side -c $S -o own-$side.o; $CLANG -O1 -fno-stack-protector -D$side -c $S -o clang-$side.o; done
// RUN: bash $DIR/inputs/run-image own-CALLER.o clang-CALLEE.o
// RUN: bash $DIR/inputs/run-image clang-CALLER.o own-CALLEE.o
#include <stdarg.h>

struct small { char a; short b; };
struct pair { long long a; double b; };
struct floats { float a, b, c; };
struct large { long long a[5]; };
typedef int lanes __attribute__((vector_size(16)));

long long narrow(int, int, int, int, int, int, int, int, signed char, short, unsigned char, int, long long);
double reals(double, float, double, float, double, float, double, float, float, double, float);
struct floats aggregates(struct small, struct pair, struct floats, struct large, lanes);
struct large indirect(int);
double variadic(const char *, ...);
double named_real(double, int, ...);
double through_list(const char *, va_list);
__int128 wide(int, __int128, long double);
int call_back(int (*)(signed char, struct pair));
int frames(int);

#ifdef CALLEE
long long narrow(int a, int b, int c, int d, int e, int f, int g, int h, signed char i, short j, unsigned char k, int l, long long m) {
    return a + b + c + d + e + f + g + h + i * 100 + j * 1000 + k * 10000 + l * 10000000LL + m;
}

double reals(double a, float b, double c, float d, double e, float f, double g, float h, float i, double j, float k) {
    return a + b + c + d + e + f + g + h + i * 100 + j * 1000 + k * 10000;
}

struct floats aggregates(struct small s, struct pair p, struct floats f, struct large l, lanes v) {
    l.a[0] += l.a[4];
    return (struct floats){s.a + s.b + v[3], p.a + p.b, f.a + f.c + l.a[0]};
}

struct large indirect(int n) { return (struct large){{n, 0, 0, 0, n + 4}}; }

double variadic(const char *kinds, ...) {
    va_list list;
    va_start(list, kinds);
    return through_list(kinds, list);
}

double named_real(double first, int second, ...) {
    va_list list;
    va_start(list, second);
    return first * second + va_arg(list, double);
}

__int128 wide(int a, __int128 b, long double c) { return b + a + (int)c; }
int call_back(int (*function)(signed char, struct pair)) { return function(-3, (struct pair){40, 5.0}); }

int frames(int n) {
    volatile char fixed[20000], *moving = __builtin_alloca(n);
    fixed[0] = 1, fixed[19999] = 2, moving[0] = 3, moving[n - 1] = 4;
    return narrow(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5) + fixed[0] + fixed[19999] + moving[0] + moving[n - 1];
}
#else
double through_list(const char *kinds, va_list list) {
    double sum = 0;
    for (; *kinds; kinds++) {
        switch (*kinds) {
        case 'i': sum = sum * 2 + va_arg(list, int); break;
        case 'd': sum = sum * 2 + va_arg(list, double); break;
        case 's': sum = sum * 2 + va_arg(list, struct small).b; break;
        case 'p': sum = sum * 2 + va_arg(list, struct pair).b; break;
        case 'f': sum = sum * 2 + va_arg(list, struct floats).c; break;
        case 'l': sum = sum * 2 + va_arg(list, struct large).a[4]; break;
        }
    }
    return sum;
}

static int callee(signed char a, struct pair p) { return a + p.a + p.b; }

#define CHECK(holds) if (!(holds)) return __LINE__
int entry(void) {
    struct small s = {1, 2};
    struct pair p = {3, 4};
    struct floats f = {5, 6, 7};
    struct large l = indirect(8);
    CHECK(l.a[0] == 8 && l.a[4] == 12);
    CHECK(narrow(1, 2, 3, 4, 5, 6, 7, 8, -1, -2, 200, 3, 1LL << 40) == 36 - 2100 + 2000000 + 30000000 + (1LL << 40));
    CHECK(reals(1, 2, 3, 4, 5, 6, 7, 8, 0.5, 2, 3) == 32086);
    struct floats r = aggregates(s, p, f, l, (lanes){0, 0, 0, 9});
    CHECK(r.a == 12 && r.b == 7 && r.c == 32 && l.a[0] == 8);
    CHECK(variadic("idspfl", 1, 0.5, s, p, f, l) == 98);
    CHECK(variadic("ididididididid", 1, 1., 1, 1., 1, 1., 1, 1., 1, 1., 1, 1., 1, 2.) == 16384);
    CHECK(named_real(1.5, 4, 0.25) == 6.25);
    CHECK(wide(1, (__int128)7 << 64, 2.5L) == ((__int128)7 << 64) + 3);
    CHECK(call_back(callee) == 42);
    CHECK(frames(9000) == 15);
    return 0;
}
#endif
