// UTF-16 works, characters from a word processor are named, and control characters never reach the terminal.
// TARGETS: x86_64+elf
// OPTS: -O0
// RUN: for form in UTF-16 UTF-16BE; do iconv -f UTF-8 -t $form $S > t.c; $CC --run t.c; done
// RUN: tr '\n' '\r' < $S > t.c; $CC --run t.c
// RUN: says() { printf "$1\n" > t.c; not $CC -c t.c 2> errors; grep "^t.c:1:.*$2" errors; }
// RUN: says 'char *s = \xe2\x80\x9ctext\xe2\x80\x9d;' 'typographic double quote'; says 'int\xc2\xa0x;' 'no-break space'
// RUN: says '\xff\xfe\0\0i\0\0\0' UTF-32; says '\xff\xfe\0\xd8i\0' UTF-16
// RUN: says '#error \x1b[2J \xc2\x9b' U+001B; not grep $'\x1b\|\xc2\x9b' errors
// RUN: name=$'odd \xff"\\ $#.c'; cp $S "$name"; $CC -g -MD -c "$name" -o t.o; $CC -E "$name" -o t.i; $CC --run t.i
// RUN: $CC -g -fno-integrated-as --run "$name"; grep -aF '\ $$\#.c' t.d; cp $S ./-dash.c; $CC -save-temps ./-dash.c; ./a.out
int main(void) { return sizeof "é" != 3 || __LINE__ != 12; }
