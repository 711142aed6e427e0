//! The one table of options. It gives their parsing, `--help` and the manual page.

use attrcc_frontend::attributes::ForeignAttributes;
use attrcc_frontend::options::{StackProtector, Visibility};
use attrcc_frontend::preprocess::MacroCommand;
use attrcc_frontend::target::Arch;
use attrcc_targets::TlsModel;

use super::row::{Effect, Row, check, ignored, refused, set};
use super::{Product, Question, Stage, effects, unused};
use crate::process::joined;
use crate::report::Format;

pub const TUNING: &str = "Tuning, which is accepted and changes nothing";

pub const SECTIONS: &[(&str, &[Row])] = &[
    ("Stages and files", STAGES),
    ("Target", TARGET),
    ("Preprocessor", PREPROCESSOR),
    ("Language", LANGUAGE),
    ("Diagnostics", DIAGNOSTICS),
    ("Optimisation and debugging", OPTIMISATION),
    ("Code", CODE),
    ("Linking", LINKING),
    ("Questions", QUESTIONS),
    ("Refused", REFUSED),
    (TUNING, unused::TUNING),
];

const STAGES: &[Row] = &[
    set("-o{FILE} --output=<FILE> --output(FILE)", "Write the output to FILE; - is standard output.", |c, it| {
        c.output = Some(it.path())
    }),
    set("-c", "Make an object of each source, and do not link.", |c, _| c.stop_after(Stage::Assemble)),
    set("-S", "Make assembly text.", |c, _| c.stop_after(Stage::Compile)),
    set("-E", "Only preprocess.", |c, _| c.stop_after(Stage::Preprocess)),
    set("-fsyntax-only", "Only check the source.", |c, _| c.stop_after(Stage::Check)),
    set("--emit-clif", "Print the Cranelift IR of each function.", |c, _| c.stop_after(Stage::Clif)),
    set("--run", "Build the program and run it, with the arguments after --.", |c, _| c.runs = true),
    check(
        "-x{LANGUAGE}",
        "Read the files after it as c, cpp-output, assembler or assembler-with-cpp.",
        effects::language,
    ),
    set("-save-temps --save-temps -save-temps=<WHERE>", "Keep the .i, .s and .o files, in this folder.", |c, _| {
        c.save_temps = true
    }),
    set("-fintegrated-as!", "With no-, always use the system assembler.", |c, it| c.integrated_assembler = it.is_on),
    set("-Wa,<LIST>", "Pass arguments to the assembler.", |c, it| c.assembler_arguments.extend(it.list())),
    set("-Xassembler(ARGUMENT)", "Pass one argument to it.", |c, it| c.assembler_arguments.push(it.owned())),
    check("--threads=<N>", "Use at most N threads.", |c, it| it.number().map(|count| c.threads = Some(count))),
    set("-ftime-report", "Print the time and memory of each stage.", |c, _| c.time_report = true),
    set("-v --verbose", "Print the target, the search path and each command.", |c, _| c.verbose = true),
    set("-###", "Print the commands, and do nothing.", |c, _| c.dry_run = true),
    ignored(
        "-pipe --pipe -no-canonical-prefixes -fcanonical-system-headers! -no-integrated-cpp -pass-exit-codes -Qn -Qy \
         -nostdinc++ -static-libstdc++",
        "Accepted; there is nothing for them to change.",
    ),
];

const TARGET: &[Row] = &[
    Row {
        names: "--target=<TRIPLE> --target(TRIPLE) -target(TRIPLE)",
        help: "Compile for TRIPLE.",
        effect: Effect::Target,
    },
    Row { names: "-arch(ARCH)", help: "Compile for macOS on arm64 or x86_64.", effect: Effect::Target },
    set("--sysroot=<DIR> --sysroot(DIR) -isysroot{DIR}", "Find headers and libraries under DIR.", |c, it| {
        c.sysroot = Some(it.path());
    }),
    set("-B{DIR}", "Look in DIR first for tools and start files, and in DIR/include.", |c, it| {
        c.prefixes.push(it.path())
    }),
    check(
        "-march=<CPU> -mcpu=<CPU>",
        "Use the instructions of CPU, or of this machine for native.",
        effects::processor,
    ),
    check("-m<FEATURE>", "Use an x86 extension such as sse4.2 or avx2; or with no-, do not.", effects::feature),
    check("-mcmodel=kernel", "Allow for the top 2 GiB; the canary must then be global.", effects::kernel_model),
    set("-mgeneral-regs-only", "Leave the vector registers alone.", effects::general_registers_only),
    set("-m80387!", "Allow arithmetic on the x87 unit.", |c, it| c.code.no_x87 = !it.is_on),
    set("-mhard-float", "The same.", |c, _| c.code.no_x87 = false),
    set("-msoft-float", "Refuse it.", |c, _| c.code.no_x87 = true),
    set("-mred-zone!", "Let a leaf use the stack below its pointer.", |c, it| c.code.settings.red_zone = it.is_on),
    set("-mlong-calls!", "Make every call a long_call.", |c, it| c.code.long_calls = it.is_on),
    set("-mlegacy-callconv!", "Make cdecl, stdcall and regparm real.", |c, it| c.language.legacy_callconv = it.is_on),
    set("-mrtd!", "With -mlegacy-callconv, default to stdcall.", |c, it| c.language.rtd = it.is_on),
    check("-mregparm=<N>", "With -mlegacy-callconv, default to regparm(N).", |c, it| {
        it.choice(&[("0", 0), ("1", 1), ("2", 2), ("3", 3)]).map(|count| c.language.regparm = Some(count))
    }),
    set("-mms-bitfields!", "Lay out bit-fields as Microsoft does.", |c, it| c.language.ms_bitfields = it.is_on),
    check(
        "-mmacosx-version-min=<VERSION> -mmacos-version-min=<VERSION>",
        "Build for this macOS.",
        effects::macos_version,
    ),
];

const PREPROCESSOR: &[Row] = &[
    set("-D{NAME[=BODY]}", "Define a macro.", |c, it| c.preprocessor.commands.push(MacroCommand::Define(it.owned()))),
    set("-U{NAME}", "Remove a macro.", |c, it| c.preprocessor.commands.push(MacroCommand::Undefine(it.owned()))),
    set("-I{DIR}", "Search DIR for headers.", |c, it| c.search.user.push(it.path())),
    set("-iquote{DIR}", "Search DIR for quoted headers only.", |c, it| c.search.quote.push(it.path())),
    set("-isystem{DIR}", "Search DIR for system headers.", |c, it| c.search.system.push(it.path())),
    set("-idirafter{DIR}", "Search DIR last.", |c, it| c.search.after.push(it.path())),
    set("-nostdinc", "Search none of the usual folders.", |c, _| c.search.no_standard = true),
    set("-include{FILE} --include=<FILE> --include(FILE)", "Include FILE first.", |c, it| {
        c.preprocessor.forced_includes.push(it.path())
    }),
    set("-imacros{FILE}", "Take only the macros of FILE.", |c, it| c.preprocessor.macro_files.push(it.path())),
    set("-undef", "Predefine only the standard's macros.", |c, _| c.preprocessor.only_standard_macros = true),
    set("-fpreprocessed!", "Take C files as preprocessed already.", |c, it| c.explicit.preprocessed = it.is_on),
    set("-trigraphs", "Replace trigraphs.", |c, _| c.preprocessor.trigraphs = true),
    set("-H", "Print each header that is read, with its depth.", |c, _| c.shows_headers = true),
    set("-P", "Write no line markers.", |c, _| c.preprocessed_style.no_line_markers = true),
    set("-C -CC", "Keep comments.", |c, _| c.preprocessed_style.comments = true),
    set("-dM", "Write only the macros that are defined at the end.", |c, _| c.preprocessed_style.only_macros = true),
    set("-dD", "Keep #define and #undef.", |c, _| c.preprocessed_style.definitions = true),
    set("-M -MM", "Write only a rule for make; -MM leaves out system headers.", effects::dependencies),
    set("-MD -MMD", "Write such a rule as well, to a .d file.", effects::dependencies),
    set("-MF{FILE}", "Write the rule to FILE.", |c, it| c.depend.file = Some(it.path())),
    set("-MT{TARGET}", "Name the rule's target.", |c, it| c.depend.targets.push(it.owned().into_encoded_bytes())),
    set("-MQ{TARGET}", "The same, quoted for make.", |c, it| c.depend.targets.push(crate::depend::quote(&it.path()))),
    set("-MP", "Add an empty rule for each header.", |c, _| c.depend.phony_headers = true),
    set("-MG", "List a missing header, and go on.", |c, _| c.preprocessor.allow_missing_headers = true),
    check("-Wp,<LIST> -Xpreprocessor(OPTION)", "Give options of this section.", effects::preprocessor_options),
    check(
        "-ffile-prefix-map=<OLD=NEW> -fmacro-prefix-map=<OLD=NEW> -fdebug-prefix-map=<OLD=NEW>",
        "Rewrite paths in __FILE__, in debugging information, or in both.",
        effects::prefix_map,
    ),
    check("-finput-charset=<NAME> -fexec-charset=<NAME>", "Only UTF-8 is taken.", |_, it| {
        it.choice(&[("UTF-8 utf-8 UTF8 utf8", ())])
    }),
];

const LANGUAGE: &[Row] = &[
    check(
        "-std=<STANDARD> --std=<STANDARD> --std(STANDARD) -ansi",
        "Choose c89 to c23, or gnu89 to gnu23 (gnu17).",
        effects::standard,
    ),
    set("-ffreestanding! -fhosted!", "Assume no C library, or a whole one.", |c, it| {
        c.language.hosted = it.is_on == (it.name == "-fhosted");
    }),
    set("-fbuiltin!", "Know the functions of the C library.", |c, it| c.explicit.builtins = Some(it.is_on)),
    set("-fno-builtin-<NAME>", "Do not know this one.", |c, it| {
        c.language.disabled_builtins.push(it.text().to_owned())
    }),
    set("-fsigned-char! -funsigned-char!", "Choose the sign of char.", |c, it| {
        c.language.char_is_signed = it.is_on == (it.name == "-fsigned-char");
    }),
    set("-fsigned-bitfields! -funsigned-bitfields!", "Choose the sign of an int bit-field.", |c, it| {
        c.language.bitfields_are_signed = it.is_on == (it.name == "-fsigned-bitfields");
    }),
    set("-fshort-enums!", "Make each enum as small as it can be.", |c, it| c.language.short_enums = it.is_on),
    set("-fshort-wchar!", "Make wchar_t 16 bits.", |c, it| c.language.target.short_wchar = it.is_on),
    set("-fpack-struct!", "Pack every struct.", |c, it| c.language.pack_all = it.is_on),
    check("-fpack-struct=<N>", "Align members to at most N.", |c, it| {
        it.choice(&[("1", 1), ("2", 2), ("4", 4), ("8", 8), ("16", 16)]).map(|n| c.language.pack_struct = Some(n))
    }),
    set("-fcommon!", "Let the linker merge tentative definitions.", |c, it| c.language.common = it.is_on),
    set("-fgnu89-inline!", "Give inline its old GNU meaning.", |c, it| c.explicit.gnu89_inline = Some(it.is_on)),
    set("-fasm!", "Have the keywords asm and typeof.", |c, it| c.language.gnu_keywords = it.is_on),
    set("-fms-extensions!", "Take Microsoft's anonymous members.", |c, it| c.language.ms_extensions = it.is_on),
    set("-flax-vector-conversions!", "Convert between vectors of one size.", |c, it| {
        c.language.lax_vector_conversions = it.is_on;
    }),
    set("-fdollars-in-identifiers!", "Take $ in names.", |c, it| c.preprocessor.no_dollars = !it.is_on),
    set("-fident!", "Keep the text of #ident in an ELF object.", |c, it| c.preprocessor.no_idents = !it.is_on),
    set("-fwrapv!", "Make signed overflow wrap.", |c, it| effects::wrap(c, it.is_on)),
    set("-fstrict-overflow!", "With no-, the same.", |c, it| effects::wrap(c, !it.is_on)),
    set("-ftrapv!", "Make signed overflow abort.", effects::trap),
    set("-fexceptions!", "Run cleanups when an exception passes.", |c, it| c.language.exceptions = it.is_on),
];

const DIAGNOSTICS: &[Row] = &[
    check(
        "-W[WARNING]",
        "Turn on a warning; also as no-WARNING, error=WARNING and no-error=WARNING.",
        effects::warning,
    ),
    check("-Wno-attributes=<LIST>", "Pass over other tools' attributes, as vendor::name or vendor::.", |c, it| {
        c.language.foreign_attributes.add(it.text()).ok_or_else(|| format!("it needs {}", ForeignAttributes::FORM))
    }),
    set("-Werror!", "Make warnings errors.", |c, it| c.warnings.all_are_errors = it.is_on),
    set("-w --no-warnings", "Give no warnings.", |c, _| c.warnings.silent = true),
    set("-pedantic --pedantic -Wpedantic!", "Warn of what the standard forbids.", effects::pedantic),
    set("-pedantic-errors --pedantic-errors", "Refuse it.", effects::pedantic),
    set("-Wsystem-headers!", "Warn in system headers too.", |c, it| c.warnings.system_headers = it.is_on),
    set("-Wfatal-errors!", "Stop at the first error.", |c, it| c.warnings.max_errors = it.is_on.into()),
    check("-fmax-errors=<N>", "Stop after N errors.", |c, it| it.number().map(|count| c.warnings.max_errors = count)),
    set("-fdiagnostics-color!", "Use colour.", |c, it| c.style.colour = Some(it.is_on)),
    check("-fdiagnostics-color=<WHEN>", "Use it always, never, or on a terminal (auto).", |c, it| {
        it.choice(&[("auto", None), ("always", Some(true)), ("never", Some(false))]).map(|when| c.style.colour = when)
    }),
    check("-fdiagnostics-format=<FORMAT>", "Write text, json or sarif.", |c, it| {
        let formats =
            [("text", Format::Text), ("json json-stderr", Format::Json), ("sarif sarif-stderr", Format::Sarif)];
        it.choice(&formats).map(|format| c.style.format = format)
    }),
    set("-fdiagnostics-show-caret!", "Show the source line.", |c, it| c.style.hides_source = !it.is_on),
    set("-fdiagnostics-show-option!", "Name the option of each warning.", |c, it| c.style.hides_option = !it.is_on),
    set("-fdiagnostics-plain-output", "Show neither colour nor source.", |c, _| {
        (c.style.colour, c.style.hides_source) = (Some(false), true);
    }),
    check(
        "--explain-attributes --explain-attributes=<FORMAT>",
        "Say what each attribute did, as text or json.",
        |c, it| {
            c.language.explain_attributes = true;
            it.choice(&[("text ", false), ("json", true)]).map(|is_json| c.explanation_is_json = is_json)
        },
    ),
];

const OPTIMISATION: &[Row] = &[
    check("-O[LEVEL]", "Optimise: 0 to 3, s, z, g or fast.", effects::optimize),
    set("-finline!", "Inline functions.", |c, it| c.language.inline = it.is_on),
    set("-fstrict-aliasing!", "Assume C's rules of aliasing.", |c, it| c.explicit.strict_aliasing = Some(it.is_on)),
    set("-fdelete-null-pointer-checks!", "Trust nonnull.", |c, it| c.code.delete_null_checks = it.is_on),
    set("-foptimize-sibling-calls!", "Turn a last call into a jump.", |c, it| c.code.sibling_calls = it.is_on),
    set("-fomit-frame-pointer!", "Omit it where possible.", |c, it| c.explicit.frame_pointer = Some(!it.is_on)),
    set("-fsemantic-interposition!", "Let another module replace a function under -fPIC.", |c, it| {
        c.code.semantic_interposition = it.is_on;
    }),
    set("-fwhole-program!", "Keep only main and externally_visible names global.", |c, it| {
        c.code.whole_program = it.is_on
    }),
    set("-fkeep-inline-functions!", "Emit unused static inline functions.", |c, it| {
        c.code.keep_inline_functions = it.is_on
    }),
    set("-ftoplevel-reorder!", "Drop unused static variables when optimising.", |c, it| c.code.no_reorder = !it.is_on),
    set("-fjump-tables!", "Let a switch jump through a table.", |c, it| c.code.jump_tables = it.is_on),
    set("-ffast-math!", "Allow the next two, and define __FAST_MATH__.", effects::fast_math),
    set("-ffinite-math-only!", "Assume no NaN or infinity.", |c, it| c.explicit.finite_math = Some(it.is_on)),
    set("-fmath-errno!", "Set errno in functions such as sqrt.", |c, it| c.explicit.math_errno = Some(it.is_on)),
    set("-frounding-math!", "Allow for changes of the rounding mode.", |c, it| c.language.rounding_math = it.is_on),
    check("-g[LEVEL] -ggdb[LEVEL] -gdwarf -gdwarf-<VERSION>", "Write DWARF; level 0 writes none.", effects::debug),
    ignored(
        "-gz -gz=<TYPE> -gsplit-dwarf! -gstrict-dwarf! -grecord-gcc-switches! -gcolumn-info! -gdwarf32 -gpubnames! \
         -ggnu-pubnames -gvariable-location-views! -gstatement-frontiers! -ginline-points! -gas-loc-support! \
         --param=<SETTING> --param(SETTING)",
        "Accepted; the output is valid without them.",
    ),
];

const CODE: &[Row] = &[
    set(
        "-fPIC! -fpic! -fPIE! -fpie!",
        "Make code for a shared library, or a movable program (the default).",
        effects::relocation,
    ),
    set("-fplt!", "With no-, call other modules through the GOT.", |c, it| c.code.no_plt = !it.is_on),
    check("-fvisibility=<KIND>", "Set the default visibility.", |c, it| {
        use Visibility::*;
        let kinds = [("default", Default), ("protected", Protected), ("hidden", Hidden), ("internal", Internal)];
        it.choice(&kinds).map(|kind| c.language.visibility = kind)
    }),
    check("-ftls-model=<MODEL>", "Set the default model of thread-local storage.", |c, it| {
        use TlsModel::*;
        let dynamic = [("global-dynamic", GlobalDynamic), ("local-dynamic", LocalDynamic)];
        let fixed = [("initial-exec", InitialExec), ("local-exec", LocalExec)];
        it.choice(&[dynamic, fixed].concat()).map(|model| c.code.tls_model = model)
    }),
    set("-ffunction-sections!", "Give each function a section.", |c, it| c.code.settings.function_sections = it.is_on),
    set("-fdata-sections!", "Give each variable a section.", |c, it| c.code.settings.data_sections = it.is_on),
    set("-fzero-initialized-in-bss!", "Put zeroed variables in .bss.", |c, it| c.code.zero_in_bss = it.is_on),
    set("-falign-functions!", "Align functions as usual.", |c, _| c.code.function_align = 0),
    check("-falign-functions=<N>", "Align them to N.", |c, it| {
        effects::alignment(it).map(|n| c.code.function_align = n)
    }),
    set("-fasynchronous-unwind-tables!", "Write unwind tables.", |c, it| c.code.settings.unwind_tables = it.is_on),
    set("-funwind-tables!", "Write them even so.", |c, it| c.explicit.unwind_tables = it.is_on),
    set(
        "-fstack-protector! -fstack-protector-strong -fstack-protector-all -fstack-protector-explicit",
        "Check a canary in functions with buffers, with any array, in all, or in those marked stack_protect.",
        |c, it| {
            c.language.stack_protector = match it.name.rsplit('-').next() {
                _ if !it.is_on => StackProtector::Off,
                Some("strong") => StackProtector::Strong,
                Some("all") => StackProtector::All,
                Some("explicit") => StackProtector::Explicit,
                _ => StackProtector::Buffers,
            }
        },
    ),
    set("-fstack-clash-protection! -fstack-check!", "Touch each page of a large frame.", |c, it| {
        c.code.settings.stack_clash_protection = it.is_on;
    }),
    check("-fstack-check=<HOW>", "The same, unless HOW is no.", |c, it| {
        it.choice(&[("no", false), ("specific generic", true)])
            .map(|is_on| c.code.settings.stack_clash_protection = is_on)
    }),
    check(
        "-mstack-protector-guard=<WHERE>",
        "Take the canary from __stack_chk_guard (global), or from tls.",
        effects::stack_guard,
    ),
    set(
        "-mstackrealign! -mpreferred-stack-boundary=3 -mincoming-stack-boundary=3",
        "Align the stack on entry to each x86 function, for callers that do not.",
        |c, it| c.code.realign_stack = it.is_on && c.language.target.arch == Arch::X86_64,
    ),
    check(
        "-fcf-protection -fcf-protection=<KIND> -mbranch-protection=<KIND>",
        "Mark the targets of indirect branches, and the object; on AArch64 Linux, sign return addresses.",
        effects::control_flow,
    ),
    check(
        "-fzero-call-used-regs=<CHOICE>",
        "Clear scratch registers on return, as the attribute does.",
        effects::zeroing,
    ),
    check(
        "-mindirect-branch=<CHOICE> -mfunction-return=<CHOICE>",
        "Use retpolines: keep, thunk, thunk-inline or thunk-extern.",
        effects::thunks,
    ),
    ignored("-mindirect-branch-register!", "Accepted; a retpoline always takes a register."),
    check("-ftrivial-auto-var-init=<HOW>", "Fill locals that have no initialiser: zero or pattern.", |c, it| {
        it.choice(&[("uninitialized", None), ("zero", Some(0)), ("pattern", Some(0xfe))])
            .map(|it| c.code.auto_fill = it)
    }),
    set("-finstrument-functions!", "Call hooks at each entry and exit.", |c, it| {
        c.code.instrument_functions = it.is_on
    }),
    check(
        "-fpatchable-function-entry=<N[,M]>",
        "Put N no-ops at each entry, M of them before it.",
        effects::patch_area,
    ),
    set("-ffixed-<REGISTER>", "Have REGISTER unchanged at each call, asm and return.", |c, it| {
        c.code.settings.reserved_registers.push(it.text().to_owned())
    }),
];

const LINKING: &[Row] = &[
    set("-l{NAME}", "Link a library.", effects::library),
    set("-L{DIR}", "Search DIR for libraries.", |c, it| c.link.folders.push(it.path())),
    set("-shared --shared -dynamiclib -mdll", "Make a shared library.", |c, _| c.link.product = Product::Shared),
    set("-r", "Join the objects into one.", |c, _| c.link.product = Product::Relocatable),
    set("-static --static", "Use no shared library.", |c, _| c.link.is_static = true),
    set("-static-pie --static-pie", "The same, in a movable program.", |c, _| c.link.is_static_pie = true),
    set("-pie --pie -no-pie", "Make a movable program (the default), or a fixed one.", |c, it| {
        c.link.is_pie = it.name != "-no-pie"
    }),
    set("-static-libgcc -shared-libgcc", "Choose how libgcc is linked.", |c, it| {
        c.link.static_libgcc = Some(it.name == "-static-libgcc");
    }),
    set("-rdynamic -export-dynamic", "Export the program's symbols.", |c, _| c.link.export_dynamic = true),
    set("-pthread", "Use POSIX threads.", |c, _| {
        c.link.threads = true;
        c.define("_REENTRANT");
    }),
    set("-nostartfiles", "Link no start files.", |c, _| c.link.start_files = false),
    set("-nodefaultlibs", "Link no standard libraries.", |c, _| c.link.default_libraries = false),
    set("-nostdlib", "Link neither.", |c, _| (c.link.start_files, c.link.default_libraries) = (false, false)),
    set("-nolibc", "Link no C library.", |c, _| c.link.libc = false),
    set("-fuse-ld=<LINKER>", "Link with bfd, gold, lld or mold.", |c, it| c.link.linker = Some(it.text().to_owned())),
    set("-Wl,<LIST>", "Pass arguments to the linker.", |c, it| c.pass_to_linker(it.list())),
    set("-Xlinker(ARGUMENT)", "Pass one argument to it.", |c, it| c.pass_to_linker([it.value])),
    set("-s -n -N -t -dead_strip", "Pass this on to it.", |c, it| c.pass_to_linker([it.name])),
    set(
        "-e(SYMBOL) -u{SYMBOL} -T{SCRIPT} -z{KEYWORD} -R{DIR} -Ttext(ADDRESS) -Tdata(ADDRESS) -Tbss(ADDRESS) \
         -framework(NAME) -install_name(NAME) -undefined(TREATMENT) -current_version(VERSION) -compatibility_version(VERSION)",
        "Pass this on to it.",
        |c, it| c.pass_to_linker([it.name.as_ref(), it.value]),
    ),
    set(
        "--entry=<SYMBOL> -Ttext=<ADDRESS> -Tdata=<ADDRESS> -Tbss=<ADDRESS> -Ttext-segment=<ADDRESS>",
        "And this.",
        |c, it| {
            c.pass_to_linker([joined(it.name, it.value)]);
        },
    ),
    set("-mwindows -mconsole", "Choose the Windows subsystem.", |c, it| c.link.windowed = it.name == "-mwindows"),
    set("-municode", "Start at wmain.", |c, _| {
        c.link.unicode = true;
        c.define("UNICODE");
    }),
];

const QUESTIONS: &[Row] = &[
    set("--help", "Print this list.", |c, _| c.question = Some(Question::Help)),
    set("--manual", "Print it as a manual page.", |c, _| c.question = Some(Question::Manual)),
    set("--list-attributes", "Print the attributes, for the target.", |c, _| c.question = Some(Question::Attributes)),
    set("--version", "Print the version.", |c, _| c.question = Some(Question::Version)),
    set("-dumpversion", "Print the major version of GCC that we match.", |c, _| {
        c.question.get_or_insert(Question::MajorVersion);
    }),
    set("-dumpfullversion", "Print all of that version.", |c, _| c.question = Some(Question::FullVersion)),
    set("-dumpmachine -print-multiarch --print-multiarch", "Print the target.", |c, _| {
        c.question = Some(Question::Machine)
    }),
    set("-print-sysroot --print-sysroot", "Print the system root.", |c, _| c.question = Some(Question::Sysroot)),
    set("-print-search-dirs --print-search-dirs", "Print where libraries are sought.", |c, _| {
        c.question = Some(Question::SearchDirectories);
    }),
    set(
        "-print-file-name=[NAME] --print-file-name=[NAME] --print-file-name(NAME)",
        "Print the path of a library.",
        |c, it| {
            c.question = Some(Question::File(it.owned()));
        },
    ),
    set("-print-libgcc-file-name --print-libgcc-file-name", "Print that of libgcc.", |c, _| {
        c.question = Some(Question::File("libgcc.a".into()));
    }),
    set(
        "-print-prog-name=<NAME> --print-prog-name=<NAME> --print-prog-name(NAME)",
        "Print the path of a tool.",
        |c, it| {
            c.question = Some(Question::Program(it.owned()));
        },
    ),
    set(
        "-print-multi-directory -print-multi-os-directory -print-multi-lib \
         --print-multi-directory --print-multi-os-directory --print-multi-lib",
        "Say that there is one ABI.",
        |c, it| {
            c.question = Some(Question::Fixed(if it.name.ends_with("lib") { ".;" } else { "." }));
        },
    ),
];

const REFUSED: &[Row] = &[
    refused("-m32 -mx32 -m16 -mbig-endian -mabi=<ABI> -mcmodel=<MODEL>", "Each target has one ABI and one code model."),
    refused(
        "-fsanitize=<KIND> --coverage -fprofile-arcs! -ftest-coverage! -fprofile-generate[=DIR] -pg -p -fsplit-stack!",
        "There is no such instrumentation.",
    ),
    refused(
        "-fopenmp! -fopenacc! -fgnu-tm! -fplan9-extensions! -fnon-call-exceptions! -fsingle-precision-constant! -traditional-cpp",
        "There is no such dialect.",
    ),
    refused("-specs=<FILE> -fplugin=<FILE>", "Those work only inside GCC."),
];
