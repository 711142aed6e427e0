// Our DLL works in MinGW GCC's program, and its DLL in ours: functions, data, structs, callbacks and longjmp.
// TARGETS: coff+runs
// RUN: for pair in 'CC REF' 'REF CC'; do set -- $pair; ${!1} $OPT -DLIBRARY -shared $S -Wl,--out-implib,libpart.a -o part.dll; ${!2} $OPT $S -L. -lpart -o t.exe; $RUN ./t.exe; done
#include <setjmp.h>
#include <stdarg.h>

#ifdef LIBRARY
#define SHARED __declspec(dllexport)
#else
#define SHARED __declspec(dllimport)
#endif

struct small { short a; char b; };
struct odd { char a[3]; };
struct large { double a; long long b[3]; };

SHARED extern int counter, table[3];
SHARED struct large combine(struct small, struct odd, struct large, float, long double);
SHARED struct small shrink(struct large);
SHARED double sum(int count, ...);
SHARED int each(int (*visit)(int, double), int count);
SHARED void leave(jmp_buf to, int depth);
SHARED int guard(void (*body)(jmp_buf));

#ifdef LIBRARY
int counter = 10, table[3] = {1, 2, 3};

struct large combine(struct small s, struct odd o, struct large l, float f, long double x) {
    l.a += f + x;
    l.b[2] += s.a + s.b + o.a[2] + counter++;
    return l;
}

struct small shrink(struct large l) { return (struct small){l.b[2], l.a}; }

double sum(int count, ...) {
    va_list list;
    double total = 0;
    for (va_start(list, count); count--;) total += va_arg(list, double);
    return total;
}

int each(int (*visit)(int, double), int count) { return count ? visit(count, count / 2.0) + each(visit, count - 1) : 0; }

void leave(jmp_buf to, int depth) {
    volatile char *frame = __builtin_alloca(100 * depth + 1);
    *frame = 0;
    if (depth) leave(to, depth - 1); else longjmp(to, 7);
    counter += *frame;
}

int guard(void (*body)(jmp_buf)) {
    jmp_buf back;
    if (setjmp(back)) return 1;
    body(back);
    return 0;
}
#else
static int visit(int n, double half) { return n + half * 2; }
static void escape(jmp_buf to) { leave(to, 2); counter = 0; }

int main(void) {
    struct large given = {1, {0, 0, 100}}, got = combine((struct small){1, 2}, (struct odd){{0, 0, 3}}, given, 0.5f, 2.5L);
    if (got.a != 4 || got.b[2] != 116 || given.b[2] != 100 || counter++ != 11 || table[2] != 3) return 1;
    if (shrink(got).a != 116 || shrink(got).b != 4 || sum(6, 1., 2., 3., 4., 5., 6.) != 21) return 2;
    if (each(visit, 3) != 12 || !guard(escape) || counter != 12) return 3;
    jmp_buf back;
    switch (setjmp(back)) {
    case 0: leave(back, 3); return 4;
    case 7: return 0;
    default: return 5;
    }
}
#endif
