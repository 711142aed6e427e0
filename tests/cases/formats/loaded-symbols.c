// Data relocations, weak symbols, aliases and constructors work at run time beside Clang's, under the test loader.
// TARGETS: macho aarch64+coff
// RUN: for side in USER OWNER; do $CC $OPT -DOWN -D$side -c $S -o own-$side.o; $CLANG -O1 -fno-stack-protector -D$side -c $S -o clang-$side.o; done
// RUN: bash $DIR/inputs/run-image own-USER.o clang-OWNER.o
// RUN: bash $DIR/inputs/run-image clang-USER.o own-OWNER.o
// RUN: $CC $OPT -DOWN -DOWNER -fno-integrated-as -c $S; bash $DIR/inputs/run-image own-USER.o loaded-symbols.o
extern int numbers[4], *const inside, started, replaced_value, kept_value, other_name_of_value;
extern struct node { const char *name; int (*function)(int); struct node *next; } first;
int replaced(void), kept(void), other_name(int), choose(int);

#ifdef OWNER
int numbers[4] = {1, 2, 3, 4}, *const inside = &numbers[2], started, value = 11;
static int zeroes[3000];
static int twice(int n) { return n * 2 + zeroes[2999]++; }
int thrice(int n) { return n * 3; }
static struct node second = {"second" + 3, thrice, &first};
struct node first = {"first", twice, &second};

__attribute__((weak)) int replaced_value = 1, kept_value = 5;
__attribute__((weak)) int replaced(void) { return 1; }
__attribute__((weak)) int kept(void) { return replaced() + replaced_value; }

#if defined OWN || !defined __APPLE__
int other_name(int) __attribute__((alias("thrice")));
extern int other_name_of_value __attribute__((alias("value")));
#else
__asm__(".globl _other_name, _other_name_of_value\n_other_name = _thrice\n_other_name_of_value = _value");
#endif

__attribute__((constructor(200))) static void later(void) { started = started * 10 + 2; }
__attribute__((constructor(101))) static void sooner(void) { started = started * 10 + 1; }

int choose(int n) {
    switch (n) {
    case 0: return numbers[3];
    case 1: return 2.5 * numbers[1];
    case 2: return "text"[numbers[0]];
    case 3: return twice(n);
    case 4: return value;
    case 5: return thrice(value);
    default: return -1;
    }
}
#else
extern int value, thrice(int);
__attribute__((weak)) int absent(void);
int replaced_value = 20, *far_end = numbers + 3;
int replaced(void) { return 300; }

#define CHECK(holds) if (!(holds)) return __LINE__
int entry(void) {
    CHECK(*inside == 3 && *far_end == 4 && inside + 1 == far_end);
    CHECK(first.name[4] == 't' && first.function(4) == 8 && first.next->next == &first);
    CHECK(*first.next->name == 'o' && first.next->function == thrice);
    CHECK(kept() == 320 && kept_value == 5 && !absent);
    CHECK(other_name(5) == 15 && *(volatile int *)&other_name_of_value == 11);
    CHECK(started == 12);
    CHECK(choose(0) == 4 && choose(1) == 5 && choose(2) == 'e' && choose(3) == 7 && choose(5) == 33 && choose(6) == -1);
    return 0;
}
#endif
