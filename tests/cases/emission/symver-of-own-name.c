// A function may give its own name a default version.
// TARGETS: elf
// RUN: echo 'V1 { global: area; local: *; }; V2 { global: area; } V1;' > versions
// RUN: $CC $OPT -fPIC -shared $S -Wl,--version-script=versions -o libarea.so
// RUN: llvm-nm -D libarea.so | FileCheck $S
// CHECK: T area@@V2
__attribute__((symver("area@@V2"))) int area(void) { return 2; }
