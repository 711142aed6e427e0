// Records of only padding or with empty arrays, vectors of one floating lane and halves travel as GCC has them travel.
// TARGETS: runs
// RUN: $CC $OPT -DCALLEE -c $S -o own.o; $REF -w $S own.o -o t$EXE; $RUN ./t$EXE
// RUN: $REF -w -DCALLEE -c $S -o reference.o; $CC $OPT $S reference.o -o t$EXE; $RUN ./t$EXE
struct padding { int : 22; };
struct much { struct padding parts[9]; };
typedef double lone __attribute__((vector_size(8)));
struct tail { float a[3]; char none[0]; };
struct filled { _Complex double z, none[0]; };
struct __attribute__((packed)) askew { char c; union { int bits : 23; }; };
extern int seen;
double with_empty_arrays(struct tail, struct filled, struct askew, int);
int after_padding(struct padding, int, int, int, int, int, int, int, struct padding, struct much, int);
struct much hollow_result(int);
lone doubled(lone, int);
_Float16 halved(_Float16);

#ifdef CALLEE
int seen;
double with_empty_arrays(struct tail t, struct filled f, struct askew a, int n) { return t.a[2] + __imag__ f.z + a.bits + n; }
int after_padding(struct padding p, int a, int b, int c, int d, int e, int f, int g, struct padding q, struct much r, int h) {
    return a + f * 10 + g * 100 + h * 1000;
}
struct much hollow_result(int n) { seen = n; return (struct much){}; }
lone doubled(lone v, int n) { return (lone){v[0] * n}; }
_Float16 halved(_Float16 x) { return x * 0.5; }
#else
int main(void) {
    static struct padding p;
    if (after_padding(p, 1, 0, 0, 0, 0, 2, 3, p, hollow_result(7), 4) != 4321 || seen != 7) return 1;
    if (with_empty_arrays((struct tail){{0, 0, 1}}, (struct filled){20i}, (struct askew){0, {300}}, 4000) != 4321) return 2;
    return doubled((lone){1.5}, 2)[0] != 3 || halved(5) != 2.5;
}
#endif
