// Long flat input is not nesting: a sum of 100,000 terms, a chain of else-ifs and a 1 GiB array all compile and run.
// TARGETS: x86_64+elf
// RUN: python3 -c "print('int sum(int x) { return x' + ' + x' * 99999 + '; }')" > t.c
// RUN: python3 -c "print('int chain(int x) {', *(f'if (x == {k}) return {k % 7}; else' for k in range(5000)), 'return -1; }')" >> t.c
// RUN: python3 -c "print('#if (', '0 ? 1 / 0 : ' * 10000, '1 ? -1 : 1 / 0 ? 2u : 3) < 0\n#error unsigned\n#endif')" >> t.c
// RUN: $CC $OPT -c t.c $S; test $(stat -c %s long-flat-input.o) -lt 100000
// RUN: $CC t.o long-flat-input.o -o t; ./t
int sum(int), chain(int);
char zeroes[1 << 30] = {0};
int main(void) { return sum(2) != 200000 || chain(4999) != 1 || chain(-1) != -1 || zeroes[(1 << 30) - 1]; }
