// What Mach-O and arm64 cannot express.
// TARGETS: aarch64+macho
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only
__attribute__((visibility("protected"), section("plain"))) int guarded;
__attribute__((interrupt("TEA"), ms_abi)) void handler(void);
_Float64x wide;
