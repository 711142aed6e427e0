// What COFF cannot express.
// TARGETS: x86_64+coff
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only
__attribute__((visibility("hidden"), aligned(16384), retain)) int hidden;
__attribute__((ifunc("choose"))) void chosen(void);
