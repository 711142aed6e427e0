// The warnings about expressions and conversions.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only -Wall -Wextra -Wcast-qual -Wconversion -Wfloat-equal -Wpointer-arith -Wwrite-strings -Wno-unused-parameter
enum fruit { APPLE };
enum tool { SAW };
void *memset(void *, int, unsigned long);
void takes(int *);
void needs(void *) __attribute__((nonnull));
int precious(void) __attribute__((warn_unused_result));
int address(void) { return takes ? 1 : 0; }
int string(const char *p) { return p == "a"; }
char *qualifier(const char *p) { return (char *)p; }
char *literal(void) { return "text"; }
int subscript(int *p, char c) { return p[c]; }
int unlike(int *p, long *q) { return p == q; }
int integer(int *p) { return p == 1; }
short narrowed(int n) { return n; }
unsigned resigned(int n) { return n; }
unsigned negative(void) { return -1; }
float rounded(double d) { return d; }
char overflowing(void) { return 300; }
int wrapping(void) { return __INT_MAX__ + 1; }
double extremes[] = {1e999, 1e-999};
int by_zero(int n) { return n / 0; }
int shifts(int n) { return (n << -1) + (n >> 32); }
int enumerations(enum fruit f, enum tool t) { return f == t; }
int equal(double d) { return d == 1; }
int signs(int i, unsigned u) { return i < u; }
int quiet_signs(unsigned char c, int i, unsigned u) { return c < u && (i & 7) < u && 1 < u && (i < 0 ? -i : i) < u; }
void pointers(long *p, unsigned *q, int n) { takes(p); takes(q); takes(n); n = p; }
void arms(int n, int *p, long *q) { p = n ? p : q; p = n ? p : n; }
int casts(int n, int *p) { p = (int *)n; return (int)p; }
int precedence(int a, int b) { return (a && b || a) + (a << b + 1) + (a & b == 1) + (a < b < 1) + (!a == b); }
void condition(int a) { if (a = 1) return; if ((a = 2)) return; }
void idle(int a) { a + 1; (void)a; precious(); needs(0); }
void *stepped(void *p) { return p + 1; }
void swapped(char *p) { memset(p, 4, 0); }
unsigned long size(int list[4]) { return sizeof list; }
void *frame(void) { return __builtin_frame_address(1); }
int promoted(__builtin_va_list list) { return __builtin_va_arg(list, char); }
int characters[] = {'ab', 'abcde', '\q', '\400'};
__int128 large[] = {18446744073709551615, 0x100000000000000000};
const char *outside = __func__;
[[nodiscard("it may fail")]] int attempt(void);
enum [[nodiscard]] status { DONE } finish(void);
void careless(void) { attempt(); finish(); }
