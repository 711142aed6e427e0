// A fault within an inlined artificial function is reported at its call, and within any other where it is written.
// TARGETS: elf
// RUN: not $CC $OPT '-DWITH(...)=__attribute__((__VA_ARGS__))' -c $S -o t.o 2> with
// RUN: not $CC $OPT '-DWITH(...)=' -c $S -o t.o 2> without
// RUN: FileCheck $S --check-prefix=WITH < with
// RUN: FileCheck $S --check-prefix=WITHOUT < without
__attribute__((error("not here"))) void forbidden(void);

WITH(artificial) __attribute__((always_inline)) static inline void wrapper(void) {
    forbidden(); // WITHOUT: artificial.c:[[@LINE]]:{{.*}} error: {{.*}}not here
}

void user(void) {
    wrapper(); // WITH: artificial.c:[[@LINE]]:{{.*}} error: {{.*}}not here
}
