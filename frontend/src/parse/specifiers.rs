//! Declaration specifiers (C17 6.7.1 to 6.7.5), and how to tell where they start.

use super::{Parsed, Parser};
use crate::attributes::Attribute;
use crate::check::scope::{Meaning, Space};
use crate::options::Standard;
use crate::source::Span;
use crate::target::LongDouble;
use crate::token::{Keyword, Punct, Token, TokenKind};

use crate::types::{FloatKind, IntKind, Qualifiers, TypeId, TypedefId};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

/// Where a declaration's type comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Written,
    ImplicitInt,
    /// `__auto_type`: from the initialiser. The specifiers' type only carries the qualifiers.
    Inferred,
}

#[derive(Clone)]
pub(crate) struct Specifiers {
    pub span: Span,
    pub ty: TypeId,
    pub origin: Origin,
    pub storage: Option<Storage>,
    pub is_thread_local: bool,
    pub is_inline: bool,
    pub is_constexpr: bool,
    pub says_signed: bool,
    /// The typedef name among them.
    pub typedef: Option<TypedefId>,
    /// It has a `struct`, `union` or `enum` specifier.
    pub has_tag: bool,
    /// From `_Alignas`.
    pub align: Option<u32>,
    pub attributes: Vec<Attribute>,
}

/// The words that spell a type, in any order.
#[derive(Default)]
struct Words {
    base: Option<TypeId>,
    /// The base is a typedef name, a tag or a `typeof`, which no other word may modify.
    is_closed: bool,
    longs: u8,
    short: bool,
    sign: Option<bool>,
    complex: bool,
    is_contradictory: bool,
}

impl Words {
    fn is_empty(&self) -> bool {
        self.base.is_none() && self.longs == 0 && !self.short && self.sign.is_none() && !self.complex
    }

    fn set_base(&mut self, ty: TypeId, is_closed: bool) {
        self.is_contradictory |= self.base.is_some();
        self.base = self.base.filter(|&base| base == TypeId::ERROR).or(Some(ty));
        self.is_closed = is_closed;
    }

    /// The real type that the words spell (C17 6.7.2p2).
    fn real_type(&self) -> Option<TypeId> {
        use IntKind::*;
        let is_plain = self.longs == 0 && !self.short && self.sign.is_none();
        let base = self.base.unwrap_or(if self.complex && is_plain { TypeId::DOUBLE } else { TypeId::INT });
        let kind = match (base, self.longs, self.short) {
            _ if self.is_contradictory => return None,
            _ if is_plain => return Some(base),
            _ if self.is_closed => return None,
            (TypeId::DOUBLE, 1, false) if self.sign.is_none() => return Some(TypeId::LONG_DOUBLE),
            (TypeId::CHAR, 0, false) => SChar,
            (TypeId::INT, 0, true) => Short,
            (TypeId::INT, 0, false) => Int,
            (TypeId::INT, 1, false) => Long,
            (TypeId::INT, 2, false) => LongLong,
            (_, 0, false) if base == Int128.id() => Int128,
            _ => return None,
        };
        Some(if self.sign == Some(false) { kind.unsigned() } else { kind }.id())
    }
}

fn basic_type(keyword: Keyword) -> Option<TypeId> {
    Some(match keyword {
        Keyword::Void => TypeId::VOID,
        Keyword::Bool => TypeId::BOOL,
        Keyword::Char => TypeId::CHAR,
        Keyword::Int => TypeId::INT,
        Keyword::Int128 => IntKind::Int128.id(),
        Keyword::Float => TypeId::FLOAT,
        Keyword::Double => TypeId::DOUBLE,
        Keyword::Float16 => FloatKind::Float16.id(),
        Keyword::Float32 => FloatKind::Float32.id(),
        Keyword::Float64 => FloatKind::Float64.id(),
        Keyword::Float128 => FloatKind::Float128.id(),
        Keyword::Float32x => FloatKind::Float32x.id(),
        Keyword::Float64x => FloatKind::Float64x.id(),
        _ => return None,
    })
}

pub(super) fn qualifier(token: Token) -> Option<Qualifiers> {
    match token.kind {
        TokenKind::Keyword(Keyword::Const) => Some(Qualifiers::CONST),
        TokenKind::Keyword(Keyword::Volatile) => Some(Qualifiers::VOLATILE),
        TokenKind::Keyword(Keyword::Restrict) => Some(Qualifiers::RESTRICT),
        TokenKind::Keyword(Keyword::Atomic) => Some(Qualifiers::ATOMIC),
        _ => None,
    }
}

fn storage_class(keyword: Keyword) -> Option<Storage> {
    match keyword {
        Keyword::Typedef => Some(Storage::Typedef),
        Keyword::Extern => Some(Storage::Extern),
        Keyword::Static => Some(Storage::Static),
        Keyword::Auto => Some(Storage::Auto),
        Keyword::Register => Some(Storage::Register),
        _ => None,
    }
}

impl Parser<'_> {
    /// Whether a type name can start with `token`.
    pub fn starts_type(&self, token: Token) -> bool {
        use Keyword::*;
        match token.kind {
            TokenKind::Keyword(Short | Long | Signed | Unsigned | Complex | Imaginary | Decimal) => true,
            TokenKind::Keyword(Struct | Union | Enum | Typeof | TypeofUnqual | AutoType | Attribute | Alignas) => true,
            TokenKind::Keyword(keyword) => basic_type(keyword).is_some() || qualifier(token).is_some(),
            _ => token.identifier().is_some_and(|name| self.typedef_named(name).is_some()),
        }
    }

    pub(super) fn starts_specifiers(&self, token: Token) -> bool {
        use Keyword::*;
        match token.kind {
            TokenKind::Keyword(Inline | Noreturn | ThreadLocal | Constexpr) => true,
            TokenKind::Keyword(keyword) if storage_class(keyword).is_some() => true,
            _ => self.starts_type(token),
        }
    }

    pub(super) fn starts_declaration(&mut self) -> bool {
        while self.at_pair(Keyword::Extension, Keyword::Extension) {
            self.advance();
        }
        let first = if self.at(Keyword::Extension) { self.peek() } else { self.token() };
        self.starts_specifiers(first) || first.is(Keyword::StaticAssert) || self.at_unknown_type()
    }

    /// Whether an undeclared name is followed by something that only a type could be followed by.
    pub(super) fn at_unknown_type(&mut self) -> bool {
        let Some(name) = self.token().identifier().filter(|&name| self.meaning(name).is_none()) else { return false };
        let is_known_undeclared = self.undeclared.contains(&(self.function_id(), name));
        let next = self.peek();
        next.is(TokenKind::Identifier)
            || (next.is(Punct::Star) && !is_known_undeclared)
            || (self.starts_specifiers(next) && !next.is(Keyword::Attribute))
    }

    /// specifiers: (storage-class | type-specifier | qualifier | function-specifier | alignment | attributes)*
    pub(super) fn specifiers(&mut self, attributes: Vec<Attribute>) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers {
            span: self.here(),
            ty: TypeId::INT,
            origin: Origin::Written,
            storage: None,
            is_thread_local: false,
            is_inline: false,
            is_constexpr: false,
            says_signed: false,
            typedef: None,
            has_tag: false,
            align: None,
            attributes,
        };
        let (mut words, mut qualifiers) = (Words::default(), Qualifiers::empty());
        // Attributes in double brackets that follow the type belong to it (C23 6.7p9).
        let mut of_type = Vec::new();
        loop {
            if let Some(one) = qualifier(self.token()).filter(|_| !self.at_pair(Keyword::Atomic, Punct::LeftParen)) {
                qualifiers |= one;
                self.advance();
            } else if self.at(Punct::LeftBracket) && !words.is_empty() {
                if !self.standard_attributes(&mut of_type)? {
                    break;
                }
            } else if !self.type_specifier(&mut words, &mut specifiers)? && !self.other_specifier(&mut specifiers)? {
                break;
            }
        }
        if words.is_empty() && specifiers.origin == Origin::Written {
            let infers = specifiers.storage == Some(Storage::Auto) && !self.is_before(Standard::C23);
            specifiers.origin = if infers { Origin::Inferred } else { Origin::ImplicitInt };
        }
        qualifiers.set(Qualifiers::CONST, qualifiers.contains(Qualifiers::CONST) || specifiers.is_constexpr);
        let unwritten = specifiers.typedef.map_or(words.is_closed, |id| self.types()[id].says_signed);
        specifiers.says_signed = words.sign.unwrap_or(unwritten);
        let mut ty = self.spelt_type(&words, self.since(specifiers.span));
        if !of_type.is_empty() {
            ty = self.apply_to_type(ty, None, &mut of_type);
            specifiers.attributes.extend(of_type);
        }
        specifiers.ty = self.qualify(ty, qualifiers, specifiers.span);
        Ok(specifiers)
    }

    fn spelt_type(&mut self, words: &Words, span: Span) -> TypeId {
        if words.longs == 2 {
            extension!(self, span, since C99, "'long long'");
        }
        match words.real_type() {
            Some(ty) if !words.complex => ty,
            Some(ty) if !words.is_closed && self.types().is_real(ty) && ty != TypeId::BOOL => {
                if self.types().is_integer(ty) {
                    extension!(self, span, "complex integer types");
                }
                self.unit.types.complex(ty)
            }
            _ => {
                if words.base != Some(TypeId::ERROR) {
                    error!(self, span, "these specifiers do not combine into one type");
                }
                TypeId::ERROR
            }
        }
    }

    pub fn qualify(&mut self, ty: TypeId, mut qualifiers: Qualifiers, span: Span) -> TypeId {
        if qualifiers.is_empty() || self.types().is_error(ty) {
            return ty;
        }
        let types = self.types();
        if qualifiers.contains(Qualifiers::RESTRICT) && !types.is_pointer(types.innermost(ty)) {
            error!(self, span, "only a pointer can be 'restrict', not {}", self.show(ty));
            qualifiers -= Qualifiers::RESTRICT;
        } else if qualifiers.contains(Qualifiers::ATOMIC) && (types.is_array(ty) || types.is_function(ty)) {
            error!(self, span, "{} cannot be '_Atomic'", self.show(ty));
            qualifiers -= Qualifiers::ATOMIC;
        } else if types.is_function(ty) {
            extension!(self, span, "qualified function types");
            return ty;
        }
        self.unit.types.qualified(ty, qualifiers)
    }

    fn type_specifier(&mut self, words: &mut Words, specifiers: &mut Specifiers) -> Parsed<bool> {
        let TokenKind::Keyword(keyword) = self.token().kind else {
            let is_open = words.is_empty() && specifiers.origin == Origin::Written;
            let ty = if is_open { self.typedef_name() } else { None };
            specifiers.typedef = specifiers.typedef.or(ty.and_then(|ty| self.types().typedef(ty)));
            return Ok(ty.map(|ty| words.set_base(ty, true)).is_some());
        };
        let closed = match keyword {
            Keyword::Struct | Keyword::Union => Some(self.nested(Self::record_specifier)?),
            Keyword::Enum => Some(self.nested(Self::enum_specifier)?),
            Keyword::Typeof | Keyword::TypeofUnqual => Some(self.nested(Self::typeof_specifier)?),
            Keyword::Atomic => Some(self.nested(Self::atomic_specifier)?),
            _ => None,
        };
        match (keyword, closed) {
            (_, Some(ty)) => {
                specifiers.has_tag |= matches!(keyword, Keyword::Struct | Keyword::Union | Keyword::Enum);
                words.set_base(ty, true);
                return Ok(true);
            }
            (Keyword::Long, _) => words.longs = words.longs.saturating_add(1),
            (Keyword::Short, _) => words.is_contradictory |= std::mem::replace(&mut words.short, true),
            (Keyword::Complex, _) => words.complex = true,
            (Keyword::Signed | Keyword::Unsigned, _) => {
                words.is_contradictory |= words.sign.replace(keyword == Keyword::Signed).is_some();
            }
            (Keyword::AutoType, _) => specifiers.origin = Origin::Inferred,
            (Keyword::Decimal | Keyword::Imaginary, _) => {
                error!(self, self.here(), "'{}' is not supported", self.spelling(self.token()));
                words.set_base(TypeId::ERROR, true);
            }
            _ => match basic_type(keyword) {
                Some(ty) => words.set_base(self.available(ty), false),
                None => return Ok(false),
            },
        }
        self.advance();
        Ok(true)
    }

    /// Checks that the target and the standard have the basic type that the current token names.
    fn available(&mut self, ty: TypeId) -> TypeId {
        if ty == FloatKind::Float64x.id() && self.types().target.long_double() == LongDouble::Double {
            error!(self, self.here(), "this target has no '_Float64x'");
        } else if ty == IntKind::Int128.id() {
            extension!(self, self.here(), "'__int128'");
        }
        ty
    }

    fn typedef_name(&mut self) -> Option<TypeId> {
        let name = self.token().identifier()?;
        let ty = match self.meaning(name) {
            Some(Meaning::Typedef(ty)) => ty,
            None if self.at_unknown_type() => self.unknown_type(),
            _ => return None,
        };
        if let Some(id) = self.types().typedef(ty) {
            self.unit.types.typedefs[id].is_used = true;
        }
        self.advance();
        Some(ty)
    }

    /// Reports the current identifier, and lets it pass for a type from now on.
    pub(super) fn unknown_type(&mut self) -> TypeId {
        if let Some(name) = self.token().identifier() {
            let hint = match self.scopes.meaning(name, Space::Tag) {
                Some(Meaning::Tag(ty)) => format!("; did you mean {}?", self.show(ty)),
                _ => self.similar_name(name),
            };
            error!(self, self.here(), "{} is not the name of a type{hint}", self.quote(name));
            self.scopes.bind(name, self.here(), Meaning::Typedef(TypeId::ERROR));
        }
        TypeId::ERROR
    }

    fn other_specifier(&mut self, specifiers: &mut Specifiers) -> Parsed<bool> {
        let span = self.here();
        match self.token().kind {
            TokenKind::Keyword(Keyword::Alignas) => {
                specifiers.align = specifiers.align.max(self.nested(Self::alignment_specifier)?);
                return Ok(true);
            }
            TokenKind::Keyword(Keyword::Inline) => specifiers.is_inline = true,
            TokenKind::Keyword(Keyword::ThreadLocal) => specifiers.is_thread_local = true,
            TokenKind::Keyword(Keyword::Constexpr) => specifiers.is_constexpr = true,
            TokenKind::Keyword(Keyword::Noreturn) => specifiers.attributes.push(Attribute::noreturn_keyword(span)),
            TokenKind::Keyword(keyword) if storage_class(keyword).is_some() => {
                let old = std::mem::replace(&mut specifiers.storage, storage_class(keyword));
                if old.is_some() && keyword == Keyword::Auto && !self.is_before(Standard::C23) {
                    (specifiers.storage, specifiers.origin) = (old, Origin::Inferred);
                } else if old.is_some() {
                    error!(self, span, "a declaration can have only one storage class");
                }
            }
            _ => return self.any_attributes(&mut specifiers.attributes),
        }
        self.advance();
        Ok(true)
    }

    /// `_Alignas` `(` (type-name | constant) `)`
    fn alignment_specifier(&mut self) -> Parsed<Option<u32>> {
        let start = self.advance().span;
        extension!(self, start, since C11, "'_Alignas'");
        let asked = self.parenthesized(|parser| match parser.starts_type(parser.token()) {
            true => parser
                .unevaluated(Self::type_name, |_, _| false)
                .map(|ty| Some(parser.types().standard_align(ty).into())),
            false => parser.constant_expression("an alignment"),
        })?;
        let checked = asked.filter(|&asked| asked != 0).map(|asked| self.alignment(asked)).transpose();
        Ok(checked.unwrap_or_else(|problem| {
            error!(self, self.since(start), "{problem}");
            None
        }))
    }

    /// `_Atomic` `(` type-name `)`
    fn atomic_specifier(&mut self) -> Parsed<TypeId> {
        let start = self.advance().span;
        extension!(self, start, since C11, "'_Atomic'");
        let ty = self.parenthesized(Self::type_name)?;
        Ok(self.qualify(ty, Qualifiers::ATOMIC, start))
    }

    /// (`typeof` | `typeof_unqual`) `(` (type-name | expression) `)`
    fn typeof_specifier(&mut self) -> Parsed<TypeId> {
        let keyword = self.advance();
        let ty = self.parenthesized(|parser| {
            if parser.starts_type(parser.token()) {
                return parser.type_name();
            }
            let varies = |parser: &Self, &operand: &_| parser.types().is_variably_modified(parser.ty(operand));
            let operand = parser.unevaluated(Self::expression, varies)?;
            if varies(parser, &operand) {
                let evaluation = parser.evaluation_of(operand);
                parser.sizes.push(evaluation);
            } else if parser.unit.bit_field(operand).is_some() {
                error!(parser, parser.span(operand), "'typeof' does not apply to a bit-field");
            }
            Ok(parser.declarable_type(parser.ty(operand)))
        })?;
        Ok(if keyword.is(Keyword::TypeofUnqual) { self.unit.types.unqualified(ty) } else { ty })
    }

    /// The type of an expression, less what it owes to being a member.
    pub(super) fn declarable_type(&mut self, ty: TypeId) -> TypeId {
        let value = self.unit.types.value_type(ty);
        self.unit.types.full_width(value).with(ty.qualifiers())
    }
}
