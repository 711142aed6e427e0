//! Asking an x86-64 processor what it is, through the words that libgcc and compiler-rt fill in at start-up.

use super::invoke::Invocation;
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::TypeId;

/// In the order of their bits.
const FEATURES: &str = "cmov mmx popcnt sse sse2 sse3 ssse3 sse4.1 sse4.2 avx avx2 sse4a fma4 xop fma avx512f bmi bmi2 \
    aes pclmul avx512vl avx512bw avx512dq avx512cd avx512er avx512pf avx512vbmi avx512ifma avx5124vnniw avx5124fmaps \
    avx512vpopcntdq avx512vbmi2 gfni vpclmulqdq avx512vnni avx512bitalg avx512bf16 avx512vp2intersect 3dnow 3dnowp adx \
    abm cldemote clflushopt clwb clzero cmpxchg16b cmpxchg8b enqcmd f16c fsgsbase fxsave hle ibt lahf_lm lm lwp lzcnt \
    movbe movdir64b movdiri mwaitx osxsave pconfig pku prefetchwt1 prfchw ptwrite rdpid rdrnd rdseed rtm serialize sgx \
    sha shstk tbm tsxldtrk vaes waitpkg wbnoinvd xsave xsavec xsaveopt xsaves amx-tile amx-int8 amx-bf16 uintr hreset \
    kl aeskle widekl avxvnni avx512fp16 x86-64 x86-64-v2 x86-64-v3 x86-64-v4";

/// The vendors, types and subtypes, which are the first three words of `__cpu_model`, each counted from 1.
const MODELS: [&str; 3] = [
    "intel amd",
    "bonnell core2 corei7 amdfam10h amdfam15h silvermont knl btver1 btver2 amdfam17h knm goldmont goldmont-plus \
     tremont amdfam19h",
    "nehalem westmere sandybridge barcelona shanghai istanbul bdver1 bdver2 bdver3 bdver4 znver1 ivybridge haswell \
     broadwell skylake skylake-avx512 cannonlake icelake-client icelake-server znver2 cascadelake tigerlake cooperlake \
     sapphirerapids alderlake znver3 rocketlake",
];

fn position(list: &str, name: &str) -> Option<u32> {
    list.split_ascii_whitespace().position(|known| known == name).map(|index| index as u32)
}

/// The bit that says that a processor has a feature. Bits 0 to 31 are in the fourth word of `__cpu_model`, and the
/// rest in the words of `__cpu_features2`.
pub fn cpu_feature_bit(name: &str) -> Option<u32> {
    position(FEATURES, if name == "cx16" { "cmpxchg16b" } else { name })
}

fn word(parser: &mut Parser, array: &str, index: u32, span: Span) -> ExprId {
    let ty = parser.unit.types.array(TypeId::UINT, 4);
    let symbol = parser.support_symbol(array, ty);
    let (words, index) = (parser.symbol_place(symbol, span), parser.int(index, span));
    let place = parser.subscript(words, index, span);
    parser.value(place)
}

fn named(parser: &Parser, call: &Invocation) -> String {
    String::from_utf8_lossy(&parser.known_string(call.arguments[0]).unwrap_or_default()).into_owned()
}

pub(super) fn init(parser: &mut Parser, call: &Invocation) -> ExprId {
    parser.support_call("__cpu_indicator_init", call.result, &mut [], call.span)
}

pub(super) fn supports(parser: &mut Parser, call: &Invocation) -> ExprId {
    let Some(bit) = cpu_feature_bit(&named(parser, call)) else {
        return parser.misuse(call, "needs the name of a feature");
    };
    let (array, index) = if bit < 32 { ("__cpu_model", 3) } else { ("__cpu_features2", bit / 32 - 1) };
    let word = word(parser, array, index, call.span);
    let [mask, zero] = [1 << (bit % 32), 0].map(|bits| parser.constant(bits, TypeId::UINT, call.span));
    let masked = parser.binary_node(BinaryOp::And, word, mask, call.span);
    parser.compare_node(Comparison::Ne, masked, zero, call.span)
}

pub(super) fn is(parser: &mut Parser, call: &Invocation) -> ExprId {
    let name = named(parser, call);
    let Some((index, value)) =
        MODELS.iter().zip(0..).find_map(|(list, index)| Some((index, position(list, &name)? + 1)))
    else {
        return parser.misuse(call, "needs the name of a processor");
    };
    let (word, value) =
        (word(parser, "__cpu_model", index, call.span), parser.constant(value.into(), TypeId::UINT, call.span));
    parser.compare_node(Comparison::Eq, word, value, call.span)
}
