// DWARF is valid through both writers, says where each kind of local is, and shows inlined calls; -g changes no code.
// RUN: for flags in -gdwarf-4 -gdwarf-5 '-g -ffunction-sections'; do $CC $OPT $flags -c $S -o t.o; llvm-dwarfdump --verify t.o; done
// RUN: $CC $OPT -g -c $S -o with.o; $CC $OPT -c $S -o without.o
// RUN: for o in with without; do llvm-objdump -d $o.o | grep -E '^ +[0-9a-f]+:' | cut -f1 > $o; done; diff with without
// RUN[elf]: for flags in '' -fno-integrated-as; do $CC $OPT -g $flags $S -o t; llvm-dwarfdump --verify t; done
// RUN[x86_64+elf]: look() { $CC $OPT -g "$@" $S -o t; gdb -nx -batch -ex 'break stop' -ex run -ex bt -ex 'up 2' -ex 'info locals' -ex 'p per_thread' ./t > transcript 2>&1; FileCheck $S --check-prefixes=CHECK,AT${OPT#-} < transcript; }
// RUN[x86_64+elf]: look; look -fno-integrated-as
_Thread_local int per_thread = 11;
static volatile int sink;

__attribute__((noipa)) void stop(const void *p) { sink = p != 0; }

static inline __attribute__((always_inline)) void inner(const void *p) {
    stop(p);
    sink++;
}

__attribute__((noipa)) int outer(int n) {
    static short calls = 4;
    _Alignas(128) struct { signed low : 3; union { int whole; float real; }; } aligned = {-2, {7}};
    _Complex double point = 1 + 2i;
    inner(&aligned);
    return calls++ + n + __real__ point;
}

int main(void) { return outer(1) != 6; }

// CHECK: #0 {{.*}}stop (
// CHECK: #1 {{.*}}inner ({{.*}}debug-scopes.c:14
// CHECK: #2 {{.*}}outer ({{.*}}debug-scopes.c:22
// CHECK: #3 {{.*}}main (
// CHECK: calls = 4
// ATO0: aligned = {low = -2, {whole = 7,
// ATO0: point = 1 + 2i
// ATO2: point = <optimized out>
// CHECK: $1 = 11
