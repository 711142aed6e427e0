// What is not read as its author may expect draws a warning.
// TARGETS: elf
// OPTS: -O0
// REFERENCE: none
// RUN: $CC -Wall -fsyntax-only $S 2>&1 | FileCheck $S

// CHECK: [[@LINE+1]]:{{.*}} warning: all of the text is the section's name; none of it reaches an assembler
int entry __attribute__((section("table,\"aw\",@progbits #")));
// CHECK: [[@LINE+1]]:{{.*}} warning: 'ms_struct' is ignored, as by GCC on this target; use the attribute
#pragma ms_struct on
struct mixed { char a : 2; int b : 3; };
_Static_assert(sizeof(struct mixed) == 4, "the System V layout");

int placed __attribute__((section("here")));
_Static_assert(__builtin_has_attribute(placed, section("here")) && !__builtin_has_attribute(placed, section("there")), "");
