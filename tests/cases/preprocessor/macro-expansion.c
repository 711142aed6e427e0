// Rescanning, #, ##, __VA_OPT__ and GNU's comma give the tokens that GCC gives.
// TARGETS: x86_64+elf
// OPTS: -O0
// RUN: tokens() { "$@" -E -P $S | grep -oE '"(\\.|[^"\\])*"|\w+|[-+<>=&|#]+|\S'; }
// RUN: tokens $CC > own; tokens $REF > reference; diff reference own; test $(wc -l < own) -gt 100
#define self self + other
#define other self * 2
#define same(x) x
#define open same(
#define nothing
#define later(x) x nothing
#define twice(x) x x
self other same(same)(1) open 2) later(same)(3) same(later(same)(4)) twice(twice(__COUNTER__)) same (
5) same nothing (6)

#define text(x) #x
#define expanded(...) text((__VA_ARGS__))
text( a  +b "q\n" '\'' ) text() text(\n) expanded(a nothing b, same( c )same(d), -nothing-)

#define join(a, b, c) a ## b ## c
#define hashes # ## #
join(1, e, +) join(, x, ) join(, , ) join(<, <, =) join(sa, , me)(7) join(a b, c d, e f) join(L, , 'x') expanded(hashes)

#define optional(first, ...) f(first __VA_OPT__(, (__VA_ARGS__)) )
#define pasted(x, ...) __VA_OPT__(a x ## x) ## b x ## __VA_OPT__(y) #__VA_OPT__(x  z)
#define comma(format, rest...) g(format, ## rest)
optional(1) optional(1, nothing) optional(1, 2, 3) pasted(, 1) pasted(q) pasted(q, 1) comma(1) comma(1,) comma(1, self)

#define minus -
-minus minus-1 same(+)same(+) same(a)same(b)

same(before
#ifdef minus
     inside
#endif
     after)

#pragma push_macro("minus")
#undef minus
minus
#pragma pop_macro("minus")
minus
#define pragma(x) _Pragma(#x) on
twice(pragma(tool "setting"))
