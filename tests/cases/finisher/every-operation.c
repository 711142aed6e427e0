// Each operation on each scalar and vector type agrees with the reference, whichever instructions the processor allows.
// TARGETS: elf
// RUN: $REF -fwrapv $S -o reference; $RUN ./reference > expected
// RUN: check() { $CC $OPT -fwrapv "$@" $S -o t; $RUN ./t | diff - expected; }
// RUN: check; check -fno-integrated-as
// RUN[x86_64]: RUN='qemu-x86_64 -cpu max'; check -march=haswell -fno-integrated-as
#include <stdio.h>

static void show(const char *name, const void *value, size_t size) {
    printf("%s ", name);
    while (size--) printf("%02x", ((const unsigned char *)value)[size]);
    puts("");
}

#define VECTOR(T) T __attribute__((vector_size(16)))
#define SHOW(expression) ({ __auto_type value = (expression); show(#expression, &value, sizeof value); })
#define ANY SHOW(a + b), SHOW(a - *p), SHOW(a * b), SHOW(-a), SHOW(a < b), SHOW(a == b), SHOW(a >= *p)
#define WHOLE SHOW(a / (b | 1)), SHOW(a % (b | 1)), SHOW(a & ~b), SHOW(a ^ *p), SHOW(a << n), SHOW(a >> n), \
              SHOW(a << 2), SHOW(a >> 5), SHOW(a >> (b & 7)), SHOW(a & (a - 1)), SHOW(a & -a)
#define REAL SHOW(a / b)
#define LANES SHOW(__builtin_shuffle(a, b, (a < b) - 3)), SHOW((a[1] = b[0], a + b[1]))
#define CONVERTED SHOW((float)a), SHOW((double)a), SHOW((long)(a / 4)), SHOW(a < b ? a : *p)

#define TYPE(name, T, OWN)                                                                          \
    __attribute__((noipa)) static void one_##name(T a, T b, T *p, int n) { ANY, OWN, CONVERTED; }   \
    __attribute__((noipa)) static void all_##name(VECTOR(T) a, VECTOR(T) b, VECTOR(T) *p, int n) {  \
        ANY, OWN, LANES;                                                                            \
    }                                                                                               \
    static void name(void) {                                                                        \
        VECTOR(T) values[3];                                                                        \
        for (int i = 0; i < 48 / sizeof(T); i++) values[i % 3][i / 3] = (T)((i * 7 - 20) * 12347);  \
        one_##name(values[0][0], values[1][1], &values[2][0], 3);                                   \
        all_##name(values[0], values[1], &values[2], 3);                                            \
    }

TYPE(i8, signed char, WHOLE)
TYPE(u8, unsigned char, WHOLE)
TYPE(i16, short, WHOLE)
TYPE(u16, unsigned short, WHOLE)
TYPE(i32, int, WHOLE)
TYPE(u32, unsigned, WHOLE)
TYPE(i64, long, WHOLE)
TYPE(u64, unsigned long, WHOLE)
TYPE(f32, float, REAL)
TYPE(f64, double, REAL)

int main(void) { i8(), u8(), i16(), u16(), i32(), u32(), i64(), u64(), f32(), f64(); }
