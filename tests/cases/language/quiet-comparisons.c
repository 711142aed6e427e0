// isless and its kin raise no exception for a quiet NaN, in any floating type.
// TARGETS: elf
// RUN: $CC $OPT $S -o t -lm
// RUN: $RUN ./t
#include "../extensions/inputs/expect.h"
#include <fenv.h>
#include <math.h>

int main(void) {
    double real = OPAQUE(NAN);
    long double wide = OPAQUE(NAN);
    feclearexcept(FE_ALL_EXCEPT);
    EXPECT(!isless(real, 1) && !isfinite(real) && !isgreater(wide, 1) && !islessequal(wide, 1) && !isnormal(wide));
    EXPECT(isgreater(OPAQUE(2.0L), 1) && !fetestexcept(FE_INVALID));
}
