// The object is the same bytes for any number of threads, and every job slot goes back to make.
// TARGETS: elf
// RUN: for n in 1 2 7; do $CC $OPT -g --threads=$n -c $S -o $n.o; done; cmp 1.o 2.o; cmp 1.o 7.o
// RUN: printf '.PHONY: all\nall: a.o b.o c.o\n%%.o:\n\t+$(CC) $(OPT) -g --threads=4 -c $(S) -o $@\n' > Makefile
// RUN: make -j3 2> errors; test ! -s errors; cmp 1.o c.o
// RUN: $CC $OPT -ftime-report -c $S 2> report; grep total report
#define F(n) double f##n(int x) { static int calls; return x * (n + .5) + ("text " #n)[calls++ & 3]; }
#define TEN(n) F(n##0) F(n##1) F(n##2) F(n##3) F(n##4) F(n##5) F(n##6) F(n##7) F(n##8) F(n##9)
TEN(1) TEN(2) TEN(3) TEN(4) TEN(5) TEN(6)
