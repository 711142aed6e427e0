//! What C is like on each target: the sizes and signs of its types, and the processor's features.
//!
//! On all of them pointers and `long long` take 8 bytes, `int` takes 4, and bytes are in little-endian order.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arch {
    X86_64,
    Aarch64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Os {
    /// Linux with glibc.
    Linux,
    /// Linux with musl.
    LinuxMusl,
    /// Windows with MinGW.
    Windows,
    Darwin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Elf,
    Coff,
    MachO,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LongDouble {
    /// The same as `double`.
    Double,
    /// The 80 bits of the x87, in 16 bytes.
    X87,
    /// IEEE binary128.
    Quad,
}

/// The integer type behind `wchar_t`, `size_t` and their kin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandardInt {
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub arch: Arch,
    pub os: Os,
    pub features: Features,
    /// `-fshort-wchar`
    pub short_wchar: bool,
}

impl Target {
    /// The target with the features that its every processor has.
    pub fn new(arch: Arch, os: Os) -> Target {
        let features = match (arch, os) {
            (Arch::X86_64, Os::Darwin) => Features::SSE4_1 | Features::CX16,
            (Arch::X86_64, _) => Features::SSE2,
            (Arch::Aarch64, Os::Darwin) => Features::SIMD | Features::LSE | Features::CRC | Features::FP16,
            (Arch::Aarch64, _) => Features::SIMD,
        };
        Target { arch, os, features: features.with_implied(), short_wchar: os == Os::Windows }
    }

    /// The machine that the compiler runs on.
    pub fn host() -> Target {
        let arch = if cfg!(target_arch = "aarch64") { Arch::Aarch64 } else { Arch::X86_64 };
        Target::new(arch, if cfg!(target_os = "macos") { Os::Darwin } else { Os::Linux })
    }

    /// Reads a triple in any of its usual spellings.
    pub fn parse(triple: &str) -> Option<Target> {
        let (arch, rest) = triple.split_once('-')?;
        let arch = match arch {
            "x86_64" | "amd64" => Arch::X86_64,
            "aarch64" | "arm64" => Arch::Aarch64,
            _ => return None,
        };
        let vendors = ["unknown-", "pc-", "w64-", "apple-", "redhat-", "suse-", "alpine-"];
        let system = vendors.iter().find_map(|vendor| rest.strip_prefix(vendor)).unwrap_or(rest);
        let os = match system {
            "linux" | "linux-gnu" => Os::Linux,
            "linux-musl" => Os::LinuxMusl,
            "mingw32" | "windows-gnu" | "windows-gnullvm" => Os::Windows,
            _ => match system.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.') {
                "darwin" | "macos" | "macosx" => Os::Darwin,
                _ => return None,
            },
        };
        Some(Target::new(arch, os))
    }

    /// The name that GCC's tools have for the target.
    pub fn triple(self) -> &'static str {
        match (self.arch, self.os) {
            (Arch::X86_64, Os::Linux) => "x86_64-linux-gnu",
            (Arch::Aarch64, Os::Linux) => "aarch64-linux-gnu",
            (Arch::X86_64, Os::LinuxMusl) => "x86_64-linux-musl",
            (Arch::Aarch64, Os::LinuxMusl) => "aarch64-linux-musl",
            (Arch::X86_64, Os::Windows) => "x86_64-w64-mingw32",
            (Arch::Aarch64, Os::Windows) => "aarch64-w64-mingw32",
            (Arch::X86_64, Os::Darwin) => "x86_64-apple-darwin",
            (Arch::Aarch64, Os::Darwin) => "arm64-apple-darwin",
        }
    }

    pub fn format(self) -> Format {
        match self.os {
            Os::Linux | Os::LinuxMusl => Format::Elf,
            Os::Windows => Format::Coff,
            Os::Darwin => Format::MachO,
        }
    }

    pub fn is_linux(self) -> bool {
        self.format() == Format::Elf
    }

    pub fn is_windows(self) -> bool {
        self.os == Os::Windows
    }

    pub fn is_darwin(self) -> bool {
        self.os == Os::Darwin
    }

    /// Whether the target's own compiler is Clang, there being no GCC 12 for it.
    pub fn follows_clang(self) -> bool {
        self.is_darwin() || (self.is_windows() && self.arch == Arch::Aarch64)
    }

    /// The default; `Options::char_is_signed` is what holds.
    pub fn char_is_signed(self) -> bool {
        self.arch == Arch::X86_64 || !self.is_linux()
    }

    pub fn long_size(self) -> u64 {
        if self.is_windows() { 4 } else { 8 }
    }

    pub fn long_double(self) -> LongDouble {
        match self.arch {
            Arch::X86_64 => LongDouble::X87,
            Arch::Aarch64 if self.is_linux() => LongDouble::Quad,
            Arch::Aarch64 => LongDouble::Double,
        }
    }

    /// Its alignment is the same.
    pub fn long_double_size(self) -> u64 {
        if self.long_double() == LongDouble::Double { 8 } else { 16 }
    }

    /// What a bare `aligned` attribute means.
    pub fn biggest_alignment(self) -> u64 {
        16
    }

    pub fn wchar_type(self) -> StandardInt {
        match self.arch {
            _ if self.short_wchar => StandardInt::UnsignedShort,
            Arch::Aarch64 if self.is_linux() => StandardInt::UnsignedInt,
            _ => StandardInt::Int,
        }
    }

    pub fn wint_type(self) -> StandardInt {
        match self.format() {
            Format::Elf => StandardInt::UnsignedInt,
            Format::Coff => StandardInt::UnsignedShort,
            Format::MachO => StandardInt::Int,
        }
    }

    /// `size_t`, `uintptr_t` and `uintmax_t`.
    pub fn size_type(self) -> StandardInt {
        if self.is_windows() { StandardInt::UnsignedLongLong } else { StandardInt::UnsignedLong }
    }

    /// `ptrdiff_t`, `intptr_t` and `intmax_t`.
    pub fn ptrdiff_type(self) -> StandardInt {
        if self.is_windows() { StandardInt::LongLong } else { StandardInt::Long }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.triple())
    }
}

/// An optional part of an instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub flag: Features,
    pub arch: Arch,
    /// As in `-mNAME`, `-march=armv8-a+NAME` and the `target` attribute.
    pub name: &'static str,
    /// The macro that announces it, if we have the header that programs then expect.
    pub macro_name: Option<&'static str>,
    needs: Features,
}

macro_rules! features {
    (@macro) => { None };
    (@macro $macro_name:literal) => { Some($macro_name) };
    ($($flag:ident = $bit:literal: $arch:ident $name:literal $($macro_name:literal)? [$($needs:ident)*],)*) => {
        bitflags::bitflags! {
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct Features: u64 { $(const $flag = 1 << $bit;)* }
        }

        /// Each row comes after those that it needs.
        pub const FEATURES: &[Feature] = &[$(Feature {
            flag: Features::$flag,
            arch: Arch::$arch,
            name: $name,
            macro_name: features!(@macro $($macro_name)?),
            needs: Features::empty()$(.union(Features::$needs))*,
        }),*];
    };
}

features! {
    SSE = 0: X86_64 "sse" "__SSE__" [],
    SSE2 = 1: X86_64 "sse2" "__SSE2__" [SSE],
    SSE3 = 2: X86_64 "sse3" "__SSE3__" [SSE2],
    SSSE3 = 3: X86_64 "ssse3" "__SSSE3__" [SSE3],
    SSE4_1 = 4: X86_64 "sse4.1" "__SSE4_1__" [SSSE3],
    POPCNT = 5: X86_64 "popcnt" "__POPCNT__" [],
    SSE4_2 = 6: X86_64 "sse4.2" "__SSE4_2__" [SSE4_1 POPCNT],
    AVX = 7: X86_64 "avx" [SSE4_2],
    AVX2 = 8: X86_64 "avx2" [AVX],
    FMA = 9: X86_64 "fma" [AVX],
    F16C = 10: X86_64 "f16c" [AVX],
    AVX512F = 11: X86_64 "avx512f" [AVX2],
    AVX512VL = 12: X86_64 "avx512vl" [AVX512F],
    AVX512DQ = 13: X86_64 "avx512dq" [AVX512F],
    AVX512BW = 14: X86_64 "avx512bw" [AVX512F],
    AVX512CD = 15: X86_64 "avx512cd" [AVX512F],
    BMI = 16: X86_64 "bmi" [],
    BMI2 = 17: X86_64 "bmi2" [],
    LZCNT = 18: X86_64 "lzcnt" [],
    MOVBE = 19: X86_64 "movbe" [],
    CX16 = 20: X86_64 "cx16" [],
    AES = 21: X86_64 "aes" [SSE2],
    PCLMUL = 22: X86_64 "pclmul" [SSE2],
    SHA = 23: X86_64 "sha" [SSE2],
    FP = 32: Aarch64 "fp" [],
    SIMD = 33: Aarch64 "simd" [FP],
    LSE = 34: Aarch64 "lse" "__ARM_FEATURE_ATOMICS" [],
    CRC = 35: Aarch64 "crc" [],
    FP16 = 36: Aarch64 "fp16" [FP],
    CRYPTO = 37: Aarch64 "crypto" [SIMD],
    DOTPROD = 38: Aarch64 "dotprod" [SIMD],
    RCPC = 39: Aarch64 "rcpc" [],
    SVE = 40: Aarch64 "sve" [SIMD FP16],
    SVE2 = 41: Aarch64 "sve2" [SVE],
    ARM_AES = 42: Aarch64 "aes" [SIMD],
    SHA2 = 43: Aarch64 "sha2" [SIMD],
    SHA3 = 44: Aarch64 "sha3" [SHA2],
    SM4 = 45: Aarch64 "sm4" [SIMD],
    I8MM = 46: Aarch64 "i8mm" [SIMD],
    BF16 = 47: Aarch64 "bf16" [SIMD],
    FP16FML = 48: Aarch64 "fp16fml" [FP16],
    RDMA = 49: Aarch64 "rdma" [SIMD],
    RNG = 50: Aarch64 "rng" [],
    MEMTAG = 51: Aarch64 "memtag" [],
    PAUTH = 52: Aarch64 "pauth" [],
    SB = 53: Aarch64 "sb" [],
    FLAGM = 54: Aarch64 "flagm" [],
    MOPS = 55: Aarch64 "mops" [],
    V8_1 = 56: Aarch64 "armv8.1-a" [SIMD LSE CRC RDMA],
    V8_2 = 57: Aarch64 "armv8.2-a" [V8_1],
    V8_3 = 58: Aarch64 "armv8.3-a" [V8_2 RCPC PAUTH],
    V8_4 = 59: Aarch64 "armv8.4-a" [V8_3 DOTPROD FLAGM],
    V8_5 = 60: Aarch64 "armv8.5-a" [V8_4 SB],
    V8_6 = 61: Aarch64 "armv8.6-a" [V8_5 I8MM BF16],
    V8_7 = 62: Aarch64 "armv8.7-a" [V8_6],
}

/// The processors of `-march=`, by the features that we know of.
const PROCESSORS: &[(Arch, &str, Features)] = {
    const V2: Features = Features::SSE4_2.union(Features::CX16);
    const BITS: Features = Features::BMI.union(Features::BMI2).union(Features::LZCNT).union(Features::MOVBE);
    const V3: Features = V2.union(Features::AVX2).union(Features::FMA).union(Features::F16C).union(BITS);
    const WIDE: Features = Features::AVX512VL.union(Features::AVX512DQ).union(Features::AVX512BW);
    &[
        (Arch::X86_64, "x86-64 k8 opteron athlon64 athlon-fx eden-x2", Features::SSE2),
        (Arch::X86_64, "nocona amdfam10 barcelona k8-sse3 opteron-sse3 athlon64-sse3", Features::SSE3),
        (Arch::X86_64, "core2 atom bonnell btver1", Features::SSSE3.union(Features::CX16)),
        (Arch::X86_64, "x86-64-v2 nehalem corei7 westmere silvermont goldmont goldmont-plus tremont", V2),
        (
            Arch::X86_64,
            "sandybridge ivybridge corei7-avx core-avx-i bdver1 bdver2 bdver3 btver2",
            V2.union(Features::AVX),
        ),
        (
            Arch::X86_64,
            "x86-64-v3 haswell core-avx2 broadwell skylake alderlake bdver4 znver1 znver2 znver3 knl knm",
            V3,
        ),
        (
            Arch::X86_64,
            "x86-64-v4 skylake-avx512 cascadelake cannonlake cooperlake icelake-client icelake-server \
             tigerlake rocketlake sapphirerapids",
            V3.union(WIDE).union(Features::AVX512CD),
        ),
        (Arch::Aarch64, "armv8-a generic", Features::SIMD),
        (Arch::Aarch64, "cortex-a35 cortex-a53 cortex-a57 cortex-a72 cortex-a73", Features::SIMD.union(Features::CRC)),
        (Arch::Aarch64, "armv8.1-a", Features::V8_1),
        (Arch::Aarch64, "armv8.2-a", Features::V8_2),
        (Arch::Aarch64, "armv8.3-a", Features::V8_3),
        (Arch::Aarch64, "armv8.4-a", Features::V8_4),
        (Arch::Aarch64, "armv8.5-a", Features::V8_5),
        (Arch::Aarch64, "armv8.6-a", Features::V8_6),
        (Arch::Aarch64, "armv8.7-a", Features::V8_7),
        (Arch::Aarch64, "armv8.8-a", Features::V8_7.union(Features::MOPS)),
        (Arch::Aarch64, "armv9-a", Features::V8_5.union(Features::SVE2)),
        (
            Arch::Aarch64,
            "cortex-a55 cortex-a75 cortex-a76 cortex-a77 cortex-a78 neoverse-n1 neoverse-n2 neoverse-v1 apple-m1",
            Features::V8_2.union(Features::FP16).union(Features::DOTPROD).union(Features::RCPC),
        ),
    ]
};

impl Features {
    /// The one feature called `name`.
    pub fn named(arch: Arch, name: &str) -> Option<Features> {
        let name = match name {
            "sse4" => "sse4.2",
            "abm" => "lzcnt",
            other => other,
        };
        FEATURES.iter().find(|feature| feature.arch == arch && feature.name == name).map(|feature| feature.flag)
    }

    /// The features of a processor as `-march=` or `arch=` names it, with AArch64's `+lse` and `+nolse` suffixes.
    pub fn of_processor(arch: Arch, description: &str) -> Option<Features> {
        let mut parts = description.split('+');
        let name = parts.next()?;
        let row = PROCESSORS.iter().find(|row| row.0 == arch && row.1.split(' ').any(|known| known == name))?;
        parts.try_fold(row.2.with_implied(), |features, change| features.changed(arch, change))
    }

    /// These features after one change: `avx2`, `no-avx2`, `lse`, `nolse`, or `nothing` for the baseline.
    pub fn changed(self, arch: Arch, change: &str) -> Option<Features> {
        match change.strip_prefix("no-").or_else(|| change.strip_prefix("no")) {
            Some("thing") if arch == Arch::Aarch64 => Some(Features::SIMD.with_implied()),
            Some("sse4") => Some(self.without(Features::SSE4_1)),
            Some(name) => Some(self.without(Features::named(arch, name)?)),
            None => Some((self | Features::named(arch, change)?).with_implied()),
        }
    }

    /// These features and all that they need.
    pub fn with_implied(self) -> Features {
        FEATURES.iter().rev().fold(self, |all, row| if all.contains(row.flag) { all | row.needs } else { all })
    }

    /// These features, less `removed` and all that need it.
    fn without(self, removed: Features) -> Features {
        FEATURES.iter().fold(self - removed, |all, row| if all.contains(row.needs) { all } else { all - row.flag })
    }
}
