// Nesting of 2,000 works. Past a limit comes a located error that names it, with status 1.
// TARGETS: x86_64+elf
// OPTS: -O0 -O2
// RUN: make() { python3 -c "import sys; n = int(sys.argv[1]); print($1)" $2 > t.c; }
// RUN: stops() { status=0; $CC $OPT -c t.c 2> errors || status=$?; test $status = 1; grep -a '^t.c:[0-9]*:.*error.*limit' errors; }
// RUN: nests() { make "$1" 2000; $CC $OPT -c t.c; make "$1" 100000; stops; }
// RUN: nests "'int f(int x) { return ' + '(' * n + 'x' + ')' * n + '; }'"
// RUN: nests "'void f(void) ' + '{' * n + '}' * n"
// RUN: nests "'int ' + '(' * n + 'x' + ')' * n + ';'"
// RUN: nests "'#if ' + '(' * n + '1' + ')' * n + '\n#endif'"
// RUN: make "'#if 1\n' * n + '#endif\n' * n" 100000; $CC -c t.c
// RUN: make "'int f(int x) { return ((x' + (' + x' * n + ')') * 2 + '; }'" 80000; stops
// RUN: echo '#include "t.c"' > t.c; stops
