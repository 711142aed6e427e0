// Which static variables stay though nothing refers to them. One inside a function goes with that function.
// TARGETS: elf
// RUN: $CC $OPT -w -c $S -o t.o; llvm-nm t.o > names
// RUN: FileCheck $S --input-file=names
// RUN: not grep 'never\|handler' names
// RUN: test "$(grep -c 'plain_' names)" = "$(test $OPT = -O0 && echo 2 || echo 0)"
// RUN: $CC $OPT -w -fno-toplevel-reorder -c $S -o t.o; test "$(llvm-nm t.o | grep -c plain_)" = 2
// CHECK-DAG: in_dead_code
// CHECK-DAG: in_inlined
// CHECK-DAG: version
void handler(void);

static volatile const char version[] = "1.2";
static int plain_global = 1;

static inline void uncalled(void) { static void (*const never)(void) __attribute__((used)) = handler; }
static inline void skipped(void) { static void (*const volatile never)(void) = handler; }
static inline void called(void) { static int in_inlined __attribute__((used)); }

void root(void) {
    static int plain_local = 2;
    if (0) { static int in_dead_code __attribute__((used)); }
    if (0) skipped();
    (void)sizeof(({ static void (*never)(void) = handler; 0; }));
    called();
}
