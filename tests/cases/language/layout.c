// Bit-fields, packing and alignment lay records out as the target's own compiler does, down to its quirks.
// OPTS: -O0
// RUN: $CC -c $S -o ours.o; $REF -w -c $S -o theirs.o
// RUN: for o in ours theirs; do llvm-objdump -s $o.o > all; grep -A5 -E '^Contents of section (\.data|__DATA,__data):' all > $o; done
// RUN: diff ours theirs
typedef int Loose __attribute__((aligned(2)));
struct straddles { char a; int b : 30; short c : 9, d : 9; };
struct sizes { char a : 3; int b : 3; char c : 3; };
struct zero { char a; int : 0; char b; };
struct closed { char a : 1; long long : 0; char b; };
struct unnamed { char a; int : 5; };
struct __attribute__((packed)) tight { char a; int b : 20; short c : 10; };
struct lowered { char a; Loose b; };
union overlaid { char a; int b : 11; };
#pragma pack(push, 1)
struct capped { char a : 3; int b : 3 __attribute__((aligned(4))); long long c; };
#pragma pack(pop)

#define SHAPE(type) sizeof(type), _Alignof(type)
int shapes[20] = {
    SHAPE(struct straddles), SHAPE(struct sizes), SHAPE(struct zero), SHAPE(struct closed), SHAPE(struct unnamed),
    SHAPE(struct tight), SHAPE(struct lowered), SHAPE(union overlaid), SHAPE(struct capped),
};
