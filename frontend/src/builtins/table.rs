//! The one table of built-in functions. [`Row`] explains the notation.

use super::AtomicUpdate::{Add, And, Nand, Or, Sub, Xor};
use super::atomic::Passing::{ByPointer, ByValue};
use super::row::Action::{Call, Expand, Math, Operation, Syntax};
use super::row::Row;
use super::{AtomicOp, Builtin, Library, MemoryOrder, atomic, cpu, generic, machine, numeric, padding, syntax};
use crate::attributes::Flags;
use crate::tree::{BinaryOp, Comparison, Part};
use crate::types::VaList;

/// It may unwind or call back: a cancellation point, or a function that takes a callback.
const OPEN: Flags = Flags::empty();
const LEAF: Flags = Flags::LEAF.union(Flags::NOTHROW);
const PURE: Flags = LEAF.union(Flags::PURE);
const CONST: Flags = LEAF.union(Flags::CONST);
const MALLOC: Flags = LEAF.union(Flags::MALLOC);
const EXITS: Flags = Flags::NORETURN.union(Flags::NOTHROW);

/// `names: "type" => action;`
macro_rules! rows {
    ($($names:literal: $signature:literal => $action:expr;)*) => { &[$(Row($names, $signature, $action)),*] };
}

pub(super) static ISO_LIBRARY: &[Row] = rows! {
    "memcpy": "ptr ptr! cptr! size" => Call(Library::Memcpy, LEAF);
    "memmove": "ptr ptr! cptr! size" => Call(Library::Memmove, LEAF);
    "memset": "ptr ptr! int size" => Call(Library::Memset, LEAF);
    "memcmp": "int cptr! cptr! size" => Call(Library::Memcmp, PURE);
    "memchr": "ptr cptr! int size" => Call(Library::Memchr, PURE);
    "strlen": "size str!" => Call(Library::Strlen, PURE);
    "strcmp": "int str! str!" => Call(Library::Strcmp, PURE);
    "strncmp": "int str! str! size" => Call(Library::Strncmp, PURE);
    "strcpy": "char* char*! str!" => Call(Library::Strcpy, LEAF);
    "strchr": "char* str! int" => Call(Library::Strchr, PURE);
    "strcat": "char* char*! str!" => Call(Library::Other, LEAF);
    "strncpy strncat": "char* char*! str! size" => Call(Library::Other, LEAF);
    "strrchr": "char* str! int" => Call(Library::Strrchr, PURE);
    "strstr": "char* str! str!" => Call(Library::Strstr, PURE);
    "strpbrk": "char* str! str!" => Call(Library::Strpbrk, PURE);
    "strspn": "size str! str!" => Call(Library::Strspn, PURE);
    "strcspn": "size str! str!" => Call(Library::Strcspn, PURE);

    "malloc": "ptr size" => Call(Library::Malloc, MALLOC);
    "calloc": "ptr size size" => Call(Library::Calloc, MALLOC);
    "realloc": "ptr ptr size" => Call(Library::Realloc, LEAF);
    "aligned_alloc": "ptr size size" => Call(Library::Other, MALLOC);
    "free": "void ptr" => Call(Library::Free, LEAF);
    "abort": "void" => Call(Library::Other, EXITS.union(Flags::COLD));
    "exit _Exit": "void int" => Call(Library::Other, EXITS);
    "abs": "int int" => Operation(Builtin::Abs);
    "labs": "long long" => Operation(Builtin::Abs);
    "llabs": "llong llong" => Operation(Builtin::Abs);
    "imaxabs": "intmax intmax" => Operation(Builtin::Abs);
    "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit tolower toupper":
        "int int" => Call(Library::Other, PURE);
    "iswalnum iswalpha iswblank iswcntrl iswdigit iswgraph iswlower iswprint iswpunct iswspace iswupper iswxdigit":
        "int wint" => Call(Library::Other, PURE);
    "towlower towupper": "wint wint" => Call(Library::Other, PURE);

    "printf": "int printf! ..." => Call(Library::Other, OPEN);
    "fprintf": "int file! printf! ..." => Call(Library::Other, OPEN);
    "sprintf": "int char*! printf! ..." => Call(Library::Other, OPEN);
    "snprintf": "int char* size printf! ..." => Call(Library::Other, OPEN);
    "vprintf": "int printf! va_list" => Call(Library::Other, OPEN);
    "vfprintf": "int file! printf! va_list" => Call(Library::Other, OPEN);
    "vsprintf": "int char*! printf! va_list" => Call(Library::Other, OPEN);
    "vsnprintf": "int char* size printf! va_list" => Call(Library::Other, OPEN);
    "scanf": "int scanf! ..." => Call(Library::Other, OPEN);
    "fscanf": "int file! scanf! ..." => Call(Library::Other, OPEN);
    "sscanf": "int str! scanf! ..." => Call(Library::Other, OPEN);
    "vscanf": "int scanf! va_list" => Call(Library::Other, OPEN);
    "vfscanf": "int file! scanf! va_list" => Call(Library::Other, OPEN);
    "vsscanf": "int str! scanf! va_list" => Call(Library::Other, OPEN);
    "strftime": "size char* size strftime! cptr" => Call(Library::Other, OPEN);
    "putchar": "int int" => Call(Library::Other, OPEN);
    "puts": "int str!" => Call(Library::Other, OPEN);
    "putc fputc": "int int file!" => Call(Library::Other, OPEN);
    "fputs": "int str! file!" => Call(Library::Other, OPEN);
    "fwrite": "size cptr size size file!" => Call(Library::Other, OPEN);

    "fabs*": "T T" => Operation(Builtin::Abs);
    "copysign*": "T T T" => Operation(Builtin::CopySign);
    "sqrt*": "T T" => Math(Library::Sqrt);
    "floor*": "T T" => Call(Library::Floor, CONST);
    "ceil*": "T T" => Call(Library::Ceil, CONST);
    "trunc*": "T T" => Call(Library::Trunc, CONST);
    "round*": "T T" => Call(Library::Other, CONST);
    "rint*": "T T" => Call(Library::Rint, PURE);
    "nearbyint*": "T T" => Call(Library::Other, PURE);
    "fmin*": "T T T" => Call(Library::Fmin, CONST);
    "fmax*": "T T T" => Call(Library::Fmax, CONST);
    "fma*": "T T T T" => Math(Library::Fma);
    "acos* acosh* asin* asinh* atan* atanh* cbrt* cos* cosh* erf* erfc* exp* exp2* expm1* log* log10* log1p* log2*
     logb* sin* sinh* tan* tanh* tgamma*": "T T" => Math(Library::Other);
    "atan2* fdim* fmod* hypot* nextafter* pow* remainder*": "T T T" => Math(Library::Other);
    "nexttoward*": "T T ldouble" => Math(Library::Other);
    "ldexp* scalbn*": "T T int" => Math(Library::Other);
    "scalbln*": "T T long" => Math(Library::Other);
    "ilogb*": "int T" => Math(Library::Other);
    "lrint* lround*": "long T" => Math(Library::Other);
    "llrint* llround*": "llong T" => Math(Library::Other);
    "lgamma*": "T T" => Call(Library::Other, LEAF);
    "frexp*": "T T int*" => Call(Library::Other, LEAF);
    "modf*": "T T T*" => Call(Library::Other, LEAF);
    "remquo*": "T T T int*" => Call(Library::Other, LEAF);
    "creal*": "T C" => Expand(|parser, call| numeric::part(parser, call, Part::Real));
    "cimag*": "T C" => Expand(|parser, call| numeric::part(parser, call, Part::Imaginary));
    "conj*": "C C" => Expand(numeric::conjugate);
    "cabs* carg*": "T C" => Math(Library::Other);
    "cacos* cacosh* casin* casinh* catan* catanh* ccos* ccosh* cexp* clog* cproj* csin* csinh* csqrt* ctan* ctanh*":
        "C C" => Math(Library::Other);
    "cpow*": "C C C" => Math(Library::Other);
    "feclearexcept feraiseexcept fesetround fetestexcept": "int int" => Call(Library::Other, LEAF);
    "fegetround": "int" => Call(Library::Other, LEAF);
};

pub(super) static GNU_LIBRARY: &[Row] = rows! {
    "alloca": "ptr size" => Operation(Builtin::Alloca { align: 16 });
    "mempcpy": "ptr ptr! cptr! size" => Call(Library::Mempcpy, LEAF);
    "bcmp": "int cptr cptr size" => Call(Library::Other, PURE);
    "bcopy": "void cptr ptr size" => Call(Library::Other, LEAF);
    "bzero": "void ptr size" => Call(Library::Other, LEAF);
    "index rindex": "char* str! int" => Call(Library::Other, PURE);
    "stpcpy": "char* char*! str!" => Call(Library::Other, LEAF);
    "stpncpy": "char* char*! str! size" => Call(Library::Other, LEAF);
    "strnlen": "size str! size" => Call(Library::Other, PURE);
    "strcasecmp": "int str! str!" => Call(Library::Other, PURE);
    "strncasecmp": "int str! str! size" => Call(Library::Other, PURE);
    "strdup": "char* str!" => Call(Library::Other, MALLOC);
    "strndup": "char* str! size" => Call(Library::Other, MALLOC);
    "posix_memalign": "int ptr* size size" => Call(Library::Other, LEAF);
    "execl execlp": "int str! str null..." => Call(Library::Other, OPEN);
    "execle": "int str! str null,env..." => Call(Library::Other, OPEN);
    "execv execvp": "int str! cptr" => Call(Library::Other, OPEN);
    "execve": "int str! cptr cptr" => Call(Library::Other, OPEN);
    "fork": "int" => Call(Library::Other, OPEN);
    "_exit": "void int" => Call(Library::Other, EXITS);
    "ffs#": "int T" => Operation(Builtin::FirstSet);
    "isascii toascii": "int int" => Call(Library::Other, CONST);
    "strfmon": "intmax char* size strfmon! ..." => Call(Library::Other, OPEN);
    "printf_unlocked": "int printf! ..." => Call(Library::Other, OPEN);
    "fprintf_unlocked": "int file! printf! ..." => Call(Library::Other, OPEN);
    "putchar_unlocked": "int int" => Call(Library::Other, OPEN);
    "putc_unlocked fputc_unlocked": "int int file!" => Call(Library::Other, OPEN);
    "fputs_unlocked": "int str! file!" => Call(Library::Other, OPEN);
    "fwrite_unlocked": "size cptr size size file!" => Call(Library::Other, OPEN);
    "exp10* pow10* significand* j0* j1* y0* y1*": "T T" => Math(Library::Other);
    "roundeven*": "T T" => Call(Library::Other, CONST);
    "drem* scalb*": "T T T" => Math(Library::Other);
    "jn* yn*": "T int T" => Math(Library::Other);
    "sincos*": "void T T* T*" => Call(Library::Other, LEAF);

    "__memcpy_chk": "ptr ptr cptr size size" => Call(Library::MemcpyChecked, LEAF);
    "__memmove_chk": "ptr ptr cptr size size" => Call(Library::MemmoveChecked, LEAF);
    "__memset_chk": "ptr ptr int size size" => Call(Library::MemsetChecked, LEAF);
    "__mempcpy_chk": "ptr ptr cptr size size" => Call(Library::Other, LEAF);
    "__strcpy_chk __stpcpy_chk __strcat_chk": "char* char* str size" => Call(Library::Other, LEAF);
    "__strncpy_chk __stpncpy_chk __strncat_chk": "char* char* str size size" => Call(Library::Other, LEAF);
    "__printf_chk": "int int printf ..." => Call(Library::Other, OPEN);
    "__fprintf_chk": "int file int printf ..." => Call(Library::Other, OPEN);
    "__sprintf_chk": "int char* int size printf ..." => Call(Library::Other, OPEN);
    "__snprintf_chk": "int char* size int size printf ..." => Call(Library::Other, OPEN);
    "__vprintf_chk": "int int printf va_list" => Call(Library::Other, OPEN);
    "__vfprintf_chk": "int file int printf va_list" => Call(Library::Other, OPEN);
    "__vsprintf_chk": "int char* int size printf va_list" => Call(Library::Other, OPEN);
    "__vsnprintf_chk": "int char* size int size printf va_list" => Call(Library::Other, OPEN);
};

pub(super) static INTRINSICS: &[Row] = rows! {
    "offsetof": "" => Syntax(syntax::offsetof);
    "va_arg": "" => Syntax(syntax::va_arg);
    "types_compatible_p": "" => Syntax(syntax::types_compatible_p);
    "choose_expr": "" => Syntax(syntax::choose_expr);
    "constant_p": "" => Syntax(syntax::constant_p);
    "classify_type": "" => Syntax(syntax::classify_type);
    "convertvector": "" => Syntax(syntax::convertvector);
    "has_attribute": "" => Syntax(syntax::has_attribute);
    "tgmath": "" => Syntax(syntax::tgmath);

    "va_start": "void place any?" => Expand(generic::va_start);
    "va_end": "void place" => Expand(generic::va_end);
    "va_copy": "void place place" => Expand(generic::va_copy);
    "va_arg_pack": "int" => Operation(Builtin::VaArgPack);
    "va_arg_pack_len": "int" => Operation(Builtin::VaArgPackLen);
    "apply_args": "ptr" => Operation(Builtin::ApplyArgs);
    "apply": "ptr any ptr size" => Operation(Builtin::Apply);
    "return": "void ptr" => Operation(Builtin::Return);
    "setjmp": "int ptr" => Operation(Builtin::Setjmp);
    "longjmp": "void ptr int" => Expand(generic::longjmp);
    "alloca_with_align": "ptr size size" => Expand(generic::aligned_alloca);
    "alloca_with_align_and_max": "ptr size size size" => Expand(generic::aligned_alloca);
    "stack_save": "ptr" => Operation(Builtin::StackSave);
    "stack_restore": "void ptr" => Operation(Builtin::StackRestore);
    "return_address": "ptr unsigned"
        => Expand(|parser, call| generic::frame(parser, call, |level| Builtin::ReturnAddress { level }));
    "frame_address": "ptr unsigned"
        => Expand(|parser, call| generic::frame(parser, call, |level| Builtin::FrameAddress { level }));
    "extract_return_addr frob_return_addr": "ptr ptr" => Expand(generic::identity);
    "dwarf_cfa": "ptr" => Operation(Builtin::CallFrameAddress);
    "thread_pointer": "ptr" => Operation(Builtin::ThreadPointer);
    "__clear_cache": "void ptr ptr" => Operation(Builtin::ClearCache);

    "expect": "long long long" => Operation(Builtin::Expect { percent: 90 });
    "expect_with_probability": "long long long double" => Expand(generic::expect_with_probability);
    "unreachable": "void" => Operation(Builtin::Unreachable);
    "trap": "void" => Operation(Builtin::Trap);
    "prefetch": "void cptr int? int?" => Expand(generic::prefetch);
    "assume_aligned": "ptr cptr size size?" => Expand(generic::assume_aligned);
    "object_size": "size cptr int" => Expand(|parser, call| generic::object_size(parser, call, false));
    "dynamic_object_size": "size cptr int" => Expand(|parser, call| generic::object_size(parser, call, true));
    "assoc_barrier": "any any" => Expand(generic::identity);
    "clear_padding": "void any" => Expand(padding::clear);
    "speculation_safe_value": "any any any?" => Expand(machine::speculation_safe_value);
    "unwind_init": "void" => Expand(machine::unwind_init);
    "LINE": "int" => Expand(generic::line);
    "FILE": "str" => Expand(generic::file);
    "FUNCTION": "str" => Expand(generic::function);
    "shuffle": "any any any any?" => Expand(generic::shuffle);
    "shufflevector": "any any any any ..." => Expand(generic::shufflevector);

    "clz#": "int U" => Operation(Builtin::LeadingZeros);
    "ctz#": "int U" => Operation(Builtin::TrailingZeros);
    "clrsb#": "int T" => Operation(Builtin::LeadingSignBits);
    "popcount#": "int U" => Operation(Builtin::PopCount);
    "parity#": "int U" => Operation(Builtin::Parity);
    "bswap16": "u16 u16" => Operation(Builtin::ByteSwap);
    "bswap32": "u32 u32" => Operation(Builtin::ByteSwap);
    "bswap64": "u64 u64" => Operation(Builtin::ByteSwap);
    "bswap128": "u128 u128" => Operation(Builtin::ByteSwap);
    "add_overflow add_overflow_p sadd_overflow saddl_overflow saddll_overflow uadd_overflow uaddl_overflow
     uaddll_overflow": "bool any any any" => Expand(|parser, call| numeric::overflow(parser, call, BinaryOp::Add));
    "sub_overflow sub_overflow_p ssub_overflow ssubl_overflow ssubll_overflow usub_overflow usubl_overflow
     usubll_overflow": "bool any any any" => Expand(|parser, call| numeric::overflow(parser, call, BinaryOp::Sub));
    "mul_overflow mul_overflow_p smul_overflow smull_overflow smulll_overflow umul_overflow umull_overflow
     umulll_overflow": "bool any any any" => Expand(|parser, call| numeric::overflow(parser, call, BinaryOp::Mul));

    "inf* huge_val*": "T" => Expand(numeric::infinity);
    "nan*": "T str" => Expand(|parser, call| numeric::nan(parser, call, false));
    "nans*": "T str" => Expand(|parser, call| numeric::nan(parser, call, true));
    "complex": "any any any" => Expand(numeric::complex);
    "powi*": "T T int" => Expand(numeric::powi);
    "isnan*": "int any" => Expand(numeric::isnan);
    "isnanf": "int float" => Expand(numeric::isnan);
    "isinf* isinf_sign": "int any" => Expand(numeric::isinf_sign);
    "isinff": "int float" => Expand(numeric::isinf_sign);
    "isfinite finite*": "int any" => Expand(numeric::isfinite);
    "finitef": "int float" => Expand(numeric::isfinite);
    "isnormal": "int any" => Expand(numeric::isnormal);
    "signbit*": "int any" => Expand(numeric::signbit);
    "signbitf": "int float" => Expand(numeric::signbit);
    "fpclassify": "int int int int int int any" => Expand(numeric::fpclassify);
    "isgreater": "int any any"
        => Expand(|parser, call| numeric::compare(parser, call, Builtin::QuietCompare(Comparison::Gt)));
    "isgreaterequal": "int any any"
        => Expand(|parser, call| numeric::compare(parser, call, Builtin::QuietCompare(Comparison::Ge)));
    "isless": "int any any"
        => Expand(|parser, call| numeric::compare(parser, call, Builtin::QuietCompare(Comparison::Lt)));
    "islessequal": "int any any"
        => Expand(|parser, call| numeric::compare(parser, call, Builtin::QuietCompare(Comparison::Le)));
    "isunordered": "int any any" => Expand(|parser, call| numeric::compare(parser, call, Builtin::Unordered));
    "islessgreater": "int any any" => Expand(numeric::islessgreater);

    "__atomic_load_n": "any any int" => Expand(|parser, call| atomic::load(parser, call, ByValue));
    "__atomic_load": "void any any int" => Expand(|parser, call| atomic::load(parser, call, ByPointer));
    "__atomic_store_n": "void any any int" => Expand(|parser, call| atomic::store(parser, call, ByValue));
    "__atomic_store": "void any any int" => Expand(|parser, call| atomic::store(parser, call, ByPointer));
    "__atomic_exchange_n __sync_lock_test_and_set":
        "any any any ..." => Expand(|parser, call| atomic::exchange(parser, call, ByValue));
    "__atomic_exchange": "void any any any int" => Expand(|parser, call| atomic::exchange(parser, call, ByPointer));
    "__atomic_compare_exchange_n":
        "bool any any any bool int int" => Expand(|parser, call| atomic::compare_exchange(parser, call, ByValue));
    "__atomic_compare_exchange":
        "bool any any any bool int int" => Expand(|parser, call| atomic::compare_exchange(parser, call, ByPointer));
    "__atomic_fetch_add __atomic_add_fetch __sync_fetch_and_add __sync_add_and_fetch": "any any any ..."
        => Expand(|parser, call| atomic::update(parser, call, Add));
    "__atomic_fetch_sub __atomic_sub_fetch __sync_fetch_and_sub __sync_sub_and_fetch": "any any any ..."
        => Expand(|parser, call| atomic::update(parser, call, Sub));
    "__atomic_fetch_and __atomic_and_fetch __sync_fetch_and_and __sync_and_and_fetch": "any any any ..."
        => Expand(|parser, call| atomic::update(parser, call, And));
    "__atomic_fetch_or __atomic_or_fetch __sync_fetch_and_or __sync_or_and_fetch": "any any any ..."
        => Expand(|parser, call| atomic::update(parser, call, Or));
    "__atomic_fetch_xor __atomic_xor_fetch __sync_fetch_and_xor __sync_xor_and_fetch": "any any any ..."
        => Expand(|parser, call| atomic::update(parser, call, Xor));
    "__atomic_fetch_nand __atomic_nand_fetch __sync_fetch_and_nand __sync_nand_and_fetch": "any any any ..."
        => Expand(|parser, call| atomic::update(parser, call, Nand));
    "__sync_val_compare_and_swap __sync_bool_compare_and_swap":
        "any any any any ..."
        => Expand(atomic::compare_and_swap);
    "__sync_lock_release": "void any ..." => Expand(atomic::lock_release);
    "__sync_synchronize": "void" => Operation(Builtin::ThreadFence(MemoryOrder::SeqCst));
    "__atomic_test_and_set": "bool vptr int" => Expand(|parser, call| atomic::on_flag(parser, call, AtomicOp::Exchange, 1));
    "__atomic_clear": "void vptr int" => Expand(|parser, call| atomic::on_flag(parser, call, AtomicOp::Store, 0));
    "__atomic_thread_fence": "void int" => Expand(|parser, call| atomic::fence(parser, call, Builtin::ThreadFence));
    "__atomic_signal_fence": "void int" => Expand(|parser, call| atomic::fence(parser, call, |_| Builtin::SignalFence));
    "__atomic_always_lock_free __atomic_is_lock_free": "bool size vptr" => Expand(atomic::is_lock_free);
};

pub(super) static X86_INTRINSICS: &[Row] = rows! {
    "ms_va_start": "void place any?" => Expand(|parser, call| generic::start_list(parser, call, VaList::Pointer));
    "sysv_va_start": "void place any?" => Expand(|parser, call| generic::start_list(parser, call, VaList::SystemV));
    "ms_va_end sysv_va_end": "void place" => Expand(generic::va_end);
    "ms_va_copy sysv_va_copy": "void place place" => Expand(generic::va_copy);
    "cpu_init": "void" => Expand(cpu::init);
    "cpu_supports": "int str" => Expand(cpu::supports);
    "cpu_is": "int str" => Expand(cpu::is);
    "ia32_pmovmskb128 ia32_movmskps ia32_movmskpd": "int any" => Expand(generic::move_mask);
    "ia32_mfence ia32_sfence ia32_lfence": "void" => Operation(Builtin::ThreadFence(MemoryOrder::SeqCst));
    "ia32_pause": "void" => Expand(machine::pause);
    "ia32_rdtsc": "u64" => Expand(machine::rdtsc);
    "ia32_rdtscp": "u64 unsigned*" => Expand(machine::rdtscp);
    "ia32_crc32qi": "unsigned unsigned u8" => Expand(machine::crc32);
    "ia32_crc32hi": "unsigned unsigned u16" => Expand(machine::crc32);
    "ia32_crc32si": "unsigned unsigned unsigned" => Expand(machine::crc32);
    "ia32_crc32di": "u64 u64 u64" => Expand(machine::crc32);
};

pub(super) static AARCH64_INTRINSICS: &[Row] = rows! {
    "aarch64_get_fpcr aarch64_get_fpsr": "unsigned" => Expand(machine::read_float_register);
    "aarch64_get_fpcr64 aarch64_get_fpsr64": "u64" => Expand(machine::read_float_register);
    "aarch64_set_fpcr aarch64_set_fpsr aarch64_set_fpcr64 aarch64_set_fpsr64": "void u64"
        => Expand(machine::write_float_register);
};
