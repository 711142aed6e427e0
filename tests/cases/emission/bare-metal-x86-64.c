// Entered through a real IDT, interrupt handlers keep every register, and one repairs a fault through its frame.
// TARGETS: x86_64+elf
// RUN: $CC $OPT -ffreestanding -fno-pie -fno-stack-protector -mno-red-zone -mgeneral-regs-only -c $S -o t.o
// RUN: $REF -c $DIR/inputs/boot-x86-64.S -o boot.o
// RUN: echo 'SECTIONS { . = 0x100000; .text : { boot.o(.text) *(.text*) } .data : { *(.rodata* .data*) } .bss : { *(.bss*) } _end = .; }' > layout
// RUN: ld.lld -T layout boot.o t.o -o image.elf
// RUN: llvm-objcopy -O binary image.elf image
// RUN: timeout 300 qemu-system-x86_64 -m 32 -nic none -display none -monitor none -no-reboot -debugcon file:console -kernel image
// RUN: FileCheck $S --match-full-lines < console
// CHECK: software interrupt: good
// CHECK-NEXT: again: good
// CHECK-NEXT: fault: good
typedef unsigned long Word;
struct Frame { Word ip, cs, flags, sp, ss; };
struct Gate { unsigned short low, selector, flags, middle; unsigned high, zero; };

void load_idt(struct Gate *), put(char), clobber(void);
int by_software(void), by_fault(void); // Each returns how many registers changed.
extern char after_fault[];

static struct Gate idt[256] __attribute__((aligned(16)));
static volatile Word ticks, seen_cs, seen_code;

__attribute__((interrupt)) static void on_software(struct Frame *frame) {
    clobber();
    ticks++;
    seen_cs = frame->cs;
}

__attribute__((interrupt)) static void on_protection_fault(struct Frame *frame, Word code) {
    clobber();
    seen_code = code;
    frame->ip = (Word)after_fault;
}

static void install(int vector, Word handler) {
    idt[vector].low = handler, idt[vector].middle = handler >> 16, idt[vector].high = handler >> 32;
    idt[vector].selector = 8, idt[vector].flags = 0x8e00;
}

static void report(const char *what, int good) {
    while (*what) put(*what++);
    for (what = good ? ": good\n" : ": bad\n"; *what;) put(*what++);
}

void kernel(void) {
    install(0x40, (Word)on_software);
    install(13, (Word)on_protection_fault);
    load_idt(idt);
    report("software interrupt", by_software() == 0 && ticks == 1 && seen_cs == 8);
    report("again", by_software() == 0 && ticks == 2);
    report("fault", by_fault() == 0 && seen_code == 0x1230);
}
