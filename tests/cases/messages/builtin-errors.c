// The errors in calls of built-in functions.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only
typedef int Ints __attribute__((vector_size(16)));
struct pair { int bits : 3; char odd[3]; } pair;
void names(void) { __builtin_nonesuch(1); __builtin_expect; __builtin_offsetof(struct pair, bits); }
void lists(__builtin_va_list list, int n) { __builtin_va_start(list, n); __builtin_va_end(n); __builtin_va_arg(list, void); }
__attribute__((ms_abi)) void foreign(int n, ...) { __builtin_va_list list; __builtin_va_start(list, n); }
void hints(void *p, int n) { __builtin_prefetch(p, n); __builtin_longjmp(p, 2); __builtin_expect_with_probability(n, 1, 2); }
void stack(int n) { __builtin_clear_padding(n); __builtin_alloca_with_align(n, 12); __builtin_has_attribute(n, cleanup); }
void vectors(Ints v) { __builtin_shuffle(v, 1); __builtin_shufflevector(v, 1, 0); __builtin_shufflevector(v, v, 8); }
void lanes(Ints v) { __builtin_convertvector(v, int); __builtin_ia32_movmskps(1); }
void numbers(int n, char *p) { __builtin_isnan(n); __builtin_isless(n, n); __builtin_complex(1.0, 1.0f); __builtin_nans(p); }
void generic(int n) { __builtin_add_overflow(n, 1.0, &n); __builtin_tgmath(hints, stack, n); }
void atomics(float f, int n) { __atomic_load_n(n, 0); __atomic_load_n(&f, 0); __atomic_load(&n, 1, 0); }
void processors(void) { __builtin_cpu_supports("teleport"); __builtin_cpu_is("abacus"); }
