// --run builds and runs a program, a link's name selects a target, and a missing tool or library is named with its package.
// TARGETS: runs
// OPTS: -O1
// RUN[coff]: $RUN cmd /c exit
// RUN: status=0; $CC $OPT --run $S -- one 'two words' > said || status=$?; test $status = 3; grep 'two words' said
// RUN: ln -s ${CC%% *} $TRIPLE-attrcc; ./$TRIPLE-attrcc -dumpmachine | grep -x $TRIPLE
// RUN: not env PATH=/nowhere $CC $S 2> errors; grep 'install the package binutils' errors
// RUN: mkdir empty; not $CC --sysroot=empty -c $S 2> errors; grep 'install the package' errors
#include <stdio.h>
int main(int argc, char **argv) { return puts(argv[2]), argc; }
