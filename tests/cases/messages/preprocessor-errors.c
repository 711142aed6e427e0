// Mistakes in directives and in uses of macros.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/transcript $S
// TRY: c '#if 1 2\n#endif\n#if 1 / 0\n#endif\n#if \x27\x27\n#endif\n#if defined 1\n#endif\n#if (1\n#endif'
// TRY: c '#define\xc2\xa0X\n#if\xc2\xa01\n#endif\n#include \xe2\x80\x9ca.h\xe2\x80\x9d'
// TRY: c '#if __has_builtin(1)\n#endif'
// TRY: c '#define 1\n#define a(1)\n#define b(x y)\n#define c(x, x)\n#define d ## x\n#define e(x) #y'
// TRY: c '#define a(...) __VA_OPT__(x\n#define b(...) __VA_OPT__ x'
// TRY: c '#defin x\n#endif\n#if 1\n#else\n#else\n#endif\n#line x\n#line 1 x\n#if 1'
// TRY: c '#define f(x) x\nint f(a, b);'
// TRY: c '#define f(x) x\nint f(a'
// TRY: c '#define join(a, b) a##b\nint x = 1 join(+, -) 2;'
// TRY: c '#include ""\n#include 1'
// TRY: c '#include "absent.h"'
// TRY: c '#pragma push_macro(1)\n#pragma GCC diagnostic loud\n#pragma GCC poison bad\nint bad;'
// TRY: c '#pragma GCC diagnostic ignored_attributes "bare"'
// TRY: c '#ident 1\n#ident'
