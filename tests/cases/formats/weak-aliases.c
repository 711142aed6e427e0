// In Mach-O, replacing one name of a function leaves its other names with their code. A variable's cannot be weak.
// TARGETS: macho
// REFERENCE: none
// RUN: $CLANG -O1 -fno-stack-protector -DUSER -c $S -o user.o
// RUN: for flags in '' -g -fno-integrated-as; do $CC $OPT $flags -c $S -o t.o; llvm-nm -m t.o | FileCheck $S; bash $DIR/inputs/run-image t.o user.o; bash $DIR/inputs/run-image user.o t.o; done
// RUN: for weak in ALIAS TARGET; do not $CC $OPT -DWEAK_$weak -c $S -o t.o 2>&1 | FileCheck $S --check-prefix=REFUSED; done
// CHECK-DAG: ) external _plain{{$}}
// CHECK-DAG: ) weak external _kept_alias{{$}}
// CHECK-DAG: ) weak external _replaced_alias{{$}}
// CHECK-DAG: ) weak external _replaced_target{{$}}
// CHECK-DAG: ) external _strong_alias{{$}}
// REFUSED: weak-aliases.c:{{.*}} error: in Mach-O, neither an alias of a variable nor its target can be weak
int plain(int), replaced_alias(int), kept_alias(int), of_static(int), inside(void);
int replaced_target(int), strong_alias(int), weak_alias(int), kept_target(int), alias_of_kept(int);

#if defined WEAK_ALIAS
int value = 1;
extern int other __attribute__((weak, alias("value")));
#elif defined WEAK_TARGET
__attribute__((weak)) int value = 1;
extern int other __attribute__((alias("value")));
#elif defined USER
int replaced_alias(int n) { return n + 100; }
int replaced_target(int n) { return n + 200; }

#define CHECK(holds) if (!(holds)) return __LINE__
int entry(void) {
    CHECK(plain(1) == 11 && kept_alias(2) == 12 && replaced_alias(3) == 103);
    CHECK(strong_alias(1) == 21 && weak_alias(2) == 22 && replaced_target(3) == 203);
    CHECK(of_static(1) == 31 && kept_target(1) == 41 && alias_of_kept(2) == 42);
    CHECK(inside() == 10 + 100 + 20 + 200);
    return 0;
}
#else
int plain(int n) { return n + 10; }
int replaced_alias(int) __attribute__((weak, alias("plain")));
int kept_alias(int) __attribute__((weak, alias("plain")));

__attribute__((weak)) int replaced_target(int n) { return n + 20; }
int strong_alias(int) __attribute__((alias("replaced_target")));
int weak_alias(int) __attribute__((weak, alias("replaced_target")));

static int local(int n) { return n + 30; }
int of_static(int) __attribute__((weak, alias("local")));

__attribute__((weak)) int kept_target(int n) { return n + 40; }
int alias_of_kept(int) __attribute__((alias("kept_target")));

int inside(void) { return plain(0) + replaced_alias(0) + strong_alias(0) + replaced_target(0); }
#endif
