//! Declarators, parameter lists and type names (C17 6.7.6, 6.7.7).

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::specifiers::{Origin, Specifiers, Storage, qualifier};
use super::{Parsed, Parser};
use crate::arena::List;
use crate::attributes::{Attribute, Subject, Subjects};
use crate::check::scope::{Binding, Meaning, Space};
use crate::name::Name;
use crate::options::Standard;
use crate::source::Span;
use crate::token::{Keyword, Punct, TokenKind};
use crate::tree::{ExprId, LocalId, LocalTraits};
use crate::types::{Qualifiers, TypeId};

pub(crate) struct Declarator {
    pub name: Option<Name>,
    /// The name's, or where it would be.
    pub span: Span,
    /// From the name outwards.
    pub steps: SmallVec<[Step; 3]>,
    /// The attributes of what is declared.
    pub attributes: Vec<Attribute>,
}

/// One derivation of a type.
pub(crate) enum Step {
    Pointer(Qualifiers),
    Array(Brackets),
    /// The array that a parameter is declared as, and which makes it a pointer.
    Decayed(Brackets),
    Function(Parameters),
    Attributes(Vec<Attribute>),
}

#[derive(Clone, Copy)]
pub(crate) struct Brackets {
    pub span: Span,
    pub length: Option<ExprId>,
    pub is_star: bool,
    /// Qualifiers or `static`, which only a parameter may have.
    pub qualifiers: Option<Qualifiers>,
}

pub(crate) struct Parameters {
    pub types: List<TypeId>,
    pub is_variadic: bool,
    pub has_prototype: bool,
    /// Only kept where a body may follow.
    pub scope: Option<Box<ParameterScope>>,
}

/// What a function's body inherits from its parameter list.
#[derive(Default)]
pub(crate) struct ParameterScope {
    pub parameters: Vec<LocalId>,
    /// The names of an old-style list.
    pub names: Vec<(Name, Span)>,
    pub bindings: Vec<Binding>,
    /// All the locals that the list created, hidden ones too.
    pub locals: Vec<LocalId>,
    pub sizes: Vec<ExprId>,
}

#[derive(Clone, Copy)]
pub(crate) struct TypeName {
    pub ty: TypeId,
    /// What `_Alignas` asks for.
    pub align: Option<u32>,
    pub span: Span,
}

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    Required,
    Optional,
    Forbidden,
}

impl Declarator {
    /// The derivation that decides what kind of thing is declared.
    pub fn first_step(&mut self) -> Option<&mut Step> {
        self.steps.iter_mut().find(|step| !matches!(step, Step::Attributes(_)))
    }
}

impl Parser<'_> {
    pub fn type_name(&mut self) -> Parsed<TypeId> {
        self.aligned_type_name().map(|name| self.unaligned(name))
    }

    /// The type, where no compound literal follows.
    pub(super) fn unaligned(&mut self, name: TypeName) -> TypeId {
        if name.align.is_some() {
            error!(self, name.span, "a type name can have '_Alignas' only in a compound literal");
        }
        name.ty
    }

    /// type-name: specifiers abstract-declarator
    pub(super) fn aligned_type_name(&mut self) -> Parsed<TypeName> {
        if !self.starts_type(self.token()) {
            if self.token().identifier().is_none_or(|name| self.meaning(name).is_some()) {
                return Err(self.expected("a type"));
            }
            self.unknown_type();
        }
        let specifiers = self.specifiers(Vec::new())?;
        self.refuse_storage(&specifiers, None, "a type name");
        let mut declarator = self.declarator(Naming::Forbidden)?;
        let mut ty = self.derive(&specifiers, &mut declarator);
        if !declarator.attributes.is_empty() {
            let mut subject = Subject::new(Subjects::TYPE, None, ty);
            self.apply_attributes(&mut subject, &declarator.attributes);
            ty = subject.ty;
        }
        Ok(TypeName { ty, align: specifiers.align, span: specifiers.span })
    }

    /// Reports the specifiers that only objects and functions can have, but for the `allowed` storage class.
    pub(super) fn refuse_storage(&mut self, specifiers: &Specifiers, allowed: Option<Storage>, what: &str) {
        if specifiers.storage.is_some_and(|it| Some(it) != allowed) || specifiers.is_thread_local {
            error!(self, specifiers.span, "{what} cannot have this storage class");
        } else if specifiers.origin == Origin::Inferred {
            error!(self, specifiers.span, "{what} cannot take its type from an initialiser");
        }
    }

    pub(super) fn declarator(&mut self, naming: Naming) -> Parsed<Declarator> {
        let mut declarator =
            Declarator { name: None, span: self.here(), steps: SmallVec::new(), attributes: Vec::new() };
        self.declarator_into(&mut declarator, naming)?;
        Ok(declarator)
    }

    /// declarator: (`*` (qualifier | attributes)*)* (identifier | `(` attributes? declarator `)`)? suffix*
    fn declarator_into(&mut self, declarator: &mut Declarator, naming: Naming) -> Parsed<()> {
        let mut pointers = SmallVec::<[Step; 2]>::new();
        while self.eat(Punct::Star) {
            let mut attributes = Vec::new();
            pointers.push(Step::Pointer(self.pointer_qualifiers(&mut attributes)?));
            pointers.extend((!attributes.is_empty()).then_some(Step::Attributes(attributes)));
            self.check_nesting(pointers.len())?;
        }
        if naming != Naming::Forbidden && self.at(TokenKind::Identifier) {
            let (name, span) = self.identifier()?;
            (declarator.name, declarator.span) = (Some(name), span);
            self.standard_attributes(&mut declarator.attributes)?;
        } else if self.eat(Punct::LeftParen) {
            self.nested(|parser| parser.after_parenthesis(declarator, naming))?;
        } else if naming == Naming::Required {
            return Err(self.expected("a name"));
        }
        self.declarator_suffixes(declarator)?;
        declarator.steps.extend(pointers.into_iter().rev());
        Ok(())
    }

    fn pointer_qualifiers(&mut self, attributes: &mut Vec<Attribute>) -> Parsed<Qualifiers> {
        let mut qualifiers = Qualifiers::empty();
        loop {
            if let Some(one) = qualifier(self.token()) {
                qualifiers |= one;
                self.advance();
            } else if !self.any_attributes(attributes)? {
                return Ok(qualifiers);
            }
        }
    }

    /// A parenthesis where the name could be opens an inner declarator, or the parameters of an unnamed function.
    fn after_parenthesis(&mut self, declarator: &mut Declarator, naming: Naming) -> Parsed<()> {
        let mut attributes = Vec::new();
        self.gnu_attributes(&mut attributes)?;
        let opens_parameters =
            self.at(Punct::RightParen) || self.at(Punct::Ellipsis) || self.starts_specifiers(self.token());
        if naming != Naming::Required && opens_parameters {
            declarator.steps.push(Step::Function(self.parameters(attributes)?));
            return Ok(());
        }
        self.declarator_into(declarator, naming)?;
        declarator.steps.extend((!attributes.is_empty()).then_some(Step::Attributes(attributes)));
        self.expect(Punct::RightParen).map(drop)
    }

    /// suffix: (`[` array-length `]` | `(` parameters `)`) standard-attributes?
    fn declarator_suffixes(&mut self, declarator: &mut Declarator) -> Parsed<()> {
        loop {
            let step = if self.at(Punct::LeftBracket) && !self.peek().is(Punct::LeftBracket) {
                Step::Array(self.nested(Self::brackets)?)
            } else if self.eat(Punct::LeftParen) {
                Step::Function(self.nested(|parser| parser.parameters(Vec::new()))?)
            } else {
                return Ok(());
            };
            let mut attributes = Vec::new();
            if self.standard_attributes(&mut attributes)? {
                declarator.steps.push(Step::Attributes(attributes));
            }
            declarator.steps.push(step);
            self.check_nesting(declarator.steps.len())?;
        }
    }

    /// `[` (`static` | qualifier)* (assignment | `*`)? `]`
    fn brackets(&mut self) -> Parsed<Brackets> {
        let start = self.advance().span;
        let first = self.cursor.position;
        let mut ignored = Vec::new();
        let mut qualifiers = self.pointer_qualifiers(&mut ignored)?;
        if self.eat(Keyword::Static) {
            qualifiers |= self.pointer_qualifiers(&mut ignored)?;
        }
        self.ignore_attributes(&ignored, "it is inside the brackets of an array", true);
        let qualifiers = (self.cursor.position != first).then_some(qualifiers);
        let is_star = self.at_pair(Punct::Star, Punct::RightBracket) && self.eat(Punct::Star);
        let length = (!self.at(Punct::RightBracket)).then(|| self.assignment_value()).transpose()?;
        self.expect(Punct::RightBracket)?;
        Ok(Brackets { span: self.since(start), length, is_star, qualifiers })
    }

    /// parameters: (identifier-list | parameter-list)? `)`, in a scope of their own
    fn parameters(&mut self, mut attributes: Vec<Attribute>) -> Parsed<Parameters> {
        let (first_local, sizes, unowned) = (self.unit.locals.len(), self.sizes.len(), self.unowned.len());
        let (mut locals, mut names) = (SmallVec::new(), Vec::new());
        self.gnu_attributes(&mut attributes)?;
        self.scopes.open();
        let is_empty = self.at(Punct::RightParen);
        let listed = if self.at_identifier_list() {
            self.comma_separated(|parser| parser.listed_name(&mut names)).map(|()| false)
        } else if is_empty {
            self.ignore_attributes(&attributes, "there is no parameter", false);
            Ok(false)
        } else {
            self.within(|context| context.in_parameters = true, |parser| parser.parameter_list(&mut locals, attributes))
        };
        let listed = listed.and_then(|is_variadic| self.expect(Punct::RightParen).map(|_| is_variadic));
        let types = self.unit.types.lists.push_all(locals.iter().map(|&id| parameter_type(self.unit.locals[id].ty)));
        let is_only_declared = self.context.in_parameters
            || matches!(
                self.token().kind,
                TokenKind::Punct(Punct::Semicolon | Punct::Comma | Punct::Equal)
                    | TokenKind::Keyword(Keyword::Attribute | Keyword::Asm)
            );
        let has_prototype = names.is_empty() && (!is_empty || !self.is_before(Standard::C23));
        let scope = (!is_only_declared || !names.is_empty()).then(|| {
            let (bindings, sizes) = (self.scopes.here().to_vec(), self.sizes.split_off(sizes));
            Box::new(ParameterScope {
                parameters: locals.to_vec(),
                names,
                bindings,
                locals: self.unowned.split_off(unowned),
                sizes,
            })
        });
        // Most prototypes are of no further interest, and nothing refers to their parameters.
        let has_sizes = self.unit.locals.len() > first_local + locals.len().max(1);
        if scope.is_none() && self.bodies.is_empty() && !has_sizes && self.attributes.local_notices.is_empty() {
            self.unit.locals.truncate(first_local);
        }
        self.sizes.truncate(sizes);
        self.unowned.truncate(unowned);
        self.scopes.close();
        Ok(Parameters { types, is_variadic: listed?, has_prototype, scope })
    }

    fn at_identifier_list(&mut self) -> bool {
        self.at(TokenKind::Identifier)
            && !self.starts_type(self.token())
            && matches!(self.peek().kind, TokenKind::Punct(Punct::Comma | Punct::RightParen))
    }

    fn listed_name(&mut self, names: &mut Vec<(Name, Span)>) -> Parsed<()> {
        let (name, span) = self.identifier()?;
        match self.scopes.binding_here(name, Space::Ordinary) {
            Some(earlier) => {
                conflict!(self, span, earlier.span, "{} is already declared in this scope", self.quote(name))
            }
            None => names.push((name, span)),
        }
        self.scopes.bind(name, span, Meaning::Error);
        Ok(())
    }

    /// parameter-list: (parameter (`,` parameter)* `;`)* parameter (`,` parameter)* (`,` `...`)?
    ///
    /// The parameters before a semicolon only declare names ahead. Gives whether the function is variadic.
    fn parameter_list(&mut self, locals: &mut SmallVec<[LocalId; 8]>, mut attributes: Vec<Attribute>) -> Parsed<bool> {
        let mut ahead = FxHashMap::default();
        loop {
            self.pragmas();
            if self.eat(Punct::Ellipsis) {
                if locals.is_empty() && self.is_before(Standard::C23) {
                    error!(self, self.cursor.previous, "'...' needs a parameter before it, until C23");
                }
                return Ok(true);
            }
            let id = self.parameter(std::mem::take(&mut attributes), &ahead)?;
            let local = self.unit[id];
            if !self.types().is_void(local.ty) {
                locals.push(id);
            } else if local.name.is_some()
                || !local.ty.qualifiers().is_empty()
                || !locals.is_empty()
                || !self.at(Punct::RightParen)
            {
                error!(self, local.span, "'void' must be the only parameter, with no name or qualifier");
                return Err(super::Reported);
            }
            if self.eat(Punct::Semicolon) {
                extension!(self, self.cursor.previous, "forward declarations of parameters");
                ahead.extend(locals.drain(..).filter_map(|id| Some((self.unit[id].name?, id))));
            } else if !self.eat(Punct::Comma) {
                return Ok(false);
            }
        }
    }

    /// parameter: specifiers declarator attributes?
    fn parameter(&mut self, mut attributes: Vec<Attribute>, ahead: &FxHashMap<Name, LocalId>) -> Parsed<LocalId> {
        self.any_attributes(&mut attributes)?;
        if !self.starts_specifiers(self.token()) {
            if !self.at(TokenKind::Identifier) {
                return Err(self.expected("a parameter"));
            }
            self.unknown_type();
        }
        let specifiers = self.specifiers(attributes)?;
        let declarator = self.declarator(Naming::Optional)?;
        self.declare_parameter(&specifiers, declarator, ahead)
    }

    pub(super) fn declare_parameter(
        &mut self,
        specifiers: &Specifiers,
        mut declarator: Declarator,
        ahead: &FxHashMap<Name, LocalId>,
    ) -> Parsed<LocalId> {
        self.refuse_storage(specifiers, Some(Storage::Register), "a parameter");
        self.gnu_attributes(&mut declarator.attributes)?;
        let (mut ty, was_array) = self.derive_parameter(specifiers, &mut declarator);
        let Declarator { name, span, .. } = declarator;
        let mut subject = None;
        if !declarator.attributes.is_empty() {
            let subject = subject.insert(Subject::new(Subjects::PARAMETER, name, ty));
            self.apply_attributes(subject, &declarator.attributes);
            ty = subject.ty;
        }
        if let Some(&id) = name.and_then(|name| ahead.get(&name)) {
            return Ok(id);
        }
        let id = self.new_local(name, span, ty);
        let traits = &mut self.unit.locals[id].traits;
        traits.insert(LocalTraits::PARAMETER);
        traits.set(LocalTraits::WAS_ARRAY, was_array);
        traits.set(LocalTraits::REGISTER, specifiers.storage == Some(Storage::Register));
        if let Some(subject) = subject {
            self.give_local_attributes(id, &subject);
        }
        if let Some(name) = name {
            self.bind_new(name, span, Meaning::Local(id));
        }
        Ok(id)
    }
}

/// A function's type ignores the qualifiers of its parameters, but for `_Atomic` (C17 6.7.6.3p15).
fn parameter_type(declared: TypeId) -> TypeId {
    declared.unqualified().with(declared.qualifiers() & Qualifiers::ATOMIC)
}
