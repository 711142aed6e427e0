// Constant expressions and static initialisers have the values that the same operations give at run time.
// TARGETS: runs
// REFERENCE: none
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"
#include <stddef.h>

#define HOLDS(...) _Static_assert(__VA_ARGS__, #__VA_ARGS__);
HOLDS(-1 < 0u == 0 && -1 < 0ll && (unsigned char)-1 == 255 && (_Bool)0.5 && (int)-2.9 == -2 && -7 / 2 == -3 && -7 % 2 == -1)
HOLDS(1u << 31 >> 31 == 1 && -8 >> 1 == -4 && ~0ull / 3 == 0x5555555555555555 && (0 && 1 / 0) == 0 && (1 ? 2 : 1 / 0) == 2)
HOLDS(HAS_TYPE(2147483648, long) + HAS_TYPE(2147483648, long long) == 1 && HAS_TYPE(0x80000000, unsigned))
HOLDS(HAS_TYPE(1l + 1ull, unsigned long long) && HAS_TYPE(1u + 1ll, long long) && HAS_TYPE((short)1 + (char)1, int))
HOLDS(HAS_TYPE(1.0f + 1ll, float) && HAS_TYPE(1 ? (int *)0 : (void *)1, void *) && HAS_TYPE(1 ? (int *)0 : (void *)0, int *))
HOLDS(HAS_TYPE(1 ? (const int *)0 : (volatile int *)0, const volatile int *) && HAS_TYPE(1 ? (int *)0 : (void *)(char *)0, void *))
HOLDS(__builtin_clrsb(-1) == 31 && __builtin_ctzll(1ull << 40) == 40 && __builtin_ffs(0) == 0 && __builtin_abs(-3) == 3)
HOLDS(__builtin_add_overflow_p(127, 1, (signed char)0) && !__builtin_mul_overflow_p(-16, 8ull, (signed char)0))
HOLDS(__builtin_sub_overflow_p(0u, 1u, 0u) && !__builtin_sub_overflow_p(0u, 1u, 0) && __builtin_strlen("abc") == 3)
HOLDS('\377' == (char)-1 && '\x41' == 65 && L'\x20ac' == 0x20ac && sizeof "a\0b" == 4 && 0b11 == 3 && 017 == 15)

struct pair { char first; int second[3]; } pairs[4];
enum { OFFSET = (size_t)&((struct pair *)0)->second[2] };
static const int three = 3, table[] = {5, 6, 7};
static const struct pair fixed = {1, {2, 3, 4}};
static int copied = three, picked = table[1] + fixed.second[2], letter = "abc"[1];
static struct pair clone = fixed;
static int *inside = &pairs[2].second[1] + 1, *chosen = three ? pairs->second : 0;
static long distance = &pairs[3] - &pairs[1], is_there = &pairs != 0;
static uptr address = (uptr)&pairs[1] + 4 - 1;
static _Bool truth = pairs, same = &copied == &picked;
static int *fallback = &copied ?: 0;
static double power = __builtin_pow(2, 10), scaled_up = __builtin_ldexp(1.5, 3);
static double infinite = 1.0 / 0.0, invalid = 0.0 / 0.0, root = __builtin_sqrt(6.25), negative_zero = -0.0;
static float narrowed = 16777217, tiny = 1e-45f;
static _Complex double quotient = (4.0 + 2.0i) / (1.0 + 1.0i), scaled = 2 * (1.5 - 1.0i);
typedef int Ints __attribute__((vector_size(16)));
static Ints lanes = (Ints){1, 2, 3, 4} * 2 + (Ints){1}, mask = (Ints){1, 5} > 2;

int main(void) {
    EXPECT(OFFSET == 12 && copied == 3 && picked == 10 && letter == 'b' && clone.second[1] == 3);
    EXPECT(inside == OPAQUE(&pairs[2].second[2]) && chosen == pairs[0].second && distance == 2 && is_there && truth);
    EXPECT(!same && fallback == &copied && power == 1024 && scaled_up == 12);
    EXPECT(address == (uptr)OPAQUE(&pairs[1]) + 3);
    EXPECT(infinite > 1e308 && invalid != invalid && root == 2.5 && __builtin_signbit(negative_zero));
    EXPECT(narrowed == (float)OPAQUE(16777217) && tiny > 0 && quotient == 3.0 - 1.0i && scaled == 3.0 - 2.0i);
    EXPECT(lanes[0] == 3 && lanes[3] == 8 && mask[0] == 0 && mask[1] == -1);
    _Complex double endless = __builtin_complex(OPAQUE(__builtin_inf()), 1.0) * OPAQUE(2.0);
    EXPECT(__imag__ endless == 2 && __builtin_signbit(__imag__(OPAQUE(1.0) - __builtin_complex(1.0, 0.0))));
}
