// Only a true include guard lets a header be skipped, and #pragma once follows a file under any name.
// TARGETS: x86_64+elf
// OPTS: -O0
// RUN: printf '/* a */\n#ifndef A\n#define A\na\n#endif\n' > a.h; printf '#ifndef B\n#define B\n#endif\nb\n' > b.h
// RUN: printf 'c\n#ifndef C\n#define C\n#endif\n' > c.h; printf '#ifndef D\n#define D\n#else\nd\n#endif\n' > d.h
// RUN: printf '#if !defined E || 1\n#define E\ne\n#endif\n' > e.h; printf '#pragma once\nf\n' > f.h; ln -s f.h g.h
// RUN: for h in a a b b c c d d d e e f g; do echo "#include \"$h.h\""; done > t.c; printf '#undef A\n#include "a.h"\n' >> t.c
// RUN: test "$($CC -E -P t.c | xargs)" = 'a b b c c d d e e f a'
