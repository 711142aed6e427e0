// The variants of a simd function compute each lane that their mask picks.
// TARGETS: elf
// RUN: $CC $OPT -DDEFINE -c $S -o t.o
// RUN[x86_64]: $DIR/../emission/inputs/object-has t.o _ZGVcN8vv_mix.defined _ZGVdM8vv_mix.defined _ZGVeN16vv_mix.defined
// RUN: $REF $S t.o -o t
// RUN: $RUN ./t
#ifdef DEFINE
int calls;
__attribute__((simd)) float mix(float a, int b) { return calls++, a * b; }
#else
#include "inputs/expect.h"
typedef float Floats __attribute__((vector_size(16)));
typedef int Ints __attribute__((vector_size(16)));
#ifdef __x86_64__
Floats all(Floats, Ints) __asm__("_ZGVbN4vv_mix"), some(Floats, Ints, Ints) __asm__("_ZGVbM4vv_mix");
#else
Floats all(Floats, Ints) __asm__("_ZGVnN4vv_mix"), some(Floats, Ints, Ints) __asm__("_ZGVnM4vv_mix");
#endif
extern int calls;

int main(void) {
    Floats got = all((Floats){1, 2, 3, 4}, (Ints){5, 6, 7, 8});
    EXPECT(got[0] == 5 && got[1] == 12 && got[2] == 21 && got[3] == 32 && calls == 4);
    got = some(got, (Ints){2, 2, 2, 2}, (Ints){0, -1, 0, -1});
    EXPECT(got[1] == 24 && got[3] == 64 && calls == 6);
}
#endif
