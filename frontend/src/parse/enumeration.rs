//! Enumeration specifiers (C17 6.7.2.2), with values beyond `int` and C23's fixed underlying types.

use super::{Parsed, Parser};
use crate::arena::Id;
use crate::attributes::{Flags, Subject, Subjects};
use crate::check::scope::Meaning;
use crate::constant::scalar;
use crate::token::{Keyword, Punct, TokenKind};
use crate::types::{EnumId, Enumerator, IntKind, RecordTraits, TypeId, TypeKind};

const WIDEST: TypeId = IntKind::Int128.id();

impl Parser<'_> {
    /// `enum` attributes? identifier? (`:` specifiers)? (`{` enumerator (`,` enumerator)* `,`? `}` attributes?)?
    pub(super) fn enum_specifier(&mut self) -> Parsed<TypeId> {
        let starts_declaration = self.cursor.position == self.declaration_start;
        let start = self.advance().span;
        let mut attributes = Vec::new();
        self.any_attributes(&mut attributes)?;
        let tag = self.optional_identifier();
        let fixed = self.underlying_type()?;
        let is_definition = self.at(Punct::LeftBrace);
        if tag.is_none() && !is_definition {
            return Err(self.expected("a tag or '{'"));
        }
        let ty = self.tagged_type(Keyword::Enum, tag, starts_declaration);
        let TypeKind::Enum(id) = self.types().kind(ty) else { return Ok(ty) };
        if let Some(integer) = fixed {
            let enumeration = &mut self.unit.types.enums[id];
            (enumeration.integer, enumeration.is_complete) = (integer, true);
        }
        if !is_definition {
            if !self.types()[id].is_complete {
                extension!(self, start, "references to an enumeration before its definition");
            }
            self.ignore_attributes(&attributes, "the type is not being defined here", false);
            return Ok(ty);
        }
        let enumerators = self.enumerators(fixed.map(|_| ty))?;
        self.gnu_attributes(&mut attributes)?;
        let mut subject = Subject::new(Subjects::ENUM, tag.map(|(name, _)| name), ty);
        self.apply_attributes(&mut subject, &attributes);
        self.complete_enum(id, ty, &enumerators, &subject);
        Ok(ty)
    }

    fn underlying_type(&mut self) -> Parsed<Option<IntKind>> {
        let next = if self.at(Punct::Colon) { self.peek() } else { return Ok(None) };
        if !self.starts_type(next) {
            return Ok(None);
        }
        let span = self.advance().span;
        extension!(self, span, since C23, "underlying types of enumerations");
        let ty = self.specifiers(Vec::new())?.ty;
        if !self.types().is_integer(ty) {
            error!(self, span, "the underlying type must be an integer type, not {}", self.show(ty));
        }
        Ok(self.types().int_kind(ty))
    }

    /// enumerator: identifier attributes? (`=` constant)?
    fn enumerators(&mut self, fixed: Option<TypeId>) -> Parsed<Vec<Id<Enumerator>>> {
        self.advance();
        let mut ids = Vec::new();
        let mut next = (0, fixed.unwrap_or(TypeId::INT));
        loop {
            let (name, span) = self.identifier()?;
            let mut attributes = Vec::new();
            self.any_attributes(&mut attributes)?;
            let mut subject = Subject::new(Subjects::ENUMERATOR, Some(name), TypeId::INT);
            self.apply_attributes(&mut subject, &attributes);
            if self.eat(Punct::Equal) {
                let given = self.typed_constant("the value of an enumerator")?;
                next = given.map_or((0, next.1), |(value, ty)| {
                    (value, fixed.unwrap_or(self.types().promoted(ty).unqualified()))
                });
            }
            let (value, mut ty) = next;
            if !self.holds(ty, value) {
                error!(self, span, "the value of {} does not fit in {}", self.quote(name), self.show(ty));
            } else if fixed.is_none() && self.holds(TypeId::INT, value) {
                ty = TypeId::INT;
            } else if fixed.is_none() {
                extension!(self, span, since C23, "enumerators beyond the range of 'int'");
            }
            let (maybe_unused, notice) = (subject.attributes.has(Flags::UNUSED), subject.attributes.notice);
            let id = self.unit.types.enumerators.push(Enumerator { name, span, value, ty, maybe_unused, notice });
            self.bind_new(name, span, Meaning::Enumerator(id));
            ids.push(id);
            next = (value.wrapping_add(1), ty);
            let has_comma = self.eat(Punct::Comma);
            if has_comma && self.at(Punct::RightBrace) {
                extension!(self, self.cursor.previous, since C99, "a comma after the last enumerator");
            }
            if !has_comma && self.at(TokenKind::Identifier) {
                self.expected("','");
            } else if !has_comma || self.at(Punct::RightBrace) {
                return self.expect(Punct::RightBrace).map(|_| ids);
            }
        }
    }

    fn holds(&self, ty: TypeId, value: i128) -> bool {
        scalar::fits(self.types(), value as u128, WIDEST, ty)
    }

    /// Gives the enumeration the first type that holds every value: unsigned if it can be, and below `int` if packed.
    fn complete_enum(&mut self, id: EnumId, ty: TypeId, ids: &[Id<Enumerator>], subject: &Subject) {
        let types = self.types();
        let values = || ids.iter().map(|&id| types.enumerators[id].value);
        let (least, greatest) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
        let is_small = self.options().short_enums || subject.traits.contains(RecordTraits::PACKED);
        let smallest = subject.enum_size.unwrap_or(if is_small { 1 } else { 4 });
        let mut candidates = [1, 2, 4, 8, 16]
            .into_iter()
            .filter(|&size| size >= smallest)
            .filter_map(|it| types.integer_of_size(it, least < 0));
        let chosen =
            candidates.find(|&it| self.holds(it, least) && self.holds(it, greatest)).and_then(|it| types.int_kind(it));
        let integer = if types[id].is_complete { types[id].integer } else { chosen.unwrap_or(IntKind::Int128) };
        if subject.enum_size.is_some_and(|size| types.size(integer.id()) > Some(size)) {
            error!(self, subject.span, "the mode is too small for the values of the enumeration");
        }
        let enumerators = &mut self.unit.types.enumerators;
        for &id in ids {
            if enumerators[id].ty != TypeId::INT {
                enumerators[id].ty = ty;
            }
        }
        // An enumeration inside one of the values may have come between them, so the list is a copy.
        let copies: Vec<_> = ids.iter().map(|&id| enumerators[id]).collect();
        let enumerators = enumerators.push_all(copies);
        let enumeration = &mut self.unit.types.enums[id];
        (enumeration.integer, enumeration.is_complete) = (integer, true);
        (enumeration.enumerators, enumeration.notice) = (enumerators, subject.attributes.notice);
        enumeration.may_alias = subject.traits.contains(RecordTraits::MAY_ALIAS);
    }
}
