// What const, pure, leaf, noreturn and nothrow promise lets code go that has to stay without them.
// TARGETS: elf
// OPTS: -O2
// RUN: OPT="$OPT -fexceptions" $DIR/inputs/gone-only-with const_differs pure_differs unused_const unused_pure static_changed after_noreturn _Unwind_Resume
void const_differs(void), pure_differs(void), static_changed(void), after_noreturn(void), anything(void);

WITH(const) int computes(int);
WITH(pure) int reads(int);
WITH(const) int unused_const(int);
WITH(pure) int unused_pure(int);
WITH(leaf) void stays_out(void);
WITH(noreturn) void leaves(void);
WITH(nothrow) void calm(void);

void across_a_call(int x) {
    int first = computes(x);
    anything();
    if (computes(x) != first) const_differs();
}

void twice(int x) { if (reads(x) != reads(x)) pure_differs(); }
void dropped(int x) { unused_const(x), unused_pure(x); }

static int counter;
int count(void) { return ++counter; }

void around_a_leaf(void) {
    counter = 1;
    stays_out();
    if (counter != 1) static_changed();
}

void ends(void) { leaves(); after_noreturn(); }

__attribute__((nothrow)) void release(int *);
void guarded(void) { __attribute__((cleanup(release))) int held = 0; calm(); }
