/* Runs a freestanding Mach-O or PE image on Linux: maps it, moves its pointers, runs its initialisers and calls its
   entry, which returns 0 or the line of a check that failed. An import is left null, as a missing weak one would be. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ROOM = 1 << 24 };
typedef int Entry(void);
typedef void Initialiser(void);
static unsigned char file[ROOM], *image;

static uint64_t number(const unsigned char *at, size_t size) {
    uint64_t value = 0;
    return memcpy(&value, at, size), value;
}

static void refuse(const char *what) {
    fprintf(stderr, "loader: %s\n", what);
    exit(2);
}

static void map(uint64_t address, uint64_t offset, uint64_t size) {
    if (address + size > ROOM) refuse("the image is too large");
    memcpy(image + address, file + offset, size);
    __builtin___clear_cache((char *)image + address, (char *)image + address + size);
}

/* Moves a pointer that was linked for an image at `base`. */
static void rebase(uint64_t address, uint64_t base) {
    uint64_t moved = number(image + address, 8) - base + (uintptr_t)image;
    memcpy(image + address, &moved, 8);
}

static uint64_t uleb(const unsigned char **at) {
    uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
        value |= (uint64_t)(**at & 127) << shift;
        if (!(*(*at)++ & 128)) return value;
    }
}

/* The REBASE_OPCODE_* program of LC_DYLD_INFO. */
static void rebase_macho(const unsigned char *at, const uint64_t *segments, uint64_t base) {
    for (uint64_t address = 0; *at;) {
        uint64_t opcode = *at >> 4, immediate = *at++ & 15, count = 0, skip = 0;
        switch (opcode) {
        case 1: break;
        case 2: address = segments[immediate] - base + uleb(&at); break;
        case 3: address += uleb(&at); break;
        case 4: address += immediate * 8; break;
        case 5: count = immediate; break;
        case 6: count = uleb(&at); break;
        case 7: count = 1, skip = uleb(&at); break;
        case 8: count = uleb(&at), skip = uleb(&at); break;
        default: refuse("unknown rebase opcode");
        }
        for (; count--; address += 8 + skip) rebase(address, base);
    }
}

static Entry *load_macho(void) {
    enum { SEGMENT = 0x19, DYLD_INFO = 0x80000022, MAIN = 0x80000028, INITIALISERS = 9 };
    const uint64_t base = 1ull << 32;
    uint64_t segments[16], segment_count = 0, entry = 0, first = 0, end = 0;
    const unsigned char *command = file + 32;
    for (uint64_t left = number(file + 16, 4); left--; command += number(command + 4, 4)) {
        uint64_t kind = number(command, 4);
        if (kind == MAIN) entry = number(command + 8, 8);
        if (kind == DYLD_INFO && number(command + 12, 4)) rebase_macho(file + number(command + 8, 4), segments, base);
        if (kind != SEGMENT || !(segments[segment_count++] = number(command + 24, 8))) continue;
        map(number(command + 24, 8) - base, number(command + 40, 8), number(command + 48, 8));
        for (uint64_t index = 0; index < number(command + 64, 4); index++) {
            const unsigned char *section = command + 72 + 80 * index;
            if (section[64] == INITIALISERS) first = number(section + 32, 8) - base, end = first + number(section + 40, 8);
        }
    }
    for (; first < end; first += 8) ((Initialiser *)number(image + first, 8))();
    return (Entry *)(image + entry);
}

/* The image's one export is __CTOR_LIST__: -1, the constructors from last to first, and 0. */
static Entry *load_pe(void) {
    const unsigned char *header = file + number(file + 60, 4), *optional = header + 24;
    for (uint64_t index = 0; index < number(header + 6, 2); index++) {
        const unsigned char *section = optional + number(header + 20, 2) + 40 * index;
        map(number(section + 12, 4), number(section + 20, 4), number(section + 16, 4));
    }
    const unsigned char *block = image + number(optional + 152, 4), *end = block + number(optional + 156, 4);
    for (; block < end; block += number(block + 4, 4)) {
        for (uint64_t at = 8; at < number(block + 4, 4); at += 2) {
            uint64_t entry = number(block + at, 2);
            if (entry >> 12 == 10) rebase(number(block, 4) + (entry & 0xfff), number(optional + 24, 8));
            else if (entry >> 12) refuse("unknown base relocation");
        }
    }
    const unsigned char *exports = image + number(optional + 112, 4);
    uint64_t ordinal = number(image + number(exports + 36, 4), 2);
    Initialiser **list = (Initialiser **)(image + number(image + number(exports + 28, 4) + 4 * ordinal, 4)), **last = list;
    while (last[1]) last++;
    while (last > list) (*last--)();
    return (Entry *)(image + number(optional + 16, 4));
}

int main(int argc, char **argv) {
    FILE *stream = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!stream || !fread(file, 1, ROOM, stream)) refuse("no image");
    image = mmap(NULL, ROOM, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (image == MAP_FAILED) refuse("no memory");
    int line = (file[0] == 'M' ? load_pe() : load_macho())();
    if (line) fprintf(stderr, "the check on line %d failed\n", line);
    return line != 0;
}
