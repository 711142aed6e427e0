// Windows runs no cleanup of a frame whose return address is in an epilogue, so a call never returns straight to one.
// TARGETS: coff
// OPTS: -O0 -O2 -Os
// RUN: $CC $OPT -fexceptions -c $S -o t.o
// RUN: $CC -O2 -fexceptions -c $S -o fast.o; llvm-objdump -d fast.o | FileCheck $S
// RUN[runs]: $REF -fexceptions -DHARNESS -c $S -o harness.o
// RUN[runs]: $REF harness.o t.o -o t.exe; $RUN ./t.exe
// RUN[runs]: $CC $OPT -fexceptions -fno-integrated-as -c $S -o t.o; $REF harness.o t.o -o t.exe; $RUN ./t.exe
extern int undone;
void fail(void), other(void), last_call(void), either_call(int), before_comment(void);

#ifndef HARNESS
// It does nothing on the normal path, which leaves nothing between the call and the epilogue.
__attribute__((always_inline)) static inline void undo(int *done) { if (!*done) undone++; }
#define GUARD int done __attribute__((cleanup(undo))) = 0

// CHECK-LABEL: <last_call>:
// CHECK: {{callq|bl[[:space:]]}}
// CHECK-NEXT: nop
void last_call(void) { GUARD; fail(); done = 1; }
void either_call(int first) { GUARD; if (first) fail(); else other(); done = 1; }
void before_comment(void) {
    GUARD;
    fail();
    __asm__ volatile("");
    done = 1;
}
#else
#include <stdlib.h>
#include <unwind.h>
int undone;
static struct _Unwind_Exception exception;

static _Unwind_Reason_Code go_on(int version, _Unwind_Action action, _Unwind_Exception_Class class,
                                 struct _Unwind_Exception *exception, struct _Unwind_Context *context, void *data) {
    return _URC_NO_REASON;
}

// Each function calls back for the next, so that one unwinding passes through them all.
void fail(void) {
    static int depth;
    switch (depth++) {
    case 0: either_call(1); break;
    case 1: either_call(0); break;
    case 2: before_comment(); break;
    default: _Unwind_ForcedUnwind(&exception, go_on, 0);
    }
    abort();
}
void other(void) { fail(); }
static void finish(int *unused) { exit(undone != 4); }

int main(void) {
    int guard __attribute__((cleanup(finish))) = 0;
    last_call();
    abort();
}
#endif
