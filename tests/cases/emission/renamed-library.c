// The compiler's own calls of memcpy and memset follow their asm labels, and '#pragma weak' finds a label or another alias.
// TARGETS: elf
// RUN: $CC $OPT -c $S -o t.o
// RUN: $DIR/inputs/object-has t.o 'own_copy.present and own_fill.present' 'not memcpy.present and not memset.present'
// RUN: $DIR/inputs/object-has t.o 'first.place == label.place == second.place' 'second.binding == "weak"'
void *memcpy(void *, const void *, unsigned long) __asm__("own_copy");
void *memset(void *, int, unsigned long) __asm__("own_fill");

struct large { char bytes[100000]; };
void copy(struct large *) __asm__("label");
void copy(struct large *p) { p[0] = p[1]; }
void clear(struct large *p, unsigned long size) { __builtin_memset(p, 0, size); }

#pragma weak first = label
#pragma weak second = first
