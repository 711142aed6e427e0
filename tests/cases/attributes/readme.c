// The report that the README shows is what its command prints.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: project=$DIR/../../..; cp -r $project/examples .
// RUN: sed -n '/^\$ attrcc .*--explain-attributes/,/^```/p' $project/README.md > shown
// RUN: $CC $(sed -n '1s/^\$ attrcc//p' shown) > report
// RUN: test -s report; sed '1d;$d' shown | diff -u - report
