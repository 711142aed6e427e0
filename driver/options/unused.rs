//! The names that GCC knows and that mean nothing here. They are listed so that any other name can be refused.

use super::row::{Row, ignored};

pub const TUNING: &[Row] = &[
    ignored(PASSES, "These steer or permit optimisations of GCC's, and no correct program depends on them."),
    ignored(LINK_TIME, "Objects always hold machine code."),
    ignored(PRESENTATION, "These change only comments, notes, the form of messages, or C++."),
    ignored(MACHINE, "These ask for what holds already, or only for speed."),
];

const PASSES: &str = "\
    -faggressive-loop-optimizations! -falign-jumps! -falign-jumps=<N> -falign-labels! -falign-labels=<N> \
    -falign-loops! -falign-loops=<N> -fallow-store-data-races! -fassociative-math! -fauto-inc-dec! \
    -fbranch-count-reg! -fcaller-saves! -fcode-hoisting! -fcombine-stack-adjustments! -fcompare-elim! \
    -fconserve-stack! -fcprop-registers! -fcrossjumping! -fcse-follow-jumps! -fcx-fortran-rules! -fcx-limited-range! \
    -fdce! -fdefer-pop! -fdelayed-branch! -fdevirtualize! -fdse! -fearly-inlining! -fexcess-precision=<STYLE> \
    -fexpensive-optimizations! -ffloat-store! -fforward-propagate! -ffp-contract=<STYLE> -ffunction-cse! -fgcse! \
    -fgcse-after-reload! -fgcse-las! -fgcse-lm! -fgcse-sm! -fgraphite-identity! -fguess-branch-probability! \
    -fhoist-adjacent-loads! -fif-conversion! -fif-conversion2! -findirect-inlining! -finline-atomics! \
    -finline-functions! -finline-functions-called-once! -finline-limit=<N> -finline-small-functions! -fipa-bit-cp! \
    -fipa-cp! -fipa-cp-clone! -fipa-icf! -fipa-modref! -fipa-pta! -fipa-pure-const! -fipa-ra! -fipa-reference! \
    -fipa-sra! -fipa-vrp! -fira-hoist-pressure! -fira-loop-pressure! -fira-region=<REGION> -fira-share-spill-slots! \
    -fisolate-erroneous-paths-dereference! -fivopts! -flifetime-dse! -floop-interchange! \
    -floop-nest-optimize! -floop-unroll-and-jam! -fmerge-all-constants! -fmerge-constants! -fmodulo-sched! \
    -fmove-loop-invariants! -foptimize-strlen! -fpartial-inlining! -fpeel-loops! -fpeephole! -fpeephole2! \
    -fpredictive-commoning! -fprefetch-loop-arrays! -fprintf-return-value! -freciprocal-math! -frename-registers! \
    -freorder-blocks! -freorder-blocks-algorithm=<NAME> -freorder-blocks-and-partition! -freorder-functions! \
    -frerun-cse-after-loop! -fsched-pressure! -fschedule-insns! -fschedule-insns2! -fsection-anchors! -fshrink-wrap! \
    -fsignaling-nans! -fsigned-zeros! -fsplit-ivs-in-unroller! -fsplit-loops! -fsplit-paths! -fsplit-wide-types! \
    -fssa-phiopt! -fstack-reuse=<LEVEL> -fstore-merging! -fstrength-reduce! -fthread-jumps! \
    -ftracer! -ftrapping-math! -ftree-bit-ccp! -ftree-builtin-call-dce! -ftree-ccp! -ftree-ch! -ftree-coalesce-vars! \
    -ftree-copy-prop! -ftree-dce! -ftree-dominator-opts! -ftree-dse! -ftree-forwprop! -ftree-fre! \
    -ftree-loop-distribute-patterns! -ftree-loop-distribution! -ftree-loop-if-convert! -ftree-loop-im! \
    -ftree-loop-ivcanon! -ftree-loop-optimize! -ftree-loop-vectorize! -ftree-partial-pre! -ftree-pre! -ftree-pta! \
    -ftree-reassoc! -ftree-scev-cprop! -ftree-sink! -ftree-slp-vectorize! -ftree-slsr! -ftree-sra! \
    -ftree-switch-conversion! -ftree-tail-merge! -ftree-ter! -ftree-vectorize! -ftree-vrp! -funit-at-a-time! \
    -funroll-all-loops! -funroll-loops! -funsafe-math-optimizations! -funswitch-loops! \
    -fvariable-expansion-in-unroller! -fvect-cost-model! -fvect-cost-model=<MODEL> -fweb! \
    -fbit-tests! -fbranch-probabilities! -fcse-skip-blocks! -fdelete-dead-exceptions! -fforce-addr! \
    -ffp-int-builtin-inexact! -fgraphite! -fipa-icf-functions! -fipa-profile! -fipa-reference-addressable! \
    -fipa-stack-alignment! -fira-algorithm=<NAME> -fisolate-erroneous-paths-attribute! -flimit-function-alignment! \
    -flive-range-shrinkage! -floop-block! -floop-strip-mine! -fmodulo-sched-allow-regmoves! -fmove-loop-stores! \
    -foptimize-register-move! -fprofile-correction! -fprofile-dir=<DIR> -fprofile-use! -fprofile-use=<DIR> -free! \
    -fregmove! -frerun-loop-opt! -fsched-interblock! -fsched-spec! -fsched2-use-superblocks! -fselective-scheduling! \
    -fshrink-wrap-separate! -fsimd-cost-model=<MODEL> -fsplit-wide-types-early! -fstdarg-opt! -ftree-cselim! \
    -ftree-loop-linear! -ftree-phiprop! -funsafe-loop-optimizations! -fversion-loops-for-strides!";

const LINK_TIME: &str = "-flto! -flto=<N> -flto-partition=<HOW> -ffat-lto-objects! -fuse-linker-plugin! \
    -flto-compression-level=<N> -fdevirtualize-at-ltrans!";

const PRESENTATION: &str = "\
    -fverbose-asm! -fvar-tracking! -fvar-tracking-assignments! -fdwarf2-cfi-asm! \
    -feliminate-unused-debug-types! -feliminate-unused-debug-symbols! -fdebug-types-section! -frecord-gcc-switches! \
    -frandom-seed=<SEED> -fworking-directory! -fpch-preprocess -fpch-deps! -fextended-identifiers! \
    -fkeep-static-consts! -fvisibility-inlines-hidden! -fmessage-length=<N> -ftabstop=<N> -fshow-column! \
    -ftrack-macro-expansion=<LEVEL> -fdiagnostics-urls=<WHEN> -fdiagnostics-show-line-numbers! -fopenmp-simd! \
    -fno-sanitize=<KIND> -fno-sanitize-recover[=KIND] -fpermissive! -frtti! -fthreadsafe-statics! \
    -fanalyzer! -fcheck-new! -fchecking! -fdiagnostics-show-labels! -fdiagnostics-show-location=<WHEN> \
    -fdiagnostics-column-unit=byte -fdiagnostics-path-format=<FORMAT> -femit-struct-debug-baseonly \
    -femit-struct-debug-reduced -fgnu-keywords! -fgnu-unique! -fmerge-debug-strings! -foperator-names! \
    -fsanitize-recover[=KIND] -fstrict-enums! -ftrack-macro-expansion -fuse-cxa-atexit!";

const MACHINE: &str = "\
    -mtune=<CPU> -m64 -mlittle-endian -mabi=lp64 -mcmodel=small -mfpmath=sse -masm=att -mmmx -mfxsr \
    -mieee-fp! -mvzeroupper! -moutline-atomics! -momit-leaf-frame-pointer! -maccumulate-outgoing-args! \
    -mno-strict-align -mthreads -mprefer-vector-width=<BITS> -mtls-dialect=<DIALECT> \
    -mfix-cortex-a53-835769! -mfix-cortex-a53-843419! -mstack-arg-probe! -mpreferred-stack-boundary=4 \
    -mskip-rax-setup! -mcmodel=tiny -malign-data=abi -malign-double -malign-stringops! -mbranch-cost=<N> \
    -mharden-sls=none -minline-all-stringops! -mlow-precision-div! -mpc-relative-literal-loads! -mpush-args! -mrecip! \
    -mstringop-strategy=<NAME> -mtls-direct-seg-refs! -mtls-size=24 -fno-leading-underscore \
    -fno-pcc-struct-return -freg-struct-return -fno-stack-limit";

/// Extensions of x86 that we never use, so that `-mno-NAME` holds already.
pub const ABSENT_FEATURES: &str = "mmx 3dnow 3dnowa sse4a fma4 xop tbm adx rdrnd rdseed xsave fsgsbase fp-ret-in-387";

/// Whether this is a warning of GCC's that we never give. Each is accepted, since a build may ask for it.
pub fn is_warning(name: &str) -> bool {
    let mut known = WARNINGS.split(' ').chain(OTHER_LANGUAGES_WARNINGS.split(' '));
    name.starts_with("analyzer-") || name.starts_with("larger-than-") || known.any(|known| known == name)
}

/// Those that builds which mix languages give to every compiler.
const OTHER_LANGUAGES_WARNINGS: &str = "\
    c++11-compat class-memaccess ctor-dtor-privacy delete-non-virtual-dtor deprecated-copy effc++ extra-semi import \
    invalid-offsetof noexcept non-virtual-dtor old-style-cast overloaded-virtual reorder sign-promo \
    strict-null-sentinel suggest-override useless-cast zero-as-null-pointer-constant";

const WARNINGS: &str = "\
    abi absolute-value address-of-packed-member aggregate-return aggressive-loop-optimizations \
    alloc-size-larger-than alloc-zero alloca alloca-larger-than arith-conversion array-bounds array-compare \
    array-parameter attribute-alias bad-function-cast bidi-chars bool-compare bool-operation c++-compat \
    c11-c2x-compat c90-c99-compat c99-c11-compat cannot-profile cast-align cast-function-type chkp clobbered \
    comments coverage-invalid-line-number coverage-mismatch dangling-pointer deprecated disabled-optimization \
    discarded-array-qualifiers double-promotion duplicate-decl-specifier duplicated-branches duplicated-cond \
    enum-conversion expansion-to-defined format-diag format-overflow format-signedness \
    format-truncation frame-larger-than free-nonheap-object hsa if-not-aligned ignored-attributes \
    infinite-recursion init-self inline int-in-bool-context invalid-memory-model invalid-pch jump-misses-init \
    larger-than logical-op long-long lto-type-mismatch maybe-uninitialized memset-elt-size misleading-indentation \
    mismatched-dealloc missing-attributes missing-format-attribute missing-include-dirs missing-noreturn \
    missing-parameter-type missing-profile multistatement-macros narrowing nonnull-compare normalized \
    null-dereference odr old-style-declaration openacc-parallelism openmp-simd overlength-strings override-init \
    override-init-side-effects packed packed-bitfield-compat packed-not-aligned padded pointer-compare psabi \
    restrict scalar-storage-order sequence-point shadow-compatible-local shadow-local shift-negative-value \
    shift-overflow sizeof-array-div sizeof-pointer-div sizeof-pointer-memaccess stack-protector stack-usage \
    strict-aliasing strict-overflow string-compare stringop-overflow stringop-overread stringop-truncation \
    suggest-attribute suggest-final-methods suggest-final-types switch-bool switch-outside-range switch-unreachable \
    sync-nand tautological-compare traditional traditional-conversion trampolines trivial-auto-var-init tsan \
    uninitialized unreachable-code unsafe-loop-optimizations unsuffixed-float-constants \
    unused-const-variable unused-macros use-after-free variadic-macros vector-operation-performance vla-larger-than \
    vla-parameter volatile-register-var zero-length-bounds";
