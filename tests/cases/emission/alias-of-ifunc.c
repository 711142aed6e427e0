// An alias of an indirect function is one too, and is not the resolver.
// TARGETS: elf
// RUN: $CC $OPT $S -o t
// RUN: $RUN ./t
static int chosen(int n) { return n + 1; }
static int (*choose(void))(int) { return chosen; }
int first(int) __attribute__((ifunc("choose")));
int second(int) __attribute__((alias("first")));
int (*volatile stored)(int) = second;

int main(void) {
    int (*volatile taken)(int) = second;
    return second(1) != 2 || stored(2) != 3 || taken(3) != 4;
}
