//! Initialisers and compound literals (C17 6.7.9, 6.5.2.5): which part of the object each value is for.

use smallvec::SmallVec;

use super::declarator::TypeName;
use super::{Parsed, Parser, Reported};
use crate::check::Purpose;
use crate::check::initialize::{Filler, Repeat, Slot};
use crate::source::Span;
use crate::token::{Punct, TokenKind};
use crate::tree::*;
use crate::types::{Length, RecordTraits, TypeId, TypeKind};

/// An aggregate that is being filled, and the position in it.
#[derive(Clone, Copy)]
struct Level {
    slot: Slot,
    index: u64,
}

/// The aggregates from a pair of braces down to the current element.
type Path = SmallVec<[Level; 4]>;

struct Walk {
    filler: Filler,
    whole: TypeId,
    /// The number of elements in the array without a length, and where they end.
    open_count: u64,
    open_end: u64,
    has_missing_braces: bool,
    /// Whether these braces, or any around them, have had a designator so far.
    is_designated: bool,
}

impl Parser<'_> {
    /// Reads the initialiser of a static object, unless it is `given`. Also gives the type, completed.
    pub(super) fn static_initializer(&mut self, ty: TypeId, given: Option<ExprId>) -> Parsed<(TypeId, Data)> {
        let (ty, walk) =
            self.within(|it| it.needs_constant = true, |it| it.initializer(Filler::for_static(), ty, given))?;
        let size = self.types().size(ty).unwrap_or(0).max(walk.open_end);
        Ok((ty, walk.filler.into_data(size)))
    }

    /// Like [`Parser::static_initializer`], for an automatic object.
    pub(super) fn automatic_initializer(
        &mut self,
        ty: TypeId,
        given: Option<ExprId>,
    ) -> Parsed<(TypeId, InitializerId)> {
        if self.types().is_scalar(ty) && !self.at(Punct::LeftBrace) {
            let expr = given.map_or_else(|| self.assignment(), Ok)?;
            let value = self.convert_for(Purpose::Initialization, expr, ty);
            let stores = self.unit.stores.push_all([Store { offset: 0, bits: None, ty, value }]);
            return Ok((ty, self.unit.initializers.push(Initializer { zero: false, stores })));
        }
        let is_empty = self.at_pair(Punct::LeftBrace, Punct::RightBrace);
        let is_refused = self.types().variable_size(ty).is_some() && !is_empty && given.is_none();
        if is_refused {
            error!(self, self.here(), "an object of variable size can be initialised only with '{{}}'");
        }
        let (ty, walk) = self.initializer(Filler::default(), if is_refused { TypeId::ERROR } else { ty }, given)?;
        Ok((ty, self.finish_automatic(walk.filler, ty)))
    }

    /// `(` type-name `)` braced-initializer, from the brace on
    pub(super) fn compound_literal(&mut self, name: TypeName, start: Span) -> Parsed<ExprId> {
        let TypeName { mut ty, align, .. } = name;
        self.check_alignas(align, ty, name.span);
        extension!(self, start, since C99, "compound literals");
        if !self.types().is_complete(ty) && !matches!(self.types().kind(ty), TypeKind::Array(_, Length::Unknown)) {
            error!(self, start, "a compound literal cannot have the incomplete type {}", self.show(ty));
            ty = TypeId::ERROR;
        }
        // GCC lets an array literal initialise a static array in a function too.
        let is_lasting = self.bodies.is_empty() || (self.context.needs_constant && self.types().is_array(ty));
        let is_static = is_lasting && !self.context.in_parameters && !self.context.is_unevaluated;
        // A vector stays a value, for operators to fold, until its address is taken.
        if is_static && (!self.types().is_vector(ty) || align.is_some()) {
            let (ty, data) = self.static_initializer(ty, None)?;
            let symbol = self.data_symbol(ty, data, start);
            self.unit.symbols[symbol].attributes.align = align;
            return Ok(self.symbol_place(symbol, self.since(start)));
        }
        let (ty, initializer) = self.automatic_initializer(ty, None)?;
        let local = self.new_local(None, start, ty);
        self.unit.locals[local].align = self.unit[local].align.max(align.unwrap_or(1));
        Ok(self.node(ExprKind::Literal(local, initializer), ty, self.since(start)))
    }

    /// initializer: assignment | braced-initializer
    fn initializer(&mut self, filler: Filler, ty: TypeId, given: Option<ExprId>) -> Parsed<(TypeId, Walk)> {
        let mut walk =
            Walk { filler, whole: ty, open_count: 0, open_end: 0, has_missing_braces: false, is_designated: false };
        let (slot, start) = (Slot { ty, offset: 0, bits: None }, self.here());
        if given.is_none() && self.at(Punct::LeftBrace) {
            self.braced(&mut walk, slot)?;
        } else {
            let expr = given.map_or_else(|| self.assignment(), Ok)?;
            if self.types().is_array(ty) && !self.fills_array(ty, expr) && !self.is_error(expr) {
                error!(
                    self,
                    self.span(expr),
                    "{} needs braces, or a string of its kind, as its initialiser",
                    self.show(ty)
                );
                return Ok((TypeId::ERROR, walk));
            }
            self.store(&mut walk, slot, expr);
        }
        if walk.has_missing_braces {
            warn!(self, MissingBraces, start, "the initialiser leaves out some inner braces");
        }
        match self.types().kind(ty) {
            TypeKind::Array(element, Length::Unknown) => Ok((self.unit.types.array(element, walk.open_count), walk)),
            _ => Ok((ty, walk)),
        }
    }

    /// braced-initializer: `{` (designation? initializer (`,` designation? initializer)* `,`?)? `}`
    fn braced(&mut self, walk: &mut Walk, slot: Slot) -> Parsed<()> {
        self.nested(|parser| {
            let start = parser.advance().span;
            if parser.at(Punct::RightBrace) {
                extension!(parser, start, since C23, "empty initialisers");
            }
            if parser.types().is_vector(slot.ty) {
                parser.lanes(walk, slot, start)?;
            } else {
                parser.elements(walk, slot, start)?;
            }
            parser.expect(Punct::RightBrace).map(drop)
        })
    }

    fn lanes(&mut self, walk: &mut Walk, slot: Slot, start: Span) -> Parsed<()> {
        let TypeKind::Vector(lane, count) = self.types().kind(slot.ty) else { return Ok(()) };
        let mut lanes = Vec::new();
        while !self.at(Punct::RightBrace) {
            let expr = self.assignment()?;
            if lanes.len() == count as usize {
                self.excess(self.span(expr));
            } else {
                lanes.push(self.convert_for(Purpose::Initialization, expr, lane));
            }
            if !self.eat(Punct::Comma) {
                break;
            }
        }
        lanes.resize_with(count as usize, || self.zero(lane, start));
        if !lanes.iter().any(|&lane| self.is_error(lane)) {
            let vector = self.vector(lanes, slot.ty.unqualified(), start);
            self.fill(&mut walk.filler, slot, vector);
        }
        Ok(())
    }

    fn elements(&mut self, walk: &mut Walk, slot: Slot, start: Span) -> Parsed<()> {
        let mut path = Path::from_slice(&[Level { slot, index: 0 }]);
        let (repeats, was_designated) = (walk.filler.repeats.len(), walk.is_designated);
        // Missing members are reported unless there is a designator, or no value but a lone zero.
        let (mut is_partial, mut is_first) = (false, true);
        while !self.at(Punct::RightBrace) {
            let first_expr = self.unit.exprs.len();
            let (has_designator, span) = (self.designation(walk, &mut path)?, self.here());
            if let Some(level) = path.last().filter(|_| !has_designator) {
                self.check_positional_value(level.slot.ty, span);
            }
            walk.is_designated |= has_designator;
            let is_zero = self.element(walk, &mut path)?;
            is_partial = !(std::mem::take(&mut is_first) && is_zero);
            walk.filler.repeats.truncate(repeats);
            // The bytes are all that is left of an element, so a huge table costs no more than its size.
            if walk.filler.is_static() && self.bodies.is_empty() {
                self.unit.exprs.truncate(first_expr);
            }
            if !self.eat(Punct::Comma) {
                break;
            }
        }
        let is_designated = std::mem::replace(&mut walk.is_designated, was_designated);
        if is_partial && !is_designated && path.len() == 1 {
            self.check_missing_members(path[0], start);
        }
        Ok(())
    }

    fn check_positional_value(&mut self, ty: TypeId, span: Span) {
        if self.types().record(ty).is_some_and(|it| it.traits.contains(RecordTraits::DESIGNATED_INIT)) {
            warn!(self, DesignatedInit, span, "{} asks for each member to be initialised by name", self.show(ty));
        }
    }

    fn check_missing_members(&mut self, mut level: Level, span: Span) {
        let Some(fields) = self.types().record(level.slot.ty).map(|record| record.fields) else { return };
        let is_missing = self.current(&mut level).is_some_and(|slot| self.types().size(slot.ty) > Some(0));
        if let Some(field) = fields.get(level.index as usize).filter(|_| is_missing) {
            warn!(
                self,
                MissingFieldInitializers,
                span,
                "the initialiser stops before the member {}",
                self.quote(self.unit[field].name)
            );
        }
    }

    /// The slot at a level's position, if it is not past the end. A scalar in braces is its own only element.
    fn current(&self, level: &mut Level) -> Option<Slot> {
        let (types, base) = (self.types(), level.slot.offset);
        let element = |ty, count| {
            let offset = level.index.checked_mul(types.size(ty)?)?.checked_add(base).filter(|&it| it < 1 << 62)?;
            (level.index < count).then_some(Slot { ty, offset, bits: None })
        };
        match types.kind(level.slot.ty) {
            TypeKind::Array(ty, Length::Fixed(count)) => element(ty, count),
            TypeKind::Array(ty, _) => element(ty, u64::MAX),
            TypeKind::Vector(lane, count) => element(lane, count.into()),
            TypeKind::Record(id) => loop {
                let field = types[types[id].fields].get(level.index as usize)?;
                if field.name.is_some() || field.bits.is_none() {
                    return Some(Slot { ty: field.ty, offset: base + field.offset, bits: field.bits });
                }
                level.index += 1;
            },
            TypeKind::Error => Some(level.slot),
            _ => (level.index == 0).then_some(level.slot),
        }
    }

    /// Moves past the element that has just been initialised, and out of the aggregates that it completes.
    fn step(&self, path: &mut Path) {
        while let [outer @ .., level] = &mut path[..] {
            let is_union = self.types().record(level.slot.ty).is_some_and(|record| record.is_union);
            level.index = if is_union { u64::MAX } else { level.index.saturating_add(1) };
            if outer.is_empty() || self.current(level).is_some() {
                return;
            }
            path.pop();
        }
    }

    /// The slot at the end of the path, which is about to get a value.
    fn enter(&mut self, walk: &mut Walk, path: &mut Path) -> Option<Slot> {
        let level = path.last_mut()?;
        let slot = self.current(level)?;
        self.extend_open_array(walk, level.slot, level.index + 1);
        if self.types().record(level.slot.ty).is_some_and(|record| record.is_union) {
            self.choose_member(&mut walk.filler, level.slot, level.index);
        }
        Some(slot)
    }

    /// If `array` has no length, gives it at least `count` elements, where that is allowed.
    fn extend_open_array(&mut self, walk: &mut Walk, array: Slot, count: u64) {
        let TypeKind::Array(element, Length::Unknown) = self.types().kind(array.ty) else { return };
        let is_first = walk.open_count == 0;
        if array.ty != walk.whole && is_first {
            extension!(self, self.here(), "initialisers for flexible array members");
            if !walk.filler.is_static() || !self.types().is_record(walk.whole) {
                error!(self, self.here(), "a flexible array member can be initialised only in a lone static object");
            }
        }
        walk.open_count = walk.open_count.max(count);
        walk.open_end = walk.open_end.max(array.offset + count * self.types().size(element).unwrap_or(0));
    }

    fn excess(&mut self, span: Span) {
        warn!(self, Constraint, span, "the initialiser has more values than there is room for");
    }

    /// Reads one initialiser of a list, going down into aggregates until it fits (C17 6.7.9p20).
    ///
    /// Says whether it is an integer or pointer zero.
    fn element(&mut self, walk: &mut Walk, path: &mut Path) -> Parsed<bool> {
        let mut is_zero = false;
        if self.at(Punct::LeftBrace) {
            let slot = self.enter(walk, path).unwrap_or_else(|| {
                self.excess(self.here());
                Slot { ty: TypeId::ERROR, offset: path[0].slot.offset, bits: None }
            });
            if self.types().is_aggregate(slot.ty) {
                self.clear_slot(&mut walk.filler, slot);
            } else if self.at_pair(Punct::LeftBrace, Punct::RightBrace) && self.types().is_scalar(slot.ty) {
                let zero = self.int(0, self.here());
                self.store(walk, slot, zero);
            }
            self.braced(walk, slot)?;
        } else {
            let expr = self.assignment()?;
            is_zero = self.unit.integer(expr) == Some(0);
            match path[..] {
                [Level { slot, index: 0 }] if self.fills_array(slot.ty, expr) => {
                    self.store(walk, slot, expr);
                    path[0].index = u64::MAX;
                }
                _ => self.descend_and_store(walk, path, expr),
            }
        }
        self.step(path);
        Ok(is_zero)
    }

    fn descend_and_store(&mut self, walk: &mut Walk, path: &mut Path, expr: ExprId) {
        while let Some(slot) = self.enter(walk, path) {
            let (types, from) = (self.types(), self.ty(expr));
            let takes_it = match types.kind(slot.ty) {
                TypeKind::Array(..) => self.fills_array(slot.ty, expr),
                TypeKind::Record(_) => types.alike(slot.ty, from),
                TypeKind::Vector(..) => types.is_vector(from),
                _ => true,
            };
            if takes_it || self.is_error(expr) {
                return self.store(walk, slot, expr);
            }
            walk.has_missing_braces |= self.bits(expr) != Some(0);
            path.push(Level { slot, index: 0 });
        }
        self.excess(self.span(expr));
    }

    /// Whether `expr` is a string or a compound literal that can initialise an array of type `ty`.
    fn fills_array(&self, ty: TypeId, expr: ExprId) -> bool {
        let types = self.types();
        let (TypeKind::Array(element, _), TypeKind::Array(given, _)) = (types.kind(ty), types.kind(self.ty(expr)))
        else {
            return false;
        };
        let is_literal = matches!(self.kind(expr), ExprKind::Symbol(id) if self.unit[id].name.is_none());
        is_literal && (types.alike(element, given) || (types.is_character(element) && types.is_character(given)))
    }

    fn store(&mut self, walk: &mut Walk, slot: Slot, expr: ExprId) {
        if self.is_error(expr) || self.types().is_error(slot.ty) {
            return;
        }
        let (TypeKind::Array(element, length), TypeKind::Array(_, Length::Fixed(given))) =
            (self.types().kind(slot.ty), self.types().kind(self.ty(expr)))
        else {
            let value = self.convert_for(Purpose::Initialization, expr, slot.ty);
            return self.fill(&mut walk.filler, slot, value);
        };
        let room = if let Length::Fixed(room) = length { room } else { given };
        if room + 1 < given {
            warn!(self, Constraint, self.span(expr), "the string is too long for an array of {room}");
        } else if self.types().is_reversed(element) && self.types().size(element) > Some(1) {
            error!(self, self.span(expr), "a wide string cannot initialise an array that is stored in reverse order");
        }
        self.extend_open_array(walk, slot, given);
        self.clear_slot(&mut walk.filler, slot);
        let (ty, value) = (self.unit.types.array(element, room.min(given)), self.load(expr));
        self.fill(&mut walk.filler, Slot { ty, ..slot }, value);
    }

    /// designation: (`.` identifier | `[` constant (`...` constant)? `]`)+ `=` | identifier `:`
    fn designation(&mut self, walk: &mut Walk, path: &mut Path) -> Parsed<bool> {
        let start = self.here();
        if self.at_pair(TokenKind::Identifier, Punct::Colon) {
            extension!(self, start, "the form 'member: value'");
            path.truncate(1);
            self.member_designator(walk, path)?;
            self.advance();
            return Ok(true);
        }
        let mut count = 0;
        while self.at(Punct::Dot) || self.at(Punct::LeftBracket) {
            if count == 0 {
                extension!(self, start, since C99, "designators");
                path.truncate(1);
            } else {
                self.go_down(walk, path)?;
            }
            if self.advance().is(Punct::Dot) {
                self.member_designator(walk, path)?
            } else {
                self.index_designator(walk, path)?
            }
            count += 1;
        }
        if count > 0 && !self.eat(Punct::Equal) {
            extension!(self, start, "designators without '='");
        }
        Ok(count > 0)
    }

    fn go_down(&mut self, walk: &mut Walk, path: &mut Path) -> Parsed<()> {
        let slot = self.enter(walk, path).ok_or(Reported)?;
        path.push(Level { slot, index: 0 });
        Ok(())
    }

    fn member_designator(&mut self, walk: &mut Walk, path: &mut Path) -> Parsed<()> {
        let (name, span) = self.identifier()?;
        while let Some(level) = path.last_mut().filter(|level| !self.types().is_error(level.slot.ty)) {
            let field = self.find_member(level.slot.ty, name, span).ok_or(Reported)?;
            let TypeKind::Record(id) = self.types().kind(level.slot.ty) else { break };
            let record = &self.types()[id];
            level.index = (field.index() - record.fields.get(0).map_or(0, |first| first.index())) as u64;
            if self.unit[field].name.is_some() {
                break;
            }
            self.go_down(walk, path)?;
        }
        Ok(())
    }

    fn index_designator(&mut self, walk: &mut Walk, path: &mut Path) -> Parsed<()> {
        let start = self.cursor.previous;
        let first = self.constant_expression("an index in an initialiser")?.ok_or(Reported)?;
        let mut last = first;
        if self.eat(Punct::Ellipsis) {
            extension!(self, start, "ranges of elements");
            last = self.constant_expression("an index in an initialiser")?.ok_or(Reported)?;
        }
        self.expect(Punct::RightBracket)?;
        let Some(level) = path.last_mut().filter(|level| !self.types().is_error(level.slot.ty)) else { return Ok(()) };
        level.index = u64::try_from(last).unwrap_or(u64::MAX);
        let problem = match self.current(level) {
            _ if !self.types().is_array(level.slot.ty) => "an index can designate only an element of an array",
            Some(_) if first > last => "the range is empty",
            Some(slot) if first >= 0 => {
                let repeat =
                    Repeat { stride: self.types().size(slot.ty).unwrap_or(0), count: (last - first) as u64 + 1 };
                walk.filler.repeats.extend((first < last).then_some(repeat));
                return Ok(());
            }
            _ => "the index is outside the array",
        };
        error!(self, self.since(start), "{problem}");
        Err(Reported)
    }
}
