// #if computes in intmax_t and uintmax_t, ignores what it need not evaluate, and skips any text in a dead group.
// OPTS: -O0
// RUN: $CC -Wall -Werror -fsyntax-only $S
// RUN: refuses() { printf "$1\n" > bad.c; not $CC -E bad.c 2> errors; grep "^bad.c:[12]:.*error.*${2-}" errors; }
// RUN: for e in '' '1 +' '(1' '1 2' '1.0' '"a"' 'defined' 'defined(a' '1 ? 2' 'a = 1' '09' '__has_include(a)'; do refuses "#if $e\n#endif"; done
// RUN: refuses '#if 1 / 0\n#endif' zero; refuses '#else' else; refuses '#endif' endif; refuses '#nonsense' nonsense
// RUN: for d in '' 1 defined 'f(' 'f(a,a)' 'f(a) #b' 'f ## a' 'f a ##' 'f(...,a)' 'f(...) __VA_OPT__('; do refuses "#define $d"; done
// RUN: refuses '#define f(a) a\nf(1' closing; refuses '#define f(a) a\nf(1, 2)' argument; refuses '#define f(a) a##+\nf(x)' token
// RUN: refuses '#pragma GCC poison gets\ngets' poison
// RUN: printf '#if absent || (0 && unread)\n#endif\n' > t.c; $CC -Wundef -E t.c 2> said; grep absent said; not grep 'warning.*unread' said
#define IS_SET defined(IS_SET)
#if !(-1 < 0) || !(-1 > 0u) || (1 ? -1 : 0u) < 0 || -7 / 2 != -3 || -7 % 2 != -1 || -8 >> 1 != -4 || ~0u >> 63 != 1
#error arithmetic
#elif 0x7fffffffffffffff + 1u != 0x8000000000000000 || 0b101 != 05 || 10ULL != 012 || 1 << -1 || 2 + 3 * 4 != 14
#error constants
#elif 'a' != 97 || '\n' != 10 || '\x41' != '\101' || L'\u20ac' != 0x20ac || 'ab' != 0x6162
#error characters
#elif (0 && 1 / 0) || !(1 || 1 / 0) || (1 ? 0 : 1 / 0) || unknown || !IS_SET
#error evaluation
#elif !__has_include(<stddef.h>) || __has_include("absent.h") || !defined __has_include
#error headers
#elifndef IS_SET
#error elifndef
#elifdef IS_SET
int reached;
#elif 1 / 0
#endif

#if 0
it's "not /* closed
#if nonsense (
#else
#error nested
#endif
/*
#endif
*/ text \
#endif
#else
int *also = &reached;
#endif
