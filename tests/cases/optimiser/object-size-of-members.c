// Of kind 1, __builtin_object_size stops at the end of a member, also from within a wrapper that is always inlined.
// TARGETS: runs
// OPTS: -O2
// RUN: $CC $OPT $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../emission/inputs/expect.h"
#define WRAPPER static inline __attribute__((always_inline)) long long

struct Record { char name[4]; int number; char text[8]; struct { char first[2], last[2]; } pair; char rest[4]; } record;
struct Pair { long long a, b; };

WRAPPER whole(void *p) { return __builtin_object_size(p, 0); }
WRAPPER part(void *p) { return __builtin_object_size(p, 1); }
WRAPPER after_one(char *p) { return part(p + 1); }
WRAPPER both(void *p, struct Pair between, void *q) { return part(p) * 100 + part(q); }

__attribute__((noipa)) static void check(struct Record *unknown) {
    EXPECT(part(record.name) == 4 && part(record.text + 2) == 6 && part(&record.text[3]) == 5 && part(&record.number) == 4);
    EXPECT(whole(record.name) == 24 && part(&record) == 24 && after_one(record.text) == 7);
    EXPECT(both(&record, (struct Pair){0}, record.name) == 2404);
    EXPECT(part(unknown->name) == 4 && whole(unknown->name) == -1 && __builtin_object_size(unknown->text, 1) == 8);
    EXPECT(part(unknown->pair.last) == 2 && part(unknown->rest) == -1);
    static _Alignas(int) char buffer[64];
    struct Header { char tag[4], data[1]; };
    EXPECT(__builtin_object_size(((struct Header *)buffer)->data, 1) == 60);
}

int main(void) { check(&record); }
