// dllimport implies extern and a plain declaration takes it back; dllexport makes an inline definition external.
// TARGETS: coff
// REFERENCE: none
// RUN: $CC $OPT -c $S -o t.o 2> messages; FileCheck $S --input-file=messages
// RUN: $DIR/inputs/object-has t.o '__imp_counter.present and __imp_table.present and __imp_inner.present' 'not counter.present'
// RUN: $DIR/inputs/object-has t.o 'plain.present and not __imp_plain.present' 'twice.defined'
__declspec(dllimport) int counter, table[];
__declspec(dllimport) int plain(void);
// CHECK: [[@LINE+1]]:5: warning: 'plain' is declared again without 'dllimport', so it is not imported
int plain(void);
__declspec(dllexport) inline int twice(int x) { return 2 * x; }

int sum(void) {
    __declspec(dllimport) int inner;
    return counter + table[1] + inner + plain();
}
