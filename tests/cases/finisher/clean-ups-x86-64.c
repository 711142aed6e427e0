// The code has no check that C does not ask for, no needless frame, and the short way to each global and callee.
// TARGETS: x86_64+elf
// OPTS: -O2
// RUN: $CC $OPT -S $S -o - | FileCheck $S
int counter, table[8];
int other(int);

// CHECK-LABEL: quotient:
// CHECK-NOT: {{test|cmp|ud2|push}}
// CHECK: idiv
// CHECK-NOT: {{test|cmp|ud2|pop}}
// CHECK: idiv
// CHECK: ret
int quotient(int a, int b, int c) { return a / b % c; }

// CHECK-LABEL: truncated:
// CHECK: cvttsd2si
// CHECK-NEXT: ret
long truncated(double x) { return x; }

// CHECK-LABEL: count:
// CHECK-NOT: lea
// CHECK: table+12(%rip)
// CHECK: counter(%rip)
void count(void) { counter += table[3]; }

// CHECK-LABEL: forward:
// CHECK-NOT: call
// CHECK: jmp other
int forward(int n) { return other(n + 1); }

// CHECK-LABEL: keeps:
// CHECK: push %r
// CHECK: call other
// CHECK: pop %r
int keeps(int n) { return other(n) + n; }

// CHECK-LABEL: scaled:
// CHECK: mulsd .L{{.*}}(%rip)
double scaled(double x) { return x * 1.7; }

// CHECK-LABEL: total:
// CHECK: .p2align 4,,10
int total(volatile int *p) {
    int sum = 0;
    while (*p) sum += *p;
    return sum;
}

// CHECK-LABEL: interpret:
// CHECK-NOT: cmov
// CHECK-COUNT-3: jmp *%r
int interpret(const unsigned char *code) {
    static void *const labels[] = {&&stop, &&add, &&twice, &&negate, &&square, &&halve};
    int value = 0;
    goto *labels[*code++];
add: value += *code++; goto *labels[*code++];
twice: value *= 2; goto *labels[*code++];
negate: value = -value; goto *labels[*code++];
square: value *= value; goto *labels[*code++];
halve: value >>= 1; goto *labels[*code++];
stop: return value;
}
