// noinline, noclone, noipa, returns_twice and optimize keep code that goes without them.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT '-DWITH(...)=__attribute__((__VA_ARGS__))' -DPRAGMA -c $S -o with.o
// RUN: $CC $OPT '-DWITH(...)=' -c $S -o without.o
// RUN: for name in tiny other_argument may_have_written came_back not_optimised wrapped punned by_pragma; do $DIR/../emission/inputs/object-has with.o $name.present; $DIR/../emission/inputs/object-has without.o "not $name.present"; done
void other_argument(void), may_have_written(void), came_back(void), not_optimised(void), wrapped(void), punned(void);
void by_pragma(void);
int shared;

WITH(noinline) static int tiny(int x) { return x + 1; }
int calls_tiny(int x) { return tiny(x); }

// Every call passes 7, so the function is specialised for that.
WITH(noclone) __attribute__((noinline)) static void always_seven(int x) { if (x != 7) other_argument(); }
void passes_seven(void) { always_seven(7), always_seven(7); }

WITH(noipa) __attribute__((noinline)) int harmless(int x) { return x * 2; }
int relies_on_its_body(int x) {
    shared = 1;
    x = harmless(x);
    if (shared != 1) may_have_written();
    return x;
}

WITH(returns_twice) int checkpoint(void);
void step(void);
void resumed(void) {
    int passed = 0;
    if (checkpoint() && passed) came_back();
    passed = 1;
    step();
}

WITH(optimize("O0")) void plain(void) { int zero = 0; if (zero) not_optimised(); }
WITH(optimize("wrapv")) void wraps(int x) { if (!(x + 1 > x)) wrapped(); }
WITH(optimize("no-strict-aliasing")) void puns(int *i, float *f) { *i = 1, *f = 0; if (*i != 1) punned(); }

#ifdef PRAGMA
#pragma GCC optimize("O0")
#endif
void after_the_pragma(void) { int zero = 0; if (zero) by_pragma(); }
