// The warnings about what ISO C lacks, or lacked in 1989.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only -std=gnu89 -pedantic
;
struct empty {};
struct extras { ; struct { int a; }; long long b; char tail[]; } extras = {{1}, .b = 2, tail: "a"};
enum later *early;
enum wide { WIDE = 0x100000000, };
enum typed : char { TYPED };
typedef int again;
typedef int again;
typedef void Function(void);
const Function qualified;
int none[0], range[2] = {[0 ... 1] 0b1}, blank[1] = {};
__int128 huge; _Complex int gaussian = 1i; _Alignas(8) _Atomic(int) atom;
_Static_assert(_Generic(1, int: 1), "");
[[deprecated]] const int three = 3;
void ahead(int n; int n);
union either { int a; };
void nothing(int) { return nothing(0); }
void user(int n, union either u, void *p) {
    __label__ end;
    struct { int list[n]; } varying;
    void nested(void) {}
    n = n ?: ({ (int){1}; });
    int late = p > 0;
    u = (union either)(union either)n;
    n ? nested() : 1;
    p = (void *)user, p = user;
    switch (n) { case 1 ... 2: goto *&&end; case three + 1:; }
    __extension__ ({ long long quiet; });
end:
}
int lacking(void) { return; }
#pragma GCC diagnostic warning "-Wreturn-type"
int lacking_again(void) { return; }
void valued(void) { return 1; }
