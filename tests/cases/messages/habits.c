// The warnings that ask for prototypes and for declarations before statements.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only -Wmissing-declarations -Wstrict-prototypes -Wold-style-definition -Wdeclaration-after-statement
void unannounced(void) { unannounced(); int late; }
int old_style();
#pragma GCC diagnostic warning "-Wmissing-prototypes"
int old_style() { return 0; }
