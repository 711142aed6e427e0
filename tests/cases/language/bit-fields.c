// Bit-fields promote by their width, wide ones compute in their own precision, and a store touches no neighbour.
// TARGETS: runs
// RUN: $CC $OPT -w $S -o t$EXE
// RUN: $RUN ./t$EXE
#include "../extensions/inputs/expect.h"

enum colour { RED, GREEN, BLUE = 3 };
struct mixed { unsigned small : 3, full : 32; int sign : 4; _Bool flag : 1; enum colour colour : 2; u64 wide : 40, narrow : 5; i64 deep : 35; };
struct __attribute__((packed)) tight { char before; unsigned a : 7; u64 b : 61; char after; };
struct __attribute__((scalar_storage_order("big-endian"), gcc_struct)) network { u16 port; unsigned high : 4, low : 12; u16 list[2]; float real; };
static struct network sent = {0x1234, 0xa, 0xbcd, {0x0102}, 1.0f};

int main(void) {
    struct mixed m = {OPAQUE(7), 1, -8, 1, BLUE, 0xffffffffff, 31, -5};
    EXPECT(m.small - 8 < 0 && m.full - 2 > 0 && m.narrow - 32 < 0 && sizeof(m.narrow + 0) == sizeof(int) && m.colour == BLUE);
    EXPECT(m.wide + 1 == 0 && m.wide + 1ull == 1ull << 40 && m.wide << 8 == 0xffffffff00 && -m.wide == 1 && m.wide == -1);
    EXPECT(m.deep * 2 == -10 && m.deep < 0 && (m.small = 9) == 1 && m.sign-- == -8 && m.sign == 7 && (m.sign += 1) == -8);
    EXPECT((m.flag = 2) == 1 && m.flag++ == 1 && m.flag == 1 && (m.wide /= 2) == 0x7fffffffff && (0, m.small) - 2 < 0);

    struct tight t = {OPAQUE(1), 0x55, 0, 2};
    t.b = ~0ull;
    EXPECT(t.before == 1 && t.a == 0x55 && t.b == (1ull << 61) - 1 && t.after == 2);

    struct network made = {OPAQUE(0x1234), 0xa, 0xbcc, {0x0101}, 1.0f};
    made.low++;
    made.list[OPAQUE(0)] += 1;
    EXPECT(!memcmp(&sent, "\x12\x34\xab\xcd\1\2\0\0\x3f\x80\0", 12) && !memcmp(&made, &sent, 12));
    EXPECT(sent.port == 0x1234 && sent.high == 0xa && made.low == 0xbcd && sent.real == 1);
}
