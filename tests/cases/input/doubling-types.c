// Each function type names the one before it twice. Two such chains are compared, and merged, a link at a time.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: chain() { echo "typedef $2 ${1}0;"; for n in {1..60}; do echo "typedef void $1$n($1$((n - 1)) *, $1$((n - 1)) *);"; done; }
// RUN: { chain A int; chain B int; chain C long; } > chains.h
// RUN: $CC -Werror -include chains.h -c $S
_Static_assert(__builtin_types_compatible_p(A60, B60), "the same");
_Static_assert(!__builtin_types_compatible_p(A60, C60), "different at the root");
A60 declared_twice;
B60 declared_twice;
A60 *either(int which, A60 *a, B60 *b) { return which ? a : b; }
