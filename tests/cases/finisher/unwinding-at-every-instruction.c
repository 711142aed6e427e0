// A stack walk that starts at any instruction, prologues and epilogues included, reaches main.
// TARGETS: x86_64+elf
// RUN: $REF -DHARNESS -c $S -o harness.o
// RUN: for flags in '' -fno-omit-frame-pointer -fno-integrated-as -fstack-clash-protection; do $CC $OPT -mlegacy-callconv $flags $S harness.o -o t; ./t; done
long work(long);

#ifndef HARNESS
#define APART __attribute__((noipa))
static volatile long source = 3;

APART static long leaf(long n) { return n + source; }
APART __attribute__((stdcall)) static long pops(long a, long b) { return leaf(a) + b; }
APART __attribute__((ms_abi)) static long foreign(long n) { return leaf(n) + 1; }
APART static long jumps(long n) { return n > 2 ? leaf(leaf(n) + n) : 0; }
APART static long large(long n) { volatile char room[20000]; room[n] = 1; return leaf(room[n]); }
APART static long dynamic(long n) { volatile char room[n * 3000]; room[n] = 1; return leaf(room[n]) + n; }

APART static long busy(long n) {
    long a = source, b = source, c = source, d = source, e = source, f = source, g = source;
    if (n == 0) return a;
    return leaf(n) + a * b + c * d + e * f + g;
}

long work(long n) { return pops(n, 1) + foreign(n) + jumps(n) + large(n) + dynamic(n) + busy(n) + busy(0); }
#else
#include <signal.h>
#include <unwind.h>

int main(void);
static int steps, lost;

static _Unwind_Reason_Code look(struct _Unwind_Context *context, void *found) {
    *(int *)found |= _Unwind_GetRegionStart(context) == (_Unwind_Ptr)main;
    return _URC_NO_REASON;
}

static void step(int signal) {
    int found = 0;
    _Unwind_Backtrace(look, &found);
    steps++, lost += !found;
}

int main(void) {
    signal(SIGTRAP, step);
    asm volatile("pushf; orq $0x100, (%%rsp); popf" ::: "memory");
    long result = work(3);
    asm volatile("pushf; andq $~0x100, (%%rsp); popf" ::: "memory");
    return result != 76 || steps < 100 || lost;
}
#endif
