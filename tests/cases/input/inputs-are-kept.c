// No output replaces a file that the command reads, whichever part of the command names it.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: cp $S m.c; echo 'int kept;' > k.c; $CC -c k.c; cp k.o m.o; echo '{ local: *; };' > v.map; echo m.c > arguments; echo > m.s; echo > m.i
// RUN: cksum k.o m.o v.map arguments m.s m.i > sums
// RUN: refused() { not $CC "$@" 2> messages; grep -q 'is the same file as the input' messages; }
// RUN: refused m.c -Wl,k.o -o k.o; refused m.c -lm -Xlinker k.o -o k.o; refused m.c -Wl,--whole-archive,k.o -o k.o
// RUN: refused m.c -T v.map -o v.map; refused -shared m.c -Wl,--version-script=v.map -o v.map
// RUN: refused -r m.o -Wl,--as-needed,k.o -o k.o; refused -shared m.c -Wl,-version-script,v.map -o v.map
// RUN: refused @arguments -o arguments; refused -c m.c m.o; refused -S m.c m.s
// RUN: $CC -save-temps -include m.i -S m.c -o elsewhere.s
// RUN: cksum k.o m.o v.map arguments m.s m.i | cmp - sums
// RUN: for round in new old; do $CC -shared m.c -Wl,-soname,libm1.so -o libm1.so; $CC -no-pie m.c -Wl,-Tdata,0x900000 -o data; done
int main(void) {}
