// What the parser expects, and errors that would hide others in a longer file.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/transcript $S
// TRY: c 'int a = __builtin_has_attribute(int, );'
// TRY: c 'int n;\nint f(void) { return __builtin_choose_expr(n, 1, 2); }'
// TRY: c 'struct s { int a; } s;\nvoid f(const int *p) { int i = s; *p = 1; }'
// TRY: c 'int x __attribute__((1));'
// TRY: c 'int "name";'
// TRY: c 'int a = __builtin_types_compatible_p(1, int);'
// TRY: c 'enum 1;\nstruct 1;'
// TRY: c 'int n, a[2] = {[n] = 1};\nstruct s { int a : n; };\n_Static_assert(n, "");'
// TRY: c 'void f(void) { for (int i = 0;;); }' -std=c89
// TRY: c 'void f(void) __attribute__((thiscall));'
// TRY: c '[[gnu::1]] int x;' -std=gnu2x
// TRY: c 'int x = sizeof(int static);'
// TRY: c 'int x = 1 +\n#pragma weak ;\n'
