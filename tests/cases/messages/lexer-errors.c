// Text that cannot be made into tokens.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/transcript $S
// TRY: c '\xff\xfe\x00\x00'
// TRY: c '\xff\xfe\x00\xd8\x00'
// TRY: c 'char *s = R"(open;'
// TRY: c '/* open'
// TRY: c '// one \\\ntwo\nint x;' -Wcomment
// TRY: c 'char *s = "open;'
// TRY: c 'int c = \x27a;'
// TRY: c 'int \xff x;'
// TRY: c 'int \xe2\x80\x9c a;\nint \xe2\x80\x98 b;\nint \xc2\xa0 c;\nint \xe2\x80\x8b d;'
// TRY: c 'int \xef\xbb\xbf a;\nint \xe2\x80\x93 b;\nint \xe2\x80\x83 c;\nint @ d;\nint \x01 e;'
