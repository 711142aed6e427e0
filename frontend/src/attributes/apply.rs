//! Checking a list of attributes against the table, and applying each to what it was written on.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::row::{Action, undecorated};
use super::table::UNKNOWN;
use super::{Flags, Notice, RareAttributes, Row, Status, Subjects, SymbolAttributes, TABLE};
use crate::arena::{Arena, List};
use crate::name::Name;
use crate::parse::Parser;
use crate::parse::specifiers::Specifiers;
use crate::source::Span;
use crate::tree::{ExprId, LocalId, LocalTraits, StmtId, SymbolId};
use crate::types::{RecordTraits, Signature, TypeId};

/// An attribute as it was read.
#[derive(Clone, Copy)]
pub(crate) struct Attribute {
    pub row: &'static Row,
    pub span: Span,
    pub arguments: List<Argument>,
    pub is_standard: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument {
    Word(Name),
    Text(Name),
    Expr(ExprId),
}

#[derive(Default)]
pub(crate) struct AttributeState {
    /// Those of the current external declaration.
    pub arguments: Arena<Argument>,
    rows: FxHashMap<Name, Option<&'static Row>>,
    pub local_notices: FxHashMap<LocalId, Notice>,
    pub nodiscard_types: FxHashSet<TypeId>,
    /// What `warn_if_not_aligned` asks of the members that have a record's type.
    pub expected_aligns: FxHashMap<TypeId, u32>,
    /// The null statements that are marked `fallthrough`, in order.
    pub fallthroughs: Vec<StmtId>,
}

/// What attributes are being applied to, and what they have made of it so far.
pub(crate) struct Subject {
    pub kind: Subjects,
    pub name: Option<Name>,
    /// The attribute being applied.
    pub span: Span,
    pub ty: TypeId,
    /// The signature in `ty`, if it has changed and is yet to be put back.
    pub(super) signature: Option<Signature>,
    pub symbol: Option<SymbolId>,
    pub is_thread_local: bool,
    /// An earlier declaration chose its section.
    pub inherits_section: bool,
    pub attributes: SymbolAttributes,
    pub link: Option<Link>,
    pub cleanup: Option<(SymbolId, Span)>,
    pub is_noescape: bool,
    pub traits: RecordTraits,
    pub is_ms_struct: Option<bool>,
    pub is_big_endian: Option<bool>,
    pub enum_size: Option<u64>,
}

/// A definition in terms of another symbol, which may be yet to come.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub kind: LinkKind,
    pub target: Option<Name>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LinkKind {
    Alias,
    WeakRef,
    Ifunc,
}

/// Why an attribute takes no effect. The text follows its name in a message.
#[derive(Debug)]
pub(crate) enum Refusal {
    Ignored(String),
    /// Ignored, in a way that GCC says nothing about and that sound code relies on.
    Quiet(String),
    Invalid(String),
}

pub(super) type Outcome = Result<(), Refusal>;

pub(super) fn ignored<T>(why: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Ignored(why.into()))
}

pub(super) fn invalid<T>(why: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Invalid(why.into()))
}

impl Attribute {
    pub fn is_notice(&self) -> bool {
        matches!(self.row.name(), "deprecated" | "unavailable")
    }

    pub fn noreturn_keyword(span: Span) -> Attribute {
        let row = Row::find(None, "noreturn", false).unwrap_or(&UNKNOWN);
        Attribute { row, span, arguments: List::EMPTY, is_standard: true }
    }
}

impl AttributeState {
    pub fn forget_arguments(&mut self) {
        self.arguments.truncate(0);
    }
}

impl SymbolAttributes {
    pub(crate) fn rare_mut(&mut self) -> &mut RareAttributes {
        self.rare.get_or_insert_default()
    }
}

impl Subject {
    pub fn new(kind: Subjects, name: Option<Name>, ty: TypeId) -> Subject {
        Subject {
            kind,
            name,
            span: Span::NONE,
            ty,
            signature: None,
            symbol: None,
            is_thread_local: false,
            inherits_section: false,
            attributes: SymbolAttributes::default(),
            link: None,
            cleanup: None,
            is_noescape: false,
            traits: RecordTraits::empty(),
            is_ms_struct: None,
            is_big_endian: None,
            enum_size: None,
        }
    }

    /// The signature of the subject, to change.
    pub(super) fn signature(&mut self, parser: &Parser) -> &mut Signature {
        let written = parser.types().signature(self.ty).expect("the attribute's row admits only what can be called");
        self.signature.get_or_insert(*written)
    }
}

impl Parser<'_> {
    pub fn find_attribute(&mut self, scope: Option<Name>, name: Name, is_standard: bool) -> Option<&'static Row> {
        if let Some(&row) = self.attributes.rows.get(&name).filter(|_| !is_standard) {
            return row;
        }
        let row = Row::find(scope.map(|scope| self.text(scope)), self.text(name), is_standard);
        self.attributes.rows.extend((!is_standard).then_some((name, row)));
        row
    }

    /// Keeps an unknown attribute, with its name as its argument, so that it is reported with its subject.
    pub fn unknown_attribute(&mut self, list: &mut Vec<Attribute>, scope: Option<Name>, mut name: Name, span: Span) {
        if let Some(scope) = scope {
            name = self.intern(&format!("{}::{}", undecorated(self.text(scope)), undecorated(self.text(name))));
        }
        let arguments = self.attributes.arguments.push_all([Argument::Word(name)]);
        list.push(Attribute { row: &UNKNOWN, span, arguments, is_standard: scope.is_some() });
    }

    /// The name to report an attribute by.
    pub(super) fn attribute_name(&self, attribute: &Attribute) -> &str {
        let written = std::str::from_utf8(self.session().sources.text(attribute.span)).map(undecorated);
        match self.attributes.arguments[attribute.arguments] {
            [Argument::Word(name)] if std::ptr::eq(attribute.row, &UNKNOWN) => undecorated(self.text(name)),
            _ => attribute.row.names().find(|&name| Ok(name) == written).unwrap_or(attribute.row.name()),
        }
    }

    pub fn apply_attributes(&mut self, subject: &mut Subject, attributes: &[Attribute]) {
        if attributes.is_empty() || self.types().is_error(subject.ty) {
            return;
        }
        for attribute in attributes {
            subject.span = attribute.span;
            let outcome = self.apply(subject, attribute);
            self.conclude(subject, attribute, outcome);
        }
        self.settle_signature(subject);
        if let Some(align) =
            subject.attributes.align.filter(|_| subject.kind.intersects(Subjects::TYPEDEF | Subjects::TYPE))
        {
            subject.ty = self.unit.types.aligned(subject.ty, align);
        }
    }

    pub(super) fn settle_signature(&mut self, subject: &mut Subject) {
        if let Some(signature) = subject.signature.take() {
            subject.ty = self.unit.types.with_signature(subject.ty, signature);
        }
    }

    /// Applies those of the attributes inside a declarator that belong to the type so far, and leaves the rest waiting.
    pub fn apply_to_type(&mut self, ty: TypeId, name: Option<Name>, waiting: &mut Vec<Attribute>) -> TypeId {
        let is_callable = self.types().signature(ty).is_some();
        let follows_clang = self.types().target.follows_clang();
        let belongs = |attribute: &mut Attribute| match attribute.row.subjects {
            _ if matches!(attribute.row.action, Action::Set(_)) => false,
            // GCC does not pass `packed` on from inside a declarator to the member.
            _ if matches!(attribute.row.action, Action::Trait(_)) => !follows_clang,
            subjects => subjects.contains(Subjects::TYPE) || (is_callable && subjects.contains(Subjects::CALLABLE)),
        };
        let own: Vec<_> = waiting.extract_if(.., belongs).collect();
        let mut subject = Subject::new(Subjects::TYPE, name, ty);
        self.apply_attributes(&mut subject, &own);
        subject.ty
    }

    /// Disposes of attributes that stand where none has a meaning.
    pub fn ignore_attributes(&mut self, attributes: &[Attribute], why: &str, is_warned: bool) {
        for attribute in attributes {
            let refusal = if is_warned { Refusal::Ignored } else { Refusal::Quiet };
            self.conclude(&Subject::new(Subjects::TYPE, None, TypeId::VOID), attribute, Err(refusal(why.to_owned())));
        }
    }

    fn conclude(&mut self, subject: &Subject, attribute: &Attribute, outcome: Outcome) {
        match &outcome {
            Err(Refusal::Ignored(why)) => {
                warn!(self, Attributes, attribute.span, "'{}' is ignored: {why}", self.attribute_name(attribute));
            }
            Err(Refusal::Invalid(why)) => error!(self, attribute.span, "'{}' {why}", self.attribute_name(attribute)),
            _ => {}
        }
        if self.options().explain_attributes {
            self.explain(subject, attribute, outcome);
        }
    }

    fn apply(&mut self, subject: &mut Subject, attribute: &Attribute) -> Outcome {
        self.check_fit(subject, attribute)?;
        self.check_result(subject, attribute)?;
        let arguments = SmallVec::<[Argument; 4]>::from_slice(&self.attributes.arguments[attribute.arguments]);
        match attribute.row.action {
            Action::Set(flags) if attribute.row.subjects.contains(subject.kind) => subject.attributes.flags |= flags,
            Action::Set(flags) | Action::SetCall(flags) => subject.signature(self).attributes.flags |= flags,
            Action::Trait(traits) => subject.traits |= traits,
            Action::Handle(handler) => handler(self, subject, &arguments)?,
            Action::Accept | Action::Refuse => {}
        }
        self.check_promise(subject, attribute);
        Ok(())
    }

    /// The checks that the table alone decides.
    fn check_fit(&self, subject: &Subject, attribute: &Attribute) -> Outcome {
        let (row, (fewest, most)) = (attribute.row, attribute.row.arity());
        let is_callable = row.subjects.contains(Subjects::CALLABLE) && self.types().signature(subject.ty).is_some();
        let present = subject.attributes.flags | subject.signature.map_or(Flags::empty(), |it| it.attributes.flags);
        if std::ptr::eq(row, &UNKNOWN) {
            Err(self.refuse_unknown(attribute))
        } else if matches!(row.action, Action::Refuse) {
            ignored(row.effect)
        } else if !row.works_on(self.types().target) {
            ignored(format!("it works only on {}", row.targets))
        } else if !(fewest..=most).contains(&attribute.arguments.len()) {
            invalid(if most == 0 {
                "takes no arguments".to_owned()
            } else {
                format!("takes the arguments ({})", row.arguments)
            })
        } else if !row.subjects.contains(subject.kind) && !is_callable {
            ignored(format!("it belongs on {}", row.subjects))
        } else if present.intersects(row.conflicts) {
            let (clash, _) = (present & row.conflicts).iter_names().next().unwrap_or_default();
            ignored(format!("it conflicts with '{}'", clash.to_ascii_lowercase()))
        } else {
            Ok(())
        }
    }

    fn refuse_unknown(&self, attribute: &Attribute) -> Refusal {
        let name = self.attribute_name(attribute);
        if self.options().foreign_attributes.contains(name) {
            return Refusal::Quiet("it is listed as another tool's".to_owned());
        }
        let known = TABLE.iter().filter(|row| row.status != Status::Ignored).flat_map(Row::names);
        Refusal::Ignored(format!("{}{}", UNKNOWN.effect, Self::suggestion(name, known)))
    }

    /// An attribute that guards a function's result needs there to be one.
    fn check_result(&self, subject: &Subject, attribute: &Attribute) -> Outcome {
        let is_void = self.types().signature(subject.ty).is_some_and(|it| self.types().is_void(it.result));
        if is_void && matches!(attribute.row.name(), "warn_unused_result" | "nodiscard") {
            return ignored("the function returns 'void'");
        }
        Ok(())
    }

    fn check_promise(&mut self, subject: &Subject, attribute: &Attribute) {
        let is_promise =
            matches!(attribute.row.action, Action::Set(flags) if flags == Flags::CONST || flags == Flags::PURE);
        if is_promise && self.types().signature(subject.ty).is_some_and(|it| self.types().is_void(it.result)) {
            warn!(
                self,
                Attributes,
                attribute.span,
                "a '{}' function that returns 'void' can do nothing",
                attribute.row.name()
            );
        }
    }

    pub fn apply_alignas(&mut self, subject: &mut Subject, specifiers: &Specifiers, span: Span) {
        let Some(align) = specifiers.align else { return };
        if subject.kind == Subjects::FUNCTION {
            error!(self, span, "a function cannot have '_Alignas'; use the 'aligned' attribute");
        } else {
            self.check_alignas(Some(align), subject.ty, span);
        }
        subject.attributes.align = subject.attributes.align.max(Some(align));
    }

    /// `_Alignas` may only raise an alignment (C17 6.7.5p5).
    pub fn check_alignas(&mut self, align: Option<u32>, ty: TypeId, span: Span) {
        if align.is_some_and(|align| align < self.types().standard_align(ty)) {
            error!(self, span, "'_Alignas' cannot lower the alignment of {}", self.show(ty));
        }
    }

    pub fn give_local_attributes(&mut self, id: LocalId, subject: &Subject) {
        let local = &mut self.unit.locals[id];
        local.align = local.align.max(subject.attributes.align.unwrap_or(1));
        local.traits.set(LocalTraits::MAYBE_UNUSED, subject.attributes.has(Flags::UNUSED));
        local.traits.set(LocalTraits::UNINITIALIZED, subject.attributes.has(Flags::UNINITIALIZED));
        local.traits.set(LocalTraits::NOESCAPE, subject.is_noescape);
        self.attributes.local_notices.extend(subject.attributes.notice.map(|notice| (id, notice)));
    }
}
