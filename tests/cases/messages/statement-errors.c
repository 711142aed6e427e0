// The errors in statements and in asm operands. Each mistake draws one.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only
struct { int bits : 3; } record;
void loose(void) { break; continue; case 1: default:; }
void cases(int n) { switch (n) { case 1: case 1: default: default: case n:; } switch (1.0); }
void labels(void) { __label__ a, a; twice: twice: goto missing; goto *1.0; }
void entries(int n) { goto in; goto inside; switch (n) { int list[n]; case 1: in:; } ({ inside:; }); }
void operands(int n) { asm("%[none]" : "r"(n) : [a] "=r"(n), [a] "r"((void)0), "m"(record.bits)); }
void leaves(void) { __label__ out; void inner(void) { asm goto("" :::: out); } out:; }
__attribute__((naked)) int bare(int n) { return n; }
void syntax(int n) { if (n +) n = 1; else n = 2; for (n = ; n; n++) n--; do n++; until (n); n = missing; }
void unclosed(void) {
