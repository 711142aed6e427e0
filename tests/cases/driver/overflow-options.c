// Of -ftrapv and -fwrapv the later one holds, and -ftrapv covers abs.
// TARGETS: x86_64+elf
// RUN: for flag in -fwrapv -fno-strict-overflow; do $CC $OPT -ftrapv $flag $S -o t; ./t; ./t abs; done
// RUN: $CC $OPT -fwrapv -ftrapv $S -o t; ulimit -c 0; not --crash ./t; not --crash ./t abs; ./t by attribute
volatile int least = -__INT_MAX__ - 1, result;

__attribute__((optimize("wrapv"))) static void wrap(void) { result = least - 1; }

int main(int count, char **arguments) {
    if (count > 2) wrap();
    else result = count > 1 ? __builtin_abs(least) : least - 1;
}
