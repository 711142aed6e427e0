//! `asm` statements, labels and top-level text. The meaning of each constraint letter is the back end's business.

use super::{Parsed, Parser};
use crate::name::Name;
use crate::source::Span;
use crate::target::Arch;
use crate::token::{Keyword, Punct, TokenKind};
use crate::tree::*;

/// As in GCC, counting each `+` operand twice.
const MAX_OPERANDS: usize = 30;

/// The operands and labels that have a `[name]`, with their numbers.
type OperandNames = Vec<(Name, usize)>;

impl Parser<'_> {
    /// `asm` `(` string `)` `;`
    pub(super) fn file_asm(&mut self) -> Parsed<()> {
        let span = self.advance().span;
        while self.eat(Keyword::Volatile) {}
        let text = self.parenthesized(Self::string_bytes)?;
        let order = self.linker.next_order();
        self.unit.file_asms.push(FileAsm { text, span, order });
        self.expect_semicolon()
    }

    /// (`asm` `(` string `)`)?
    pub(super) fn asm_label(&mut self) -> Parsed<Option<(Name, Span)>> {
        let start = self.here();
        if !self.eat(Keyword::Asm) {
            return Ok(None);
        }
        let text = self.parenthesized(Self::string_text)?;
        if text.is_empty() || text.contains(['\0', char::REPLACEMENT_CHARACTER]) {
            error!(self, start, "an 'asm' label must be UTF-8 text that is not empty and has no null character");
            return Ok(None);
        }
        Ok(Some((self.intern(&text), self.since(start))))
    }

    /// `asm` (`volatile` | `inline` | `goto`)* `(` string outputs? inputs? clobbers? labels? `)`
    pub(super) fn asm_statement(&mut self) -> Parsed<StmtKind> {
        let start = self.advance().span;
        let (mut is_volatile, mut is_inline, mut is_goto) = (false, false, false);
        loop {
            match self.token().kind {
                TokenKind::Keyword(Keyword::Volatile) => is_volatile = true,
                TokenKind::Keyword(Keyword::Inline) => is_inline = true,
                TokenKind::Keyword(Keyword::Goto) => is_goto = true,
                _ => break,
            }
            self.advance();
        }
        self.expect(Punct::LeftParen)?;
        let template = self.string_bytes()?;
        let is_basic = self.at(Punct::RightParen);
        let mut names = OperandNames::new();
        let outputs = self.asm_section(|parser, index| parser.asm_operand(&mut names, index, true))?;
        let inputs = self.asm_section(|parser, index| parser.asm_operand(&mut names, outputs.len() + index, false))?;
        let clobbers = self.asm_section(|parser, _| Ok((parser.string_text()?, parser.cursor.previous)))?;
        let operands = outputs.len() + inputs.len() + outputs.iter().filter(|it| it.constraint.contains('+')).count();
        let labels = if is_goto {
            self.asm_section(|it, index| it.asm_goto_label(&mut names, operands + index))?
        } else {
            Vec::new()
        };
        self.expect(Punct::RightParen)?;
        if operands + labels.len() > MAX_OPERANDS {
            error!(self, start, "'asm' has more than the limit of {MAX_OPERANDS} operands");
        }
        let is_volatile = is_volatile || is_goto || outputs.is_empty();
        let mut asm = Asm { template, is_basic, is_volatile, is_inline, outputs, inputs, clobbers, labels };
        self.number_operands(&mut asm, &names, start);
        self.note_trait(FunctionTraits::ASM);
        Ok(StmtKind::Asm(self.unit.asms.push(asm)))
    }

    /// (`:` (item (`,` item)*)?)?
    fn asm_section<T>(&mut self, mut item: impl FnMut(&mut Self, usize) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if self.eat(Punct::Colon) && !self.at(Punct::Colon) && !self.at(Punct::RightParen) {
            self.comma_separated(|parser| item(parser, items.len()).map(|item| items.push(item)))?;
        }
        Ok(items)
    }

    fn name_operand(&mut self, names: &mut OperandNames, number: usize) -> Parsed<(Name, Span)> {
        let (name, span) = self.identifier()?;
        if names.iter().take(MAX_OPERANDS).any(|&(other, _)| other == name) {
            error!(self, span, "two operands are called {}", self.quote(name));
        }
        names.push((name, number));
        Ok((name, span))
    }

    fn asm_goto_label(&mut self, names: &mut OperandNames, number: usize) -> Parsed<LabelId> {
        let (name, span) = self.name_operand(names, number)?;
        let label = self.jump_to(name, span);
        if Some(self.unit[label].owner) != self.function_id() {
            error!(self, span, "'asm goto' cannot leave a nested function");
        }
        Ok(label)
    }

    /// (`[` identifier `]`)? string `(` expression `)`
    fn asm_operand(&mut self, names: &mut OperandNames, number: usize, is_output: bool) -> Parsed<AsmOperand> {
        if self.eat(Punct::LeftBracket) {
            self.name_operand(names, number)?;
            self.expect(Punct::RightBracket)?;
        }
        let span = self.here();
        let constraint = self.string_text()?;
        let mut expr = self.parenthesized(Self::expression)?;
        let in_memory = self.allows_only_memory(&constraint);
        if constraint.contains(['=', '+']) != is_output {
            let rule = if is_output { "an output constraint needs" } else { "an input constraint cannot have" };
            error!(self, span, "{rule} '=' or '+'");
        } else if is_output {
            expr = self.without_idle_cast(expr);
            if !self.types().is_array(self.ty(expr)) && !self.types().is_void(self.ty(expr)) {
                self.modifiable(expr, self.span(expr));
            }
        } else if !in_memory || !self.is_lvalue(expr) {
            expr = self.value(expr);
            if self.types().is_void(self.ty(expr)) {
                error!(self, self.span(expr), "an operand of 'asm' cannot be 'void'");
            }
        }
        if in_memory && self.unit.bit_field(expr).is_some() {
            error!(self, self.span(expr), "a bit-field cannot be a memory operand");
        } else if in_memory {
            self.mark_address_taken(expr);
        }
        Ok(AsmOperand { constraint, span, expr })
    }

    /// GCC lets an output be cast to a type of the same size, and GMP's macros rely on it.
    fn without_idle_cast(&self, expr: ExprId) -> ExprId {
        let types = self.types();
        let class = |expr| (types.size(self.ty(expr)), types.is_float(self.ty(expr)));
        match self.kind(self.uncast(expr)) {
            ExprKind::Load(place) if self.has_mark(expr, Marks::CAST) && class(place) == class(expr) => place,
            _ => expr,
        }
    }

    fn allows_only_memory(&self, constraint: &str) -> bool {
        let is_arm = self.types().target.arch == Arch::Aarch64;
        let is_memory = |alternative: &str| {
            let letters = alternative.trim_matches(['=', '+', '&', '%', '?', '!', '*', ' ']);
            let is_memory_letter = |letter| "moV<>".contains(letter) || (is_arm && letter == 'Q');
            (is_arm && matches!(letters, "Ump" | "Utv" | "Utq"))
                || (!letters.is_empty() && letters.chars().all(is_memory_letter))
        };
        constraint.split(',').all(is_memory)
    }

    /// Turns each `[name]` in the template and in the input constraints into its number.
    fn number_operands(&mut self, asm: &mut Asm, names: &OperandNames, span: Span) {
        for input in asm.inputs.iter_mut().filter(|input| input.constraint.contains('[')) {
            let numbered = self.numbered(input.constraint.as_bytes(), names, input.span, |_| true);
            input.constraint = String::from_utf8_lossy(&numbered).into_owned();
        }
        if !asm.is_basic {
            asm.template = self.numbered(&asm.template, names, span, |before| {
                let before =
                    before.split_last().filter(|(last, _)| last.is_ascii_alphabetic()).map_or(before, |it| it.1);
                before.iter().rev().take_while(|&&byte| byte == b'%').count() % 2 == 1
            });
        }
    }

    /// `is_reference` says, from the text before it, whether a `[` opens a name.
    fn numbered(&mut self, text: &[u8], names: &OperandNames, span: Span, is_reference: fn(&[u8]) -> bool) -> Vec<u8> {
        let mut result = Vec::with_capacity(text.len());
        let mut bytes = text.iter().copied();
        while let Some(byte) = bytes.next() {
            if byte != b'[' || !is_reference(&result) {
                result.push(byte);
                continue;
            }
            let wanted: Vec<u8> = bytes.by_ref().take_while(|&byte| byte != b']').collect();
            match names.iter().take(MAX_OPERANDS).find(|&&(name, _)| self.text(name).as_bytes() == wanted) {
                Some((_, number)) => result.extend(number.to_string().bytes()),
                None => error!(self, span, "no operand is called '{}'", String::from_utf8_lossy(&wanted)),
            }
        }
        result
    }
}
