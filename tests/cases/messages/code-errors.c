// What is refused while code is generated.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/transcript $S
// TRY: c 'struct s { char a[99]; } s;\nvoid f(void) { asm("" :: "r"(s)); }'
// TRY: c 'void f(int n) { asm("" :: "I"(n)); }'
// TRY: c 'void f(int n) { asm("" :: "H"(n)); }'
// TRY: c 'void f(void) { asm("" ::: "r99"); }'
// TRY: c 'void f(void) { register int n asm("r99") = 0; asm("" :: "r"(n)); }'
// TRY: c 'void f(int m, int n) { asm("nop" :: "a"(m), "a"(n)); }'
// TRY: c 'void f(int n) { asm("%!" :: "r"(n)); }\nvoid g(int n) { asm("%l0" :: "r"(n)); }\nvoid h(int n) { asm("%3" :: "r"(n)); }'
// TRY: c 'void f(int n) { char a[n]; asm("nop" :: "r"(a) : "rbp"); }'
// TRY: c 'void g(void);\n__attribute__((naked)) void f(void) { g(); }'
// TRY: c '__attribute__((naked)) void f(void) { asm("" :: "r"(1)); }'
// TRY: c 'register long r asm("rbp");\nvoid g(char *);\nlong f(int n) { char a[n]; g(a); return r; }'
// TRY: c 'register long r asm("rax");\nlong f(void) { return r; }'
// TRY: c 'register long r asm("xmm1");\nlong f(void) { return r; }'
// TRY: c 'struct s { char a[1 << 27]; };\nvoid f(struct s s) {}'
// TRY: c 'void f(void) { char a[1L << 31]; }'
// TRY: c 'void h(char *);\n__attribute__((always_inline)) inline void g(void) { char a[1000 << 20]; h(a); }\nvoid f(void) { char a[1000 << 20]; h(a); g(); h(a); }'
// TRY: c 'typedef int V __attribute__((vector_size(32)));\nV f(V v) { return v; }' -mavx2
// TRY: c 'void g(int, ...);\nvoid f(int n, ...) { g(n, __builtin_va_arg_pack()); }'
// TRY: c 'long double f(void *p) { __builtin_return(p); }'
// TRY: c '__attribute__((simd)) char f(char c) { return c; }'
// TRY: c 'int n;\n__attribute__((noinline)) void w(void) { n++; }\n__attribute__((pure)) int f(void) { w(); return 1; }' -Wattribute-contract
// TRY: c '__attribute__((malloc)) void *f(void *p) { return p; }' -Wattribute-contract
