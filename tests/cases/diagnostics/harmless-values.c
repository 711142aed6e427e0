// A constant local array is a fixed format, and a choice between two values that fit loses nothing.
// TARGETS: elf
// OPTS: -O0
// RUN: $CC -Wconversion -Wformat=2 -Werror -fsyntax-only $S
// RUN: not $CC -Wconversion -Wformat=2 -Werror -fsyntax-only -DWIDE $S 2> errors; grep format-security errors; grep conversion errors
int printf(const char *, ...);
#ifdef WIDE
typedef int text;
#define const
#else
typedef char text;
#endif

char before(const text *at, int is_first) {
    const char dots[] = "...";
    printf(dots);
    return is_first ? '\0' : at[-1];
}
