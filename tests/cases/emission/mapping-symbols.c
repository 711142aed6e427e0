// On AArch64 `$x` starts each run of instructions, and `$d` the tables and constants between them.
// TARGETS: aarch64+elf
// OPTS: -O2
// REFERENCE: none
// RUN: $CC $OPT -fno-toplevel-reorder -c $S -o t.o
// RUN: llvm-readelf -s t.o | FileCheck $S --check-prefix=START
// RUN: llvm-objdump -d t.o | FileCheck $S
// START: 0000000000000000 0 NOTYPE LOCAL DEFAULT {{[0-9]+}} $x
int zero(void), one(void), two(void), three(void), four(void), five(void);

// CHECK-LABEL: <choose>:
// CHECK-NOT: .word
// CHECK: br x
// CHECK-COUNT-6: .word
int choose(int n) {
    switch (n) {
    case 0: return zero();
    case 1: return one();
    case 2: return two();
    case 3: return three();
    case 4: return four();
    case 5: return five();
    }
    return n;
}

// CHECK-LABEL: <after>:
// CHECK-NEXT: add w0
// CHECK-NEXT: ret
int after(int n) { return n + 1; }

// CHECK-LABEL: <apart>:
// CHECK-NEXT: ret
__attribute__((section("other"))) void apart(void) {}
