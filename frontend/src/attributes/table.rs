//! The one table of attributes. Parsing, checking, `__has_attribute`, the reports and the manual all come from it.

use super::row::Action::{Accept, Handle, Refuse, Set, SetCall, Trait};
use super::{Convention, Flags, LinkKind, Row, Status, Subjects, Targets, calls, hardening, symbols, types};
use crate::types::RecordTraits;

/// The union of some flags of one type.
macro_rules! all {
    ($set:ident: $($flag:ident)*) => { $set::empty()$(.union($set::$flag))* };
}

/// `names (arguments) on SUBJECTS, for TARGETS, not with FLAGS => action, status "effect", "test";`
macro_rules! rows {
    ($(
        $names:literal ($($arguments:literal)?) on $($subject:ident)* $(, for $($target:ident)+)?
        $(; not with $($conflict:ident)+)? => $action:expr, $status:ident $effect:literal, $test:literal;
    )*) => {
        [$(Row {
            names: $names,
            arguments: concat!("" $(, $arguments)?),
            subjects: all!(Subjects: $($subject)*),
            targets: all!(Targets: $($($target)+)?).or_any(),
            action: $action,
            conflicts: all!(Flags: $($($conflict)+)?),
            status: Status::$status,
            effect: $effect,
            test: $test,
        }),*]
    };
}

impl Subjects {
    /// All that has a name or a type: the flags below `LABEL`.
    const DECLARATIONS: Subjects =
        Subjects::from_bits_truncate(Subjects::LABEL.bits() - 1).difference(Subjects::CALLABLE);
}

impl Targets {
    /// A row that names no architecture, or no format, is for all of them.
    const fn or_any(self) -> Targets {
        let architectures = all!(Targets: X86_64 AARCH64);
        let formats = architectures.complement();
        let any_architecture = if self.intersects(architectures) { self } else { architectures };
        self.union(any_architecture).union(if self.intersects(formats) { self } else { formats })
    }
}

/// Stands for every name that is not in the table.
pub(super) static UNKNOWN: Row = {
    let [row] = rows! { "" () on => Refuse, Ignored "there is no such attribute", ""; };
    row
};

pub static TABLE: &[Row] = &rows! {
    // Placement.
    "aligned" ("[bytes]") on FUNCTION STATIC AUTOMATIC PARAMETER FIELD TYPEDEF TYPE RECORD => Handle(types::aligned),
        Honoured "aligns it to `bytes` bytes", "emission/aligned-locals.c";
    "section" ("name") on FUNCTION STATIC AUTOMATIC PARAMETER FIELD DEFINITION => Handle(symbols::section),
        Honoured "places it in the section `name`", "emission/section-code.c";
    "noinit" () on STATIC DEFINITION, for ELF
        => Handle(|parser, it, _| symbols::fixed_section(parser, it, ".noinit", Flags::NOINIT)),
        Honoured "places it in `.noinit`, which start-up code leaves alone", "attributes/accepted.c";
    "persistent" () on STATIC DEFINITION, for ELF
        => Handle(|parser, it, _| symbols::fixed_section(parser, it, ".persistent", Flags::PERSISTENT)),
        Honoured "places it in `.persistent`, which a reset leaves alone", "attributes/accepted.c";
    "used" () on FUNCTION STATIC TYPEDEF DEFINITION => Handle(symbols::used),
        Honoured "emits it even if nothing refers to it", "emission/used.c";
    "retain" () on FUNCTION STATIC DEFINITION, for ELF MACHO => Set(Flags::RETAIN),
        Honoured "keeps it when the linker collects unused sections", "emission/retain.c";
    "no_reorder" () on FUNCTION STATIC DEFINITION => Set(Flags::NO_REORDER),
        Honoured "emits it in source order", "emission/no-reorder.c";
    "hot" () on FUNCTION LABEL; not with COLD => Set(Flags::HOT),
        Honoured "optimises it for speed and groups it with other hot code", "emission/hot-and-cold.c";
    "cold" () on FUNCTION LABEL; not with HOT => Set(Flags::COLD),
        Honoured "moves it, and the paths that reach it, out of the way", "emission/hot-and-cold.c";
    "common" () on STATIC DEFINITION; not with NOCOMMON => Set(Flags::COMMON),
        Honoured "makes a tentative definition a common symbol", "emission/common-and-nocommon.c";
    "nocommon" () on STATIC DEFINITION; not with COMMON => Set(Flags::NOCOMMON),
        Honoured "keeps a tentative definition from being a common symbol", "emission/common-and-nocommon.c";
    "shared" () on STATIC DEFINITION, for COFF => Set(Flags::SHARED),
        Honoured "shares its section among the processes that load the image", "emission/shared-section.c";

    // Linkage.
    "weak weak_import" () on FUNCTION STATIC => Handle(symbols::weak),
        Honoured "makes the symbol weak: it may be replaced, or stay undefined", "emission/alias-weak.c";
    "alias" ("target") on FUNCTION STATIC
        => Handle(|parser, it, given| symbols::link(parser, it, given, LinkKind::Alias)),
        Honoured "makes it another name for `target`", "emission/alias-data.c";
    "weakref" ("[target]") on FUNCTION STATIC
        => Handle(|parser, it, given| symbols::link(parser, it, given, LinkKind::WeakRef)),
        Honoured "makes it a private name for a weak reference", "emission/weakref.c";
    "ifunc" ("resolver") on FUNCTION => Handle(|parser, it, given| symbols::link(parser, it, given, LinkKind::Ifunc)),
        Honoured "binds it at load time to what `resolver` returns", "emission/ifunc.c";
    "visibility" ("kind") on FUNCTION STATIC => Handle(symbols::visibility),
        Honoured "gives the symbol `kind` visibility", "emission/visibility-kinds.c";
    "symver" ("version...") on FUNCTION STATIC DEFINITION, for ELF => Handle(symbols::symver),
        Honoured "exports it as `version`", "emission/symver.c";
    "externally_visible" () on FUNCTION STATIC DEFINITION
        => Handle(|parser, it, _| symbols::external(parser, it, Flags::EXTERNALLY_VISIBLE)),
        Honoured "keeps it global under `-fwhole-program`", "emission/externally-visible.c";
    "tls_model" ("model") on STATIC => Handle(symbols::tls_model),
        Honoured "reaches it by the `model` model on ELF; the other formats have only one", "emission/tls-model.c";
    "noplt" () on FUNCTION, for ELF => Set(Flags::NOPLT),
        Honoured "calls it through the GOT, with no PLT entry", "emission/noplt.c";
    "dllimport" () on FUNCTION STATIC RECORD, for COFF
        => Handle(|parser, it, _| symbols::external(parser, it, Flags::DLLIMPORT)),
        Honoured "reaches it through its import pointer", "emission/dllexport-and-dllimport.c";
    "dllexport" () on FUNCTION STATIC RECORD DEFINITION, for COFF
        => Handle(|parser, it, _| symbols::external(parser, it, Flags::DLLEXPORT)),
        Honoured "exports it from the DLL", "emission/dllexport-and-dllimport.c";
    "selectany" () on STATIC DEFINITION, for COFF
        => Handle(|parser, it, _| symbols::external(parser, it, Flags::SELECTANY)),
        Honoured "lets the linker keep any one of several definitions", "emission/selectany.c";
    "constructor" ("[priority]") on FUNCTION DEFINITION => Handle(symbols::constructor),
        Honoured "runs it at start-up; its priority is `priority`", "emission/constructor-priority.c";
    "destructor" ("[priority]") on FUNCTION DEFINITION => Handle(symbols::destructor),
        Honoured "runs it at exit; its priority is `priority`", "emission/constructor-priority.c";

    // Entry and exit.
    "naked" () on FUNCTION DEFINITION; not with INTERRUPT ALWAYS_INLINE => Set(all!(Flags: NAKED NOINLINE)),
        Honoured "emits no entry or exit code around its `asm` statements", "emission/naked-x86-64.c";
    "interrupt" ("[kind]") on FUNCTION; not with NAKED => Handle(calls::interrupt),
        Honoured "saves every register that it uses, and returns from an interrupt", "emission/interrupt-x86-64.c";
    "no_caller_saved_registers" () on FUNCTION, for X86_64 => Set(Flags::NO_CALLER_SAVED_REGISTERS),
        Honoured "saves every general register that it uses", "emission/no-caller-saved-registers.c";
    "force_align_arg_pointer" () on CALLABLE, for X86_64 => SetCall(Flags::REALIGN_STACK),
        Honoured "aligns the stack on entry, for callers that do not", "emission/force-align-arg-pointer.c";
    "patchable_function_entry" ("total[, before]") on FUNCTION DEFINITION => Handle(symbols::patchable_function_entry),
        Honoured "emits `total` no-ops at its entry, `before` of them ahead of it", "emission/patchable-entry-layout.c";
    "ms_hook_prologue" () on FUNCTION DEFINITION, for X86_64 => Set(Flags::MS_HOOK_PROLOGUE),
        Honoured "starts it with an 8-byte no-op, and leaves 32 bytes ahead of it, for a hook", "emission/ms-hook-prologue.c";
    "zero_call_used_regs" ("choice") on FUNCTION DEFINITION => Handle(hardening::zero_call_used_regs),
        Honoured "clears scratch registers before it returns", "emission/zero-call-used-regs.c";
    "indirect_branch" ("choice") on FUNCTION DEFINITION, for X86_64 => Handle(hardening::indirect_branch),
        Honoured "makes its indirect calls and jumps through a retpoline", "emission/retpolines.c";
    "function_return" ("choice") on FUNCTION DEFINITION, for X86_64 => Handle(hardening::function_return),
        Honoured "returns through a retpoline", "emission/retpolines.c";
    "stack_protect" () on FUNCTION DEFINITION; not with NO_STACK_PROTECTOR => Set(Flags::STACK_PROTECT),
        Honoured "gives it a canary under any `-fstack-protector` flag", "emission/stack-protect.c";
    "no_stack_protector" () on FUNCTION DEFINITION; not with STACK_PROTECT => Set(Flags::NO_STACK_PROTECTOR),
        Honoured "never gives it a canary", "emission/no-stack-protector.c";
    "no_instrument_function" () on FUNCTION => Set(Flags::NO_INSTRUMENT_FUNCTION),
        Honoured "exempts it from `-finstrument-functions`", "emission/no-instrument-function.c";
    "nocf_check" () on CALLABLE, for X86_64 => SetCall(Flags::NOCF_CHECK),
        Honoured "gives it no landing pad under `-fcf-protection`, and exempts calls through such a pointer", "emission/landing-pads.c";
    "indirect_return" () on CALLABLE, for X86_64 => SetCall(Flags::INDIRECT_RETURN),
        Honoured "puts a landing pad after each call of it under `-fcf-protection`", "emission/landing-pads.c";
    "cf_check" () on FUNCTION, for X86_64 => Accept,
        Honoured "needs nothing done: `-fcf-protection` gives every function a landing pad", "attributes/accepted.c";

    // Calls.
    "long_call longcall" () on CALLABLE; not with SHORT_CALL => SetCall(Flags::LONG_CALL),
        Honoured "calls it through a register that holds its whole address", "emission/long-call-reaches-far.c";
    "short_call shortcall" () on CALLABLE; not with LONG_CALL => SetCall(Flags::SHORT_CALL),
        Honoured "calls it directly, even under `-mlong-calls`", "emission/long-call-and-short-call.c";
    "ms_abi" () on CALLABLE, for X86_64
        => Handle(|parser, it, _| calls::platform_convention(parser, it, Convention::Microsoft)),
        Honoured "uses the calling convention of 64-bit Windows", "emission/ms-abi-and-sysv-abi.c";
    "sysv_abi" () on CALLABLE, for X86_64
        => Handle(|parser, it, _| calls::platform_convention(parser, it, Convention::SystemV)),
        Honoured "uses the System V calling convention", "emission/ms-abi-and-sysv-abi.c";
    "cdecl" () on CALLABLE => Handle(calls::cdecl),
        Honoured "under `-mlegacy-callconv`, passes the arguments on the stack, and the caller pops them",
        "emission/legacy-cdecl.c";
    "stdcall" () on CALLABLE => Handle(calls::stdcall),
        Honoured "under `-mlegacy-callconv`, passes the arguments on the stack, and the callee pops them",
        "emission/legacy-stdcall.c";
    "regparm" ("count") on CALLABLE => Handle(calls::regparm),
        Honoured "under `-mlegacy-callconv`, passes `count` integer arguments in registers",
        "emission/legacy-regparm.c";

    // Processor features.
    "target" ("features...") on FUNCTION => Handle(symbols::target),
        Honoured "compiles it for `features`", "emission/target-x86-64.c";
    "target_clones" ("targets...") on FUNCTION DEFINITION, for X86_64 => Handle(symbols::target_clones),
        Honoured "compiles it for each of `targets`, and picks one at load time", "emission/target-clones.c";
    "simd" ("[branch]") on FUNCTION DEFINITION => Handle(symbols::simd),
        Honoured "gives a definition the variants of the vector ABI", "emission/simd-variants.c";

    // Inlining and optimisation.
    "always_inline" () on FUNCTION; not with NOINLINE => Set(Flags::ALWAYS_INLINE),
        Honoured "inlines every call, at every level", "semantics/always-inline.c";
    "noinline" () on FUNCTION; not with ALWAYS_INLINE => Set(Flags::NOINLINE),
        Honoured "never inlines it", "semantics/noinline.c";
    "noclone" () on FUNCTION => Set(Flags::NOCLONE),
        Honoured "never makes a specialised copy of it", "optimiser/restraining-attributes.c";
    "noipa" () on FUNCTION; not with ALWAYS_INLINE => Set(all!(Flags: NOIPA NOINLINE NOCLONE)),
        Honoured "lets its callers assume nothing from its body", "semantics/noipa.c";
    "flatten" () on FUNCTION DEFINITION => Set(Flags::FLATTEN),
        Honoured "inlines every call in it", "semantics/flatten.c";
    "gnu_inline" () on FUNCTION => Set(Flags::GNU_INLINE),
        Honoured "gives `inline` its meaning from GNU C89", "semantics/gnu-inline.c";
    "artificial" () on FUNCTION => Set(Flags::ARTIFICIAL),
        Honoured "attributes its inlined code to the caller's line", "optimiser/artificial.c";
    "optimize" ("options...") on FUNCTION DEFINITION => Handle(symbols::optimize),
        Honoured "compiles it with `options`", "semantics/optimize.c";
    "const" () on FUNCTION CALLABLE; not with PURE NORETURN MALLOC => Set(Flags::CONST),
        Honoured "lets calls be merged, hoisted and dropped: the result depends on the arguments alone",
        "semantics/const-function.c";
    "pure" () on FUNCTION; not with CONST NORETURN MALLOC => Set(Flags::PURE),
        Honoured "lets calls be merged and dropped: it writes no memory", "semantics/pure-function.c";
    "noreturn volatile _Noreturn" () on FUNCTION CALLABLE; not with RETURNS_TWICE CONST PURE MALLOC WARN_UNUSED_RESULT
        => Set(Flags::NORETURN),
        Honoured "drops the code after each call", "semantics/noreturn.c";
    "nothrow" () on FUNCTION => Set(Flags::NOTHROW),
        Honoured "needs no cleanups for unwinding around its calls", "optimiser/effect-attributes.c";
    "leaf" () on FUNCTION => Set(Flags::LEAF),
        Honoured "assumes that it never calls back into this file", "optimiser/effect-attributes.c";
    "returns_twice" () on FUNCTION; not with NORETURN => Set(Flags::RETURNS_TWICE),
        Honoured "keeps its callers' variables safe for a second return", "semantics/returns-twice.c";
    "malloc" ("[deallocator, position]") on FUNCTION; not with CONST PURE NORETURN => Handle(calls::malloc),
        Honoured "assumes that its result aliases nothing else", "semantics/malloc-and-alloc-size.c";
    "alloc_size" ("size[, count]") on CALLABLE; not with CONST PURE NORETURN => Handle(calls::alloc_size),
        Honoured "tells `__builtin_object_size` that argument `size` gives the size of the result",
        "semantics/malloc-and-alloc-size.c";
    "alloc_align" ("position") on CALLABLE; not with CONST PURE NORETURN => Handle(calls::alloc_align),
        Honoured "assumes that argument `position` gives the alignment of the result",
        "optimiser/pointer-attributes.c";
    "assume_aligned" ("alignment[, offset]") on CALLABLE => Handle(calls::assume_aligned),
        Honoured "assumes that the result is aligned to `alignment` bytes", "optimiser/pointer-attributes.c";
    "nonnull" ("[positions...]") on CALLABLE => Handle(calls::nonnull),
        Honoured "warns of null pointer arguments, and assumes that there are none", "diagnostics/nonnull.c";
    "returns_nonnull" () on CALLABLE => Handle(calls::returns_nonnull),
        Honoured "assumes that the result is not null", "semantics/nonnull-optimisation.c";

    // Types and variables.
    "packed" () on RECORD ENUM FIELD => Trait(RecordTraits::PACKED),
        Honoured "leaves no padding, or makes an enumeration as small as it can be", "semantics/packed.c";
    "mode" ("MODE") on STATIC AUTOMATIC PARAMETER FIELD TYPEDEF TYPE ENUM => Handle(types::mode),
        Honoured "gives the type the machine mode `MODE`", "semantics/mode.c";
    "vector_size" ("bytes") on FUNCTION STATIC AUTOMATIC PARAMETER FIELD TYPEDEF TYPE => Handle(types::vector_size),
        Honoured "makes the type a vector of `bytes` bytes", "semantics/vector-size.c";
    "may_alias" () on STATIC AUTOMATIC PARAMETER FIELD TYPEDEF TYPE RECORD ENUM => Handle(types::may_alias),
        Honoured "lets accesses through the type touch any object", "semantics/may-alias.c";
    "transparent_union" () on PARAMETER TYPEDEF RECORD => Handle(types::transparent_union),
        Honoured "accepts any member's type as an argument, and passes it as the first member",
        "semantics/transparent-union.c";
    "scalar_storage_order" ("order") on TYPEDEF RECORD => Handle(types::scalar_storage_order),
        Honoured "stores the scalar members in `order` order", "language/bit-fields.c";
    "ms_struct" () on RECORD => Handle(|_, it, _| types::bit_field_layout(it, true)),
        Honoured "lays bit-fields out as Microsoft's compiler does", "attributes/accepted.c";
    "gcc_struct" () on RECORD => Handle(|_, it, _| types::bit_field_layout(it, false)),
        Honoured "lays bit-fields out by the System V rules", "attributes/accepted.c";
    "cleanup" ("FUNCTION") on AUTOMATIC => Handle(types::cleanup),
        Honoured "calls `FUNCTION` with its address on every way out of its scope", "semantics/cleanup.c";
    "uninitialized" () on AUTOMATIC => Set(Flags::UNINITIALIZED),
        Honoured "exempts it from `-ftrivial-auto-var-init`", "attributes/uninitialized.c";
    "copy" ("source") on FUNCTION STATIC AUTOMATIC FIELD TYPEDEF RECORD => Handle(types::copy),
        Honoured "takes the attributes of `source`, but not those of linkage, inlining, deprecation or start-up", "attributes/accepted.c";

    // Checks.
    "format" ("LANGUAGE, string, first") on CALLABLE => Handle(calls::format),
        Checked "checks each call against the `LANGUAGE` format in argument `string`", "diagnostics/format-arg.c";
    "format_arg" ("position") on CALLABLE => Handle(calls::format_arg),
        Checked "checks the format in argument `position` in place of the result", "diagnostics/format-arg.c";
    "sentinel" ("[position]") on CALLABLE => Handle(calls::sentinel),
        Checked "checks that a null pointer ends the arguments", "diagnostics/sentinel.c";
    "deprecated" ("[message]") on DECLARATIONS => Handle(|parser, it, given| types::notice(parser, it, given, false)),
        Checked "warns at each use", "diagnostics/deprecated.c";
    "unavailable" ("[message]") on DECLARATIONS => Handle(|parser, it, given| types::notice(parser, it, given, true)),
        Checked "makes each use an error", "diagnostics/unavailable.c";
    "error" ("message") on FUNCTION => Handle(symbols::error),
        Checked "makes a call that is left in the code an error", "semantics/error-and-warning.c";
    "warning" ("message") on FUNCTION => Handle(symbols::warning),
        Checked "warns of a call that is left in the code", "semantics/error-and-warning.c";
    "unused maybe_unused" () on DECLARATIONS LABEL => Handle(types::unused),
        Checked "silences the warning that it is not used", "diagnostics/unused.c";
    "warn_unused_result" () on CALLABLE; not with NORETURN => SetCall(Flags::WARN_UNUSED_RESULT),
        Checked "warns when the result is dropped, even by a cast to `void`", "diagnostics/warn-unused-result.c";
    "nodiscard" ("[reason]") on FUNCTION RECORD ENUM => Handle(types::nodiscard),
        Checked "warns when the result is dropped without a cast to `void`", "diagnostics/warn-unused-result.c";
    "fallthrough" () on NULL_STATEMENT LABEL => Handle(types::fallthrough),
        Checked "silences `-Wimplicit-fallthrough`", "diagnostics/fallthrough.c";
    "designated_init" () on RECORD => Handle(types::designated_init),
        Checked "warns when a member is initialised by position", "attributes/accepted.c";
    "warn_if_not_aligned" ("bytes") on FIELD TYPEDEF RECORD => Handle(types::warn_if_not_aligned),
        Checked "warns of a member that is not aligned to `bytes` bytes", "messages/attribute-misuse.c";
    "noescape" () on PARAMETER => Handle(types::noescape),
        Checked "lets `-Wattribute-contract` check that the pointer is not stored", "messages/contracts.c";

    // What forbids something that is never done, or feeds a warning that does not exist.
    "no_sanitize" ("checks...") on FUNCTION STATIC => Accept,
        Honoured "needs nothing done: no sanitizer instruments the code", "diagnostics/correct-code-is-quiet.c";
    "no_sanitize_address no_address_safety_analysis no_sanitize_thread no_sanitize_undefined no_sanitize_coverage"
        () on FUNCTION => Accept,
        Honoured "needs nothing done: no sanitizer instruments the code", "diagnostics/correct-code-is-quiet.c";
    "no_profile_instrument_function" () on FUNCTION => Accept,
        Honoured "needs nothing done: no profiler instruments the code", "diagnostics/correct-code-is-quiet.c";
    "no_split_stack no_stack_limit" () on FUNCTION => Accept,
        Honoured "needs nothing done: the stack is never split or checked against a limit",
        "diagnostics/correct-code-is-quiet.c";
    "no_icf" () on FUNCTION STATIC => Accept,
        Honoured "needs nothing done: identical code is never folded", "attributes/accepted.c";
    "access" ("MODE, pointer[, size]") on CALLABLE => Handle(calls::access),
        Ignored "it feeds GCC's warnings about buffer sizes, which do not exist here", "attributes/accepted.c";
    "nonstring" () on STATIC AUTOMATIC PARAMETER FIELD => Accept,
        Ignored "it feeds GCC's warnings about string functions, which do not exist here", "attributes/accepted.c";
    "tainted_args" () on FUNCTION FIELD => Accept,
        Ignored "it feeds GCC's static analyser, which does not exist here", "attributes/accepted.c";

    // What draws a warning.
    "fentry_name fentry_section nodirect_extern_access aarch64_vector_pcs arm_sve_vector_bits"
        () on => Refuse,
        Ignored "it is not implemented", "attributes/refused.c";
    "fastcall thiscall sseregparm callee_pop_aggregate_return" ("[number]") on CALLABLE
        => Handle(calls::uncovered),
        Ignored "it is an i386 convention, which -mlegacy-callconv does not cover", "attributes/refused.c";
    "bnd_legacy bnd_instrument bnd_variable_size" () on => Refuse,
        Ignored "it served Intel MPX, and left GCC in version 9", "attributes/refused.c";
    "no_check_memory_usage" () on => Refuse,
        Ignored "it served -fcheck-memory-usage, and left GCC in version 3.1", "attributes/refused.c";
    "eightbit_data tiny_data saveall monitor" () on => Refuse,
        Ignored "it belongs to the H8/300", "attributes/refused.c";
    "function_vector" () on => Refuse,
        Ignored "it belongs to the H8/300, M32C and SH-2A", "attributes/refused.c";
    "signal OS_main OS_task progmem io io_low absdata no_gccisr" () on => Refuse,
        Ignored "it belongs to the AVR", "attributes/refused.c";
    "model" () on => Refuse,
        Ignored "it belongs to the M32R/D and IA-64", "attributes/refused.c";
    "exception exception_handler nmi_handler nesting kspisusp l1_text l1_data l2" () on => Refuse,
        Ignored "it belongs to the Blackfin and NDS32", "attributes/refused.c";
    "far near" () on => Refuse,
        Ignored "it belongs to MIPS, the 68HC11 and the RL78; for distant code use `long_call`", "attributes/refused.c";
    "interrupt_handler interrupt_thread" () on => Refuse,
        Ignored "it belongs to the m68k, H8/300, SH, V850 and Blackfin; here use `interrupt`", "attributes/refused.c";
    "isr pcs cmse_nonsecure_call cmse_nonsecure_entry" () on => Refuse,
        Ignored "it belongs to 32-bit Arm", "attributes/refused.c";
    "mips16 nomips16 micromips nomicromips nocompression use_shadow_register_set keep_interrupts_masked \
     use_debug_exception_return" () on => Refuse,
        Ignored "it belongs to MIPS", "attributes/refused.c";
    "sp_switch trap_exit resbank renesas trapa_handler nosave_low_regs" () on => Refuse,
        Ignored "it belongs to the SH", "attributes/refused.c";
    "critical reentrant wakeup lower upper either" () on => Refuse,
        Ignored "it belongs to the MSP430", "attributes/refused.c";
    "altivec" () on => Refuse,
        Ignored "it belongs to PowerPC", "attributes/refused.c";
    "sda tda zda" () on => Refuse,
        Ignored "it belongs to the V850", "attributes/refused.c";
    "fast_interrupt bank_switch vector" () on => Refuse,
        Ignored "it belongs to the M32C and RX", "attributes/refused.c";
    "hotpatch" () on => Refuse,
        Ignored "it belongs to the S/390; here use `patchable_function_entry`", "attributes/refused.c";
    "init_priority abi_tag warn_unused" () on => Refuse,
        Ignored "it belongs to C++", "attributes/refused.c";
    "availability swift_name objc_bridge enum_extensibility flag_enum not_tail_called disable_tail_calls \
     overloadable" () on => Refuse,
        Ignored "it belongs to Clang", "attributes/refused.c";
};
