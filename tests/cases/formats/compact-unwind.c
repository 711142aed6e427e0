// Each function has a compact entry that defers to DWARF. Without one, Apple's linker derives a wrong one of its own.
// TARGETS: macho
// RUN[x86_64]: arch=x86_64 mode=04
// RUN[aarch64]: arch=arm64 mode=03
// RUN: check() { (llvm-objdump --unwind-info $1; llvm-dwarfdump --eh-frame $1) | FileCheck $S --check-prefix=$2 -DMODE=$mode; }
// RUN: link() { ld64.lld -arch $arch -platform_version macos 12 12 -dylib -undefined dynamic_lookup t.o -o t.dylib; }
// RUN: for flags in '' -g -fno-integrated-as; do $CC $OPT -fexceptions $flags -c $S -o t.o; check t.o OBJECT; link; check t.dylib LINKED; done
// RUN: $CC $OPT -fno-asynchronous-unwind-tables -fno-unwind-tables -c $S -o t.o; llvm-objdump -h t.o > sections; not grep compact sections
// OBJECT: start: 0x0{{ }}
// OBJECT-NEXT: length: 0x{{[1-9a-f]}}
// OBJECT-NEXT: compact encoding: 0x[[MODE]]000000
// OBJECT: start: {{.*}} _guarded
// OBJECT-NEXT: length: 0x{{[1-9a-f]}}
// OBJECT-NEXT: compact encoding: 0x[[MODE]]000000
// LINKED: function offset=[[GUARDED:0x[0-9a-f]+]], LSDA offset=
// LINKED: Second level indices
// LINKED: encoding[{{[0-9]+}}]=0x[[MODE]]0
// LINKED-NEXT: function offset=[[GUARDED]], encoding[{{[0-9]+}}]=0x[[MODE]]0
// LINKED: .eh_frame contents
// LINKED: Personality Address
// LINKED: LSDA Address
int use(int);
void release(int *);

int framed(int a, int b) { return use(a) + use(b) + a; }
int guarded(int n) { int held __attribute__((cleanup(release))) = n; return use(held) + 1; }
