//! The predefined macros, as the text of directives. They have GCC 12.2's values, or Clang's where it has no target.

use std::fmt::{Display, Write};

use super::{Language, Settings};
use crate::options::{Options, Relocation, StackProtector, Standard};
use crate::target::{Arch, FEATURES, Features, Format, LongDouble, Os, StandardInt, Target};

const EVERYWHERE: &str = "\
    __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __VERSION__=\"12.2.0\" __attrcc__ __GXX_ABI_VERSION=1017 \
    __GNUC_EXECUTION_CHARSET_NAME=\"UTF-8\" __REGISTER_PREFIX__= __PRAGMA_REDEFINE_EXTNAME __GCC_ASM_FLAG_OUTPUTS__ \
    __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 __ATOMIC_SEQ_CST=5 \
    __GCC_ATOMIC_TEST_AND_SET_TRUEVAL __GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 \
    __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 __GCC_CONSTRUCTIVE_SIZE=64 \
    __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412 \
    __BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__ __FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__ \
    __CHAR_BIT__=8 __BIGGEST_ALIGNMENT__=16 __SIZEOF_SHORT__=2 __SIZEOF_INT__=4 __SIZEOF_LONG_LONG__=8 \
    __SIZEOF_INT128__=16 __SIZEOF_POINTER__=8 __SIZEOF_SIZE_T__=8 __SIZEOF_PTRDIFF_T__=8 __SIZEOF_FLOAT__=4 \
    __SIZEOF_DOUBLE__=8 __FLT_RADIX__=2 __FLT_EVAL_METHOD__=0 __FLT_EVAL_METHOD_TS_18661_3__=0 __DEC_EVAL_METHOD__=2";

const X86_64: &str = "\
    __x86_64 __x86_64__ __amd64 __amd64__ __k8 __k8__ __code_model_small__ __FXSR__ __MMX__ __SIZEOF_FLOAT80__=16 \
    __SIZEOF_FLOAT128__=16 __GCC_DESTRUCTIVE_SIZE=64";

const AARCH64: &str = "\
    __aarch64__ __AARCH64EL__ __AARCH64_CMODEL_SMALL__ __ARM_64BIT_STATE __ARM_ALIGN_MAX_PWR=28 \
    __ARM_ALIGN_MAX_STACK_PWR=16 __ARM_ARCH=8 __ARM_ARCH_8A __ARM_ARCH_ISA_A64 __ARM_ARCH_PROFILE=65 __ARM_FEATURE_CLZ \
    __ARM_FEATURE_FMA __ARM_FEATURE_IDIV __ARM_FEATURE_NUMERIC_MAXMIN __ARM_FEATURE_UNALIGNED __ARM_FP=14 \
    __ARM_FP16_ARGS __ARM_FP16_FORMAT_IEEE __ARM_PCS_AAPCS64 __FLT_EVAL_METHOD_C99__=0 __GCC_DESTRUCTIVE_SIZE=256 \
    __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16";

const LINUX: &str = "__ELF__ __linux __linux__ __gnu_linux__ __unix __unix__";

const WINDOWS: &str = "\
    _WIN32 _WIN64 __WIN32 __WIN32__ __WIN64 __WIN64__ __WINNT __WINNT__ __MINGW32__ __MINGW64__ __MSVCRT__ __SEH__ \
    _INTEGRAL_MAX_BITS=64 __declspec(x)=__attribute__((x))";

const DARWIN: &str = "\
    __APPLE__ __MACH__ __APPLE_CC__=6000 __DYNAMIC__ __LITTLE_ENDIAN__ \
    __ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__=110000 __ENVIRONMENT_OS_VERSION_MIN_REQUIRED__=110000";

#[derive(Clone, Copy)]
struct Integer {
    name: &'static str,
    width: u32,
    suffix: &'static str,
}

/// The limits of a binary floating format, to 36 digits.
struct Float {
    mantissa: u32,
    max_exponent: i32,
    digits: u32,
    decimal_digits: u32,
    decimal_exponents: (i32, i32),
    max: &'static str,
    min: &'static str,
    epsilon: &'static str,
    denorm_min: &'static str,
}

const HALF: Float = Float {
    mantissa: 11,
    max_exponent: 16,
    digits: 3,
    decimal_digits: 5,
    decimal_exponents: (-4, 4),
    max: "6.55040000000000000000000000000000000e+4",
    min: "6.10351562500000000000000000000000000e-5",
    epsilon: "9.76562500000000000000000000000000000e-4",
    denorm_min: "5.96046447753906250000000000000000000e-8",
};

const SINGLE: Float = Float {
    mantissa: 24,
    max_exponent: 128,
    digits: 6,
    decimal_digits: 9,
    decimal_exponents: (-37, 38),
    max: "3.40282346638528859811704183484516925e+38",
    min: "1.17549435082228750796873653722224568e-38",
    epsilon: "1.19209289550781250000000000000000000e-7",
    denorm_min: "1.40129846432481707092372958328991613e-45",
};

const DOUBLE: Float = Float {
    mantissa: 53,
    max_exponent: 1024,
    digits: 15,
    decimal_digits: 17,
    decimal_exponents: (-307, 308),
    max: "1.79769313486231570814527423731704357e+308",
    min: "2.22507385850720138309023271733240406e-308",
    epsilon: "2.22044604925031308084726333618164062e-16",
    denorm_min: "4.94065645841246544176568792868221372e-324",
};

const QUAD: Float = Float {
    mantissa: 113,
    max_exponent: 16384,
    digits: 33,
    decimal_digits: 36,
    decimal_exponents: (-4931, 4932),
    max: "1.18973149535723176508575932662800702e+4932",
    min: "3.36210314311209350626267781732175260e-4932",
    epsilon: "1.92592994438723585305597794258492732e-34",
    denorm_min: "6.47517511943802511092443895822764655e-4966",
};

const X87: Float = Float {
    mantissa: 64,
    digits: 18,
    decimal_digits: 21,
    max: "1.18973149535723176502126385303097021e+4932",
    epsilon: "1.08420217248550443400745280086994171e-19",
    denorm_min: "3.64519953188247460252840593361941982e-4951",
    ..QUAD
};

struct Writer<'a> {
    text: String,
    options: &'a Options,
    target: Target,
}

pub(super) fn text(options: &Options, settings: &Settings) -> String {
    let mut writer = Writer { text: String::with_capacity(16384), options, target: options.target };
    writer.standard(settings.language);
    if !settings.only_standard_macros {
        writer.list(EVERYWHERE);
        writer.flags();
        writer.processor();
        writer.system();
        writer.integers();
        writer.floats();
    }
    writer.text
}

impl Writer<'_> {
    fn define(&mut self, name: impl Display, value: impl Display) {
        writeln!(self.text, "#define {name} {value}").expect("a string takes any text");
    }

    /// Defines each `NAME=VALUE` of `list`, and each bare `NAME` as 1.
    fn list(&mut self, list: &str) {
        for entry in list.split(' ') {
            let (name, value) = entry.split_once('=').unwrap_or((entry, "1"));
            self.text.extend(["#define ", name, " ", value, "\n"]);
        }
    }

    fn list_if(&mut self, condition: bool, list: &str) {
        if condition {
            self.list(list);
        }
    }

    fn standard(&mut self, language: Language) {
        let Options { standard, gnu, hosted, .. } = *self.options;
        self.list("__STDC__");
        self.define("__STDC_HOSTED__", u8::from(hosted));
        if language == Language::Assembly {
            return self.list("__ASSEMBLER__");
        }
        self.list_if(
            standard >= Standard::C11 || (gnu && standard >= Standard::C99),
            "__STDC_UTF_16__ __STDC_UTF_32__",
        );
        let version = match standard {
            Standard::C89 => return,
            Standard::C94 => "199409L",
            Standard::C99 => "199901L",
            Standard::C11 => "201112L",
            Standard::C17 => "201710L",
            Standard::C23 => "202000L",
        };
        self.define("__STDC_VERSION__", version);
    }

    fn flags(&mut self) {
        let options = self.options;
        self.list(if options.gnu89_inline { "__GNUC_GNU_INLINE__" } else { "__GNUC_STDC_INLINE__" });
        self.list_if(!options.gnu, "__STRICT_ANSI__");
        self.list_if(!options.char_is_signed, "__CHAR_UNSIGNED__");
        self.list_if(options.optimize > 0, "__OPTIMIZE__");
        self.list_if(options.optimize_size, "__OPTIMIZE_SIZE__");
        self.list_if(options.optimize == 0 || !options.inline, "__NO_INLINE__");
        self.list_if(options.fast_math, "__FAST_MATH__");
        self.list_if(!options.math_errno, "__NO_MATH_ERRNO__");
        self.list_if(options.rounding_math, "__ROUNDING_MATH__");
        self.list_if(options.exceptions, "__EXCEPTIONS");
        self.define("__FINITE_MATH_ONLY__", u8::from(options.finite_math_only));
        let conformance = if options.finite_math_only { 0 } else { 2 };
        self.define("__GCC_IEC_559", conformance);
        self.define("__GCC_IEC_559_COMPLEX", conformance);
        match options.relocation {
            _ if self.target.is_windows() => self.list("__PIC__ __pic__"),
            Relocation::Static => {}
            Relocation::Pic => self.list("__PIC__=2 __pic__=2"),
            Relocation::Pie => self.list("__PIC__=2 __pic__=2 __PIE__=2 __pie__=2"),
        }
        match options.stack_protector {
            StackProtector::Off => {}
            StackProtector::Buffers => self.list("__SSP__"),
            StackProtector::All => self.list("__SSP_ALL__=2"),
            StackProtector::Strong => self.list("__SSP_STRONG__=3"),
            StackProtector::Explicit => self.list("__SSP_EXPLICIT__=4"),
        }
        let control_flow = u8::from(options.protect_branches) | u8::from(options.protect_returns) << 1;
        if control_flow != 0 && self.target.arch == Arch::X86_64 {
            self.define("__CET__", control_flow);
        }
    }

    fn processor(&mut self) {
        let features = self.target.features;
        for name in FEATURES.iter().filter(|row| features.contains(row.flag)).filter_map(|row| row.macro_name) {
            self.list(name);
        }
        self.list_if(features.contains(Features::SSE2), "__SSE_MATH__ __SSE2_MATH__");
        self.list_if(features.contains(Features::CX16), "__GCC_HAVE_SYNC_COMPARE_AND_SWAP_16");
        for kind in ["BOOL", "CHAR", "CHAR16_T", "CHAR32_T", "WCHAR_T", "SHORT", "INT", "LONG", "LLONG", "POINTER"] {
            self.define(format_args!("__GCC_ATOMIC_{kind}_LOCK_FREE"), 2);
        }
        if self.target.arch == Arch::X86_64 {
            return self.list(X86_64);
        }
        self.list(AARCH64);
        self.list_if(self.target.is_darwin(), "__arm64 __arm64__");
        self.define("__ARM_SIZEOF_MINIMAL_ENUM", if self.options.short_enums { 1 } else { 4 });
        self.define("__ARM_SIZEOF_WCHAR_T", self.standard_integer(self.target.wchar_type()).width / 8);
    }

    fn system(&mut self) {
        let gnu = self.options.gnu;
        self.list_if(!self.target.is_windows(), "_LP64 __LP64__");
        self.define("__USER_LABEL_PREFIX__", if self.target.is_darwin() { "_" } else { "" });
        let charset = if self.target.short_wchar { "\"UTF-16LE\"" } else { "\"UTF-32LE\"" };
        self.define("__GNUC_WIDE_EXECUTION_CHARSET_NAME", charset);
        match self.target.format() {
            Format::Elf => {
                self.list(LINUX);
                self.list_if(gnu, "linux unix");
            }
            Format::MachO => self.list(DARWIN),
            Format::Coff => {
                self.list(WINDOWS);
                self.list_if(gnu, "WIN32 WIN64 WINNT");
                for convention in ["cdecl", "stdcall", "fastcall", "thiscall"] {
                    for prefix in &["__", "_"][..1 + usize::from(gnu)] {
                        self.define(
                            format_args!("{prefix}{convention}"),
                            format_args!("__attribute__((__{convention}__))"),
                        );
                    }
                }
            }
        }
    }

    fn standard_integer(&self, kind: StandardInt) -> Integer {
        let long = self.target.long_size() as u32 * 8;
        let (name, width, suffix) = match kind {
            StandardInt::UnsignedShort => ("short unsigned int", 16, ""),
            StandardInt::Int => ("int", 32, ""),
            StandardInt::UnsignedInt => ("unsigned int", 32, "U"),
            StandardInt::Long => ("long int", long, "L"),
            StandardInt::UnsignedLong => ("long unsigned int", long, "UL"),
            StandardInt::LongLong => ("long long int", 64, "LL"),
            StandardInt::UnsignedLongLong => ("long long unsigned int", 64, "ULL"),
        };
        Integer { name, width, suffix }
    }

    /// The signed and unsigned types behind `intN_t`.
    fn exact_integers(&self, width: u32) -> [Integer; 2] {
        let small = |name| Integer { name, width, suffix: "" };
        let standard = |kinds: [StandardInt; 2]| kinds.map(|kind| self.standard_integer(kind));
        match width {
            8 => ["signed char", "unsigned char"].map(small),
            16 => ["short int", "short unsigned int"].map(small),
            32 => standard([StandardInt::Int, StandardInt::UnsignedInt]),
            _ if self.target.is_linux() => standard([StandardInt::Long, StandardInt::UnsignedLong]),
            _ => standard([StandardInt::LongLong, StandardInt::UnsignedLongLong]),
        }
    }

    /// Defines the macros of `integer` that `which` lists by their initials: `TYPE`, `MAX`, `WIDTH`, `C` and `LEAST`.
    fn integer(&mut self, stem: impl Display, integer: Integer, which: &str) {
        let Integer { name, width, suffix } = integer;
        let is_unsigned = name.contains("unsigned");
        for initial in which.chars() {
            match initial {
                'T' => self.define(format_args!("__{stem}_TYPE__"), name),
                'M' => {
                    let max = u64::MAX >> (64 - width + u32::from(!is_unsigned));
                    self.define(format_args!("__{stem}_MAX__"), format_args!("{max:#x}{suffix}"));
                }
                'W' => self.define(format_args!("__{stem}_WIDTH__"), width),
                'C' if suffix.is_empty() => self.define(format_args!("__{stem}_C(c)"), "c"),
                'C' => self.define(format_args!("__{stem}_C(c)"), format_args!("c ## {suffix}")),
                _ if is_unsigned => self.define(format_args!("__{stem}_MIN__"), format_args!("0{suffix}")),
                _ => self.define(format_args!("__{stem}_MIN__"), format_args!("(-__{stem}_MAX__ - 1)")),
            }
        }
    }

    fn integers(&mut self) {
        let target = self.target;
        self.integer("SCHAR", self.exact_integers(8)[0], "MW");
        self.integer("SHRT", self.exact_integers(16)[0], "MW");
        for (stem, kind, which) in [
            ("INT", StandardInt::Int, "MW"),
            ("LONG", StandardInt::Long, "MW"),
            ("LONG_LONG", StandardInt::LongLong, "MW"),
            ("CHAR16", StandardInt::UnsignedShort, "T"),
            ("CHAR32", StandardInt::UnsignedInt, "T"),
            ("SIG_ATOMIC", StandardInt::Int, "TMWL"),
            ("WCHAR", target.wchar_type(), "TMWL"),
            ("WINT", target.wint_type(), "TMWL"),
            ("SIZE", target.size_type(), "TMW"),
            ("PTRDIFF", target.ptrdiff_type(), "TMW"),
            ("INTPTR", target.ptrdiff_type(), "TMW"),
            ("UINTPTR", target.size_type(), "TM"),
            ("INTMAX", target.ptrdiff_type(), "TMWC"),
            ("UINTMAX", target.size_type(), "TMC"),
        ] {
            self.integer(stem, self.standard_integer(kind), which);
        }
        for width in [8, 16, 32, 64] {
            let fast_width = match (target.os, width) {
                (Os::Linux, 16 | 32) => 64,
                (Os::LinuxMusl, 16) => 32,
                _ => width,
            };
            for (index, (sign, which)) in [("", "TMW"), ("U", "TM")].into_iter().enumerate() {
                let exact = self.exact_integers(width)[index];
                self.integer(format_args!("{sign}INT{width}"), exact, "TMC");
                self.integer(format_args!("{sign}INT_LEAST{width}"), exact, which);
                self.integer(format_args!("{sign}INT_FAST{width}"), self.exact_integers(fast_width)[index], which);
            }
        }
        self.define("__SIZEOF_LONG__", target.long_size());
        self.define("__SIZEOF_WCHAR_T__", self.standard_integer(target.wchar_type()).width / 8);
        self.define("__SIZEOF_WINT_T__", self.standard_integer(target.wint_type()).width / 8);
    }

    fn floats(&mut self) {
        let long_double = match self.target.long_double() {
            LongDouble::Double => &DOUBLE,
            LongDouble::X87 => &X87,
            LongDouble::Quad => &QUAD,
        };
        self.define("__SIZEOF_LONG_DOUBLE__", self.target.long_double_size());
        self.define("__DECIMAL_DIG__", long_double.decimal_digits);
        self.float("FLT", &SINGLE, ("", "F"));
        self.float("DBL", &DOUBLE, ("((double)", "L)"));
        self.float("LDBL", long_double, ("", "L"));
        self.float("FLT16", &HALF, ("", "F16"));
        self.float("FLT32", &SINGLE, ("", "F32"));
        self.float("FLT64", &DOUBLE, ("", "F64"));
        self.float("FLT32X", &DOUBLE, ("", "F32x"));
        if self.target.long_double() != LongDouble::Double {
            self.float("FLT64X", long_double, ("", "F64x"));
            self.float("FLT128", &QUAD, ("", "F128"));
        }
    }

    fn float(&mut self, stem: &str, format: &Float, (before, after): (&str, &str)) {
        let mut define = |name: &str, value: &dyn Display| self.define(format_args!("__{stem}_{name}__"), value);
        define("MANT_DIG", &format.mantissa);
        define("DIG", &format.digits);
        define("DECIMAL_DIG", &format.decimal_digits);
        define("MIN_EXP", &format_args!("({})", 3 - format.max_exponent));
        define("MAX_EXP", &format.max_exponent);
        define("MIN_10_EXP", &format_args!("({})", format.decimal_exponents.0));
        define("MAX_10_EXP", &format.decimal_exponents.1);
        let Float { max, min, epsilon, denorm_min, .. } = *format;
        for (name, value) in
            [("MAX", max), ("NORM_MAX", max), ("MIN", min), ("EPSILON", epsilon), ("DENORM_MIN", denorm_min)]
        {
            define(name, &format_args!("{before}{value}{after}"));
        }
        for (name, value) in [("HAS_DENORM", 1), ("HAS_INFINITY", 1), ("HAS_QUIET_NAN", 1), ("IS_IEC_60559", 2)] {
            define(name, &value);
        }
    }
}
