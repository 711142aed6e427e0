//! The grammar of expressions, from the comma down to the postfix operators (C17 6.5).

use smallvec::SmallVec;

use super::declarator::TypeName;
use super::{Parsed, Parser};
use crate::check::Operator;
use crate::source::Span;
use crate::target::Arch;
use crate::token::{Keyword, Punct, TokenKind};
use crate::tree::*;
use crate::types::TypeId;

/// An operand of a binary operator, with its own outermost operator unless parentheses hide that.
#[derive(Clone, Copy)]
struct Operand {
    expr: ExprId,
    operator: Option<Punct>,
}

#[derive(Clone, Copy)]
enum Infix {
    Logical { is_and: bool },
    Compare(Comparison),
    Arithmetic(BinaryOp),
}

/// The meaning of a binary operator and how tightly it binds.
fn infix(punct: Punct) -> Option<(Infix, u8)> {
    use Infix::{Arithmetic, Compare, Logical};
    Some(match punct {
        Punct::PipePipe => (Logical { is_and: false }, 1),
        Punct::AmpAmp => (Logical { is_and: true }, 2),
        Punct::Pipe => (Arithmetic(BinaryOp::Or), 3),
        Punct::Caret => (Arithmetic(BinaryOp::Xor), 4),
        Punct::Amp => (Arithmetic(BinaryOp::And), 5),
        Punct::EqualEqual => (Compare(Comparison::Eq), 6),
        Punct::BangEqual => (Compare(Comparison::Ne), 6),
        Punct::Less => (Compare(Comparison::Lt), 7),
        Punct::LessEqual => (Compare(Comparison::Le), 7),
        Punct::Greater => (Compare(Comparison::Gt), 7),
        Punct::GreaterEqual => (Compare(Comparison::Ge), 7),
        Punct::ShiftLeft => (Arithmetic(BinaryOp::Shl), 8),
        Punct::ShiftRight => (Arithmetic(BinaryOp::Shr), 8),
        Punct::Plus => (Arithmetic(BinaryOp::Add), 9),
        Punct::Minus => (Arithmetic(BinaryOp::Sub), 9),
        Punct::Star => (Arithmetic(BinaryOp::Mul), 10),
        Punct::Slash => (Arithmetic(BinaryOp::Div), 10),
        Punct::Percent => (Arithmetic(BinaryOp::Rem), 10),
        _ => return None,
    })
}

fn compound_assignment(punct: Punct) -> Option<BinaryOp> {
    Some(match punct {
        Punct::PlusEqual => BinaryOp::Add,
        Punct::MinusEqual => BinaryOp::Sub,
        Punct::StarEqual => BinaryOp::Mul,
        Punct::SlashEqual => BinaryOp::Div,
        Punct::PercentEqual => BinaryOp::Rem,
        Punct::AmpEqual => BinaryOp::And,
        Punct::PipeEqual => BinaryOp::Or,
        Punct::CaretEqual => BinaryOp::Xor,
        Punct::ShiftLeftEqual => BinaryOp::Shl,
        Punct::ShiftRightEqual => BinaryOp::Shr,
        _ => return None,
    })
}

impl Parser<'_> {
    fn operator(&self) -> Option<Operator> {
        match self.token().kind {
            TokenKind::Punct(punct) => Some(Operator { punct, span: self.here() }),
            _ => None,
        }
    }

    pub(super) fn at_comparison(&self) -> bool {
        matches!(self.operator().and_then(|it| infix(it.punct)), Some((Infix::Compare(_), _)))
    }

    /// expression: assignment (`,` assignment)*
    pub fn expression(&mut self) -> Parsed<ExprId> {
        self.chain(Self::comma_chain)
    }

    fn comma_chain(&mut self) -> Parsed<ExprId> {
        let mut left = self.assignment()?;
        while self.eat(Punct::Comma) {
            self.link()?;
            let first = self.dropped(left);
            let second = self.assignment_value()?;
            left = self.node(ExprKind::Comma(first, second), self.ty(second), self.since(self.span(first)));
        }
        Ok(left)
    }

    pub fn expression_value(&mut self) -> Parsed<ExprId> {
        self.expression().map(|expr| self.value(expr))
    }

    pub fn assignment_value(&mut self) -> Parsed<ExprId> {
        self.assignment().map(|expr| self.value(expr))
    }

    /// assignment: conditional | unary assignment-operator assignment
    pub fn assignment(&mut self) -> Parsed<ExprId> {
        let left = self.conditional_expression()?;
        let Some(operator) = self.operator() else { return Ok(left) };
        let op = compound_assignment(operator.punct);
        if op.is_none() && operator.punct != Punct::Equal {
            return Ok(left);
        }
        self.advance();
        let right = self.nested(Self::assignment)?;
        Ok(match op {
            Some(op) => self.modify(op, operator, left, right, false),
            None => self.assign(left, right, operator.span),
        })
    }

    /// constant-expression: conditional
    pub fn constant_expression(&mut self, what: &str) -> Parsed<Option<i128>> {
        Ok(self.typed_constant(what)?.map(|(value, _)| value))
    }

    /// Like [`Parser::constant_expression`], with the type of the value.
    pub(super) fn typed_constant(&mut self, what: &str) -> Parsed<Option<(i128, TypeId)>> {
        let expr = self.within(|context| context.needs_constant = true, Self::conditional_expression)?;
        Ok(self.integer_constant(expr, what).map(|value| (value, self.ty(expr))))
    }

    /// Reads an operand that a constant test may have ruled out.
    fn unless_ruled_out<T>(&mut self, is_dead: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.within(|context| context.is_unevaluated |= is_dead, parse)
    }

    /// conditional: binary (`?` expression? `:` binary)*
    pub fn conditional_expression(&mut self) -> Parsed<ExprId> {
        self.chain(Self::conditional_chain)
    }

    fn conditional_chain(&mut self) -> Parsed<ExprId> {
        let mut last = self.binary_expression(1)?.expr;
        let mut arms = Vec::new();
        let mut is_decided = false;
        while self.eat(Punct::Question) {
            self.arm()?;
            let mut value = self.value(last);
            let saved = self.at(Punct::Colon).then(|| self.save(value));
            if let Some(saved) = saved {
                extension!(self, self.here(), "'?:' without its middle operand");
                self.check_omitted_operand(value);
                value = self.reuse(saved);
            }
            let test = self.test(value);
            let truth = self.bits(test).map(|bits| bits != 0);
            let then = match saved {
                Some(saved) => self.reuse(saved),
                None => {
                    self.unless_ruled_out(is_decided || truth == Some(false), |it| it.nested(Self::expression_value))?
                }
            };
            self.expect(Punct::Colon)?;
            is_decided |= truth == Some(true);
            arms.push((saved, test, then));
            last = self.unless_ruled_out(is_decided, |it| it.binary_expression(1))?.expr;
        }
        Ok(arms.into_iter().rfold(last, |otherwise, (saved, test, then)| {
            let otherwise = self.value(otherwise);
            self.check_arms(test, then, otherwise);
            let result = self.conditional(test, then, otherwise, self.since(self.span(test)));
            saved.map_or(result, |saved| self.after(saved, result))
        }))
    }

    /// binary: cast (binary-operator cast)*, for the operators that bind at least as tightly as `weakest`
    fn binary_expression(&mut self, weakest: u8) -> Parsed<Operand> {
        self.chain(|parser| parser.binary_chain(weakest))
    }

    fn binary_chain(&mut self, weakest: u8) -> Parsed<Operand> {
        let negates = self.at(Punct::Bang) && !self.peek().is(Punct::Bang);
        let mut left = Operand { expr: self.cast_expression()?, operator: negates.then_some(Punct::Bang) };
        while let Some(operator) = self.operator()
            && let Some((meaning, strength)) = infix(operator.punct).filter(|&(_, strength)| strength >= weakest)
        {
            self.link()?;
            self.advance();
            let (first, is_dead) = match meaning {
                Infix::Logical { is_and } => {
                    let test = self.test(left.expr);
                    (test, self.bits(test).is_some_and(|bits| (bits != 0) != is_and))
                }
                _ => (self.value(left.expr), false),
            };
            let right = self.unless_ruled_out(is_dead, |it| it.binary_expression(strength + 1))?;
            self.check_precedence(operator, [left.operator, right.operator], [first, right.expr]);
            left = Operand {
                expr: self.infix_operation(meaning, operator, first, right.expr),
                operator: Some(operator.punct),
            };
        }
        Ok(left)
    }

    fn infix_operation(&mut self, meaning: Infix, operator: Operator, left: ExprId, right: ExprId) -> ExprId {
        let right = self.value(right);
        match meaning {
            Infix::Arithmetic(op) => self.arithmetic(op, operator, left, right),
            Infix::Compare(comparison) => self.comparison(comparison, operator, left, right),
            Infix::Logical { is_and } => {
                let (right, span) = (self.test(right), self.since(self.span(left)));
                let is_error = self.is_error(left) || self.is_error(right);
                if is_error { self.error_node(span) } else { self.logical_node(is_and, left, right, span) }
            }
        }
    }

    /// Whether a type name in parentheses comes next.
    fn at_parenthesized_type(&mut self) -> bool {
        self.at(Punct::LeftParen) && {
            let next = self.peek();
            self.starts_type(next)
        }
    }

    /// cast: `(` type-name `)` cast | unary
    pub fn cast_expression(&mut self) -> Parsed<ExprId> {
        match self.token().kind {
            TokenKind::Identifier | TokenKind::Number => self.postfix_expression(),
            _ if self.at_parenthesized_type() => self.nested(|parser| {
                let (start, sizes) = (parser.here(), parser.sizes.len());
                let name = parser.parenthesized(Self::aligned_type_name)?;
                if parser.at(Punct::LeftBrace) {
                    return parser.compound_literal_and_suffixes(name, sizes, start);
                }
                let ty = parser.unaligned(name);
                let operand = parser.cast_expression()?;
                let result = parser.cast(operand, ty, parser.since(start));
                Ok(parser.after_sizes(sizes, result))
            }),
            _ => self.nested(Self::unary_expression),
        }
    }

    /// unary: postfix | unary-operator cast | `sizeof` operand | `_Alignof` operand | `&&` identifier
    fn unary_expression(&mut self) -> Parsed<ExprId> {
        use Punct::{Amp, AmpAmp, Bang, Minus, MinusMinus, Plus, PlusPlus, Star, Tilde};
        let (kind, start) = (self.token().kind, self.here());
        let operand = |parser: &mut Self| {
            parser.advance();
            parser.cast_expression().map(|operand| (operand, parser.since(start)))
        };
        match kind {
            TokenKind::Punct(punct @ (PlusPlus | MinusMinus)) => {
                operand(self).map(|(place, _)| self.increment(Operator { punct, span: start }, place, false))
            }
            TokenKind::Punct(punct @ (Plus | Minus | Tilde | Bang)) => {
                operand(self).map(|(operand, span)| self.unary_operator(punct, operand, span))
            }
            TokenKind::Punct(Amp) => operand(self).map(|(place, span)| self.address_of(place, span)),
            TokenKind::Punct(Star) => operand(self).map(|(pointer, span)| self.dereference(pointer, span)),
            TokenKind::Punct(AmpAmp) => self.label_address(),
            TokenKind::Keyword(Keyword::Real) => operand(self).map(|(it, span)| self.part(it, Part::Real, span)),
            TokenKind::Keyword(Keyword::Imag) => operand(self).map(|(it, span)| self.part(it, Part::Imaginary, span)),
            TokenKind::Keyword(Keyword::Extension) => Ok(self.within(|it| it.is_extension = true, operand)?.0),
            TokenKind::Keyword(Keyword::Sizeof) => self.sizeof_expression(),
            TokenKind::Keyword(Keyword::Alignof | Keyword::GnuAlignof) => self.alignof_expression(),
            _ => self.postfix_expression(),
        }
    }

    fn increment(&mut self, operator: Operator, place: ExprId, gives_old: bool) -> ExprId {
        let op = if operator.punct == Punct::PlusPlus { BinaryOp::Add } else { BinaryOp::Sub };
        let one = self.int(1, operator.span);
        self.modify(op, operator, place, one, gives_old)
    }

    /// `&&` identifier
    fn label_address(&mut self) -> Parsed<ExprId> {
        let start = self.advance().span;
        let (name, span) = self.identifier()?;
        extension!(self, start, "addresses of labels");
        if self.bodies.is_empty() {
            return Ok(invalid!(self, span, "the label {} is named outside a function", self.quote(name)));
        }
        let label = self.label_named(name, span);
        self.unit.labels[label].traits |= LabelTraits::USED | LabelTraits::ADDRESS_TAKEN;
        let owner = self.unit[label].owner;
        self.unit.functions[owner].traits |= FunctionTraits::LABEL_ADDRESS;
        Ok(self.node(ExprKind::LabelAddress(label), TypeId::VOID_POINTER, start.to(span)))
    }

    /// Reads something that is not evaluated unless `is_evaluated` finds that it is after all.
    pub fn unevaluated<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
        is_evaluated: impl FnOnce(&Self, &T) -> bool,
    ) -> Parsed<T> {
        let before = self.function_id().map(|id| (id, self.unit[id].references.len(), self.unit[id].traits));
        let (sizes, records) = (self.sizes.len(), self.types().records.len());
        let result = self.within(|it| (it.is_unevaluated, it.needs_constant) = (true, false), parse)?;
        if !self.defines_variable_tag(records) && !is_evaluated(self, &result) {
            self.sizes.truncate(sizes);
            if let Some((id, references, traits)) = before {
                let function = &mut self.unit.functions[id];
                function.references.truncate(references);
                function.traits &= traits | FunctionTraits::NEEDS_CHAIN | FunctionTraits::LABEL_ADDRESS;
            }
        }
        Ok(result)
    }

    /// Whether a record after the first `known` has a tag and a variable size. Later code may ask for that size.
    fn defines_variable_tag(&self, known: usize) -> bool {
        let records = &self.types().records;
        let mut new = records.iter().rev().take(records.len() - known);
        new.any(|(_, record)| record.tag.is_some() && record.variable_size.is_some())
    }

    /// operand: `(` type-name `)` | unary
    fn type_or_operand(&mut self) -> Parsed<(TypeId, Option<ExprId>)> {
        let (start, sizes) = (self.here(), self.sizes.len());
        let operand = if self.at_parenthesized_type() {
            let name = self.parenthesized(Self::aligned_type_name)?;
            if !self.at(Punct::LeftBrace) {
                return Ok((self.unaligned(name), None));
            }
            self.compound_literal_and_suffixes(name, sizes, start)?
        } else {
            self.nested(Self::unary_expression)?
        };
        if self.unit.bit_field(operand).is_some() {
            error!(self, self.span(operand), "a bit-field has no size or alignment of its own");
        }
        Ok((self.ty(operand), Some(operand)))
    }

    /// What evaluates an operand of variably modified type without reading it.
    pub fn evaluation_of(&mut self, operand: ExprId) -> ExprId {
        let root = self.root(operand);
        match self.kind(root) {
            ExprKind::Deref(pointer) => pointer,
            kind if kind.is_place() => self.nothing(self.span(operand)),
            _ => root,
        }
    }

    /// `sizeof` operand
    fn sizeof_expression(&mut self) -> Parsed<ExprId> {
        let (start, sizes) = (self.advance().span, self.sizes.len());
        let varies = |parser: &Self, &(ty, _): &(TypeId, _)| parser.types().variable_size(ty).is_some();
        let (ty, operand) = self.unevaluated(Self::type_or_operand, varies)?;
        let span = self.since(start);
        if let Some(operand) = operand {
            if let ExprKind::Local(id) = self.kind(operand)
                && self.unit[id].traits.contains(LocalTraits::WAS_ARRAY)
            {
                let name = self.quote(self.unit[id].name);
                warn!(self, SizeofArrayArgument, span, "{name} is a parameter, so this is the size of a pointer");
            }
            if self.types().variable_size(ty).is_some() {
                let evaluation = self.evaluation_of(operand);
                self.sizes.push(evaluation);
            }
        }
        let size = match self.size_of(ty, span) {
            _ if self.types().is_error(ty) => self.error_node(span),
            Some(size) => size,
            None => invalid!(self, span, "the incomplete type {} has no size", self.show(ty)),
        };
        Ok(self.after_sizes(sizes, size))
    }

    /// (`_Alignof` | `__alignof__`) operand
    fn alignof_expression(&mut self) -> Parsed<ExprId> {
        let (keyword, sizes) = (self.advance(), self.sizes.len());
        let (ty, operand) = self.unevaluated(Self::type_or_operand, |_, _| false)?;
        let span = self.since(keyword.span);
        let types = self.types();
        let align = match operand.map(|operand| self.kind(operand)) {
            Some(ExprKind::Local(id) | ExprKind::Literal(id, _)) => self.unit[id].align,
            Some(ExprKind::Symbol(id)) if !types.is_function(ty) || self.unit[id].attributes.align.is_some() => {
                self.unit.symbol_align(id)
            }
            Some(ExprKind::Member(_, field)) => self.unit[field].align,
            _ if types.is_function(ty) => {
                if types.target.arch == Arch::X86_64 {
                    1
                } else {
                    4
                }
            }
            _ if !types.is_complete(types.innermost(ty)) && !types.is_void(ty) => {
                return Ok(invalid!(self, span, "the incomplete type {} has no alignment", self.show(ty)));
            }
            None if keyword.is(Keyword::Alignof) => types.standard_align(ty),
            _ => types.align(ty),
        };
        let align = self.size_constant(align.into(), span);
        Ok(self.after_sizes(sizes, align))
    }

    /// postfix: primary suffix*
    fn postfix_expression(&mut self) -> Parsed<ExprId> {
        let start = self.here();
        let primary = self.primary_expression()?;
        self.suffixes(primary, start)
    }

    fn compound_literal_and_suffixes(&mut self, name: TypeName, sizes: usize, start: Span) -> Parsed<ExprId> {
        let mut literal = self.compound_literal(name, start)?;
        if self.sizes.len() > sizes {
            let address = self.address_of(literal, start);
            let address = self.after_sizes(sizes, address);
            literal = self.dereference(address, start);
        }
        self.suffixes(literal, start)
    }

    /// suffix: `[` expression `]` | `(` arguments `)` | (`.` | `->`) identifier | `++` | `--`
    fn suffixes(&mut self, mut expr: ExprId, start: Span) -> Parsed<ExprId> {
        while let Some(operator) = self.operator() {
            expr = match operator.punct {
                Punct::LeftBracket => {
                    self.advance();
                    let index = self.nested(Self::expression)?;
                    self.expect(Punct::RightBracket)?;
                    self.subscript(expr, index, self.since(start))
                }
                Punct::LeftParen => {
                    let mut arguments = self.arguments()?;
                    self.call(expr, &mut arguments, self.since(start))
                }
                Punct::Dot | Punct::Arrow => {
                    self.advance();
                    let (name, span) = self.identifier()?;
                    let base =
                        if operator.punct == Punct::Arrow { self.dereference(expr, self.span(expr)) } else { expr };
                    self.member(base, name, span)
                }
                Punct::PlusPlus | Punct::MinusMinus => {
                    self.advance();
                    self.increment(operator, expr, true)
                }
                _ => break,
            };
            self.link()?;
        }
        Ok(expr)
    }

    /// arguments: `(` (assignment (`,` assignment)*)? `)`
    pub fn arguments(&mut self) -> Parsed<SmallVec<[ExprId; 8]>> {
        let mut arguments = SmallVec::new();
        self.parenthesized(|parser| match parser.at(Punct::RightParen) {
            true => Ok(()),
            false => parser.comma_separated(|it| it.nested(Self::assignment).map(|argument| arguments.push(argument))),
        })?;
        Ok(arguments)
    }
}
