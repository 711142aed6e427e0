// A thread-local selectany variable may be defined in several files, and different ones keep their own first values.
// TARGETS: coff
// REFERENCE: none
// RUN: build() { $CC $OPT $1 -c $S -o one.o; $CC $OPT $1 -DOTHER -c $S -o two.o; }
// RUN: for flags in '' -fno-integrated-as; do build "$flags"; lld-link -lldmingw -dll -noentry -force:unresolved one.o two.o -out:t.dll; done
// RUN[runs]: for flags in '' -fno-integrated-as; do build "$flags"; $CC one.o two.o -o t.exe; $RUN ./t.exe; done
#include "inputs/expect.h"

#ifdef OTHER
__attribute__((selectany)) __thread int only_there = 5;
#else
__attribute__((selectany)) __thread int only_here = 4;
#endif
__attribute__((selectany)) __thread int setting = 3, zero = 0;

#ifdef OTHER
int *setting_there(void) { return &setting; }
int *zero_there(void) { return &zero; }
#else
extern __thread int only_there;
int *setting_there(void), *zero_there(void);

int main(void) {
    EXPECT(setting_there() == &setting && zero_there() == &zero);
    EXPECT(setting == 3 && zero == 0 && only_here == 4 && only_there == 5);
}
#endif
