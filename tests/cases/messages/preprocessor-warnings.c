// The warnings of the preprocessor.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only -Wall -Wundef -Wdate-time
#undef __FILE__
/* /* nested */
#warning as asked
const char *today = __DATE__, *trigraph = "??=";
#define TWICE 1
#define TWICE 2
#if UNDEFINED
#endif UNDEFINED
