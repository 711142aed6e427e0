// The attributes that have no case of their own are taken without a word, and do what the table says.
// RUN: $CC $OPT -Wall -Wextra -Werror -c $S -o t.o
// RUN[elf]: $DIR/../emission/inputs/object-has t.o 'scratch.kind == "bss"' 'copied.align >= 64'
// RUN[elf]: llvm-objdump -t t.o > symbols; grep -E '\.noinit.*scratch' symbols; grep -E '\.persistent.*boots' symbols
// RUN[x86_64+elf]: $CC $OPT -fcf-protection -c $S -o guarded.o
// RUN[x86_64+elf]: $DIR/../emission/inputs/object-has guarded.o 'unguarded.bytes(4) != "f30f1efa"' 'guarded.bytes(4) == "f30f1efa"'
// RUN: $CC -c $S -o t.o -DPOSITIONAL 2> said; grep -F '[-Wdesignated-init]' said
#define WITH(...) __attribute__((__VA_ARGS__))
#ifdef __ELF__
WITH(noinit) int scratch;
WITH(persistent) int boots = 1;
#endif
#ifdef __x86_64__
WITH(nocf_check) void unguarded(void) {}
WITH(cf_check) void guarded(void) {}
#endif

struct WITH(ms_struct) microsoft { char a : 1; int b : 1; };
struct WITH(gcc_struct) system_v { char a : 1; int b : 1; };
_Static_assert(sizeof(struct microsoft) == 8 && sizeof(struct system_v) == 4, "");

WITH(aligned(64), cold) void original(void) {}
WITH(copy(original)) void copied(void) {}
_Static_assert(__builtin_has_attribute(copied, cold), "");

struct WITH(designated_init) options { int speed; char tag[4] WITH(nonstring); };
struct options by_name = {.speed = 1};
#ifdef POSITIONAL
struct options by_position = {1};
#endif

WITH(noclone, no_icf, no_stack_limit, no_sanitize_coverage, tainted_args) void plain(void) {}
WITH(access(read_only, 1, 2)) int peek(const char *text WITH(noescape), int length) { return text[length]; }
