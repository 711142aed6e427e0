// The linker drops a function's entry in the table of patch areas with the function, and keeps the others.
// TARGETS: elf
// RUN: $CC $OPT -fpatchable-function-entry=2 -ffunction-sections -c $S -o t.o
// RUN: entries() { llvm-objcopy --dump-section __patchable_function_entries=table $1 copy; echo $(($(wc -c < table) / 8)); }
// RUN: $CC t.o -o all; test $(entries all) = 5
// RUN: $CC -Wl,--gc-sections t.o -o t; $RUN ./t; test $(entries t) = 4
// RUN: llvm-nm t > names; not grep dropped names
// RUN: ld.lld --gc-sections -e main t.o -o by-lld; test $(entries by-lld) = 4
// RUN: $CC $OPT -fpatchable-function-entry=2,1 -Wl,--gc-sections $S -o t; $RUN ./t; test $(entries t) = 5
int dropped(void) { return 1; }
__attribute__((noipa)) static int called(void) { return 2; }
__attribute__((noipa, section("pair"))) int first(void) { return 3; }
__attribute__((section("pair"))) int second(void) { return 4; }

int main(void) { return called() + first() != 5; }
