// Macros that double, or nest without end, stop at a limit; 2,000 nested uses work.
// TARGETS: x86_64+elf
// OPTS: -O0
// RUN: make() { python3 -c "n = $2; print($1)" > t.c; }
// RUN: stops() { status=0; $CC -E t.c 2> errors || status=$?; test $status = 1; grep '^t.c:[0-9]*:.*error.*limit' errors; }
// RUN: make "'#define f(x) x x x x\n' + 'f(' * n + '1' + ')' * n" 40; stops
// RUN: make "'#define g(x) x##x\n#define f(x) g(x)\n' + 'f(' * n + 'a' + ')' * n" 60; stops
// RUN: make "'#define f(x) x\n' + 'f(' * n + '1' + ')' * n" 2000; $CC -E -P t.c | grep -x 1
// RUN: make "'__has_builtin(' * n" 100000; stops
