// A global register variable keeps its latest value across a jump out of a nested function, in busy frames too.
// TARGETS: elf
// RUN: $CC $OPT $S -o t
// RUN: $RUN ./t
#ifdef __x86_64__
register long global asm("rbx");
#else
register long global asm("x19");
#endif
static volatile long source = 1;

__attribute__((noipa)) static void apply(void (*action)(void)) { action(); }

__attribute__((noipa)) static long escape(void) {
    __label__ out;
    void leave(void) {
        long a = source, b = source, c = source, d = source, e = source, f = source;
        if (source == 0) apply(0);
        global = a + b + c + d + e + f;
        goto out;
    }
    global = 1;
    apply(leave);
    return -1;
out:
    return global;
}

int main(void) {
    long outer = global, seen = escape(), after = global;
    global = outer;
    return seen != 6 || after != 6;
}
