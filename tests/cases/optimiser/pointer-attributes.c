// What attributes and restrict promise of pointers settles tests that have to stay without them.
// TARGETS: elf
// OPTS: -O2
// RUN: $DIR/inputs/gone-only-with fresh_aliases size_unknown misaligned_by_argument misaligned null_argument null_result restricted_aliases
#ifndef WITH_KEYWORDS
#define restrict
#endif
typedef __SIZE_TYPE__ size_t;
void fresh_aliases(void), size_unknown(void), misaligned_by_argument(void), misaligned(void);
void null_argument(void), null_result(void), restricted_aliases(void);

WITH(malloc) int *fresh(void);
WITH(alloc_size(1)) char *sized(size_t);
WITH(alloc_align(1)) char *aligned_to(size_t);
WITH(assume_aligned(32)) char *aligned(void);
WITH(returns_nonnull) char *certain(void);

int *two_objects(int *old) {
    int *new = fresh();
    *old = 1, *new = 2;
    if (*old != 1) fresh_aliases();
    return new;
}

void results(void) {
    char *twelve = sized(12);
    if (__builtin_object_size(twelve + 2, 0) != 10) size_unknown();
    if ((size_t)aligned_to(64) % 64) misaligned_by_argument();
    if ((size_t)(aligned() + 16) % 16) misaligned();
    if (!certain()) null_result();
}

WITH(nonnull) void takes(int *p) { if (!p) null_argument(); }

void apart(int *restrict a, int *restrict b) {
    *a = 1, *b = 2;
    if (*a != 1) restricted_aliases();
}
