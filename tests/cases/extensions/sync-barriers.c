// A __sync function is a full barrier, which a loop of exclusive accesses is not by itself.
// TARGETS: aarch64+elf
// REFERENCE: none
// RUN: $CC $OPT -S $S -o - | FileCheck $S
// RUN: $CC $OPT -march=armv8.1-a -S $S -o lse.s; not grep dmb lse.s

// CHECK-LABEL: add:
// CHECK: stlxr
// CHECK: dmb ish
int add(int *counter, int *flag) { __sync_fetch_and_add(counter, 1); return *flag; }

// CHECK-LABEL: swap:
// CHECK: stlxr
// CHECK: dmb ish
int swap(int *lock, int *flag) { __sync_bool_compare_and_swap(lock, 0, 1); return *flag; }

// CHECK-LABEL: release:
// CHECK-NOT: dmb
void release(int *lock) { __sync_lock_release(lock); __atomic_fetch_add(lock, 1, __ATOMIC_SEQ_CST); }
