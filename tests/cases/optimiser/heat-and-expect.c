// A call of a cold function, and the branch that __builtin_expect doubts, move out of line; hot and cold functions move too.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT '-DWITH(...)=__attribute__((__VA_ARGS__))' '-DUNLIKELY(x)=__builtin_expect(x, 0)' -c $S -o with.o
// RUN: $CC $OPT '-DWITH(...)=' '-DUNLIKELY(x)=x' -c $S -o without.o
// RUN: calls() { llvm-readobj -r $1 | grep -oE '(rare|doubted|usual|trusted)' | xargs; }
// RUN: test "$(calls with.o)" = 'usual rare trusted doubted'
// RUN: test "$(calls without.o)" = 'rare usual doubted trusted'
// RUN: $DIR/../emission/inputs/object-has with.o 'busy.section == ".text.hot"' 'idle.section == ".text.unlikely"'
// RUN: $DIR/../emission/inputs/object-has without.o 'busy.section == idle.section == ".text"'
WITH(cold) int rare(void);
int usual(void), doubted(void), trusted(void);

int by_attribute(int x) { return x ? rare() + 1 : usual() + 2; }
int by_builtin(int x) { return UNLIKELY(x) ? doubted() + 1 : trusted() + 2; }

WITH(hot) int busy(int x) { return x + 1; }
WITH(cold) int idle(int x) { return x + 2; }
