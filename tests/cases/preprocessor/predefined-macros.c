// Each macro that both we and GCC predefine has the same value, and those that describe types are all there.
// TARGETS: runs
// OPTS: -O0 -O2
// RUN: list() { "$@" $OPT -dM -E -x c /dev/null | grep -vE '__VERSION__|__GNUC_MINOR__|__DEC' | sort; }
// RUN: list $CC > own; list $REF > reference
// RUN: comm -23 own reference > extra; not grep -v '__attrcc__\|__code_model_' extra
// RUN: comm -13 own reference > missing; not grep -E 'INT|FLT|DBL|SIZE|CHAR|STDC|ATOMIC_[^H]' missing
