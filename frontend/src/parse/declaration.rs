//! Declarations (C17 6.7, 6.9): what each declarator becomes, by its storage class and its scope.

use super::declarator::{Declarator, Naming, Step};
use super::specifiers::{Origin, Specifiers, Storage};
use super::{Parsed, Parser};
use crate::attributes::{Attribute, Flags, Subject, Subjects};
use crate::check::Purpose;
use crate::check::scope::{Meaning, Space};
use crate::check::symbols::Declared;
use crate::token::{Keyword, Punct, TokenKind};
use crate::tree::*;
use crate::types::{Length, TypeId, TypeKind, Typedef};

impl Parser<'_> {
    /// external-declaration: declaration | function-definition | `asm` text | `;`
    pub(super) fn external_declaration(&mut self) -> Parsed<()> {
        match self.token().kind {
            TokenKind::Pragma => self.pragma(),
            TokenKind::Keyword(Keyword::Asm) => self.file_asm()?,
            TokenKind::Keyword(Keyword::Extension) => {
                self.advance();
                self.within(|context| context.is_extension = true, |it| it.nested(Self::external_declaration))?;
            }
            TokenKind::Punct(Punct::Semicolon) => {
                let span = self.advance().span;
                extension!(self, span, "a lone ';' outside a function");
            }
            TokenKind::Identifier | TokenKind::Punct(Punct::LeftBracket | Punct::Star | Punct::LeftParen) => {
                self.declaration(Vec::new())?;
            }
            _ if self.starts_declaration() => self.declaration(Vec::new())?,
            _ => return Err(self.expected("a declaration")),
        }
        Ok(())
    }

    /// declaration: specifiers (init-declarator (`,` attributes? init-declarator)*)? `;` | static-assertion
    ///
    /// A function definition starts out the same, and is read from here too.
    pub(super) fn declaration(&mut self, attributes: Vec<Attribute>) -> Parsed<()> {
        if self.eat(Keyword::Extension) {
            return self.within(|context| context.is_extension = true, |it| it.nested(|it| it.declaration(attributes)));
        } else if self.at(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        self.declaration_start = self.cursor.position;
        let sizes = self.sizes.len();
        let specifiers = self.specifiers(attributes)?;
        if self.at(Punct::Semicolon) {
            self.empty_declaration(&specifiers);
        } else {
            let first_expr = self.unit.exprs.len();
            let mut declarator = self.declarator(Naming::Required)?;
            if self.at_function_body(&mut declarator) {
                self.emit_sizes(sizes);
                return self.nested(|parser| parser.function_definition(&specifiers, declarator, first_expr));
            }
            self.init_declarator(&specifiers, declarator, sizes)?;
            while self.eat(Punct::Comma) {
                let mut before = Vec::new();
                self.gnu_attributes(&mut before)?;
                let mut declarator = self.declarator(Naming::Required)?;
                declarator.attributes.extend(before);
                // `for (int i = 0, i < n, i++)` does not mean to declare `i` again.
                if self.at_comparison() {
                    return Err(self.expected("';'"));
                }
                self.init_declarator(&specifiers, declarator, sizes)?;
            }
        }
        self.emit_sizes(sizes);
        self.expect_semicolon()
    }

    /// `_Static_assert` `(` constant (`,` string)? `)` `;`
    pub(super) fn static_assertion(&mut self) -> Parsed<()> {
        let start = self.advance().span;
        extension!(self, start, since C11, "'_Static_assert'");
        let (value, message) = self.parenthesized(|parser| {
            let value = parser.constant_expression("a static assertion")?;
            Ok((value, parser.eat(Punct::Comma).then(|| parser.string_text()).transpose()?))
        })?;
        if value == Some(0) {
            error!(
                self,
                start,
                "the static assertion fails{}",
                message.map_or(String::new(), |text| format!(": {text}"))
            );
        }
        self.expect_semicolon()
    }

    fn at_function_body(&mut self, declarator: &mut Declarator) -> bool {
        let Some(Step::Function(parameters)) = declarator.first_step() else { return false };
        let has_names = parameters.scope.as_ref().is_some_and(|scope| !scope.names.is_empty());
        self.at(Punct::LeftBrace) || (has_names && !self.at(Keyword::Attribute) && self.starts_specifiers(self.token()))
    }

    fn empty_declaration(&mut self, specifiers: &Specifiers) {
        self.ignore_attributes(
            &specifiers.attributes,
            "nothing is declared; for a type, put it after the keyword or the '}'",
            true,
        );
        if !specifiers.has_tag && specifiers.attributes.is_empty() && !self.types().is_error(specifiers.ty) {
            warn!(self, Constraint, specifiers.span, "the declaration declares nothing");
        }
    }

    /// init-declarator: declarator asm-label? attributes? (`=` initializer)?
    fn init_declarator(&mut self, specifiers: &Specifiers, mut declarator: Declarator, sizes: usize) -> Parsed<()> {
        let asm_label = self.asm_label()?;
        self.gnu_attributes(&mut declarator.attributes)?;
        if let Some(Step::Function(parameters)) = declarator.first_step()
            && let Some(&(_, span)) = parameters.scope.as_ref().and_then(|scope| scope.names.first())
        {
            warn!(self, Constraint, span, "only a function's definition can name parameters without their types");
        }
        let mut ty = self.derive(specifiers, &mut declarator);
        let imported = self.as_imported(specifiers, &declarator);
        let specifiers = imported.as_ref().unwrap_or(specifiers);
        let is_automatic = !self.scopes.at_file_scope()
            && !specifiers.is_constexpr
            && matches!(specifiers.storage, None | Some(Storage::Auto | Storage::Register));
        let mut value = None;
        if specifiers.origin == Origin::Inferred {
            let infer = |parser: &mut Self| parser.inferred_type(specifiers, &declarator);
            (ty, value) = self.within(|context| context.needs_constant = !is_automatic, infer)?;
        }
        self.emit_sizes(sizes);
        let is_definition = value.is_some() || self.at(Punct::Equal);
        let mut declared = Declared::new(specifiers, declarator, ty, is_definition);
        declared.asm_label = asm_label;
        if is_definition && (specifiers.storage == Some(Storage::Typedef) || self.types().is_function(ty)) {
            error!(self, self.here(), "{} is not an object, so it cannot be initialised", self.quote(declared.name));
            return Err(super::Reported);
        }
        match specifiers.storage {
            Some(Storage::Typedef) => self.declare_typedef(&declared),
            _ if self.types().is_function(ty) => drop(self.declare_symbol(&declared)),
            _ if is_automatic => self.declare_local(&declared, value)?,
            _ => self.declare_object(&declared, value)?,
        }
        if !self.bodies.is_empty() && self.types().is_variably_modified(ty) {
            self.body().bar_entry("the scope of a name whose type has a variable length");
        }
        Ok(())
    }

    /// Reads the initialiser of an `__auto_type` declaration, to learn its type.
    fn inferred_type(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Parsed<(TypeId, Option<ExprId>)> {
        if !declarator.steps.is_empty() || !self.eat(Punct::Equal) {
            error!(self, declarator.span, "to infer a type takes a plain name and an initialiser");
            return Ok((TypeId::ERROR, None));
        }
        let value = self.assignment_value()?;
        Ok((self.declarable_type(self.ty(value)).with(specifiers.ty.qualifiers()), Some(value)))
    }

    /// `dllimport` implies `extern`.
    fn as_imported(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Option<Specifiers> {
        let is_plain = specifiers.storage.is_none() && !specifiers.is_inline && !self.at(Punct::Equal);
        let may_import = is_plain && self.types().target.is_windows();
        let imports = may_import && declarator.attributes.iter().any(|it| it.row.name() == "dllimport");
        imports.then(|| Specifiers { storage: Some(Storage::Extern), ..specifiers.clone() })
    }

    fn declare_typedef(&mut self, declared: &Declared) {
        let Declared { name, span, .. } = *declared;
        if declared.specifiers.align.is_some() {
            error!(self, span, "a typedef cannot have '_Alignas'; use the 'aligned' attribute");
        }
        let mut subject = Subject::new(Subjects::TYPEDEF, Some(name), declared.ty);
        self.apply_attributes(&mut subject, &declared.attributes);
        let is_used = subject.attributes.has(Flags::UNUSED);
        let id = self.unit.types.typedefs.push(Typedef {
            name,
            span,
            ty: subject.ty,
            notice: subject.attributes.notice,
            is_used,
            says_signed: declared.specifiers.says_signed,
        });
        let mut ty = self.unit.types.varied(subject.ty, |variant| variant.typedef = Some(id));
        match self.scopes.binding_here(name, Space::Ordinary).map(|old| (old.meaning, old.span)) {
            Some((Meaning::Typedef(old), earlier)) => {
                if !self.types().compatible(old, ty) && !earlier.is_none() {
                    let (name, old, new) = (self.quote(name), self.show(old), self.show(subject.ty));
                    conflict!(self, span, earlier, "{name} is defined as {new}, but it was {old}");
                } else if !self.session().sources.is_system(earlier) {
                    extension!(self, span, since C11, "repeated typedefs");
                }
                // An alignment that either definition asks for holds for both, and the larger one wins.
                let asked = self.types().variant(old).align;
                if asked > self.types().variant(ty).align {
                    ty = self.unit.types.aligned(ty, asked);
                }
                self.scopes.bind(name, span, Meaning::Typedef(ty));
            }
            _ => self.bind_new(name, span, Meaning::Typedef(ty)),
        }
    }

    /// An object of static or thread storage.
    fn declare_object(&mut self, declared: &Declared, value: Option<ExprId>) -> Parsed<()> {
        let id = self.declare_symbol(declared);
        let Declared { name, span, .. } = *declared;
        if self.unit[id].linkage == Linkage::None {
            self.emit(StmtKind::DeclareStatic(id), span);
        }
        if declared.is_definition {
            self.eat(Punct::Equal);
            let ty = self.initializable(self.unit[id].ty, declared);
            let (ty, data) = self.static_initializer(ty, value)?;
            let symbol = &mut self.unit.symbols[id];
            (symbol.ty, symbol.definition) = (ty, Definition::Data(data));
            symbol.traits |= SymbolTraits::INITIALIZED;
            symbol.traits.set(SymbolTraits::CONSTEXPR, declared.specifiers.is_constexpr);
        } else if self.unit[id].linkage == Linkage::None && !self.types().is_complete(self.unit[id].ty) {
            error!(self, span, "{} has the incomplete type {}", self.quote(name), self.show(self.unit[id].ty));
            self.unit.symbols[id].ty = TypeId::ERROR;
        }
        Ok(())
    }

    /// `ty`, if it is complete or an initialiser can complete it.
    fn initializable(&mut self, ty: TypeId, declared: &Declared) -> TypeId {
        let is_open = declared.is_definition && matches!(self.types().kind(ty), TypeKind::Array(_, Length::Unknown));
        if is_open || self.types().is_complete(ty) {
            return ty;
        }
        error!(self, declared.span, "{} has the incomplete type {}", self.quote(declared.name), self.show(ty));
        TypeId::ERROR
    }

    fn declare_local(&mut self, declared: &Declared, value: Option<ExprId>) -> Parsed<()> {
        let Declared { name, span, specifiers, .. } = *declared;
        let mut subject = Subject::new(Subjects::AUTOMATIC, Some(name), declared.ty);
        self.apply_attributes(&mut subject, &declared.attributes);
        self.apply_alignas(&mut subject, specifiers, span);
        let ty = self.initializable(subject.ty, declared);
        let id = self.new_local(Some(name), span, ty);
        self.give_local_attributes(id, &subject);
        self.place_in_register(id, declared);
        self.bind_new(name, span, Meaning::Local(id));
        let mut initializer = None;
        if declared.is_definition {
            self.eat(Punct::Equal);
            let value = value.map(|value| self.convert_for(Purpose::Initialization, value, ty));
            let (ty, stores) = self.automatic_initializer(ty, value)?;
            self.unit.locals[id].ty = ty;
            initializer = Some(stores);
            self.note_constant(id, stores);
        }
        self.emit(StmtKind::Declare(id, initializer), span);
        self.guard(id, &subject);
        Ok(())
    }

    /// GCC lets a `const` local whose initialiser is made of plain constants serve as a constant itself.
    fn note_constant(&mut self, id: LocalId, initializer: InitializerId) {
        let is_plain = |store: &Store| {
            self.bits(store.value).is_some() || self.unit.addressed_symbol(self.uncast(store.value)).is_some()
        };
        let ty = self.unit[id].ty;
        if ty.is_const() && !ty.is_volatile() && self.unit[self.unit[initializer].stores].iter().all(is_plain) {
            self.constant_locals.insert(id, initializer);
        } else if let [Store { offset: 0, value, .. }] = self.unit[self.unit[initializer].stores]
            && let ExprKind::Load(place) = self.kind(value)
            && let ExprKind::Symbol(string) = self.kind(place)
            && self.unit[string].traits.contains(SymbolTraits::STRING)
            && self.types().innermost(ty).is_const()
        {
            self.local_strings.insert(id, string);
        }
    }

    fn place_in_register(&mut self, id: LocalId, declared: &Declared) {
        let is_register = declared.specifiers.storage == Some(Storage::Register);
        self.unit.locals[id].traits.set(LocalTraits::REGISTER, is_register);
        match declared.asm_label {
            Some((label, _)) if is_register => self.unit.locals[id].register = Some(self.register_name(label)),
            Some((_, span)) => warn!(self, Constraint, span, "the 'asm' label of an automatic variable is ignored"),
            None if declared.specifiers.is_thread_local => {
                error!(self, declared.span, "a thread-local variable in a function must be 'static' or 'extern'");
            }
            None => {}
        }
    }

    /// Puts a local in the chain of guards, if leaving its scope takes work.
    fn guard(&mut self, id: LocalId, subject: &Subject) {
        if let Some((function, span)) = subject.cleanup {
            let (callee, place) = (self.symbol_place(function, span), self.local_place(id, span));
            let address = self.address_as(place, self.ty(place), span);
            self.unit.locals[id].cleanup = Some(self.call(callee, &mut [address], span));
            self.unit.locals[id].traits |= LocalTraits::MAYBE_UNUSED;
        }
        let varies = self.types().variable_size(self.unit[id].ty).is_some();
        self.unit.locals[id].outer_guard = self.body().nest.guard;
        if varies || subject.cleanup.is_some() {
            self.body().nest.guard = Some(id);
        }
    }
}
