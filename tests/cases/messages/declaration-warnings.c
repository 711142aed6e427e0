// The warnings about declarations and initialisers.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only -Wall -Wextra -Wshadow -Wvla -Wnested-externs -Wredundant-decls
implicit;
int strlen(double);
const int qualified(void);
void again(void);
void again(void);
struct pair { int a, b; };
struct pair flat[2] = {1, 2, 3, 4}, early = {1}, zero = {0}, excess = {1, 2, 3};
char text[2] = "abc";
struct __attribute__((designated_init)) named { int a; } positional = {1};
int;
struct loose { int; int last };
void hidden(struct unknown *);
void untyped(a, b);
inline int object;
int open_ended[];
int renamed __asm__("one");
int renamed __asm__("two");
static void missing(void), promised(void);
static void idle(void) {}
static int spare;
static const int constant = 1;
int old(void) __attribute__((deprecated("use new")));
__attribute__((constructor(1))) void first(void) { missing(); old(); }
void locals(int unused, int set, int n) {
    typedef int Unused;
    extern int outer;
    int implicit, assigned, list[n], labelled __asm__("name");
    set = 1;
    assigned = list[0];
    undeclared(labelled);
label:;
}
void undeclared(int n) { (void)n; }
void main(void) {}
int old_style(a) { return a; }
#pragma pack(3)
#pragma nonsense
#pragma GCC optimize("trapv")
typedef int Old __attribute__((deprecated));
Old loud, quiet __attribute__((deprecated));
void parts(int *p) { struct pair set[2], read; set[0].a = 1; read.a = 1; p[0] = read.a; *p++; }
