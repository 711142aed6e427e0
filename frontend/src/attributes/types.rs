//! The handlers of the attributes that shape types and variables.

use super::apply::{Outcome, Refusal, ignored, invalid};
use super::{Argument, Flags, Notice, Subject, Subjects};
use crate::check::scope::Meaning;
use crate::parse::Parser;
use crate::target::{Format, LongDouble};
use crate::tree::{ExprKind, StmtId};
use crate::types::{FloatKind, Record, RecordTraits, Signature, TypeId, TypeKind};

const MAX_VECTOR_BYTES: u64 = 1 << 12;

impl Parser<'_> {
    /// Checks an alignment against what the object format can record.
    pub fn alignment(&self, asked: i128) -> Result<u32, String> {
        let limit = match self.types().target.format() {
            Format::Elf => 1 << 28,
            Format::Coff => 1 << 13,
            Format::MachO => 1 << 15,
        };
        match u128::try_from(asked) {
            Ok(align) if align.is_power_of_two() && align <= limit => Ok(align as u32),
            Ok(align) if align.is_power_of_two() => Err(format!("the alignment {asked} is above the limit of {limit}")),
            _ => Err(format!("the alignment {asked} is not a power of two")),
        }
    }

    /// Puts `new` in place of what is innermost in a type derived by pointers, arrays and functions.
    fn with_base(&mut self, ty: TypeId, new: TypeId) -> TypeId {
        let kind = match self.types().kind(ty) {
            TypeKind::Pointer(inner) => TypeKind::Pointer(self.with_base(inner, new)),
            TypeKind::Array(inner, length) => TypeKind::Array(self.with_base(inner, new), length),
            TypeKind::Function(id) => {
                let result = self.with_base(self.types()[id].result, new);
                return self.unit.types.function(Signature { result, ..self.types()[id] });
            }
            _ => return self.replacing(ty, new),
        };
        self.unit.types.intern(kind).with(ty.qualifiers())
    }

    /// `new`, with the qualifiers and the `may_alias` of `old`.
    fn replacing(&mut self, old: TypeId, new: TypeId) -> TypeId {
        let may_alias = self.types().may_alias(old);
        self.unit.types.varied(new, |variant| variant.may_alias = may_alias).with(old.qualifiers())
    }

    fn base_of(&self, ty: TypeId) -> TypeId {
        match self.types().kind(ty) {
            TypeKind::Pointer(inner) | TypeKind::Array(inner, _) => self.base_of(inner),
            TypeKind::Function(id) => self.base_of(self.types()[id].result),
            _ => ty,
        }
    }

    fn vector_of(&mut self, lane: TypeId, bytes: u64) -> Result<TypeId, Refusal> {
        let types = self.types();
        let Some(size) = types.size(lane).filter(|_| types.is_real(lane) && !types.is_bool(lane)) else {
            return invalid(format!("cannot make a vector of {}", self.show(lane)));
        };
        if !bytes.is_multiple_of(size) || !(bytes / size).is_power_of_two() {
            return invalid(format!(
                "needs room for a power of two of {}, which {bytes} bytes is not",
                self.show(lane)
            ));
        }
        Ok(self.unit.types.intern(TypeKind::Vector(self.types().plain(lane), (bytes / size) as u32)))
    }

    /// The scalar type that a machine mode gives to a type like `like`.
    fn scalar_mode(&mut self, mode: &str, like: TypeId) -> Option<TypeId> {
        let long_double = self.types().target.long_double();
        let integer = |size| self.types().integer_of_size(size, self.types().is_signed(like));
        match mode {
            "QI" | "byte" => integer(1),
            "HI" => integer(2),
            "SI" => integer(4),
            "DI" | "word" | "pointer" | "unwind_word" | "libgcc_cmp_return" | "libgcc_shift_count" => integer(8),
            "TI" => integer(16),
            "HF" => Some(FloatKind::Float16.id()),
            "SF" => Some(TypeId::FLOAT),
            "DF" => Some(TypeId::DOUBLE),
            "XF" => (long_double == LongDouble::X87).then_some(TypeId::LONG_DOUBLE),
            "TF" => Some(if long_double == LongDouble::Quad { TypeId::LONG_DOUBLE } else { FloatKind::Float128.id() }),
            _ => {
                let real = mode
                    .strip_suffix('C')
                    .map(|it| format!("{it}F"))
                    .or_else(|| Some(mode.strip_prefix('C')?.to_owned()));
                let part = self.scalar_mode(&real.filter(|real| real.len() == 2)?, like)?;
                Some(self.unit.types.complex(part))
            }
        }
    }
}

fn alignment_argument(parser: &mut Parser, argument: Argument) -> Result<u32, Refusal> {
    match parser.integer_argument(argument)? {
        0 => ignored("0 is no alignment"),
        asked => parser.alignment(asked).or_else(|problem| invalid(format!("fails: {problem}"))),
    }
}

pub(super) fn aligned(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let align = match arguments.first() {
        _ if subject.kind == Subjects::PARAMETER => return invalid("cannot apply to a parameter"),
        Some(&argument) => alignment_argument(parser, argument)?,
        None => parser.types().target.biggest_alignment() as u32,
    };
    forget_type_alignment(parser, subject);
    subject.attributes.align = subject.attributes.align.max(Some(align));
    Ok(())
}

/// In GCC, each attribute that shapes a type undoes an `aligned` before it. Clang keeps the largest.
fn forget_type_alignment(parser: &Parser, subject: &mut Subject) {
    let is_type = subject.kind.intersects(Subjects::TYPEDEF | Subjects::TYPE | Subjects::RECORD);
    if is_type && !parser.types().target.follows_clang() {
        subject.attributes.align = None;
    }
}

pub(super) fn warn_if_not_aligned(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let align = alignment_argument(parser, arguments[0])?;
    if subject.kind == Subjects::RECORD {
        parser.attributes.expected_aligns.insert(subject.ty, align);
    } else {
        subject.ty = parser.unit.types.varied(subject.ty, |variant| variant.expected_align = align);
    }
    Ok(())
}

pub(super) fn vector_size(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let bytes = parser.bounded_argument(arguments[0], MAX_VECTOR_BYTES as u32)?;
    parser.settle_signature(subject);
    let vector = parser.vector_of(parser.base_of(subject.ty), bytes.into())?;
    forget_type_alignment(parser, subject);
    subject.ty = parser.with_base(subject.ty, vector);
    Ok(())
}

pub(super) fn mode(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let mode = parser.word_argument(arguments[0])?.to_owned();
    let scalar =
        mode.strip_prefix('V').map_or(&mode[..], |rest| rest.trim_start_matches(|it: char| it.is_ascii_digit()));
    let Some(mut new) = parser.scalar_mode(scalar, subject.ty) else {
        return invalid(format!("does not know the mode '{mode}' on this target"));
    };
    let types = parser.types();
    let class = |ty| (types.is_integer(ty), types.is_float(ty), types.is_complex(ty));
    if types.is_pointer(subject.ty) && types.size(new) == Some(8) && types.is_integer(new) {
        return Ok(());
    } else if class(new) != class(subject.ty) {
        return invalid(format!("cannot give the mode '{mode}' to {}", parser.show(subject.ty)));
    } else if subject.kind == Subjects::ENUM {
        subject.enum_size = types.size(new);
        return Ok(());
    } else if scalar.len() < mode.len() {
        let lanes = mode[1..mode.len() - scalar.len()].parse::<u8>().unwrap_or(0);
        new = parser.vector_of(new, u64::from(lanes) * types.size(new).unwrap_or(1))?;
    }
    forget_type_alignment(parser, subject);
    subject.ty = parser.replacing(subject.ty, new);
    Ok(())
}

pub(super) fn may_alias(parser: &mut Parser, subject: &mut Subject, _: &[Argument]) -> Outcome {
    if subject.kind.intersects(Subjects::RECORD | Subjects::ENUM) {
        subject.traits |= RecordTraits::MAY_ALIAS;
    } else {
        subject.ty = parser.unit.types.varied(subject.ty, |variant| variant.may_alias = true);
    }
    Ok(())
}

pub(super) fn designated_init(parser: &mut Parser, subject: &mut Subject, _: &[Argument]) -> Outcome {
    if parser.types().record(subject.ty).is_some_and(|record| record.is_union) {
        return invalid("belongs on a structure, not on a union");
    }
    subject.traits |= RecordTraits::DESIGNATED_INIT;
    Ok(())
}

pub(super) fn transparent_union(parser: &mut Parser, subject: &mut Subject, _: &[Argument]) -> Outcome {
    match parser.types().kind(subject.ty) {
        TypeKind::Record(id) if subject.kind == Subjects::RECORD && parser.types()[id].is_union => {
            subject.traits |= RecordTraits::TRANSPARENT;
        }
        TypeKind::Record(id) if parser.can_be_transparent(id) => {
            subject.ty = parser.unit.types.varied(subject.ty, |variant| variant.transparent = true);
        }
        _ => return ignored("it needs a complete union whose first member fills it"),
    }
    Ok(())
}

pub(super) fn scalar_storage_order(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let is_big_endian = match parser.text_argument(arguments[0])?.as_str() {
        "big-endian" => true,
        "little-endian" => false,
        _ => return invalid("needs \"big-endian\" or \"little-endian\""),
    };
    let is_already = |record: &Record| record.traits.contains(RecordTraits::REVERSED) == is_big_endian;
    if subject.kind != Subjects::RECORD && !parser.types().record(subject.ty).is_some_and(is_already) {
        return invalid("is supported only where the structure or union is defined");
    }
    subject.is_big_endian = Some(is_big_endian);
    Ok(())
}

pub(super) fn bit_field_layout(subject: &mut Subject, is_ms_struct: bool) -> Outcome {
    if *subject.is_ms_struct.get_or_insert(is_ms_struct) == is_ms_struct {
        Ok(())
    } else {
        ignored("the other layout was chosen first")
    }
}

pub(super) fn cleanup(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let meaning = if let Argument::Word(name) = arguments[0] { parser.meaning(name) } else { None };
    match meaning {
        Some(Meaning::Symbol(id)) if parser.types().is_function(parser.unit[id].ty) => {
            subject.cleanup = Some((id, subject.span))
        }
        _ => return invalid("needs the name of a function"),
    }
    Ok(())
}

/// `deprecated` and `unavailable`.
pub(super) fn notice(
    parser: &mut Parser,
    subject: &mut Subject,
    arguments: &[Argument],
    is_unavailable: bool,
) -> Outcome {
    let message = arguments.first().map(|&argument| parser.text_argument(argument)).transpose()?;
    let earlier = subject.attributes.notice;
    subject.attributes.notice = Some(Notice {
        is_unavailable: is_unavailable || earlier.is_some_and(|it| it.is_unavailable),
        message: message.map(|text| parser.intern(&text)).or(earlier.and_then(|it| it.message)),
    });
    Ok(())
}

pub(super) fn unused(parser: &mut Parser, subject: &mut Subject, _: &[Argument]) -> Outcome {
    subject.attributes.flags |= Flags::UNUSED;
    match subject.kind {
        Subjects::RECORD => subject.traits |= RecordTraits::UNUSED,
        Subjects::TYPEDEF | Subjects::TYPE => {
            subject.ty = parser.unit.types.varied(subject.ty, |variant| variant.maybe_unused = true)
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn nodiscard(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    if let Some(&reason) = arguments.first() {
        subject.attributes.rare_mut().nodiscard = Some(parser.text_argument(reason)?);
    }
    if subject.kind == Subjects::FUNCTION {
        subject.attributes.flags |= Flags::NODISCARD;
    } else {
        parser.attributes.nodiscard_types.insert(subject.ty);
    }
    Ok(())
}

pub(super) fn noescape(parser: &mut Parser, subject: &mut Subject, _: &[Argument]) -> Outcome {
    subject.is_noescape = parser.types().is_pointer(subject.ty);
    if subject.is_noescape { Ok(()) } else { ignored("the parameter is not a pointer") }
}

pub(super) fn fallthrough(parser: &mut Parser, _: &mut Subject, _: &[Argument]) -> Outcome {
    if parser.body().switches.is_empty() {
        return invalid("belongs inside a 'switch'");
    }
    parser.attributes.fallthroughs.push(StmtId::new(parser.unit.stmts.len()));
    Ok(())
}

/// Takes the attributes of another declaration or type, but not its linkage, its inlining or its deprecation.
pub(super) fn copy(parser: &mut Parser, subject: &mut Subject, arguments: &[Argument]) -> Outcome {
    let Argument::Expr(mut source) = arguments[0] else {
        return invalid("needs a function, a variable or an expression");
    };
    if let ExprKind::Address(place) = parser.kind(source) {
        source = place;
    }
    let (types, ty) = (parser.types(), parser.ty(source));
    if let Some(from) = types.signature(ty).copied().filter(|_| types.signature(subject.ty).is_some()) {
        let signature = subject.signature(parser);
        (signature.attributes, signature.convention) = (signature.attributes.or(from.attributes), from.convention);
    }
    let align = match parser.kind(source) {
        ExprKind::Symbol(id) if subject.symbol.is_some() => {
            let (from, to) = (&parser.unit[id].attributes, &mut subject.attributes);
            let inlining = Flags::ALWAYS_INLINE | Flags::GNU_INLINE | Flags::ARTIFICIAL | Flags::NOINLINE;
            to.flags |= from.flags - inlining - Flags::WEAK;
            to.section = to.section.or(from.section);
            if let (Some(model), true) = (from.rare().tls_model, subject.is_thread_local) {
                to.rare_mut().tls_model = Some(model);
            }
            from.align
        }
        ExprKind::Member(_, field) => Some(parser.unit[field].align),
        _ => {
            let ty = types.pointee(ty).unwrap_or(ty);
            subject.traits |= types
                .record(ty)
                .map_or(RecordTraits::empty(), |it| it.traits & (RecordTraits::PACKED | RecordTraits::MAY_ALIAS));
            let is_asked =
                types.variant(ty).align != 0 || types.record(ty).is_some_and(|it| it.align > it.member_align);
            is_asked.then(|| types.align(ty))
        }
    };
    subject.attributes.align = subject.attributes.align.max(align);
    Ok(())
}
