// The thread-local variables of two DLLs are distinct when a third module uses both.
// TARGETS: coff+runs
// RUN: $CC $OPT -DNAME=first -shared $S -o first.dll; $CC $OPT -DNAME=second -shared $S -o second.dll
// RUN: $CC $OPT -shared-libgcc $S first.dll second.dll -o t.exe
// RUN: cp "$($CC -print-file-name=libgcc_s_seh-1.dll)" .
// RUN: $RUN ./t.exe
#define JOIN(a, b) a##b
#define SETTER(name) JOIN(set_, name)

#ifdef NAME
__thread int NAME;
void SETTER(NAME)(int value) { NAME = value; }
#else
extern __thread int first, second;
void set_first(int), set_second(int);

int main(void) {
    set_first(1);
    set_second(2);
    return first != 1 || second != 2;
}
#endif
