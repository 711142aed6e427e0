// Diagnostics come as text with carets, macros and includes, in colour on request, or as JSON or SARIF.
// TARGETS: x86_64+elf
// OPTS: -O0
// RUN: split-file --leading-lines $S src; cd src
// RUN: not $CC -Wall -c unit.c 2> text; FileCheck $S --strict-whitespace < text; not grep $'\e' text
// RUN: not $CC -fdiagnostics-color=always -c unit.c 2> coloured; grep $'\e' coloured
// RUN: not $CC -fmax-errors=1 -c unit.c 2> first; not grep second_absent first
// RUN: not $CC -Wall -fdiagnostics-format=json -c unit.c 2> json
// RUN: python3 -c 'import json; d = json.load(open("json")); assert d[0]["kind"] == "error" and d[0]["locations"][0]["caret"]["file"] == "part.h" and d[0]["children"] and d[-1]["option"] == "-Wcpp"'
// RUN: not $CC -fdiagnostics-format=sarif -c unit.c 2> sarif
// RUN: python3 -c 'import json; r = json.load(open("sarif"))["runs"][0]["results"]; assert r[-1]["ruleId"] == "-Wcpp" and r[0]["locations"][0]["physicalLocation"]["region"]["startColumn"] == 13'
// RUN: $CC --help > help; grep -e '-f\[no-\]common' help; $CC --manual > manual; grep '^.TH ATTRCC' manual
//--- part.h
#define VALUE first_absent
int first = VALUE;
//--- unit.c
#include "part.h"
int second = second_absent;
int third;
int fourth;
#warning own words
// CHECK: In file included from unit.c:17:
// CHECK-NEXT: part.h:15:13: error: {{.*}}first_absent
// CHECK-NEXT:    15 | int first = VALUE;
// CHECK-NEXT:       |             ^~~~~
// CHECK-NEXT: part.h:14:15: note: in the expansion of macro 'VALUE'
// CHECK: unit.c:18:14: error:
// CHECK: unit.c:21:2: warning: #warning own words [-Wcpp]
