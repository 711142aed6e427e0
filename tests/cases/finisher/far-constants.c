// In a function of over a megabyte, branches, tables and constants are still reached.
// TARGETS: aarch64+elf
// OPTS: -O0
// RUN: $CC $OPT $S -o t; $RUN ./t
typedef int Four __attribute__((vector_size(16)));

// 400,000 instructions.
#define TEN(x) x x x x x x x x x x
#define SPACE asm volatile(TEN(TEN(TEN("nop; nop\n"))));
#define FILL TEN(TEN(SPACE SPACE))

__attribute__((noipa)) static int far(int n) {
    Four v = {n, n, n, n};
    if (n & 8) return -1;
    v += (Four){1, 20, 300, 4000};
    switch (n) {
    case 0: n = v[0]; break;
    case 1: n = v[1]; break;
    case 2: n = v[2]; break;
    case 3: n = v[3]; break;
    case 4: n = 5; break;
    case 5: FILL n = 6;
    }
    return n;
}

int main(void) { return far(8) != -1 || far(0) != 1 || far(2) != 302 || far(3) != 4003 || far(5) != 6; }
