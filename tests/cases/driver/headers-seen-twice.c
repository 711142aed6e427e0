// A copy of a '#pragma once' header is the same header, a repeated -iquote folder is searched once, and -B adds headers.
// TARGETS: x86_64+elf
// OPTS: -O0
// RUN: mkdir -p one two prefix/include; printf '#pragma once\nstruct once { int a; };\n' > one/once.h; cp -p one/once.h two
// RUN: printf '#pragma once\nstruct twin { int a; };\n' > two/twin.h; touch -r one/once.h two/twin.h
// RUN: printf 'int first = 1;\n#include_next <next.h>\n' > one/next.h; echo 'int second;' > two/next.h
// RUN: echo 'int prefixed;' > prefix/include/prefixed.h
// RUN: $CC -Bprefix -iquote one -iquote one -Ione -Itwo -I. -c $S
#include "one/once.h"
#include "two/once.h"
#include "two/twin.h"
#include "next.h"
#include <prefixed.h>

int sum(struct once *a, struct twin *b) { return a->a + b->a + first + second + prefixed; }
