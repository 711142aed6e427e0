//! `-Wformat`: finding the format string of a call, and matching the arguments to it.

use super::format_language::{Directive, Reader, Request, Wanted};
use crate::attributes::{Format, FormatFamily};
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{Qualifiers, TypeId};

/// How many conditionals and translating calls are looked through.
const MAX_DEPTH: u32 = 16;

impl Parser<'_> {
    pub(super) fn check_format(&mut self, format: Format, arguments: &[ExprId], span: Span) {
        let Some(&string) = arguments.get(usize::from(format.string)) else { return };
        self.suggest_format(format, string, span);
        if !wants!(self, Format, span) {
            return;
        }
        let rest = format.first_argument.and_then(|first| arguments.get(usize::from(first)..));
        let rest = rest.filter(|rest| !rest.last().is_some_and(|&last| self.is_argument_pack(last)));
        let mut literals = Vec::new();
        if !self.find_literals(string, 0, &mut literals) {
            let span = self.span(string);
            match rest {
                Some([]) if wants!(self, FormatSecurity, span) => {
                    warn!(self, FormatSecurity, span, "the format is not a literal and has no arguments; use \"%s\"");
                }
                Some(_) => warn!(self, FormatNonliteral, span, "the format is not a literal, so it goes unchecked"),
                None => {}
            }
        }
        let is_only = literals.len() == 1;
        for (text, span) in literals {
            self.check_directives(format, &text, span, rest, is_only);
        }
    }

    /// Collects the strings that an expression may give, and says whether those are all.
    fn find_literals(&self, value: ExprId, depth: u32, literals: &mut Vec<(Vec<u8>, Span)>) -> bool {
        if let Some(text) = self.known_string(value) {
            literals.push((text, self.span(value)));
            return true;
        }
        match self.kind(self.uncast(value)) {
            _ if depth > MAX_DEPTH => true,
            ExprKind::Int(_) => true,
            // A constant array on the stack is as fixed as a literal, though its text is not at hand.
            ExprKind::Address(array) if matches!(self.kind(array), ExprKind::Local(_)) => {
                self.types().innermost(self.ty(array)).is_const()
            }
            ExprKind::Conditional { then, otherwise, .. } => {
                self.find_literals(then, depth + 1, literals) & self.find_literals(otherwise, depth + 1, literals)
            }
            ExprKind::Call { callee, arguments } => {
                let translated = self.types().signature(self.ty(callee)).map_or(0, |it| it.attributes.format_args);
                let mut formats =
                    self.unit[arguments].iter().take(16).enumerate().filter(|(index, _)| translated >> index & 1 != 0);
                translated != 0 && formats.all(|(_, &argument)| self.find_literals(argument, depth + 1, literals))
            }
            _ => false,
        }
    }

    /// Arguments are spare only if the format `is_only`: another, such as a plural, may want them.
    fn check_directives(
        &mut self,
        format: Format,
        text: &[u8],
        span: Span,
        arguments: Option<&[ExprId]>,
        is_only: bool,
    ) {
        if text.is_empty() && is_only {
            warn!(self, FormatZeroLength, span, "the format is empty");
        }
        let directives: Vec<_> = Reader { text, at: 0, format, types: self.types() }.collect();
        let source = self.session().sources.text(span).strip_prefix(b"\"").unwrap_or_default();
        let verbatim = source.iter().zip(text).take_while(|(written, meant)| written == meant).count();
        let (mut used, mut is_positional) = (Vec::new(), None);
        for Directive { range, requests } in directives {
            let span =
                if range.end <= verbatim { span.slice(range.start as u32 + 1, range.len() as u32) } else { span };
            let written = text[range].escape_ascii();
            let requests = match requests {
                Ok(requests) => requests,
                Err(problem) => return warn!(self, Format, span, "'{written}' {problem}"),
            };
            for Request { wanted, position } in requests {
                if *is_positional.get_or_insert(position.is_some()) != position.is_some() {
                    return warn!(
                        self,
                        Format, span, "either every conversion has a position, as in '%1$d', or none has"
                    );
                }
                let index = position.unwrap_or(used.len());
                used.push(index);
                match arguments.map(|arguments| arguments.get(index)) {
                    Some(None) => return warn!(self, Format, span, "'{written}' has no argument"),
                    Some(Some(&argument)) if !self.suits(wanted, self.ty(argument)) => {
                        let (wanted, given) = (self.show_wanted(wanted), self.show(self.ty(argument)));
                        warn!(self, Format, span, "'{written}' needs {wanted}, but its argument is {given}");
                    }
                    _ => {}
                }
            }
        }
        used.sort_unstable();
        used.dedup();
        let skipped = used.iter().zip(0..).position(|(&index, expected)| index != expected);
        if let Some(skipped) = skipped.filter(|_| format.family == FormatFamily::Printf) {
            warn!(self, Format, span, "the format skips position {}", skipped + 1);
        } else if let Some(&spare) = arguments.and_then(|it| it.get(skipped.unwrap_or(used.len()))).filter(|_| is_only)
        {
            warn!(self, FormatExtraArgs, self.span(spare), "the format has no conversion for this argument");
        }
    }

    fn suits(&self, wanted: Wanted, given: TypeId) -> bool {
        let types = self.types();
        let class = |ty| (types.int_kind(ty).map(|kind| kind.unsigned()), types.float_format(ty), types.is_pointer(ty));
        match (wanted, types.pointee(given)) {
            (Wanted::Value(ty), _) => class(ty) == class(given),
            (Wanted::Source(ty), Some(pointee)) => class(ty) == class(pointee),
            (Wanted::Destination(ty), Some(pointee)) => class(ty) == class(pointee) && !pointee.is_const(),
            (_, pointee) => pointee.is_some(),
        }
    }

    fn show_wanted(&mut self, wanted: Wanted) -> String {
        let ty = match wanted {
            Wanted::Value(ty) => ty,
            Wanted::Source(ty) => self.unit.types.pointer(ty.with(Qualifiers::CONST)),
            Wanted::Destination(ty) => self.unit.types.pointer(ty),
            Wanted::AnyPointer => TypeId::VOID_POINTER,
        };
        self.show(ty)
    }

    /// A function that hands its own parameter to `vprintf` or the like could have its calls checked too.
    fn suggest_format(&mut self, format: Format, string: ExprId, span: Span) {
        let (Some(function), ExprKind::Load(place)) = (self.function_id(), self.kind(self.uncast(string))) else {
            return;
        };
        let is_parameter =
            matches!(self.kind(place), ExprKind::Local(id) if self.unit[function].parameters.contains(&id));
        let symbol = &self.unit[self.unit[function].symbol];
        let is_unmarked = self.types().signature(symbol.ty).is_some_and(|it| it.attributes.format.is_none());
        if is_parameter && is_unmarked && format.first_argument.is_none() && format.family != FormatFamily::Strftime {
            let name = self.quote(symbol.name);
            warn!(self, SuggestFormat, span, "{name} passes on a format, so it could have the 'format' attribute");
        }
    }
}
