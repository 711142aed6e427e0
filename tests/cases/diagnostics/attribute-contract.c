// -Wattribute-contract names each statement that breaks a promise, at every level, and no other. It is not in -Wall.
// TARGETS: elf
// RUN: $CC $OPT -Wall -Wextra -Wno-nonnull -Werror -c $S -o t.o
// RUN: $CC $OPT -fno-diagnostics-show-caret -Wno-nonnull -Wattribute-contract -c $S -o t.o 2> log
// RUN: FileCheck $S --implicit-check-not=warning: < log
typedef struct { long at[8]; } Row;
int counter, *kept;
static const int table[] = {1, 2};
static int never_written[] = {3, 4};
int puts(const char *), elsewhere(void);
void *malloc(__SIZE_TYPE__);

__attribute__((const)) int reads(int x) {
    return counter + x; // CHECK: :[[@LINE]]:{{.*}} warning: 'reads' is declared 'const' but reads memory that may change [-Wattribute-contract]
}

__attribute__((pure)) int writes(int *p) {
    *p = 1; // CHECK: :[[@LINE]]:{{.*}} warning: 'writes' is declared 'pure' but writes memory that its caller can see
    return counter;
}

static void bump(int *p) { ++*p; }
__attribute__((pure)) int calls(void) {
    int own = 0;
    bump(&own);
    bump(&counter); // CHECK: :[[@LINE]]:{{.*}} warning: 'calls' is declared 'pure' but calls 'bump', which writes memory
    puts(""); // CHECK: :[[@LINE]]:{{.*}} warning: 'calls' is declared 'pure' but calls 'puts', which writes memory
    return own + elsewhere();
}

__attribute__((returns_nonnull)) int *certain(int x) {
    int *none = 0;
    if (x) return &counter;
    return none; // CHECK: :[[@LINE]]:{{.*}} warning: 'certain' is declared 'returns_nonnull' but returns a null pointer
}

__attribute__((malloc)) void *global(void) {
    return &counter; // CHECK: :[[@LINE]]:{{.*}} warning: 'global' is declared 'malloc' but returns the address of a global
}

__attribute__((malloc)) void *same(void *p) {
    return p; // CHECK: :[[@LINE]]:{{.*}} warning: 'same' is declared 'malloc' but returns its argument
}

void keeps(__attribute__((noescape)) int *p) {
    kept = p; // CHECK: :[[@LINE]]:{{.*}} warning: 'keeps' stores a parameter that is declared 'noescape'
}

__attribute__((const)) int looks_up(int i) { return table[i] + never_written[i]; }
__attribute__((const)) Row doubled(Row row, int i) { row.at[i] *= 2; return row; }
__attribute__((pure)) int never_runs(void) { if (sizeof(int) == 3) counter++; return counter; }
__attribute__((malloc)) void *wraps(int size) { return size ? malloc(size) : 0; }
