// Complex constants fold to what the same operations give at run time, and may be made of const objects.
// TARGETS: runs
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"

const double two = 2;
const double _Complex base = 1 + 3i;
double _Complex widened = two, sum = base + base, negated = -base, mixed = two * 1i + two * 2i;
float _Complex narrowed = base;
static __auto_type root = __builtin_sqrt(4.0);

#define QUOTIENT(a, b) { volatile int _Complex x = a, y = b; static int _Complex folded = (a) / (b); EXPECT(folded == x / y); }

int main(void) {
    EXPECT(widened == 2 && sum == 2 + 6i && negated == -1 - 3i && mixed == 6i && narrowed == 1 + 3i && root == 2);
    QUOTIENT(1 + 100i, 7 + 3i) QUOTIENT(50 - 9i, 2 - 7i) QUOTIENT(-40 + 13i, -5 + 5i)
    // A cast gives the real operand an imaginary part, whose zero is positive.
    double one = OPAQUE(1.0);
    double _Complex z = __builtin_complex(1.0, -0.0);
    EXPECT(__builtin_signbit(__imag__(z + one)) && !__builtin_signbit(__imag__(z + (double _Complex)one)));
}
