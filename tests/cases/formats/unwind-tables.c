// Each function with a frame has unwind data that the format's own tools read back, with or without -g and cleanups.
// TARGETS: macho coff
// RUN[macho]: link() { ld64.lld -arch $(sed 's/-.*//; s/aarch64/arm64/' <<< $TRIPLE) -platform_version macos 12 12 -dylib -undefined dynamic_lookup t.o -o t.dylib; }
// RUN[macho]: for flags in '' -g -fno-integrated-as; do $CC $OPT -fexceptions $flags -c $S -o t.o; link; llvm-objdump --unwind-info t.dylib | FileCheck $S --check-prefix=MACHO; done
// RUN[macho]: $CC $OPT -g -c $S -o t.o; link; dsymutil t.dylib; llvm-dwarfdump t.dylib.dSYM | FileCheck $S --check-prefix=LINKED
// RUN[coff]: for flags in '' -fno-integrated-as; do $CC $OPT -fexceptions $flags -c $S -o t.o; llvm-readobj --unwind t.o | FileCheck $S --check-prefix=COFF; done
// MACHO: LSDA offset=
// MACHO-COUNT-3: encoding[{{[0-9]+}}]=0x{{.[34]}}0
// LINKED: DW_AT_name ("dynamic")
// COFF: {{StartAddress|Function}}: keeps
// COFF: {{StartAddress|Function}}: dynamic
// COFF: {{SET_FPREG|mov fp, sp|add fp, sp}}
// COFF: {{StartAddress|Function}}: guarded
// COFF: __gcc_personality_seh0
int use(void *);
void release(int *);

int keeps(void *p, int n) { return use(p) + n; }
int dynamic(int n) { char room[n]; return use(room) + n; }
int guarded(int n) { int held __attribute__((cleanup(release))) = n; return use(&held); }
