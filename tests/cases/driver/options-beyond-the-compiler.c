// Options that the assembler or the linker has a part in.
// TARGETS: elf
// OPTS: -O2
// RUN: $CC $OPT -ffast-math $S -o fast; $RUN ./fast; $CC $OPT $S -o exact; not $RUN ./exact
// RUN: echo nop > plain.s; $CC -g -fdebug-prefix-map=$PWD=/elsewhere -c plain.s
// RUN: llvm-dwarfdump plain.o > dump; grep -q 'DW_AT_comp_dir.*"/elsewhere"' dump
// RUN[aarch64]: echo 'crc32cb w0, w0, w1' > crc.s; not $CC -c crc.s; $CC -mcpu=cortex-a72 -c crc.s
volatile float tiny = 1e-30f, product;

int main(void) {
    product = tiny * 1e-10f;
    return *(volatile char *)&product != 0;
}
