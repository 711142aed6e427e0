// Entered from a real AArch64 vector table, an interrupt handler returns with every x and q register as it was.
// TARGETS: aarch64+elf
// REFERENCE: none
// RUN: $CC $OPT -ffreestanding -fno-pie -c $S -o t.o
// RUN: $REF -DHARNESS -O1 -ffreestanding -fno-pie -static -nostdlib -Wl,-Ttext-segment=0x40200000 $DIR/inputs/boot-aarch64.S $S t.o -o image
// RUN: timeout 300 qemu-system-aarch64 -M virt -cpu cortex-a57 -m 64 -nic none -display none -monitor none -serial file:console -kernel image
// RUN: FileCheck $S --match-full-lines < console
// CHECK: leaf: kept
// CHECK-NEXT: calls_out: kept
// CHECK-NEXT: real_work: kept
// CHECK-NEXT: all ran
extern volatile long ticks;
extern volatile double level;

#ifndef HARNESS
void clobber(void);

__attribute__((interrupt)) void leaf(void) { ticks = ticks * 3 + 1; }
__attribute__((interrupt("SWI"))) void calls_out(void) { ticks += 10; clobber(); }
__attribute__((interrupt("IRQ"))) void real_work(void) { level = level * level; }
#else
volatile long ticks = 1;
volatile double level = 1.5;
extern char leaf_vectors[], calls_out_vectors[], real_work_vectors[];
struct Registers { unsigned long x[32], q[64]; } __attribute__((aligned(16))) before, after;
void trap(char *vectors);

static void print(const char *text) {
    while (*text) *(volatile unsigned *)0x09000000 = *text++;
}

static void try(const char *name, char *vectors) {
    unsigned long difference = 0;
    for (int i = 0; i < 32; i++) before.x[i] = 0x0101010101010101 * (i + 1);
    for (int i = 0; i < 64; i++) before.q[i] = 0x0102030405060708 * (i + 1);
    trap(vectors);
    for (int i = 0; i < 32; i++) difference |= before.x[i] ^ after.x[i];
    for (int i = 0; i < 64; i++) difference |= before.q[i] ^ after.q[i];
    print(name);
    print(difference ? ": changed\n" : ": kept\n");
}

void kernel(void) {
    try("leaf", leaf_vectors);
    try("calls_out", calls_out_vectors);
    try("real_work", real_work_vectors);
    if (ticks == 14 && level == 2.25) print("all ran\n");
}
#endif
