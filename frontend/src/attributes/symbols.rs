//! The handlers of the attributes that place, link and compile a function or a static object.

use super::apply::{Outcome, Refusal, ignored, invalid};
use super::{Argument, Flags, Link, LinkKind, Optimize, PatchArea, Priority, Subject, Subjects, TlsModel};
use crate::builtins::cpu_feature_bit;
use crate::options::Visibility;
use crate::parse::Parser;
use crate::target::{Arch, Features, Os};
use crate::tree::Linkage;

fn is_external(parser: &Parser, subject: &Subject) -> bool {
    subject.symbol.is_some_and(|id| parser.unit[id].linkage == Linkage::External)
}

pub(super) fn section(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let name = parser.name_argument(arguments[0])?;
    let parts: Vec<_> = parser.text(name).split(',').map(str::trim).take(2).collect();
    if subject.symbol.is_none() {
        return invalid("needs a function or an object of static storage");
    } else if parser.types().target.is_darwin()
        && (parts.len() < 2 || parts.iter().any(|it| !(1..=16).contains(&it.len())))
    {
        return invalid("needs \"segment,section\" on Mach-O, each of 1 to 16 characters");
    }
    // GCC pastes the name into a directive, so programs add their own flags and comment out the compiler's.
    if parser.text(name).trim_end().ends_with('#') || parser.text(name).trim_end().ends_with("//") {
        warn!(
            parser,
            Attributes, subject.span, "all of the text is the section's name; none of it reaches an assembler"
        );
    }
    if subject.attributes.has(Flags::NOINIT | Flags::PERSISTENT) {
        return ignored("'noinit' or 'persistent' has chosen the section");
    }
    match *subject.attributes.section.get_or_insert(name) {
        earlier if earlier == name => Ok(()),
        earlier if subject.inherits_section => {
            ignored(format!("an earlier declaration chose {}", parser.quote(earlier)))
        }
        earlier => invalid(format!("conflicts with the earlier section {}", parser.quote(earlier))),
    }
}

/// `noinit` and `persistent`.
pub(super) fn fixed_section(parser: &mut Parser, subject: &mut Subject, name: &str, flag: Flags) -> Outcome {
    let name = parser.intern(name);
    if *subject.attributes.section.get_or_insert(name) != name {
        return ignored("the variable already has a section");
    }
    subject.attributes.flags |= flag;
    Ok(())
}

pub(super) fn weak(parser: &mut Parser, subject: &mut Subject, _: &[Argument]) -> Outcome {
    if !is_external(parser, subject) {
        return invalid("needs a name with external linkage");
    }
    subject.attributes.flags |= Flags::WEAK;
    Ok(())
}

/// Sets a flag that means something only to a name that other files can see.
pub(super) fn external(parser: &mut Parser, subject: &mut Subject, flag: Flags) -> Outcome {
    if subject.symbol.is_none() {
        return Err(Refusal::Quiet("it has no effect on a type".to_owned()));
    } else if !is_external(parser, subject) {
        return ignored("the name does not have external linkage");
    }
    subject.attributes.flags |= flag;
    if subject.attributes.has(Flags::DLLEXPORT) {
        subject.attributes.flags -= Flags::DLLIMPORT;
    }
    Ok(())
}

/// `alias`, `weakref` and `ifunc`. `weakref` may leave its target to an `alias`, before it or after.
pub(super) fn link(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument], mut kind: LinkKind) -> Outcome {
    let mut target = arguments.first().map(|&argument| parser.name_argument(argument)).transpose()?;
    let target_os = parser.types().target.os;
    if kind == LinkKind::WeakRef && is_external(parser, subject) {
        return invalid("needs a 'static' declaration");
    } else if kind == LinkKind::Ifunc && target_os != Os::Linux {
        return invalid("needs the dynamic linker of glibc, which this target does not have");
    }
    if let Some(earlier) = subject.link {
        if earlier.target.is_some() == target.is_some() || kind == LinkKind::Ifunc || earlier.kind == LinkKind::Ifunc {
            return invalid("conflicts with the target that the name already has");
        }
        (kind, target) = (LinkKind::WeakRef, target.or(earlier.target));
    }
    subject.link = Some(Link { kind, target, span: subject.span });
    Ok(())
}

pub(crate) fn visibility_named(name: &str) -> Option<Visibility> {
    match name {
        "default" => Some(Visibility::Default),
        "protected" => Some(Visibility::Protected),
        "hidden" => Some(Visibility::Hidden),
        "internal" => Some(Visibility::Internal),
        _ => None,
    }
}

pub(super) fn visibility(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let Some(visibility) = visibility_named(&parser.text_argument(arguments[0])?) else {
        return invalid("needs \"default\", \"protected\", \"hidden\" or \"internal\"");
    };
    let target = parser.types().target;
    if !is_external(parser, subject) {
        ignored("the name does not have external linkage")
    } else if target.is_windows() && visibility != Visibility::Default {
        ignored("COFF has no visibility; a DLL exports what is marked 'dllexport'")
    } else if target.is_darwin() && visibility == Visibility::Protected {
        ignored("Mach-O has no protected visibility")
    } else if *subject.attributes.visibility.get_or_insert(visibility) != visibility {
        ignored("the name already has another visibility")
    } else {
        Ok(())
    }
}

pub(super) fn symver(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    for &argument in arguments {
        let name = parser.name_argument(argument)?;
        let version = parser.text(name).to_owned();
        if !(1..=2).contains(&version.matches('@').count()) || !is_external(parser, subject) {
            return invalid("needs \"name@version\" or \"name@@version\", on a name with external linkage");
        }
        subject.attributes.rare_mut().symvers.insert(version);
    }
    Ok(())
}

pub(super) fn tls_model(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let model = match parser.text_argument(arguments[0])?.as_str() {
        _ if !subject.is_thread_local => return ignored("the variable is not thread-local"),
        "global-dynamic" => TlsModel::GlobalDynamic,
        "local-dynamic" => TlsModel::LocalDynamic,
        "initial-exec" => TlsModel::InitialExec,
        "local-exec" => TlsModel::LocalExec,
        _ => return invalid("needs \"global-dynamic\", \"local-dynamic\", \"initial-exec\" or \"local-exec\""),
    };
    subject.attributes.rare_mut().tls_model = Some(model);
    Ok(())
}

fn priority(parser: &mut Parser, subject: &Subject, arguments: &[Argument]) -> Result<Priority, Refusal> {
    let priority = arguments.first().map(|&argument| parser.bounded_argument(argument, u16::MAX.into())).transpose()?;
    if priority.is_some_and(|priority| priority <= 100) {
        warn!(parser, PrioCtorDtor, subject.span, "priorities up to 100 are kept for the C library and the compiler");
    }
    Ok(priority.map(|priority| priority as u16).filter(|&priority| priority != u16::MAX))
}

pub(super) fn constructor(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let priority = priority(parser, subject, arguments)?;
    let slot = &mut subject.attributes.rare_mut().constructor;
    *slot = Some(priority.or(slot.flatten()));
    Ok(())
}

pub(super) fn destructor(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let priority = priority(parser, subject, arguments)?;
    let slot = &mut subject.attributes.rare_mut().destructor;
    *slot = Some(priority.or(slot.flatten()));
    Ok(())
}

pub(super) fn patchable_function_entry(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let total = parser.bounded_argument(arguments[0], u16::MAX.into())?;
    let before_entry = arguments.get(1).map_or(Ok(0), |&argument| parser.bounded_argument(argument, total))?;
    subject.attributes.rare_mut().patch_area = Some(PatchArea { total, before_entry });
    Ok(())
}

pub(super) fn error(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    subject.attributes.rare_mut().error = Some(parser.text_argument(arguments[0])?);
    Ok(())
}

pub(super) fn warning(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    subject.attributes.rare_mut().warning = Some(parser.text_argument(arguments[0])?);
    Ok(())
}

pub(super) fn simd(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    subject.attributes.flags |= match arguments.first().map(|&it| parser.text_argument(it)).transpose()?.as_deref() {
        None => Flags::SIMD_MASKED | Flags::SIMD_UNMASKED,
        Some("inbranch") => Flags::SIMD_MASKED,
        Some("notinbranch") => Flags::SIMD_UNMASKED,
        Some(_) => return invalid("needs \"inbranch\" or \"notinbranch\""),
    };
    Ok(())
}

pub(super) fn used(_: &mut Parser, subject: &mut Subject, _: &[Argument]) -> Outcome {
    subject.attributes.flags |= if subject.kind == Subjects::TYPEDEF { Flags::UNUSED } else { Flags::USED };
    Ok(())
}

impl Optimize {
    /// Applies a comma-separated list of levels and `-f` options.
    pub(crate) fn change(&mut self, list: &str) -> Result<(), String> {
        list.split(',').map(str::trim).try_for_each(|option| {
            let name = option.strip_prefix("-f").or_else(|| option.strip_prefix('-')).unwrap_or(option);
            let level = name.strip_prefix('O').or(name.starts_with(|it: char| it.is_ascii_digit()).then_some(name));
            match level {
                Some(level) => {
                    self.change_level(level).ok_or_else(|| format!("'{option}' is not a level of optimisation"))
                }
                None => self.change_option(name).ok_or_else(|| format!("'{option}' cannot be set for one function")),
            }
        })
    }

    fn change_level(&mut self, level: &str) -> Option<()> {
        self.small = matches!(level, "s" | "z");
        self.level = Some(match level {
            "" | "g" => 1,
            "s" | "z" => 2,
            "fast" => 3,
            _ => level.parse::<u32>().ok()?.min(3) as u8,
        });
        Some(())
    }

    fn change_option(&mut self, option: &str) -> Option<()> {
        let (is_on, name) = option.strip_prefix("no-").map_or((true, option), |name| (false, name));
        match name {
            "wrapv" => self.wrapv = Some(is_on),
            "strict-overflow" => self.wrapv = Some(!is_on),
            "strict-aliasing" => self.strict_aliasing = Some(is_on),
            "inline" | "inline-functions" => self.inline = Some(is_on),
            "unroll-loops" | "unroll-all-loops" => self.unroll_loops = Some(is_on),
            "omit-frame-pointer" => self.omit_frame_pointer = Some(is_on),
            "optimize-sibling-calls" => self.sibling_calls = Some(is_on),
            "delete-null-pointer-checks" => self.delete_null_pointer_checks = Some(is_on),
            "stack-protector" if !is_on => self.no_stack_protector = true,
            // These would add checks that are not there; any other names a pass of GCC's, and changes no meaning.
            "trapv" | "stack-protector" | "stack-protector-all" | "stack-protector-strong" if is_on => return None,
            _ => {}
        }
        Some(())
    }
}

pub(super) fn optimize(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    for &argument in arguments {
        let list = parser
            .integer_argument(argument)
            .map(|level| level.to_string())
            .or_else(|_| parser.text_argument(argument))?;
        subject.attributes.rare_mut().optimize.change(&list).or_else(ignored)?;
    }
    Ok(())
}

impl Parser<'_> {
    /// The features after a list such as `"arch=haswell,no-avx2"` or `"+lse+nocrc"`.
    pub fn changed_features(&self, features: Option<Features>, list: &str) -> Result<Features, String> {
        let target = self.types().target;
        list.split(',').map(str::trim).try_fold(features.unwrap_or(target.features), |features, entry| {
            let changed = match entry.split_once('=') {
                Some(("arch" | "cpu", processor)) => Features::of_processor(target.arch, processor),
                Some(("tune" | "fpmath" | "prefer-vector-width" | "branch-protection", _)) => Some(features),
                Some(_) => None,
                None if target.arch == Arch::Aarch64 && entry.starts_with('+') => {
                    entry[1..].split('+').try_fold(features, |features, change| features.changed(target.arch, change))
                }
                None => {
                    features.changed(target.arch, entry).or_else(|| is_inert(target.arch, entry).then_some(features))
                }
            };
            changed.ok_or_else(|| format!("the target '{entry}' is not known"))
        })
    }
}

/// Whether an entry of `target` is valid, but names nothing that the code generator would use.
fn is_inert(arch: Arch, entry: &str) -> bool {
    let name = entry.strip_prefix("no-").unwrap_or(entry);
    let is_among = |list: &str| list.split(' ').any(|known| known == name);
    is_among("default general-regs-only omit-leaf-frame-pointer")
        || match arch {
            Arch::X86_64 => {
                is_among("crc32 fxsr sahf mwait 3dnowa recip inline-all-stringops") || cpu_feature_bit(name).is_some()
            }
            Arch::Aarch64 => is_among("outline-atomics") || entry == "no-strict-align",
        }
}

pub(super) fn target(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    for &argument in arguments {
        let list = parser.text_argument(argument)?;
        let features = parser.changed_features(subject.attributes.rare().target, &list);
        subject.attributes.rare_mut().target = Some(features.or_else(|problem| invalid(format!("fails: {problem}")))?);
    }
    Ok(())
}

pub(super) fn target_clones(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let lists =
        arguments.iter().map(|&argument| parser.text_argument(argument)).collect::<Result<Vec<_>, _>>()?.join(",");
    let (defaults, names): (Vec<_>, Vec<_>) = lists.split(',').map(str::trim).partition(|&name| name == "default");
    if parser.types().target.os != Os::Linux {
        return invalid("needs the dynamic linker of glibc, which this target does not have");
    } else if defaults.len() != 1 {
        return invalid("needs \"default\" once among its targets");
    } else if names.is_empty() {
        return ignored("it names only the default");
    }
    let clone =
        |name: &str| parser.changed_features(Some(Features::empty()), name).map(|features| (name.to_owned(), features));
    let mut clones = names
        .into_iter()
        .map(clone)
        .collect::<Result<Vec<_>, _>>()
        .or_else(|problem| invalid(format!("fails: {problem}")))?;
    clones.sort_by_key(|(_, features)| std::cmp::Reverse((features.bits().count_ones(), features.bits())));
    subject.attributes.rare_mut().target_clones = clones;
    subject.attributes.flags |= Flags::NOINLINE;
    Ok(())
}
