// An alias is only as aligned as its target, though an array of its size would get 16 bytes.
// TARGETS: runs
// RUN: $CC $OPT $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"

struct { char bytes[21]; } first = {{1}}, second = {{2}};
extern char first_bytes[21] __attribute__((alias("first"))), second_bytes[21] __attribute__((alias("second")));

int main(void) { EXPECT((u64)first_bytes % 16 == OPAQUE((u64)&first) % 16 && (u64)second_bytes % 16 == OPAQUE((u64)&second) % 16); }
