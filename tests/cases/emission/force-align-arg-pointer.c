// A force_align_arg_pointer function has aligned locals and makes aligned calls, however its caller left the stack.
// TARGETS: x86_64+runs
// RUN: $CC $OPT -Werror $S -o t$EXE
// RUN: $RUN ./t$EXE
#define REALIGNS __attribute__((force_align_arg_pointer))
#define SYSV __attribute__((sysv_abi, noipa))
typedef int Vector __attribute__((vector_size(16)));
typedef __attribute__((sysv_abi)) long Callee(long, long, long, long, long, long, long);
_Static_assert(__has_attribute(force_align_arg_pointer), "");

// Calls with the stack `skew` bytes out of alignment, and 7 for the argument on the stack.
__attribute__((sysv_abi, naked)) long skewed(long skew, Callee *callee) {
    __asm__("push %rbp; mov %rsp, %rbp; sub $8, %rsp; sub %rdi, %rsp; push $7; call *%rsi; leave; ret");
}

SYSV long misalignment(void *address) { return (__UINTPTR_TYPE__)address % 16; }

SYSV long own_misalignment(void) {
    Vector local;
    return misalignment(&local);
}

SYSV long plain(long a, long b, long c, long d, long e, long f, long g) { return own_misalignment(); }

REALIGNS SYSV long last_call(long a, long b, long c, long d, long e, long f, long g) { return own_misalignment(); }

REALIGNS SYSV long locals(long a, long b, long c, long d, long e, long f, long g) {
    Vector first = {1, 2, 3, g}, second = {10, 20, 30, 40};
    _Alignas(64) char wide[3];
    char variable[g];
    long wrong = misalignment(&first) + misalignment(&second) + misalignment(wide) + misalignment(variable);
    Vector sum = first + second;
    __asm__("paddd %1, %0" : "+x"(sum) : "m"(second));
    sum += first;
    return wrong + own_misalignment() ? -1 : sum[3];
}

int main(void) {
    REALIGNS Callee *marked = locals;
    Callee *unmarked = marked;
    if (skewed(8, plain) != 8) return 1;
    for (long skew = 0; skew < 16; skew += 4) {
        if (skewed(skew, last_call) != 0) return 2;
        if (skewed(skew, unmarked) != 94) return 3;
    }
    return 0;
}
