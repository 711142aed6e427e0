//! Structure and union specifiers (C17 6.7.2.1), and the tags that they share with enumerations (6.7.2.3).

use super::declarator::{Declarator, Naming};
use super::specifiers::Specifiers;
use super::{Parsed, Parser};
use crate::arena::List;
use crate::attributes::{Notice, Subject, Subjects};
use crate::check::scope::{Meaning, Space};
use crate::name::Name;
use crate::source::Span;
use crate::token::{Keyword, Punct, TokenKind};
use crate::types::{Enum, IntKind, Record, RecordTraits, TypeId, TypeKind};

/// A member as declared, before layout.
pub(crate) struct Member {
    pub name: Option<Name>,
    pub span: Span,
    pub ty: TypeId,
    pub width: Option<u8>,
    pub align: Option<u32>,
    pub is_packed: bool,
    pub notice: Option<Notice>,
}

impl Parser<'_> {
    /// The type that a tag refers to, or declares. `keyword` is `struct`, `union` or `enum`.
    pub(super) fn tagged_type(
        &mut self,
        keyword: Keyword,
        tag: Option<(Name, Span)>,
        starts_declaration: bool,
    ) -> TypeId {
        let Some((name, span)) = tag else { return self.new_tagged_type(keyword, None, self.here()) };
        let is_definition = self.at(Punct::LeftBrace);
        // Only `struct tag;` with nothing else hides an outer type (C17 6.7.2.3p7).
        let is_new = is_definition || (starts_declaration && self.at(Punct::Semicolon));
        let known =
            if is_new { self.scopes.binding_here(name, Space::Tag) } else { self.scopes.binding(name, Space::Tag) };
        if let Some((Meaning::Tag(ty), earlier)) = known.map(|binding| (binding.meaning, binding.span)) {
            let types = self.types();
            let (declared_as, is_defined, notice) = match types.kind(ty) {
                TypeKind::Record(id) => {
                    let is_defined = types[id].is_complete || types[id].traits.contains(RecordTraits::BEING_DEFINED);
                    (if types[id].is_union { Keyword::Union } else { Keyword::Struct }, is_defined, types[id].notice)
                }
                TypeKind::Enum(id) => (Keyword::Enum, !types[id].enumerators.is_empty(), types[id].notice),
                _ => return ty,
            };
            if declared_as != keyword {
                conflict!(self, span, earlier, "{} is the tag of {}", self.quote(name), self.show(ty));
                return if is_definition { self.new_tagged_type(keyword, Some(name), span) } else { TypeId::ERROR };
            } else if is_definition && is_defined {
                conflict!(self, span, earlier, "{} is defined twice", self.show(ty));
            } else {
                self.check_notice(notice.filter(|_| !is_new), name, span);
                return ty;
            }
        }
        let ty = self.new_tagged_type(keyword, Some(name), span);
        if self.context.in_parameters {
            warn!(
                self,
                Constraint,
                span,
                "{} is declared in a parameter list, and is unknown outside it",
                self.show(ty)
            );
        }
        self.scopes.bind(name, span, Meaning::Tag(ty));
        ty
    }

    pub fn new_tagged_type(&mut self, keyword: Keyword, tag: Option<Name>, span: Span) -> TypeId {
        let types = &mut self.unit.types;
        let kind = if keyword == Keyword::Enum {
            let integer = IntKind::UInt;
            TypeKind::Enum(types.enums.push(Enum {
                tag,
                span,
                is_complete: false,
                integer,
                enumerators: List::EMPTY,
                may_alias: false,
                notice: None,
            }))
        } else {
            TypeKind::Record(types.records.push(Record {
                tag,
                span,
                is_union: keyword == Keyword::Union,
                is_complete: false,
                fields: List::EMPTY,
                size: 0,
                variable_size: None,
                align: 1,
                member_align: 1,
                traits: RecordTraits::empty(),
                notice: None,
            }))
        };
        types.intern(kind)
    }

    /// (`struct` | `union`) attributes? identifier? (`{` member-declaration* `}` attributes?)?
    pub(super) fn record_specifier(&mut self) -> Parsed<TypeId> {
        let starts_declaration = self.cursor.position == self.declaration_start;
        let keyword = if self.advance().is(Keyword::Union) { Keyword::Union } else { Keyword::Struct };
        let mut attributes = Vec::new();
        self.any_attributes(&mut attributes)?;
        let tag = self.optional_identifier();
        let is_definition = self.at(Punct::LeftBrace);
        if tag.is_none() && !is_definition {
            return Err(self.expected("a tag or '{'"));
        }
        let ty = self.tagged_type(keyword, tag, starts_declaration);
        let (TypeKind::Record(id), true) = (self.types().kind(ty), is_definition) else {
            self.ignore_attributes(&attributes, "the type is not being defined here", false);
            return Ok(ty);
        };
        let record = &mut self.unit.types.records[id];
        record.traits |= RecordTraits::BEING_DEFINED;
        record.span = tag.map_or(record.span, |(_, span)| span);
        let members = self.within(|context| context.needs_constant = false, Self::members)?;
        self.gnu_attributes(&mut attributes)?;
        let mut subject = Subject::new(Subjects::RECORD, tag.map(|(name, _)| name), ty);
        self.apply_attributes(&mut subject, &attributes);
        self.complete_record(id, &members, &subject);
        if let Some((name, span)) = tag.filter(|_| !self.at(Punct::Semicolon)) {
            self.check_notice(subject.attributes.notice, name, span);
        }
        Ok(ty)
    }

    /// `{` member-declaration* `}`
    fn members(&mut self) -> Parsed<Vec<Member>> {
        let start = self.advance().span;
        let mut members = Vec::new();
        while !self.at(Punct::RightBrace) && !self.at(TokenKind::End) {
            self.recovering(|parser| parser.member_declaration(&mut members));
        }
        if members.is_empty() {
            extension!(self, start, "structures or unions without members");
        }
        self.expect(Punct::RightBrace).map(|_| members)
    }

    /// member-declaration: specifiers (member-declarator (`,` member-declarator)*)? `;` | static-assertion
    fn member_declaration(&mut self, members: &mut Vec<Member>) -> Parsed<()> {
        match self.token().kind {
            TokenKind::Pragma => self.pragma(),
            TokenKind::Keyword(Keyword::StaticAssert) => self.static_assertion()?,
            TokenKind::Keyword(Keyword::Extension) => {
                self.advance();
                self.within(
                    |context| context.is_extension = true,
                    |it| it.nested(|it| it.member_declaration(members)),
                )?;
            }
            TokenKind::Punct(Punct::Semicolon) => {
                let span = self.advance().span;
                extension!(self, span, "a lone ';' among members");
            }
            _ if !self.starts_declaration() && !self.at(Punct::LeftBracket) => return Err(self.expected("a member")),
            _ => {
                let mut specifiers = self.specifiers(Vec::new())?;
                self.refuse_storage(&specifiers, None, "a member");
                if self.at(Punct::Semicolon) || self.at(Punct::RightBrace) {
                    self.anonymous_member(&mut specifiers, members);
                } else {
                    self.comma_separated(|it| it.member_declarator(&specifiers).map(|member| members.push(member)))?;
                }
                if self.at(Punct::RightBrace) {
                    warn!(self, Constraint, self.cursor.previous.after(), "the last member lacks its ';'");
                } else {
                    self.expect_semicolon()?;
                }
            }
        }
        Ok(())
    }

    /// C17 6.7.2.1p13. With `-fms-extensions` the type may have a tag, or be a typedef name.
    fn anonymous_member(&mut self, specifiers: &mut Specifiers, members: &mut Vec<Member>) {
        let is_anonymous =
            |record: &Record| (specifiers.has_tag && record.tag.is_none()) || self.options().ms_extensions;
        if self.types().record(specifiers.ty).is_some_and(is_anonymous) {
            extension!(self, specifiers.span, since C11, "anonymous members");
            if !self.types().target.follows_clang() {
                let why = "the member has no name; for its type, put it after the keyword or the '}'";
                self.ignore_attributes(&std::mem::take(&mut specifiers.attributes), why, false);
            }
            let declarator =
                Declarator { name: None, span: specifiers.span, steps: Default::default(), attributes: Vec::new() };
            members.push(self.member_from(specifiers, declarator, None));
        } else if !self.types().is_error(specifiers.ty) {
            warn!(self, Constraint, specifiers.span, "the declaration declares no member");
        }
    }

    /// member-declarator: attributes? declarator? (`:` constant)? attributes?
    fn member_declarator(&mut self, specifiers: &Specifiers) -> Parsed<Member> {
        let mut attributes = Vec::new();
        self.gnu_attributes(&mut attributes)?;
        let mut declarator =
            self.declarator(if self.at(Punct::Colon) { Naming::Forbidden } else { Naming::Required })?;
        let width = self.eat(Punct::Colon).then(|| self.constant_expression("the width of a bit-field")).transpose()?;
        declarator.attributes.extend(attributes);
        self.gnu_attributes(&mut declarator.attributes)?;
        Ok(self.member_from(specifiers, declarator, width.map(|width| width.unwrap_or(1))))
    }

    fn member_from(&mut self, specifiers: &Specifiers, mut declarator: Declarator, width: Option<i128>) -> Member {
        let ty = self.derive(specifiers, &mut declarator);
        let Declarator { name, span, .. } = declarator;
        let mut subject = Subject::new(Subjects::FIELD, name, ty);
        self.apply_attributes(&mut subject, &declarator.attributes);
        self.apply_alignas(&mut subject, specifiers, span);
        let (align, notice) = (subject.attributes.align, subject.attributes.notice);
        let is_packed = subject.traits.contains(RecordTraits::PACKED);
        let mut member = Member { name, span, ty: subject.ty, width: None, align, is_packed, notice };
        if let Some(width) = width {
            self.make_bit_field(&mut member, width, specifiers.says_signed);
        }
        member
    }

    fn make_bit_field(&mut self, member: &mut Member, width: i128, says_signed: bool) {
        let (types, ty) = (self.types(), member.ty);
        let problem = match types.kind(ty) {
            TypeKind::Error => return,
            _ if !types.is_integer(ty) || !types.is_complete(ty) || ty.is_atomic() => {
                format!("cannot have type {}", self.show(ty))
            }
            _ if width < 0 => "has a negative width".to_owned(),
            _ if width > types.precision(ty).into() => format!("is wider than its type, {}", self.show(ty)),
            _ if width == 0 && member.name.is_some() => "has a name, but no width".to_owned(),
            kind => {
                if let (TypeKind::Int(kind), false) = (kind, says_signed || self.options().bitfields_are_signed) {
                    member.ty = kind.unsigned().id().with(ty.qualifiers());
                }
                return member.width = Some(width as u8);
            }
        };
        error!(self, member.span, "the bit-field {} {problem}", self.quote(member.name));
        member.ty = TypeId::ERROR;
    }
}
