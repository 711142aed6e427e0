// The warnings about statements and the flow of control.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only -Wall -Wextra -Wswitch-enum -Wsuggest-attribute=noreturn
enum side { LEFT, RIGHT, SPARE __attribute__((unused)) };
void step(void), stop(void) __attribute__((noreturn));
void empty(int n) { if (n); }
void dangling(int a, int b) { if (a) if (b) step(); else stop(); }
void missed(enum side s) { switch (s) { case LEFT: step(); } switch (s) { case LEFT: default: step(); } }
void backwards(int n) { switch (n) { case 2 ... 1: step(); } }
int ends(int n) { if (n) return 1; }
int loops(int n) { for (;;) if (n) return 1; }
int covered(int n) { switch (n) { case 1: return 1; default: stop(); } }
int bare(void) { return; }
void valued(void) { return 1; }
int *dangles(void) { int local; return &local; }
__attribute__((noreturn)) void comes_back(int n) { if (n) return; }
void never(void) { stop(); }
void falls(int n) {
    switch (n) {
    case 0: step();
    case 1: step(); /* falls through */
    case 2: if (n) case 3: step();
    case 4: break;
    }
}
#pragma GCC diagnostic warning "-Wswitch-default"
void partial(int n) { switch (n) {} }
void stray(enum side s) { switch (s) { case LEFT: case RIGHT: case 7: default:; } }
void early(int n) { switch (n) { case 0: __attribute__((fallthrough)); step(); default:; } }
