// uninitialized exempts one variable from -ftrivial-auto-var-init.
// TARGETS: elf
// RUN: $CC $OPT -ftrivial-auto-var-init=zero -c $S -o filled.o; llvm-nm filled.o > symbols; grep memset symbols
// RUN: $CC $OPT -ftrivial-auto-var-init=zero -DEXEMPT -c $S -o left.o; llvm-nm left.o > symbols; not grep memset symbols
// REFERENCE: clang
void use(char *);

void holder(void) {
#ifdef EXEMPT
    __attribute__((uninitialized))
#endif
    char buffer[100000];
    use(buffer);
}
