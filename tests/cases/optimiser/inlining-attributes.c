// always_inline, flatten and gnu_inline make a function's code go that has to stay without them.
// TARGETS: elf
// OPTS: -O2
// RUN: $DIR/inputs/gone-only-with forced flattened only_for_inlining
volatile int sink;
#define TEN(x) x x x x x x x x x x
#define BULK TEN(TEN(sink = sink * 3;))

WITH(always_inline) static inline void forced(void) { BULK }
void calls_forced(void) { forced(), forced(); }

static void flattened(void) { BULK }
WITH(flatten) void flat(void) { flattened(), flattened(); }

WITH(gnu_inline) extern inline int only_for_inlining(int x) { return x + 1; }
int calls_it(int x) { return only_for_inlining(x); }
