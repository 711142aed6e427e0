// The errors in expressions. Each mistake draws one.
// TARGETS: x86_64+elf
// OPTS: -O0
// REFERENCE: none
// RUN: $DIR/inputs/snapshot $S $CC -fsyntax-only
struct pair { int first, bits : 3; const int fixed; } pair, *pointer, make(void);
struct __attribute__((scalar_storage_order("big-endian"))) swapped { int n; } swapped;
extern struct opaque opaque, produce(void);
struct empty {} *empty;
union either { int n; };
int counter, list[2], takes(int), gone __attribute__((unavailable("for good")));
const int limit = 1;
void nothing(void), any();
void names(void) { countre = gone; countre++; }
void members(void) { pair.frist; pointer.first; counter.first; opaque.first; }
void places(void) { *counter; counter[0]; list[1.0]; __real__ pair; }
void addresses(void) { register int r; &1; &pair.bits; &r; &swapped.n; }
void operators(void) { -pair; pair + 1; 1.0 % 2; &opaque + 1; empty - empty; counter ? pair : 1; if (pair); }
void targets(void) { (char)counter = 1; (counter ? counter : counter) = 1; (0, counter) = 1; 1 = 2; }
void constants(void) { list = 0; limit++; pair = pair; opaque = 1; }
void values(void) { counter = pair; counter = opaque; counter = nothing(); }
void calls(void) { counter(); takes(); takes(1, 2); takes(pair); any(nothing()); produce(); }
void casts(void) { (struct pair)1; (double)pointer; (struct opaque)1; (union either)1.0; }
void sizes(void) { sizeof opaque; sizeof pair.bits; _Alignof(struct opaque); typeof(pair.bits) x; }
void selections(void) { _Generic(1.0, int: 1); _Generic(1, int: 1, signed: 2); _Generic(1, void: 1, default: 2); }
void literals(void) { 09; 1.0x; ''; '\x'; "\ud800"; u"a" U"b"; (struct opaque){1}; asm(L""); }
void *label = &&nowhere;
int block = ({ 1; });
void parameter(struct opaque);
void passes(void) { parameter(1); }
int cast_aligned(void) { return (_Alignas(16) int)1; }
